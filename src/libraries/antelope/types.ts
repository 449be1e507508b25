import type { ClassInfo, Member } from "../../model/classes.js";
import type { Model } from "../../model/model.js";
import { OPAQUE, type WireType } from "../../model/schema.js";
import { innerTypes, type TypeShape } from "../../model/types.js";
import { flagOf, optionOf, stringOf, UNKNOWN, type Value } from "../../model/values.js";
import { lookUp } from "../../support/collections.js";
import { code } from "../../support/wording.js";
import { Api, classType, optionalIf } from "../engine/index.js";

export const PACKAGE = "@wharfkit/antelope";

interface ValueType {
  /** The class, or the primitive, that it is read as. */
  holds: string;
  width?: number;
  /** It is not built in, so its name means something only where its class is in the type graph too. */
  extra?: boolean;
}

const INTEGER_BITS = [8, 16, 32, 64, 128];

const sized = (name: string, holds: string, bits: number[]): [string, ValueType][] =>
  bits.map((size) => [`${name}${size}`, { holds: `${holds}${size}`, width: size / 8 }]);

export const VALUE_TYPES: Readonly<Record<string, ValueType>> = {
  ...Object.fromEntries([
    ...sized("int", "Int", INTEGER_BITS),
    ...sized("uint", "UInt", INTEGER_BITS),
    ...sized("float", "Float", [32, 64, 128]),
    ...sized("checksum", "Checksum", [160, 256, 512]),
  ]),
  bool: { holds: "boolean", width: 1 },
  string: { holds: "string" },
  bytes: { holds: "Bytes" },
  varint32: { holds: "VarInt" },
  varuint32: { holds: "VarUInt" },
  name: { holds: "Name", width: 8 },
  symbol: { holds: "Asset.Symbol", width: 8 },
  symbol_code: { holds: "Asset.SymbolCode", width: 8 },
  asset: { holds: "Asset", width: 16 },
  extended_asset: { holds: "ExtendedAsset", width: 24 },
  time_point: { holds: "TimePoint", width: 8 },
  time_point_sec: { holds: "TimePointSec", width: 4 },
  block_timestamp_type: { holds: "BlockTimestamp", width: 4 },
  public_key: { holds: "PublicKey" },
  signature: { holds: "Signature" },
  extended_symbol: { holds: "ExtendedSymbol", width: 16, extra: true },
  block_id_type: { holds: "BlockId", width: 32, extra: true },
  blob: { holds: "Blob", extra: true },
  abi: { holds: "ABI", extra: true },
};

/** The ABI name of each value class. */
const ABI_NAMES: Readonly<Record<string, string>> = Object.fromEntries(
  Object.entries(VALUE_TYPES).flatMap(([name, { holds }]) => (/^[A-Z]/.test(holds) ? [[holds, name]] : [])),
);

export const api = new Api({ [PACKAGE]: ["Struct", "Variant", "TypeAlias", "Serializer", ...Object.keys(ABI_NAMES)] });

/** One entry of a struct, from a decorator or from `abiFields`. A flag is undefined when it cannot be told. */
export interface Field {
  /** What the type is, with no suffixes: a name, a class of the project, or neither. */
  name?: string;
  cls?: ClassInfo;
  value: Value;
  array?: boolean;
  optional?: boolean;
  extension?: boolean;
  /** It is optional by the `?` suffix, which the constructor treats differently from the option. */
  suffixed: boolean;
  /** It has a fixed number of items. */
  sized: boolean;
}

export function fieldOf(model: Model, value: Value = UNKNOWN, options?: Value): Field {
  const text = stringOf(value);
  const [, bare, brackets, question, dollar] = /^(.*?)(\[\d*\])?(\?)?(\$)?$/s.exec(text ?? "") ?? [];
  // A type that is not known may be a name with any suffix.
  const flag = (suffix: string | undefined, key: string): boolean | undefined =>
    suffix !== undefined ||
    flagOf(optionOf(options, key)) === true ||
    (value.kind === "unknown" ? undefined : flagOf(optionOf(options, key)));
  const array = flag(brackets, "array");
  return {
    name: text === undefined ? lookUp(ABI_NAMES, api.nameOf(value)) : bare,
    cls: value.kind === "class" ? model.classById(value.id) : undefined,
    value,
    array,
    optional: flag(question, "optional"),
    extension: flag(dollar, "extension"),
    suffixed: question !== undefined,
    sized: (brackets ?? "").length > 2 || (array === true && flagOf(optionOf(options, "size")) === true),
  };
}

export function staticOf(cls: ClassInfo, name: string): Value | undefined {
  const found = cls.statics.find((entry) => entry.name === name);
  return found && (found.value ?? UNKNOWN);
}

/** The library's class that a class extends, at any depth. */
export function libraryBase(model: Model, cls: ClassInfo): string | undefined {
  const base = model.outsideBase(cls);
  return base?.kind === "external" && api.owns(base.origin) ? base.origin.name : undefined;
}

/** The library's own structs, such as `Action`, can be extended too. */
export function isStruct(model: Model, cls: ClassInfo): boolean {
  return /^(?:Struct|Action|Authority|PermissionLevel|(?:Signed|Packed)?Transaction|TransactionHeader)$/.test(
    libraryBase(model, cls) ?? "",
  );
}

/** `target` is the class that the field's type is or names. */
export function wireTypeOf(model: Model, member: Member, field: Field, target: ClassInfo | undefined): WireType {
  if (field.array === undefined || field.optional === undefined) return OPAQUE;
  let type = itemType(model, member, field, target);
  if (field.array) {
    const otherwise = "antelope takes only an array for it, and throws on anything else";
    type = { kind: "collection", name: "array", holds: ["array", ...looseNames(member.type)], item: type, otherwise };
  }
  return optionalIf(field.optional, type);
}

function itemType(model: Model, member: Member, field: Field, target: ClassInfo | undefined): WireType {
  if (target && isStruct(model, target)) return classType(target, `antelope reads it as one ${code(target.name)}`);
  // A subclass of a value class, such as a type alias, is written as its base is.
  const inherits = target && !staticOf(target, "fromABI") ? lookUp(ABI_NAMES, libraryBase(model, target)) : undefined;
  const name = target ? inherits : field.name;
  const found = lookUp(VALUE_TYPES, name);
  if (!found || name === undefined) return OPAQUE;
  const isWrapped = Object.hasOwn(ABI_NAMES, found.holds);
  // An interface may describe a value class.
  const holds = [
    found.holds,
    ...narrowerThan(name),
    ...looseNames(member.type),
    ...(isWrapped ? ["object"] : []),
    ...(target ? ["class"] : []),
  ];
  const otherwise = `antelope reads ${code(name)} as ${isWrapped ? `an instance of ${code(found.holds)}` : `a ${found.holds}`}`;
  return { kind: "scalar", name, holds, width: found.width, otherwise };
}

/** The library's types in a declared type that are not value classes, such as `NameType`, and so may admit any. */
function looseNames(type: TypeShape): string[] {
  if (type.kind !== "external") return innerTypes(type).flatMap((inner) => looseNames(inner.type));
  return api.owns(type.origin) && !Object.hasOwn(ABI_NAMES, type.origin.name) ? [type.origin.name] : [];
}

/** The integer classes share one interface, so nothing is lost when the wire's range covers the declared one. */
function narrowerThan(name: string): string[] {
  const [, unsigned, bits] = /^(?:var)?(u?)int(\d+)$/.exec(name) ?? [];
  if (bits === undefined) return [];
  const size = Number(bits);
  const upTo = (prefix: string, limit: number): string[] => [
    ...INTEGER_BITS.filter((other) => other <= limit).map((other) => `${prefix}${other}`),
    ...(limit >= 32 ? [`Var${prefix}`] : []),
  ];
  return unsigned ? upTo("UInt", size) : [...upTo("Int", size), ...upTo("UInt", size - 1)];
}
