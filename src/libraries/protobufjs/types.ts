import type { Member } from "../../model/classes.js";
import { OPAQUE, type Quirk, type WireType } from "../../model/schema.js";
import { presentTypes, runtimeKind } from "../../model/types.js";
import { stringOf, type Value } from "../../model/values.js";
import { code } from "../../support/wording.js";
import {
  broken,
  classType,
  collectionOf,
  globalName,
  isList,
  mismatch,
  scalarOf,
  unserializable,
} from "../engine/index.js";
import type { MemberSite, Scalar, Scalars, Typing } from "../engine/index.js";
import type { Project } from "./project.js";

/** `fate` is what becomes of any other value. */
function scalar(holds: string[], fate: string, width?: number): Scalar {
  return { holds, width, otherwise: (name) => `protobufjs writes it as "${name}", ${fate}` };
}

const NUMBER = scalar(["number"], "which turns anything but a number into another value, mostly 0");
/** A Long is the `long` package's class, or an interface that describes it. */
const LONG = scalar(["Long", "default", "object"], "which is read back as a `Long`; a bigint or Date becomes 0");

const SCALARS: Scalars = {
  table: {
    ...{ int32: NUMBER, uint32: NUMBER, sint32: NUMBER, int64: LONG, uint64: LONG, sint64: LONG },
    double: { ...NUMBER, width: 8 },
    float: { ...NUMBER, width: 4 },
    fixed32: { ...NUMBER, width: 4 },
    sfixed32: { ...NUMBER, width: 4 },
    fixed64: { ...LONG, width: 8 },
    sfixed64: { ...LONG, width: 8 },
    bool: scalar(["boolean"], "which turns any value into true or false", 1),
    string: scalar(["string"], "which loses or throws on anything but a string"),
    bytes: scalar(["Uint8Array", "Buffer"], "which is read back as a `Uint8Array`; a string is taken for base64"),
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
export function typingOf(site: MemberSite<Project>): Typing {
  const { origin, args } = site.decorator;
  const [, second, third] = args;
  if (origin.name === "MapField.d") return mapOf(stringOf(second), itemOf(site, third));
  const { type, quirk } = itemOf(site, second);
  const rule = !third || third.kind === "undefined" ? "optional" : stringOf(third);
  if (rule === undefined) return { type: OPAQUE, quirk };
  if (rule !== "repeated") return { type, quirk: quirk ?? singleQuirk(site.member, type) };
  const otherwise = 'protobufjs writes a "repeated" field from an array and reads it as one; a Set becomes empty';
  return {
    type: collectionOf({ name: "repeated", holds: ["array", "ArrayLike", "Iterable"], otherwise }, type),
    quirk,
  };
}

function mapOf(key: string | undefined, { type: item, quirk }: Typing): Typing {
  if (key === undefined) return { type: OPAQUE, quirk };
  const otherwise = "protobufjs writes a map from the keys of a plain object and reads it as one; a Map becomes empty";
  const type: WireType = { kind: "collection", name: `${key} map`, holds: ["object"], item, otherwise };
  if (scalarOf(SCALARS, key) && !NEVER_KEYS.includes(key)) return { type, quirk };
  const help = 'use "string", "bool" or an integer type for the key';
  return { type, quirk: mismatch(`"${key}" cannot be the key of a map, so protobufjs throws`, help) };
}

function itemOf({ project, cls }: MemberSite<Project>, value: Value | undefined): Typing {
  if (value?.kind === "enum" || value?.kind === "object") return { type: ENUM };
  if (value?.kind === "class" && !project.isPlain(value.id)) return { type: classType(value) };
  if (value?.kind === "class") return notMessage(value.name, `make ${code(value.name)} extend Message`);
  const builtin = globalName(value) ?? "";
  if (BUILTINS.test(builtin)) return notMessage(builtin, 'store it as a scalar, and name that: "string", "double"');
  const name = stringOf(value);
  if (name === undefined) return { type: OPAQUE };
  const type = scalarOf(SCALARS, name);
  if (type) return { type };
  const named = project.typeNamed(cls, name);
  if (named !== "none") return { type: named ? classType(named) : OPAQUE };
  const help = 'name a scalar such as "int32", or pass the class or enum itself';
  return broken(mismatch(`protobufjs knows no type "${name}", and throws on first use`, help));
}

function notMessage(name: string, help: string): Typing {
  const consequence = `${code(name)} does not extend \`Message\`, so protobufjs throws when the class is defined`;
  return broken(unserializable(consequence, help));
}

/** The mistakes on a single value that have one exact remedy, or that comparing the types would miss. */
function singleQuirk(member: Member, wire: WireType): Quirk | undefined {
  const declared = presentTypes(member.type);
  if ((wire.kind !== "scalar" && wire.kind !== "class") || declared.length === 0) return undefined;
  const isAll = (kind: string): boolean => declared.every((type) => runtimeKind(type) === kind);
  if (isList(member.type) && wire.name !== "bytes")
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
