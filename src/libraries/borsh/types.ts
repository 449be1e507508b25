import type { ClassInfo, Member } from "../../model/classes.js";
import type { Model } from "../../model/model.js";
import { OPAQUE, type Losses, type Quirk, type WireMember, type WireType } from "../../model/schema.js";
import { admits, presentTypes, type TypeShape } from "../../model/types.js";
import { numberOf, optionOf, stringOf, type Value } from "../../model/values.js";
import { code } from "../../support/wording.js";
import { Api, classType, globalName, mismatch, NEVER_DATA, scalarOf, unserializable } from "../engine/index.js";
import type { Scalars } from "../engine/index.js";

export const api = new Api({
  "@dao-xyz/borsh": [
    "field",
    "variant",
    "option",
    "vec",
    "fixedArray",
    "string",
    "serializer",
    "serialize",
    "deserialize",
  ],
});

export const LOSSES: Losses = {
  ...NEVER_DATA,
  Map: "borsh has no wire type for a Map, and vec() writes it as empty",
  Set: "borsh has no wire type for a Set, and vec() writes it as empty",
  RegExp: "borsh has no wire type for a RegExp",
};

/** A Date is not in the format's table, where it would excuse a bare member: it is data, and a codec can carry it. */
const MEMBER_LOSSES: Losses = { ...LOSSES, Date: "borsh has no wire type for a Date" };

const SCALARS: Scalars = {
  table: {
    bool: ["boolean", 1],
    ...{ u8: ["number", 1], u16: ["number", 2], u32: ["number", 4], f32: ["number", 4], f64: ["number", 8] },
    ...{ u64: ["bigint", 8], u128: ["bigint", 16], u256: ["bigint", 32], u512: ["bigint", 64] },
    string: "string",
  },
  otherwise: (name, holds) => `borsh writes and reads ${code(name)} as a ${holds}`,
};

/** The reader gives a Buffer when it is given one. */
const BYTES = ["Uint8Array", "Buffer"];

/** Globals that type-check as a wire type, as any class does, and have no schema. */
const SCHEMALESS = /^(?:Date|Map|Set|RegExp|Array|Object|String|Number|Boolean|ArrayBuffer|(?!Uint8Array)\w+\dArray)$/;

/** Reads the argument of `@field`. */
export class FieldTypes {
  /** `mayHaveSchema` is false for a class that borsh certainly cannot write. */
  constructor(
    private readonly model: Model,
    private readonly mayHaveSchema: (cls: ClassInfo) => boolean,
  ) {}

  describe(member: Member, options: Value | undefined): WireMember {
    // With no `type`, the options are themselves the codec.
    const value = optionOf(options, "type");
    const type = this.wireType(value);
    const item = innermost(value);
    const rejects: WireMember["rejects"] = {
      values: ["undefined", "null"],
      consequence: "borsh throws when it writes an unset value without option()",
      help: "wrap the type in option(...), or make the member required",
    };
    return {
      member,
      type,
      required: true,
      // The declared type of a nested class may be an interface, whose methods are no loss.
      loses: item?.kind === "class" ? { Map: LOSSES.Map, Set: LOSSES.Set } : MEMBER_LOSSES,
      // A codec is handed unset values too.
      rejects: type.kind === "optional" || type.kind === "opaque" ? undefined : rejects,
      quirk: this.unwritable(item) ?? unsetValues(member, type),
    };
  }

  private wireType(value: Value | undefined): WireType {
    if (value?.kind === "class") {
      const cls = this.model.classById(value.id);
      return !cls || isCodec(cls) ? OPAQUE : classType(value);
    }
    // The three spellings of a byte string are one layout.
    if (globalName(value) === "Uint8Array") return list("vec", scalar("u8"));
    if (value?.kind !== "call") return scalar(stringOf(value));
    const [first, second] = value.args;
    switch (api.nameOf(value)) {
      case "option":
        return { kind: "optional", item: this.wireType(first) };
      case "vec":
        return list(sized("vec", second), this.wireType(first));
      case "fixedArray": {
        const length = numberOf(second);
        return length === undefined ? OPAQUE : list("fixedArray", this.wireType(first), length);
      }
      case "string": {
        const name = sized("string", first);
        return scalarOf({ ...SCALARS, table: { [name]: "string" } }, name) ?? OPAQUE;
      }
      default:
        return OPAQUE;
    }
  }

  private unwritable(item: Value | undefined): Quirk | undefined {
    const name = stringOf(item);
    if (name !== undefined && !scalarOf(SCALARS, name)) {
      const help = `use one of ${Object.keys(SCALARS.table).join(", ")}, or a { serialize, deserialize } codec`;
      return mismatch(`borsh has no type ${code(name)} and throws when it writes it`, help);
    }
    const cls = item?.kind === "class" ? this.model.classById(item.id) : undefined;
    const isBare = cls ? !isCodec(cls) && !this.mayHaveSchema(cls) : SCHEMALESS.test(globalName(item) ?? "");
    if (!isBare) return undefined;
    return unserializable(
      `${code(cls?.name ?? globalName(item) ?? "")} has no schema, so borsh throws when it writes it`,
      cls ? `add @field to the members of ${code(cls.name)}` : "give @field a { serialize, deserialize } codec",
    );
  }
}

/** The type inside any `option`, `vec` and `fixedArray`. */
export function innermost(value: Value | undefined): Value | undefined {
  const wraps = value?.kind === "call" && api.owns(value.origin, "option", "vec", "fixedArray");
  return wraps ? innermost(value.args[0]) : value;
}

/** It has a `@serializer()` method, which needs no fields. */
export function writesItself(cls: ClassInfo): boolean {
  return cls.methods.some((method) => api.decorator(method, "serializer"));
}

/** Anything with a `serialize` function is a codec, a class with a static one included. */
function isCodec(cls: ClassInfo): boolean {
  return cls.statics.some(({ name }) => name === "serialize");
}

/** The width of a length prefix is part of the layout; u32 is the default. */
function sized(name: string, size: Value | undefined): string {
  const prefix = stringOf(size) ?? "u32";
  return prefix === "u32" ? name : `${name}(${prefix})`;
}

function scalar(name: string | undefined): WireType {
  return scalarOf(SCALARS, name) ?? OPAQUE;
}

function list(name: string, item: WireType, length?: number): WireType {
  const isBytes = item.kind === "scalar" && item.name === "u8";
  const otherwise = isBytes
    ? "borsh reads a list of `u8` as a Uint8Array"
    : `borsh writes and reads ${code(name)} as an array`;
  return { kind: "collection", name, holds: isBytes ? BYTES : ["array"], item, length, otherwise };
}

function unsetValues({ type, optional }: Member, wire: WireType): Quirk | undefined {
  if (wire.kind === "optional" && admits(type, "null") && !optional && !admits(type, "undefined"))
    return mismatch("option() reads `null` back as `undefined`", "declare it with `undefined` in place of `null`");
  if (!hasUnsetItems(type, wire)) return undefined;
  return mismatch("borsh throws when it writes an unset item without option()", "wrap the item type in option(...)");
}

function hasUnsetItems(type: TypeShape, wire: WireType): boolean {
  if (wire.kind === "optional") return hasUnsetItems(type, wire.item);
  if (wire.kind !== "collection" || wire.item.kind === "opaque") return false;
  return presentTypes(type).some(
    (option) =>
      option.kind === "array" &&
      ((wire.item.kind !== "optional" && (admits(option.item, "null") || admits(option.item, "undefined"))) ||
        hasUnsetItems(option.item, wire.item)),
  );
}
