import { test } from "vitest";
import { PROPERTY_TIMEOUT } from "../../support/oracle.js";
import { anyMember, isScalar, ofMember } from "./edits.js";
import { expectSoundLibrary } from "./sources.js";
import { declaration, literal, newMember, scalar, type Dialect, type Edit } from "./world.js";

const CAUTIOUS = ["removing a member", "changing a type", "holding another class"];
const POSITIONAL = [...CAUTIOUS, "adding a member", "reordering members", "moving a member to the base"];

const declaring = (role: string, isList: boolean) => (isList ? `${role}[]` : role);
const changeDefault = ofMember(
  (member, dice) => (member.options.default = dice.pick(["5", undefined])),
  ({ type }) => type.declared === "number",
);

const groupFields: Edit = (world, dice) => {
  const fields = world.root.members.filter((member) => isScalar(member) && !member.type.wire.includes("repeated"));
  for (const member of fields) member.options.oneof = dice.oneIn(4) ? undefined : "yes";
};

const protobufjs: Dialect = {
  // All decorated types share one root, which each version needs afresh.
  header: 'import { Field, Message, OneOf, roots } from "protobufjs";\ndelete roots.decorated;',
  keys: "always",
  isFlat: true,
  removesOnPurpose: true,
  root: "Message",
  scalars: [
    ...["int32", "sint32", "sfixed32", "double"].map((name) => scalar(`"${name}"`, "number", "-70")),
    ...["uint32", "fixed32"].map((name) => scalar(`"${name}"`, "number", "4000000000")),
    ...["int64", "uint64", "sint64"].map((name) => scalar(`"${name}"`, "number | Long", "5000000000")),
    scalar("Level", "Level", "Level.High"),
    scalar('"string"', "string", '"text"'),
    scalar('"bool"', "boolean", "true"),
    scalar('"int32", "repeated"', "number[]", "[1, 2]"),
  ],
  holding: (role, isList) => ({ wire: isList ? `${role}, "repeated"` : role, declared: declaring(role, isList) }),
  member(member, cls) {
    const { key, type, isOptional, options } = member;
    const preset = type.declared === "number" && options.default ? `, ${options.default}` : "";
    const rule = type.wire.includes("repeated")
      ? ""
      : `, "${isOptional || key! % 3 ? "optional" : "required"}"${preset}`;
    const grouped = cls.members.filter((other) => other.options.oneof).map(({ name }) => `"${name}"`);
    const oneof =
      member === cls.members.at(-1) && grouped.length > 0 ? `@OneOf.d(${grouped.join()}) which?: string;` : "";
    return `@Field.d(${key}, ${type.wire}${rule}) ${declaration(member)} ${oneof}`;
  },
  write: "$Root.encode(value).finish()",
  read: "$Root.decode(data)",
  prepare(world, dice) {
    for (const member of world.root.members) if (dice.oneIn(2)) member.options.default = "9";
  },
  edits: { "changing a default": changeDefault, "joining fields in a oneof": groupFields },
};

const asn1: Dialect = {
  header: 'import { AsnConvert, AsnProp, AsnPropTypes, AsnType, AsnTypeTypes } from "@peculiar/asn1-schema";',
  keys: "some",
  removesOnPurpose: true,
  scalars: [
    scalar("AsnPropTypes.Integer", "number", "70"),
    scalar("AsnPropTypes.Enumerated", "Level", "Level.High"),
    scalar("AsnPropTypes.Utf8String", "string", '"text"'),
    scalar("AsnPropTypes.IA5String", "string", '"ascii"'),
    scalar("AsnPropTypes.Boolean", "boolean", "true"),
    scalar('AsnPropTypes.Integer, repeated: "sequence"', "number[]", "[1, 2]"),
  ],
  holding: (role, isList) => ({
    wire: isList ? `${role}, repeated: "sequence"` : role,
    declared: declaring(role, isList),
  }),
  marker: ({ options }) => `@AsnType({ type: AsnTypeTypes.${options.kind ?? "Sequence"} })`,
  member(member, cls) {
    const { name, key, type, isOptional, options } = member;
    const preset = type.declared === "number" && cls.options.kind !== "Choice" ? options.default : undefined;
    const tag = key !== undefined && `context: ${key}${options.implicit ? ", implicit: true" : ""}`;
    const given = literal(
      `type: ${type.wire}`,
      tag,
      isOptional && "optional: true",
      preset && `defaultValue: ${preset}`,
    );
    return `@AsnProp(${given}) ${preset ? `${name}: number = ${preset};` : declaration(member)}`;
  },
  write: "AsnConvert.serialize(value)",
  read: "AsnConvert.parse(data, $Root)",
  prepare(world, dice) {
    for (const member of world.classes.flatMap(({ members }) => members)) {
      if (isScalar(member) && dice.oneIn(3)) member.options.default = "70";
      if (member.isOptional || member.options.default) member.key = member.id;
    }
    if (dice.oneIn(2)) return;
    const part = world.get("Part")!;
    part.options.kind = "Choice";
    for (const [index, member] of part.members.entries())
      Object.assign(member, { key: member.id, isOptional: false, isUnset: index > 0 });
  },
  edits: {
    "changing a default": changeDefault,
    "changing a key": (world, dice) => {
      const { member } = anyMember(world, dice)!;
      if (dice.oneIn(2)) member.key = world.next();
      else member.options.implicit = "yes";
    },
    "changing a container": (world, dice) =>
      (anyMember(world, dice)!.cls.options.kind = dice.pick(["Set", "Sequence"])),
    "adding a member": (world, dice, dialect) => {
      const { cls, member } = anyMember(world, dice)!;
      const key = dice.pick([undefined, world.next(), member.key, world.get("Part")!.members[0].key]);
      const added = { ...newMember(world, dice, dialect), key, isOptional: !dice.oneIn(4) };
      cls.members.splice(cls.members.indexOf(member) + dice.below(2), 0, added);
    },
  },
};

const colyseus = (library: string): Dialect => ({
  header: `import { ArraySchema, Decoder, Encoder, Schema, deprecated, type } from "${library}";`,
  keys: "never",
  subclasses: "also",
  removesOnPurpose: true,
  root: "Schema",
  scalars: [
    scalar('"uint8"', "number", "200"),
    scalar('"uint8"', "Level", "Level.High"),
    scalar('"int16"', "number", "-300"),
    scalar('"uint32"', "number", "0x078000ff"),
    scalar('"number"', "number", "1.5"),
    scalar('"string"', "string", '"text"'),
    scalar('"boolean"', "boolean", "true"),
    scalar('["uint8"]', "ArraySchema<number>", "new ArraySchema(1, 2)"),
  ],
  holding: (role, isList) => ({ wire: isList ? `[${role}]` : role, declared: isList ? `ArraySchema<${role}>` : role }),
  list: (items) => `new ArraySchema(${items})`,
  member: (member) => `@type(${member.type.wire}) ${declaration(member)}`,
  write: "Buffer.from(new Encoder(value).encodeAll())",
  read: "{ const state = new $Root(); new Decoder(state).decode(data); return state; }",
});

const borsh = (library: string): Dialect => ({
  header: `import { deserialize, field, fixedArray, option, serialize, variant, vec } from "${library}";`,
  keys: "never",
  subclasses: "only",
  removesOnPurpose: true,
  scalars: [
    scalar('"u8"', "number", "200"),
    scalar('"u8"', "Level", "Level.High"),
    scalar('"u32"', "number", "70000"),
    scalar('"u64"', "bigint", "9n"),
    scalar('"string"', "string", '"text"'),
    scalar('"bool"', "boolean", "true"),
    scalar('vec("u16")', "number[]", "[1, 2]"),
    scalar('vec("u16", "u8")', "number[]", "[1, 2]"),
    scalar('fixedArray("u16", 2)', "number[]", "[1, 2]"),
  ],
  holding: (role, isList) => ({ wire: isList ? `vec(${role})` : role, declared: declaring(role, isList) }),
  marker: ({ base, tag, options }) => (base || options.tagged ? `@variant(${tag})` : ""),
  member: (member) =>
    `@field({ type: ${member.isOptional ? `option(${member.type.wire})` : member.type.wire} }) ${declaration(member)}`,
  write: "serialize(value)",
  read: "deserialize(data, $Root)",
  edits: { "adding a tag": (world, dice) => (dice.pick([world.get("Part")!, world.root]).options.tagged = "yes") },
});

const antelope: Dialect = {
  header: 'import { Serializer, Struct, Variant } from "@wharfkit/antelope";',
  keys: "never",
  removesOnPurpose: true,
  root: "Struct",
  scalars: [
    scalar('"uint8"', "unknown", "200"),
    scalar('"uint32"', "unknown", "70000"),
    scalar('"int16"', "unknown", "-300"),
    scalar('"string"', "string", '"text"'),
    scalar('"bool"', "boolean", "true"),
    scalar('"uint16[]"', "unknown[]", "[1, 2]"),
    scalar("Either", "Either", 'Either.from(["uint16", 300])'),
    scalar("Other", "Other", 'Other.from(["uint32", 70000])'),
  ],
  holding: (role, isList) => ({ wire: role, declared: declaring(role, isList) }),
  marker({ role, name }, { root }) {
    const variants = `@Variant.type("either", [${root.options.either ?? '"string", "uint16"'}]) class Either extends Variant { toString() { return String(this.value); } }
@Variant.type("other", ["uint32", "bool"]) class Other extends Variant { toString() { return String(this.value); } }\n`;
    return `${role === "Part" ? variants : ""}@Struct.type("${name.toLowerCase()}")`;
  },
  member({ name, type, isOptional, options }) {
    const given = literal(type.isList && "array: true", isOptional && "optional: true", options.extension);
    return `@Struct.field(${type.wire}, ${given}) declare ${name}: ${type.declared};`;
  },
  build: (name, fields) => `${name}.from(${fields})`,
  write: "Serializer.encode({ object: value }).array",
  read: "Serializer.decode({ data, type: $Root })",
  edits: {
    "adding an extension": (world, dice, dialect) =>
      dice
        .pick(world.classes)
        .members.push({ ...newMember(world, dice, dialect), options: { extension: "extension: true" } }),
    "changing a variant's types"(world, dice) {
      const lists = ['"uint16", "string"', '"string", "uint16", "bool"', '"bool", "string", "uint16"', '"string"'];
      world.root.options.either = dice.pick(lists);
    },
  },
};

const OPTIONALITY = ["making a member optional", "making a member required"];
const NUMBERED = [...POSITIONAL, "adding a subclass", "reordering classes"];
const STANDARD = { experimentalDecorators: false };

test.for<[string, Dialect, string[], object?]>([
  [
    "protobufjs",
    protobufjs,
    [...CAUTIOUS, "changing a key", "changing a default", "joining fields in a oneof", "making a member required"],
  ],
  ["@peculiar/asn1-schema", asn1, [...POSITIONAL, "changing a key", "changing a default", "making a member required"]],
  ["colyseus 5", colyseus("@colyseus/schema"), NUMBERED],
  ["colyseus 4", colyseus("colyseus-schema-4"), NUMBERED],
  ["borsh 6", borsh("@dao-xyz/borsh"), [...POSITIONAL, ...OPTIONALITY], STANDARD],
  ["borsh 5", borsh("borsh-5"), [...POSITIONAL, ...OPTIONALITY]],
  ["antelope", antelope, [...POSITIONAL, ...OPTIONALITY, "adding an extension", "changing a variant's types"]],
])(
  "no edit silently loses what %s has stored",
  { timeout: PROPERTY_TIMEOUT },
  ([, dialect, cautious, compilerOptions]) => expectSoundLibrary(dialect, { cautious, compilerOptions }),
);
