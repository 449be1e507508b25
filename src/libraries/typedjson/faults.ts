import type { ClassInfo } from "../../model/classes.js";
import type { Quirk } from "../../model/schema.js";
import { admits, innerTypes, presentTypes, runtimeKind, type TypeShape } from "../../model/types.js";
import { flagOf, optionOf } from "../../model/values.js";
import { lookUp } from "../../support/collections.js";
import { code, codeList } from "../../support/wording.js";
import {
  BINARY_DATA,
  globalName,
  isOpaque,
  JSON_LOSSES,
  mismatch,
  NEVER_DATA,
  reflectedType,
  unserializable,
} from "../engine/index.js";
import { classesNamedBy, COLLECTIONS, SCALARS, textOf, type Declaration, type Descriptor } from "./members.js";
import { isMarked, knownBy, type Usage } from "./usage.js";

const CONVERTERS = "give the member a `serializer` and a `deserializer`";

/** What no type argument makes typedjson keep, by `runtimeKind`. */
const UNSUPPORTED: Readonly<Partial<Record<string, string>>> = {
  bigint: "typedjson cannot write a bigint, even with `mapType`",
  ...Object.fromEntries(
    ["Int8Array", "Int16Array", "Int32Array"].map((name) => [name, `typedjson has no reader for an ${name}`]),
  ),
  ...Object.fromEntries(
    ["BigInt64Array", "BigUint64Array", "RegExp", "URL", "URLSearchParams", "Error"].map((name) => [
      name,
      `typedjson has no conversion for ${name}, so its content is lost`,
    ]),
  ),
};

/** The faults that keep a member from being registered at all, so that converters do not help. */
export function registrationFault(usage: Usage, owner: ClassInfo, declaration: Declaration): Quirk | undefined {
  const { member, decorator, descriptor, isLazy } = declaration;
  const compiler = usage.model.optionsOf(owner);
  const help = `use ${decoratorFor(member.type)}`;
  if (decorator !== "jsonMember") {
    const reflected = compiler.emitDecoratorMetadata ? reflectedType(member, compiler) : undefined;
    const name = reflected?.kind === "class" ? reflected.name : (globalName(reflected) ?? "Object");
    if (name === "Object" || name.startsWith("Readonly") || decorator === `json${name}Member`) return undefined;
    return mismatch(`@${decorator} refuses that type, so typedjson logs an error and leaves the member out`, help);
  }
  if (descriptor.kind === "global" && Object.hasOwn(COLLECTIONS, descriptor.name))
    return mismatch("@jsonMember has no item type for it, so typedjson logs an error and leaves the member out", help);
  const later = (isLazy && !compiler.hoistsClasses ? classesNamedBy(descriptor) : [])
    .flatMap((id) => usage.model.classById(id) ?? [])
    .find((cls) => isDeclaredAfter(cls, owner));
  return (
    later &&
    mismatch(
      `@jsonMember calls its type function at once, and ${code(later.name)} is not defined yet, so the module throws as it loads`,
      `declare ${code(later.name)} before ${code(owner.name)}`,
    )
  );
}

/** Equal indentation stands for the same scope. */
function isDeclaredAfter(cls: ClassInfo, other: ClassInfo): boolean {
  const isBeside = cls.span.file === other.span.file && cls.start.column === other.start.column;
  return isBeside && cls.start.line > other.start.line;
}

/** Compares a member's declared type with the descriptor that typedjson checks its values against. */
export class TypeCheck {
  private readonly help: string;
  readonly keepsNull: boolean;

  constructor(
    private readonly usage: Usage,
    private readonly owner: ClassInfo,
    private readonly declaration: Declaration,
  ) {
    this.help = `use ${decoratorFor(declaration.member.type)}`;
    this.keepsNull = usage.keepsNull(owner) || flagOf(optionOf(declaration.options, "preserveNull")) !== false;
  }

  fault(declared = this.declaration.member.type, descriptor = this.declaration.descriptor): Quirk | undefined {
    return firstOf(presentTypes(declared), (type) => this.faultOf(type, descriptor));
  }

  private faultOf(type: TypeShape, descriptor: Descriptor): Quirk | undefined {
    const kind = runtimeKind(type);
    // What is never data is left to the format's table of losses.
    if (kind === undefined || descriptor.kind === "unknown" || lookUp(NEVER_DATA, kind)) return undefined;
    if (this.usage.isMapped(descriptor) && kind !== "bigint") return undefined;
    const unsupported = lookUp(UNSUPPORTED, kind);
    if (unsupported) return unserializable(unsupported, CONVERTERS);
    switch (descriptor.kind) {
      case "any":
        return this.rawFault(type, false);
      case "class":
        return this.classFault(type, descriptor);
      case "global": {
        if (descriptor.name === "Object") return this.objectFault(type);
        if (descriptor.name === "Buffer")
          return mismatch("typedjson reads a Buffer back as a plain object", "use Uint8Array as its type");
        const holds = lookUp(SCALARS, descriptor.name);
        return !holds || holds.includes(kind) ? undefined : this.refused(type, descriptor);
      }
      default:
        return COLLECTIONS[descriptor.kind].includes(kind)
          ? this.itemFault(type, descriptor)
          : this.refused(type, descriptor);
    }
  }

  private refused(type: TypeShape, descriptor: Descriptor): Quirk | undefined {
    const cls = type.kind === "class" ? this.usage.model.classById(type.id) : undefined;
    if (cls && this.usage.model.outsideBase(cls)) return undefined;
    const outcome = this.declaration.descriptor.kind === "Array" ? "writing fails" : "the value is left out";
    return mismatch(`typedjson expects ${code(textOf(descriptor))}, so it logs an error and ${outcome}`, this.help);
  }

  private itemFault(type: TypeShape, descriptor: Extract<Descriptor, { item: Descriptor }>): Quirk | undefined {
    const items = innerTypes(type).map((inner) => inner.type);
    if (descriptor.kind === "Map") {
      const key = items.shift();
      const fault = key && this.fault(key, descriptor.key);
      if (fault) return fault;
      if (descriptor.asObject && ["Number", "Boolean"].includes(textOf(descriptor.key)))
        return mismatch("MapShape.OBJECT turns its keys into strings, which typedjson refuses", "remove `shape`");
    }
    if (!this.keepsNull && descriptor.item.kind !== "any" && items.some((item) => admits(item, "null")))
      return mismatch("typedjson does not keep a null item", "add { preserveNull: true }");
    return firstOf(items, (item) => this.fault(item, descriptor.item));
  }

  private classFault(type: TypeShape, descriptor: Extract<Descriptor, { kind: "class" }>): Quirk | undefined {
    const { model } = this.usage;
    const slot = model.classById(descriptor.id);
    if (!slot || type.kind === "object" || model.outsideBase(slot)) return undefined;
    if (type.kind !== "class") return this.refused(type, descriptor);
    const declared = model.classById(type.id);
    if (!declared || !model.isA(declared, slot)) return undefined;
    const unknown = this.unknownAmong(declared, slot);
    if (unknown.length === 0) return undefined;
    return mismatch(
      `no \`knownTypes\` lists ${namesOf(unknown)}, so typedjson reads such a value back as ${isMarked(slot) ? code(slot.name) : "a plain object"}`,
      `add ${namesOf(unknown)} to @jsonObject({ knownTypes }) on ${code(this.owner.name)}`,
    );
  }

  /** The classes that a slot certainly holds and that `__type` cannot name. */
  private unknownAmong(declared: ClassInfo, slot?: ClassInfo): ClassInfo[] {
    const { model, listed } = this.usage;
    const subclasses = model.descendantsOf(declared).filter((cls) => !cls.abstract && isMarked(cls));
    // A concrete class may never share its slot with a subclass, unless one of them is listed.
    const isPolymorphic = declared.abstract || subclasses.some(({ id }) => listed.has(id));
    const held = [...(declared === slot || declared.abstract ? [] : [declared]), ...(isPolymorphic ? subclasses : [])];
    if (held.length === 0) return [];
    const known = this.usage.knownWithin(this.owner);
    const lists = [...model.lineage(slot)].map((cls) => (isOpaque(cls) ? undefined : knownBy(cls)));
    if (!known || lists.includes(undefined)) return [];
    const inherited = new Set(lists.flat());
    for (const { descriptor } of (slot && this.usage.declarations.get(slot)) ?? [])
      for (const id of classesNamedBy(descriptor)) inherited.add(id);
    return held.filter(({ id }) => !known.has(id) && !inherited.has(id));
  }

  /** `Object` takes plain data, and an instance only if its `__type` is known. */
  private objectFault(type: TypeShape): Quirk | undefined {
    if (runtimeKind(type) === "object") return this.rawFault(type, true);
    const { isReflected, member } = this.declaration;
    const why = member.annotated ? "a union is reflected as Object" : "with no annotation it is reflected as Object";
    const cause = isReflected ? why : "its decorator says Object";
    if (type.kind !== "class") {
      const isPrimitive = type.kind === "primitive" || type.kind === "enum";
      const outcome = isPrimitive ? "logs an error and leaves it out" : "reads it back as a plain object";
      return mismatch(`${cause}, so typedjson ${outcome}`, this.help);
    }
    const cls = this.usage.model.classById(type.id);
    if (!cls || !isMarked(cls) || this.unknownAmong(cls).length === 0) return undefined;
    return mismatch(`${cause}, so typedjson does not read it back as ${code(cls.name)}`, this.help);
  }

  /** A value that is copied as it is. Under `Object`, the reader then walks it and fails on an array or null. */
  private rawFault(type: TypeShape, isWalked: boolean): Quirk | undefined {
    const kind = runtimeKind(type);
    if (isWalked && (kind === "array" || kind === "null"))
      return mismatch(`typedjson cannot read the ${kind} inside it, so the whole parse fails`, "use AnyT as its type");
    const lost = lookUp(JSON_LOSSES, kind);
    if (lost) return unserializable(`it is copied as it is, and ${lost}`, CONVERTERS);
    if (kind !== undefined && BINARY_DATA.includes(kind))
      return mismatch(`it is copied as it is, so its ${kind} comes back as a plain object`, this.help);
    if (type.kind === "class" || kind === "Date") {
      const outcome =
        type.kind === "class" ? `${code(type.name)} comes back as plain data` : "a Date comes back as a string";
      const help = presentTypes(this.declaration.member.type).some((option) => runtimeKind(option) === "object")
        ? "make it a @jsonObject class"
        : this.help;
      return mismatch(`it is copied as it is, so ${outcome}`, help);
    }
    return firstOf(type.kind === "external" ? [] : innerTypes(type), (inner) => this.rawFault(inner.type, isWalked));
  }
}

function firstOf<Item>(items: Item[], faultOf: (item: Item) => Quirk | undefined): Quirk | undefined {
  return items.map(faultOf).find(Boolean);
}

function namesOf(classes: ClassInfo[]): string {
  const shown = codeList(classes.slice(0, 3).map(({ name }) => name));
  return classes.length > 3 ? `${shown} and ${classes.length - 3} more` : shown;
}

/** The decorator that fits a declared type, as source code. */
export function decoratorFor(type: TypeShape): string {
  const descriptor = fitting(type);
  if (descriptor.kind === "Map") return `@jsonMapMember(${textOf(descriptor.key)}, ${textOf(descriptor.item)})`;
  if ("item" in descriptor) return `@json${descriptor.kind}Member(${textOf(descriptor.item)})`;
  return descriptor.kind === "unknown"
    ? "@jsonMember({ serializer, deserializer })"
    : `@jsonMember(${textOf(descriptor)})`;
}

function fitting(declared: TypeShape | undefined): Descriptor {
  const options = (declared ? presentTypes(declared) : []).map((type): Descriptor => {
    if (type.kind === "class") return type;
    const kind = runtimeKind(type) ?? "";
    const [first, second] = innerTypes(type).map((inner) => inner.type);
    if (type.kind === "array") return { kind: "Array", item: fitting(first) };
    if (COLLECTIONS.Set.includes(kind)) return { kind: "Set", item: fitting(first) };
    if (COLLECTIONS.Map.includes(kind))
      return { kind: "Map", key: fitting(first), item: fitting(second), asObject: false };
    const name = Object.keys(SCALARS).find((scalar) => SCALARS[scalar]?.includes(kind));
    if (name !== undefined) return { kind: "global", name };
    return { kind: type.kind === "external" || lookUp(UNSUPPORTED, kind) ? "unknown" : "any" };
  });
  const [first] = options;
  return first && options.every((other) => textOf(other) === textOf(first)) ? first : { kind: "any" };
}
