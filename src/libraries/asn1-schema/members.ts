import type { ClassInfo } from "../../model/classes.js";
import { OPAQUE, type Advice, type Quirk, type WireMember, type WireType } from "../../model/schema.js";
import { admits, presentTypes } from "../../model/types.js";
import { numberOf, stringOf, type Value } from "../../model/values.js";
import { code } from "../../support/wording.js";
import {
  collectionOf,
  globalName,
  havingMethods,
  isList,
  mismatch,
  optionalIf,
  unserializable,
} from "../engine/index.js";
import type { Collection, MemberSite, Reading, Scope } from "../engine/index.js";
import { mayBeUnset } from "../remedies.js";
import { api, itemWireType, LIBRARY, nestedOf, primitiveName, propOf, UNCONVERTED, VALUE_CLASSES } from "./types.js";
import type { Project } from "./types.js";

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

const hasOwnReader = havingMethods("fromASN");

export function listNamed(container: string, holdsClass: boolean): Collection {
  const otherwise = `${LIBRARY} throws unless a \`repeated\` member is an array`;
  const holds = ["array", "AsnArray", ...(holdsClass ? ["class"] : [])];
  return { name: `${container.toUpperCase()} OF`, holds, otherwise };
}

export function itemOf(site: MemberSite<Project>): WireType {
  const { member, args } = site;
  if (args.list && stringOf(args.list) === undefined) return OPAQUE;
  const [named, nested] = nestedOf(site, args.type);
  const listsItself = presentTypes(member.type).some(
    (list) => list.kind === "array" && list.item.kind === "class" && list.item.id === named?.id,
  );
  // An array class may sit in a member that is declared as a plain array.
  return !args.list && nested && (nested.isArray || nested.open) && isList(member.type) && !listsItself
    ? collectionOf(listNamed(nested.kind ?? "sequence", false), OPAQUE)
    : itemWireType(args.type, args.converter, member.type);
}

export function wireMember(reading: Reading<Project>): WireMember {
  const { project, cls, member, args, wire, type, faults } = reading;
  const { context, implicit, optional } = propOf(member) ?? {};
  const [named, nested] = nestedOf(reading, args.type);
  const tag = numberOf(context);
  const required = wire.required && (project.shapes.get(cls)?.kind ?? "Choice") !== "Choice";
  const takesNull = type.kind === "opaque" || (!args.list && ["Any", "Null"].includes(primitiveName(args.type) ?? ""));
  // Only an implicitly tagged list of primitives is found by its container and not by its items.
  const losesEmpty = type.kind === "collection" && (implicit === false || nested?.convertible === false);
  return {
    ...wire,
    key: tag === undefined ? undefined : `[${tag}]${implicit ? " implicit" : ""}`,
    type: optionalIf(optional === true || (args.default && args.default.kind !== "unknown"), type),
    required,
    loses: named ? {} : undefined,
    rejects:
      admits(member.type, "null") && !takesNull && !args.default ? REFUSES_NULL : required ? REQUIRED : undefined,
    needsInitializer: losesEmpty && required && isList(member.type) && !mayBeUnset(member) ? EMPTY_LIST : undefined,
    quirk: unreadable(reading, args.type, args.converter) ?? nestingFault(reading) ?? faults.lostDefault,
  };
}

/** A `type` or `itemType` that the library has no way to read. */
export function unreadable(scope: Scope<Project>, type: Value | undefined, converter?: Value): Quirk | undefined {
  const primitive = primitiveName(type) ?? "";
  if (UNCONVERTED.includes(primitive) && !converter)
    return mismatch(`${code(primitive)} has no default converter, so ${LIBRARY} throws`, "add a `converter`");
  const [named, shape] = nestedOf(scope, type);
  const name = shape && !shape.related && !shape.convertible && !shape.open ? named?.name : globalName(type);
  if (name === undefined) return undefined;
  const help = named ? `add @AsnProp to the members of ${code(name)}` : "use one of AsnPropTypes as its `type`";
  return unserializable(`${code(name)} has no schema, so ${LIBRARY} throws`, help);
}

function nestingFault(reading: Reading<Project>): Quirk | undefined {
  const { member, args, type, faults } = reading;
  const [named, nested] = nestedOf(reading, args.type);
  if (args.default?.kind === "array" && isList(member.type))
    return mismatch("writing it throws, as a plain array in `defaultValue` has no schema", "use `optional: true`");
  if (args.list) {
    const isValueClass = named
      ? nested?.convertible === true && !hasOwnReader(named, reading)
      : VALUE_CLASSES.includes(api.nameOf(args.type) ?? "");
    if (!isValueClass || args.converter || type.kind !== "collection") return undefined;
    const consequence = `${LIBRARY} reads every item into one instance, so all come back as the last`;
    return mismatch(consequence, "use an AsnArray class with this `itemType` in place of `repeated`");
  }
  if (faults.listUnderOne || !named) return faults.listUnderOne;
  if (nested?.isArray && !nested.convertible && member.initializer?.kind === "array" && isList(member.type))
    return mismatch("writing it throws, as a plain array has no schema", `initialize it to new ${named.name}()`);
  // The parser takes such an object for its own wrapper of a `raw: true` member.
  if (propOf(member)?.raw !== false || !["value", "raw"].every((name) => isAlwaysPresent(reading, named, name)))
    return undefined;
  return mismatch(
    "the parser replaces an object that has both `value` and `raw` by its `value`",
    `rename \`value\` or \`raw\` in ${code(named.name)}`,
  );
}

function isAlwaysPresent({ model, project }: Scope<Project>, cls: ClassInfo, name: string): boolean {
  const member = model.findMember(cls, name)?.member;
  if (!member) return false;
  if (member.initializer || member.kind === "accessor") return true;
  return project.shapes.get(cls)?.kind !== "Choice" && project.props.find(cls, name)?.item.optional === false;
}
