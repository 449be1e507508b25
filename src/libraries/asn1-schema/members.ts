import type { ClassInfo, Member } from "../../model/classes.js";
import { InheritedIndex } from "../../model/hierarchy.js";
import type { Model } from "../../model/model.js";
import { OPAQUE, type Advice, type Quirk, type WireMember, type WireType } from "../../model/schema.js";
import { admits, presentTypes } from "../../model/types.js";
import { literalOf, numberOf, stringOf, type Value } from "../../model/values.js";
import { code } from "../../support/wording.js";
import type { Usages } from "../../usage/usages.js";
import { mismatch } from "../support.js";
import type { Slot } from "./tags.js";
import { api, itemWireType, LIBRARY, primitiveName, propOf, shapesOf } from "./types.js";
import { UNCONVERTED, VALUE_CLASSES, type Prop, type Shape } from "./types.js";
import { havingMethods, isList, lostDefault, mayBeArrayClass } from "../peculiar-support.js";
import { globalName } from "../reflection.js";

const REQUIRED: WireMember["rejects"] = {
  values: ["undefined"],
  consequence: `without \`optional\` an unset value is skipped, and ${LIBRARY} cannot read the bytes back`,
  help: "add `optional: true`",
};

const REFUSES_NULL: WireMember["rejects"] = {
  values: ["null"],
  consequence: `${LIBRARY} skips only \`undefined\`: \`null\` throws or comes back as another value`,
  help: "use `undefined` with `optional: true`",
};

const EMPTY_LIST: Advice = {
  consequence: `${LIBRARY} does not assign an empty \`repeated\` list, and it comes back as \`undefined\``,
  help: "initialize it to []",
};

/** Says what the library does with each `@AsnProp` member. */
export class MemberReader {
  readonly shapes: Map<ClassInfo, Shape>;
  readonly props: InheritedIndex<Prop>;
  private readonly hasOwnReader: (cls: ClassInfo) => boolean;

  constructor(
    private readonly model: Model,
    private readonly usages: Usages,
  ) {
    this.shapes = shapesOf(model);
    this.hasOwnReader = havingMethods(model, "fromASN");
    this.props = new InheritedIndex(model);
    for (const cls of model.classes)
      for (const prop of cls.members.map(propOf)) if (prop) this.props.add(cls, prop.member.name, prop);
  }

  slot(cls: ClassInfo, shape: Shape, prop: Prop): Slot {
    const { member, optional, defaultValue, repeated, implicit } = prop;
    const named = this.classOf(prop.type);
    const nested = named && this.shapes.get(named);
    const type = this.wireType(prop, nested);
    const tag = numberOf(prop.context);
    const required = optional === false && !defaultValue && shape.kind !== undefined && shape.kind !== "Choice";
    const isSkippable = optional === true || (defaultValue !== undefined && defaultValue.kind !== "unknown");
    const takesNull = type.kind === "opaque" || (!repeated && ["Any", "Null"].includes(primitiveName(prop.type) ?? ""));
    // Only an implicitly tagged list of primitives is found by its container and not by its items.
    const losesEmpty = type.kind === "collection" && (implicit === false || nested?.convertible === false);
    const wire: WireMember = {
      member,
      key: tag === undefined ? undefined : `[${tag}]${implicit ? " implicit" : ""}`,
      type: isSkippable ? { kind: "optional", item: type } : type,
      required,
      omittedValue: literalOf(defaultValue),
      loses: named ? {} : undefined,
      rejects:
        admits(member.type, "null") && !takesNull && !defaultValue ? REFUSES_NULL : required ? REQUIRED : undefined,
      quirk:
        this.unreadable(prop.type, prop.converter) ??
        this.nestingFault(prop, type, nested) ??
        lostDefault(this.model, this.usages, cls, member, defaultValue),
    };
    if (losesEmpty && required && isList(member.type) && !member.optional && !admits(member.type, "undefined"))
      wire.needsInitializer = EMPTY_LIST;
    return { prop, wire, nested };
  }

  private wireType({ member, type, converter, repeated }: Prop, nested: Shape | undefined): WireType {
    const container = stringOf(repeated);
    if (repeated && container === undefined) return OPAQUE;
    const item = itemWireType(type, converter, member.type);
    if (container !== undefined) return listOf(container, item, mayBeArrayClass(this.model, member));
    // An array class may sit in a member that is declared as a plain array.
    return nested && (nested.isArray || nested.open) && isList(member.type) && !this.listsItself(member, type)
      ? listOf(nested.kind ?? "sequence", OPAQUE, false)
      : item;
  }

  private listsItself({ type: declared }: Member, type: Value | undefined): boolean {
    return presentTypes(declared).some(
      (list) =>
        list.kind === "array" && list.item.kind === "class" && type?.kind === "class" && list.item.id === type.id,
    );
  }

  /** A `type` or `itemType` that the library has no way to read. */
  unreadable(type: Value | undefined, converter: Value | undefined): Quirk | undefined {
    const primitive = primitiveName(type) ?? "";
    if (UNCONVERTED.includes(primitive) && !converter)
      return mismatch(`${code(primitive)} has no default converter, so ${LIBRARY} throws`, "add a `converter`");
    const named = this.classOf(type);
    const shape = named && this.shapes.get(named);
    const name = shape && !shape.related && !shape.convertible && !shape.open ? named.name : globalName(type);
    if (name === undefined) return undefined;
    return {
      kind: "unserializable",
      consequence: `${code(name)} has no schema, so ${LIBRARY} throws`,
      help: named ? `add @AsnProp to the members of ${code(name)}` : "use one of AsnPropTypes as its `type`",
    };
  }

  private nestingFault(prop: Prop, wire: WireType, nested: Shape | undefined): Quirk | undefined {
    const { member, type, converter, repeated } = prop;
    const named = this.classOf(type);
    if (prop.defaultValue?.kind === "array" && isList(member.type))
      return mismatch("writing it throws, as a plain array in `defaultValue` has no schema", "use `optional: true`");
    if (repeated) {
      const isValueClass = named
        ? nested?.convertible === true && !this.hasOwnReader(named)
        : VALUE_CLASSES.includes(api.nameOf(type) ?? "");
      if (!isValueClass || converter || wire.kind !== "collection") return undefined;
      const consequence = `${LIBRARY} reads every item into one instance, so all come back as the last`;
      return mismatch(consequence, "use an AsnArray class with this `itemType` in place of `repeated`");
    }
    if (isList(member.type) && (wire.kind === "scalar" || (wire.kind === "class" && !nested?.convertible))) {
      const consequence = `without \`repeated\` the whole array is taken for one ${code(wire.name)}`;
      return mismatch(consequence, 'add `repeated: "sequence"`');
    }
    if (!named) return undefined;
    if (nested?.isArray && !nested.convertible && member.initializer?.kind === "array" && isList(member.type))
      return mismatch("writing it throws, as a plain array has no schema", `initialize it to new ${named.name}()`);
    // The parser takes such an object for its own wrapper of a `raw: true` member.
    if (prop.raw !== false || !["value", "raw"].every((name) => this.isAlwaysPresent(named, name))) return undefined;
    return mismatch(
      "the parser replaces an object that has both `value` and `raw` by its `value`",
      `rename \`value\` or \`raw\` in ${code(named.name)}`,
    );
  }

  private isAlwaysPresent(cls: ClassInfo, name: string): boolean {
    const member = this.model.findMember(cls, name)?.member;
    if (!member) return false;
    if (member.initializer || member.kind === "accessor") return true;
    return this.shapes.get(cls)?.kind !== "Choice" && this.props.find(cls, name)?.item.optional === false;
  }

  classOf(type: Value | undefined): ClassInfo | undefined {
    return type?.kind === "class" ? this.model.classById(type.id) : undefined;
  }
}

function listOf(container: string, item: WireType, holdsClass: boolean): WireType {
  const otherwise = `${LIBRARY} throws unless a \`repeated\` member is an array`;
  const name = `${container.toUpperCase()} OF`;
  return { kind: "collection", name, holds: ["array", "AsnArray", ...(holdsClass ? ["class"] : [])], item, otherwise };
}
