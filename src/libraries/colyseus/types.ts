import type { ClassInfo, EnumInfo, Member } from "../../model/classes.js";
import type { Model } from "../../model/model.js";
import { OPAQUE, type Quirk, type WireType } from "../../model/schema.js";
import { presentTypes, runtimeKind, type TypeShape } from "../../model/types.js";
import { optionOf, type Value } from "../../model/values.js";
import { lookUp } from "../../support/collections.js";
import { code } from "../../support/wording.js";
import { broken, classType, globalName, mismatch, scalarOf, unserializable } from "../engine/index.js";
import type { Scalars, Typing } from "../engine/index.js";

export const PACKAGE = "@colyseus/schema";

export interface TypeScope {
  model: Model;
  major: number;
  /** The program registers types of its own, so any name may be valid. */
  hasCustomTypes: boolean;
  /** The class certainly has no change tree, and no finding of its own says so. */
  isPlain(cls: ClassInfo): boolean;
}

const SCALARS: Scalars = {
  table: {
    ...{ string: "string", number: "number", boolean: ["boolean", 1] },
    ...{ int8: ["number", 1], int16: ["number", 2], int32: ["number", 4], int64: ["number", 8] },
    ...{ uint8: ["number", 1], uint16: ["number", 2], uint32: ["number", 4], uint64: ["number", 8] },
    ...{ float32: ["number", 4], float64: ["number", 8], bigint64: ["bigint", 8], biguint64: ["bigint", 8] },
  },
  otherwise: (name, holds) =>
    name === "boolean"
      ? 'colyseus sends it as "boolean", which turns any value into true or false'
      : `colyseus sends it as "${name}", which throws on or garbles anything but a ${holds}`,
};

const SINCE_VERSION_3 = ["bigint64", "biguint64"];

/** Each collection's own class, and the native types that are converted to it on assignment and still work. */
const COLLECTIONS: Record<string, { own: string; native: string[] }> = {
  array: { own: "ArraySchema", native: ["array", "ArrayLike"] },
  map: { own: "MapSchema", native: ["Map", "ReadonlyMap"] },
  set: { own: "SetSchema", native: [] },
  collection: { own: "CollectionSchema", native: [] },
  stream: { own: "StreamSchema", native: [] },
};

const WRAPPERS = /^(?:String|Number|Boolean)$/;
const BUILTINS = /^(?:Date|RegExp|Map|Set|Array|Object|BigInt|Buffer|ArrayBuffer|\w+\dArray)$/;

/** What the argument of `@type` puts on the wire. */
export function typingOf(scope: TypeScope, value: Value | undefined): Typing {
  switch (value?.kind) {
    case "literal":
      return typeof value.value === "string" ? scalar(scope, value.value) : { type: OPAQUE };
    case "enum":
      return enumeration(scope, scope.model.enumById(value.id));
    case "array":
      return collection(scope, "array", value.items[0]);
    case "object": {
      const wrapped = optionOf(value, "type");
      if (wrapped?.kind === "array" || wrapped?.kind === "enum") {
        const consequence = "colyseus takes an array or an enum inside `{ type }` for a class, and assigning throws";
        return broken(mismatch(consequence, "pass it to @type directly"));
      }
      // The library looks at the first key only.
      const [first] = value.entries;
      return wrapped ? typingOf(scope, wrapped) : collection(scope, first?.key ?? "", first?.value);
    }
    case "class": {
      const cls = scope.model.classById(value.id);
      const otherwise = `its @type names ${code(value.name)}, and colyseus throws when it is given anything else`;
      if (!cls || !scope.isPlain(cls)) return { type: classType(value, otherwise) };
      const consequence = `${code(cls.name)} does not extend \`Schema\`, so encoding it throws`;
      return broken(unserializable(consequence, `make ${code(cls.name)} extend Schema and give its fields @type`));
    }
    case "function":
      if (value.returns.kind !== "class") return { type: OPAQUE };
      return broken(
        mismatch(
          "colyseus takes the function in @type for a class, and assigning throws",
          `name the class itself: ${value.returns.name}`,
        ),
      );
    default:
      return builtin(globalName(value) ?? "");
  }
}

function builtin(name: string): Typing {
  const consequence = `colyseus takes ${code(name)} for a Schema class, and assigning or encoding throws`;
  if (WRAPPERS.test(name)) return broken(mismatch(consequence, `write "${name.toLowerCase()}" in its place`));
  if (!BUILTINS.test(name)) return { type: OPAQUE };
  return broken(unserializable(consequence, "store it as a primitive, a Schema class or a collection of them"));
}

function scalar({ major, hasCustomTypes }: TypeScope, name: string): Typing {
  const type = major < 3 && SINCE_VERSION_3.includes(name) ? undefined : scalarOf(SCALARS, name);
  if (type) return { type };
  if (hasCustomTypes) return { type: OPAQUE };
  const consequence = `this version of colyseus has no type "${name}", so the value is never delivered`;
  return broken(mismatch(consequence, 'use one of its type names, such as "number", "int32" or "string"'));
}

function enumeration(scope: TypeScope, info: EnumInfo | undefined): Typing {
  if (!info || info.members.some(({ value }) => value === undefined)) return { type: OPAQUE };
  const { members } = info;
  const name = members.some(({ value }) => typeof value === "string") ? "string" : "number";
  // The library spots a numeric enum by exactly half of its keys having a digit: `V2` or an alias spoils the count.
  const isRecognised =
    name === "string"
      ? members.every((member) => member.value === member.name)
      : new Set(members.map(({ value }) => value)).size === members.length &&
        !members.some((member) => /\d/.test(member.name));
  if (isRecognised && scope.major >= 3) return scalar(scope, name);
  const isMixed = members.some(({ value }) => typeof value !== name);
  if (isMixed) return { type: OPAQUE };
  const consequence = `colyseus does not recognise ${code(info.name)} as an enum and takes it for a class, which throws`;
  return broken(mismatch(consequence, `write "${name}" in its place`));
}

function collection(scope: TypeScope, name: string, child: Value | undefined): Typing {
  const entry = lookUp(COLLECTIONS, name);
  if (!entry) return { type: OPAQUE };
  const { type: item, quirk } = typingOf(scope, child);
  if (item.kind === "collection") {
    const consequence = "colyseus cannot put one collection directly in another, and encoding throws";
    return broken(unserializable(consequence, "wrap the inner collection in a Schema class"));
  }
  // Only version 2 proxies a map, so that `map[key] = value` is tracked.
  const holds = [entry.own, ...entry.native, "Iterable", ...(name === "map" && scope.major <= 2 ? ["object"] : [])];
  const otherwise = `colyseus sends it as ${name === "array" ? "an" : "a"} ${code(entry.own)}, which cannot stand in for that type`;
  return { type: { kind: "collection", name, holds, item, otherwise }, quirk };
}

function kindOf(type: TypeShape): string | undefined {
  return type.kind === "external" && type.origin.package === PACKAGE ? type.origin.name : runtimeKind(type);
}

/** The mistakes with collections that have one exact remedy, or that comparing the types would miss. */
export function collectionQuirk(member: Member, wire: WireType): Quirk | undefined {
  const [declared, ...others] = presentTypes(member.type);
  const kind = declared && others.length === 0 ? kindOf(declared) : undefined;
  if (!declared || kind === undefined) return undefined;
  if (wire.kind === "class" || wire.kind === "scalar") {
    const [name] = Object.entries(COLLECTIONS).find(([, { own, native }]) => [own, ...native].includes(kind)) ?? [];
    const item = wire.kind === "class" ? wire.name : `"${wire.name}"`;
    const consequence = `its @type names a single ${code(wire.name)}, so the value is refused or garbled`;
    if (name) return mismatch(consequence, `write @type(${name === "array" ? `[${item}]` : `{ ${name}: ${item} }`})`);
    const isForeign = wire.kind === "class" && declared.kind === "builtin";
    return isForeign ? mismatch(consequence, `declare it as ${wire.name}`) : undefined;
  }
  if (wire.kind !== "collection") return undefined;
  if (wire.name === "set" && kind === "Set")
    return mismatch("colyseus does not convert a native Set, so its items are never sent", "make it a SetSchema");
  if (wire.name !== "map") return undefined;
  if (declared.kind === "record" && !wire.holds.includes(kind)) {
    const consequence = "colyseus swaps the object for a `MapSchema`, so entries set with brackets are never sent";
    return mismatch(consequence, "make it a MapSchema, and use set() and get()");
  }
  const key = declared.kind === "builtin" && kind === "Map" ? declared.args[0] : undefined;
  if (!key || runtimeKind(key) !== "number") return undefined;
  return mismatch("colyseus turns the keys of a map into strings", "give it string keys");
}

/** `MapSchema<Value, Key>` lists the item first, where the rules expect it last; the key is left out. */
export function withItemLast(member: Member): Member {
  const hasKey = (type: TypeShape): boolean => kindOf(type) === "MapSchema" && "args" in type && type.args.length > 1;
  const trim = (type: TypeShape): TypeShape => {
    if (type.kind === "union") return { ...type, options: type.options.map(trim) };
    return hasKey(type) && "args" in type ? { ...type, args: type.args.slice(0, 1) } : type;
  };
  return presentTypes(member.type).some(hasKey) ? { ...member, type: trim(member.type) } : member;
}
