import type { ClassInfo, Decorator, Member } from "../../model/classes.js";
import { lookUp } from "../../support/collections.js";
import { OPAQUE, type Quirk, type WireType } from "../../model/schema.js";
import { presentTypes, runtimeKind } from "../../model/types.js";
import { stringOf, type Value } from "../../model/values.js";
import { code } from "../../support/wording.js";
import { globalName, mismatch, type Typing } from "../engine/index.js";

export interface TypeScope {
  /** The class that a type name stands for; "none" when there certainly is no such type. */
  typeNamed(name: string): ClassInfo | "none" | undefined;
  /** The class certainly is no message, and no finding of its own says so. */
  isPlain(id: string): boolean;
}

interface Scalar {
  holds: string[];
  /** What becomes of any other value. */
  fate: string;
  width?: number;
}

const NUMBER = { holds: ["number"], fate: "which turns anything but a number into another value, mostly 0" };
/** A Long is the `long` package's class, or an interface that describes it. */
const LONG = {
  holds: ["Long", "default", "object"],
  fate: "which is read back as a `Long`; a bigint or Date becomes 0",
};

const SCALARS: Record<string, Scalar> = {
  double: { ...NUMBER, width: 8 },
  float: { ...NUMBER, width: 4 },
  int32: NUMBER,
  uint32: NUMBER,
  sint32: NUMBER,
  fixed32: { ...NUMBER, width: 4 },
  sfixed32: { ...NUMBER, width: 4 },
  int64: LONG,
  uint64: LONG,
  sint64: LONG,
  fixed64: { ...LONG, width: 8 },
  sfixed64: { ...LONG, width: 8 },
  bool: { holds: ["boolean"], fate: "which turns any value into true or false", width: 1 },
  string: { holds: ["string"], fate: "which loses or throws on anything but a string" },
  bytes: {
    holds: ["Uint8Array", "Buffer"],
    fate: "which is read back as a `Uint8Array`; a string is taken for base64",
  },
};

const ENUM: WireType = {
  kind: "scalar",
  name: "enum",
  holds: ["number"],
  otherwise: "protobufjs writes an enum as a number, and loses any other value",
};

const NEVER_KEYS = ["double", "float", "bytes"];
const BUILTINS = /^(?:Date|RegExp|Map|Set|Array|Object|String|Number|Boolean|BigInt|Buffer|ArrayBuffer|\w+\dArray)$/;

/** What `@Field.d(id, type, rule)` or `@MapField.d(id, key, value)` puts on the wire. */
export function typingOf(scope: TypeScope, member: Member, { origin, args }: Decorator): Typing {
  const [, second, third] = args;
  if (origin.name === "MapField.d") return mapOf(stringOf(second), itemOf(scope, third));
  const { type, quirk } = itemOf(scope, second);
  const rule = !third || third.kind === "undefined" ? "optional" : stringOf(third);
  if (rule === undefined) return { type: OPAQUE, quirk };
  if (rule !== "repeated") return { type, quirk: quirk ?? singleQuirk(member, type) };
  const otherwise = 'protobufjs writes a "repeated" field from an array and reads it as one; a Set becomes empty';
  return {
    type: { kind: "collection", name: "repeated", holds: ["array", "ArrayLike", "Iterable"], item: type, otherwise },
    quirk,
  };
}

function mapOf(key: string | undefined, { type: item, quirk }: Typing): Typing {
  if (key === undefined) return { type: OPAQUE, quirk };
  const otherwise = "protobufjs writes a map from the keys of a plain object and reads it as one; a Map becomes empty";
  const type: WireType = { kind: "collection", name: `${key} map`, holds: ["object"], item, otherwise };
  if (lookUp(SCALARS, key) && !NEVER_KEYS.includes(key)) return { type, quirk };
  const help = 'use "string", "bool" or an integer type for the key';
  return { type, quirk: mismatch(`"${key}" cannot be the key of a map, so protobufjs throws`, help) };
}

function itemOf(scope: TypeScope, value: Value | undefined): Typing {
  if (value?.kind === "enum" || value?.kind === "object") return { type: ENUM };
  if (value?.kind === "class" && !scope.isPlain(value.id))
    return { type: { kind: "class", id: value.id, name: value.name } };
  if (value?.kind === "class") return notMessage(value.name, `make ${code(value.name)} extend Message`);
  const builtin = globalName(value) ?? "";
  if (BUILTINS.test(builtin)) return notMessage(builtin, 'store it as a scalar, and name that: "string", "double"');
  const name = stringOf(value);
  if (name === undefined) return { type: OPAQUE };
  const scalar = lookUp(SCALARS, name);
  if (scalar) {
    const { holds, width, fate } = scalar;
    return { type: { kind: "scalar", name, holds, width, otherwise: `protobufjs writes it as "${name}", ${fate}` } };
  }
  const named = scope.typeNamed(name);
  if (named !== "none") return { type: named ? { kind: "class", id: named.id, name: named.name } : OPAQUE };
  const help = 'name a scalar such as "int32", or pass the class or enum itself';
  return { type: OPAQUE, quirk: mismatch(`protobufjs knows no type "${name}", and throws on first use`, help) };
}

function notMessage(name: string, help: string): Typing {
  const consequence = `${code(name)} does not extend \`Message\`, so protobufjs throws when the class is defined`;
  return { type: OPAQUE, quirk: { kind: "unserializable", consequence, help } };
}

/** The mistakes on a single value that have one exact remedy, or that comparing the types would miss. */
function singleQuirk(member: Member, wire: WireType): Quirk | undefined {
  const declared = presentTypes(member.type);
  if ((wire.kind !== "scalar" && wire.kind !== "class") || declared.length === 0) return undefined;
  const isAll = (kind: string): boolean => declared.every((type) => runtimeKind(type) === kind);
  if (isAll("array") && wire.name !== "bytes")
    return mismatch(
      'its field is not "repeated", so the items are lost',
      'add "repeated" as the third argument of @Field.d',
    );
  if (wire.kind === "scalar") {
    if (!isAll("number") || !wire.holds.includes("Long")) return undefined;
    return mismatch(`protobufjs reads "${wire.name}" back as a \`Long\` object`, "declare it `number | Long`");
  }
  if (!declared.every((type) => type.kind === "builtin")) return undefined;
  const consequence = `protobufjs writes it as one ${code(wire.name)}, which comes back empty`;
  return mismatch(
    consequence,
    `declare it as ${wire.name}, as an array with "repeated", or as a record with @MapField.d`,
  );
}
