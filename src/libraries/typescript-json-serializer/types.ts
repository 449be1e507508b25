import type { ClassInfo, Member } from "../../model/classes.js";
import type { Model } from "../../model/model.js";
import { INFERRED, OPAQUE, type Quirk, type WireType } from "../../model/schema.js";
import { innerTypes, presentTypes, runtimeKind, type TypeShape } from "../../model/types.js";
import { optionOf, stringOf, type Value } from "../../model/values.js";
import { lookUp } from "../../support/collections.js";
import { code } from "../../support/wording.js";
import {
  classType,
  declaredClasses,
  globalName,
  mismatch,
  reflectedType,
  scalarOf,
  unserializable,
} from "../engine/index.js";
import type { Scalars } from "../engine/index.js";

export const LIBRARY = "typescript-json-serializer";

/** What the library takes a member for. */
export interface Target {
  /** The `type` option, else `design:type`; undefined when that cannot be told. */
  type?: Value;
  isGiven: boolean;
  /** A `dataStructure`, "single", or undefined when that cannot be told. */
  structure?: string;
}

/** The `dataStructure` for each `runtimeKind` of a collection. */
const STRUCTURES: Readonly<Partial<Record<string, string>>> = {
  array: "array",
  Set: "set",
  ReadonlySet: "set",
  Map: "map",
  ReadonlyMap: "map",
};

const PRIMITIVES = ["String", "Number", "Boolean"];

const SCALARS: Scalars = { table: { String: "string", Number: "number", Boolean: "boolean", Date: "Date" } };

const HOOKS = "convert it with the `beforeSerialize` and `afterDeserialize` options";

export function structureOf(type: TypeShape): string | undefined {
  return type.kind === "record" ? "dictionary" : lookUp(STRUCTURES, runtimeKind(type));
}

export function targetOf(model: Model, cls: ClassInfo, member: Member, options: Value | undefined): Target {
  const [given, structure] = [optionOf(options, "type"), optionOf(options, "dataStructure")];
  const reflected = reflectedType(member, model.optionsOf(cls));
  return {
    type: given ?? reflected,
    isGiven: given !== undefined,
    structure: structure ? stringOf(structure) : reflected && detectedStructure(member, globalName(reflected)),
  };
}

/** Where `design:type` is Object, the reader goes by the member's initial value. */
function detectedStructure({ initializer, constructed }: Member, reflected: string | undefined): string | undefined {
  if (reflected !== "Object") return lookUp(STRUCTURES, reflected === "Array" ? "array" : reflected) ?? "single";
  if (initializer?.kind === "array") return "array";
  if (constructed || initializer?.kind === "unknown") return undefined;
  return initializer?.kind === "call" ? lookUp(STRUCTURES, initializer.origin.name) : "single";
}

/** A function of one or two parameters is a predicate, which may choose any class. */
export function isCustom({ type, isGiven }: Target): boolean {
  if (type?.kind === "function") return type.parameters > 0;
  const name = globalName(type);
  if (name === undefined) return type?.kind !== "class";
  return isGiven && name !== "Date" && !PRIMITIVES.includes(name);
}

export function wireTypeOf({ type, structure }: Target, member: Member): WireType {
  const item = type?.kind === "class" ? classType(type) : (scalarOf(SCALARS, globalName(type)) ?? INFERRED);
  if (structure === undefined) return item === INFERRED ? item : OPAQUE;
  if (structure === "single") return item;
  const holds =
    structure === "dictionary" ? ["object"] : Object.keys(STRUCTURES).filter((kind) => STRUCTURES[kind] === structure);
  // A keyed collection may hold an array of items under each key.
  const isNested = structure !== "array" && structure !== "set" && presentTypes(member.type).some(holdsArrays);
  const inner: WireType = isNested ? { kind: "collection", name: "array", holds: ["array"], item } : item;
  return { kind: "collection", name: structure, holds, item: inner };
}

function itemOf(type: TypeShape): TypeShape | undefined {
  return innerTypes(type).at(-1)?.type;
}

function holdsArrays(type: TypeShape): boolean {
  return structureOf(type) !== undefined && itemOf(type)?.kind === "array";
}

export function typeFault(model: Model, member: Member, target: Target): Quirk | undefined {
  const name = globalName(target.type);
  // These constructors take one parameter, like a predicate.
  if (target.isGiven && name !== undefined && PRIMITIVES.includes(name))
    return mismatch(
      `${LIBRARY} takes ${code(name)} for a predicate and fails to read the value`,
      "remove the `type` option",
    );
  return presentTypes(member.type)
    .map((type) => (target.type?.kind === "class" ? classFault(model, type, target) : rawFault(model, type, target)))
    .find(Boolean);
}

/** With no class to convert to, the value goes to JSON as it is. */
function rawFault(model: Model, type: TypeShape, target: Target): Quirk | undefined {
  const isThunk = target.type?.kind === "function";
  const cause = isThunk
    ? `${LIBRARY} never calls a \`type\` function without parameters`
    : `${LIBRARY} is not told its type`;
  if (runtimeKind(type) === "Date") {
    if (globalName(target.type) === "Date") return undefined;
    return mismatch(`${cause}, so it comes back as a string`, "set { type: Date }");
  }
  const nested = declaredClasses(model, type).find((cls) => model.derive(decoratedClasses).get(cls));
  if (nested) {
    const structure = structureOf(type) === "dictionary" ? ', dataStructure: "dictionary"' : "";
    const help = type.kind === "object" ? "make it a @JsonObject() class" : `set { type: ${nested.name}${structure} }`;
    return mismatch(`${cause}, so ${code(nested.name)} is copied raw and does not come back as an instance`, help);
  }
  return mentionsDate(type)
    ? unserializable(`${LIBRARY} restores no Date inside another value, so it comes back as a string`, HOOKS)
    : undefined;
}

function mentionsDate(type: TypeShape): boolean {
  return (
    runtimeKind(type) === "Date" ||
    (type.kind !== "external" && innerTypes(type).some((inner) => mentionsDate(inner.type)))
  );
}

function classFault(model: Model, type: TypeShape, { type: named, structure }: Target): Quirk | undefined {
  const slot = named?.kind === "class" ? model.classById(named.id) : undefined;
  if (!slot || structure === undefined || !model.derive(decoratedClasses).get(slot)) return undefined;
  const needed = structureOf(type);
  if (needed !== undefined && needed !== structure)
    return mismatch(
      `${LIBRARY} does not read it as that collection, so its items are lost`,
      `set { dataStructure: "${needed}" }`,
    );
  const key = needed === "map" ? innerTypes(type)[0]?.type : undefined;
  if (key && presentTypes(key).some((option) => (runtimeKind(option) ?? "string") !== "string"))
    return unserializable(`${LIBRARY} leaves out every entry whose key is not a string`, HOOKS);
  let item = needed === undefined ? type : itemOf(type);
  if (item?.kind === "array" && (needed === "map" || needed === "dictionary")) item = item.item;
  if (item && needed !== undefined && structureOf(item))
    return unserializable(`${LIBRARY} cannot read a collection inside this one`, HOOKS);
  const others = (item ? presentTypes(item) : [])
    .flatMap((option) => (option.kind === "class" ? (model.classById(option.id) ?? []) : []))
    .filter((cls) => (cls === slot ? cls.abstract && model.subclassesOf(cls).length > 0 : !model.isA(slot, cls)));
  const [other] = others;
  if (!other || slot.implemented.includes(other.id)) return undefined;
  return mismatch(
    `${LIBRARY} reads every value back as ${code(slot.name)}, whatever its class was`,
    other.abstract || item?.kind === "union"
      ? "give `type` a predicate that picks the class"
      : `set { type: ${other.name} }`,
  );
}

/** Whether each class or a base has one of the library's decorators. A class with none is left to the table of losses. */
function decoratedClasses(model: Model): Map<ClassInfo, boolean> {
  return model.inherit<boolean>(
    (cls, inherited = false) =>
      inherited ||
      [cls, ...cls.members].some(({ decorators }) => decorators.some(({ origin }) => origin.package === LIBRARY)),
  );
}
