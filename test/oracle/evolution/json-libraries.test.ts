import { test } from "vitest";
import { PROPERTY_TIMEOUT } from "../../support/oracle.js";
import { isScalar, ofMember } from "./edits.js";
import { expectSoundLibrary } from "./sources.js";
import { declaration, keyOf, literal, scalar, type Dialect, type Member, type Type } from "./world.js";

const CAUTIOUS = [
  "removing a member",
  "renaming a member",
  "changing a key",
  "changing a type",
  "holding another class",
];

/** Edits after which a member is demanded. Some libraries only log that it is missing. */
const DEMANDS = ["making a member required", "adding a member", "moving a member to the base"];

/** With the library's words for a number, a string, a boolean and a list of numbers. */
function plain([number, string, boolean, list]: string[]): Type[] {
  return [
    scalar(number, "number", "70"),
    scalar(number, "Level", "Level.High"),
    scalar(string, "string", '"text"'),
    scalar(boolean, "boolean", "true"),
    scalar(list, "number[]", "[1, 2]"),
  ];
}

const date = (wire: string) => scalar(wire, "Date", "new Date(5000)");
const declaring = (role: string, isList: boolean) => (isList ? `${role}[]` : role);
const isTyped = ({ type }: Member) => type.holds !== undefined || type.declared === "Date";
const untype = (wire: string) => ({
  "no longer naming a type": ofMember((member) => (member.type.wire = wire), isTyped),
});
const option = (name: string, value: string, fits?: (member: Member) => unknown) =>
  ofMember((member) => (member.options[name] = value), fits);
const holdsBase = ({ type }: Member) => type.holds === "Base";

const classTransformer: Dialect = {
  header:
    'import "reflect-metadata";\nimport { Exclude, Expose, Type, instanceToPlain, plainToInstance } from "class-transformer";',
  keys: "some",
  subclasses: "only",
  scalars: [...plain(["", "", "", ""]), date("Date")],
  holding: (role, isList) => ({ wire: role, declared: declaring(role, isList) }),
  member(member, _, world) {
    const { type, options } = member;
    const subtypes = world.descendants(type.holds ?? "").filter(({ role }) => role !== options.unlisted);
    const entries = subtypes.map(({ name, tag }) => `{ value: ${name}, name: "t${tag}" }`);
    const discriminator = `, { discriminator: { property: "${options.property ?? "kind"}", subTypes: [${entries.join()}] } }`;
    const typed = type.wire && `@Type(() => ${type.wire}${holdsBase(member) && !options.plain ? discriminator : ""})`;
    const exposed = literal(member.key !== undefined && `name: ${keyOf(member)}`, options.limit);
    return `@Expose(${exposed}) ${options.exclude ?? ""} ${typed} ${declaration(member)}`;
  },
  write: "JSON.stringify(instanceToPlain(value))",
  read: "plainToInstance($Root, JSON.parse(data) as object)",
  edits: {
    ...untype(""),
    "changing a discriminator": option("property", "sort", holdsBase),
    "removing a discriminator": option("plain", "yes", holdsBase),
    "unlisting a subtype": option("unlisted", "First", holdsBase),
    "limiting a member": ofMember((member, dice) => {
      member.options.limit = dice.pick(['groups: ["staff"]', "toPlainOnly: true", "toClassOnly: true", "since: 2"]);
    }),
    "excluding a member": ofMember((member, dice) => {
      member.options.exclude = `@Exclude(${dice.pick(["", "{ toClassOnly: true }", "{ toPlainOnly: true }"])})`;
    }),
  },
};

const typedjson: Dialect = {
  header:
    'import "reflect-metadata";\nimport { AnyT, ArrayT, SetT, TypedJSON, jsonMember, jsonObject } from "typedjson";',
  keys: "some",
  subclasses: "also",
  scalars: [
    ...plain(["Number", "String", "Boolean", "ArrayT(Number)"]),
    date("Date"),
    scalar("SetT(Number)", "Set<number>", "new Set([1, 2])"),
  ],
  holding: (role, isList) => ({ wire: isList ? `ArrayT(${role})` : role, declared: declaring(role, isList) }),
  marker({ role, tag, options }, world) {
    const known = world.classes.filter((cls) => cls.base && cls.role !== options.unlisted).map(({ name }) => name);
    return `@jsonObject(${literal(role === "Root" && `knownTypes: [${known.join()}]`, tag % 2 === 0 && `name: "t${tag}"`)})`;
  },
  member: (member) =>
    `@jsonMember(${member.type.wire}, ${literal(`name: ${keyOf(member)}`, !member.isOptional && "isRequired: true")}) ${declaration(member)}`,
  write: "new TypedJSON($Root).stringify(value)",
  read: "new TypedJSON($Root).parse(data)",
  edits: {
    ...untype("AnyT"),
    "unlisting a subtype": (world, dice) => (world.root.options.unlisted = dice.pick(["First", "Second"])),
  },
};

const json2typescript: Dialect = {
  // Class identifiers are global, and each version is loaded more than once.
  header: `import { Any, JsonConvert, JsonObject, JsonProperty, PropertyConvertingMode } from "json2typescript";
const unique = () => String(process.hrtime.bigint());`,
  keys: "some",
  scalars: plain(["Number", "String", "Boolean", "[Number]"]),
  holding: (role, isList) => ({ wire: isList ? `[${role}]` : role, declared: declaring(role, isList) }),
  marker: () => "@JsonObject(unique())",
  member: (member) =>
    `@JsonProperty(${keyOf(member)}, ${member.type.wire}${member.isOptional ? ", PropertyConvertingMode.IGNORE_NULLABLE" : ""}) ${member.name}: ${member.type.declared} = undefined!;`,
  write: "JSON.stringify(new JsonConvert().serializeObject(value))",
  read: "new JsonConvert().deserializeObject(JSON.parse(data), $Root)",
  edits: untype("Any"),
};

const serializr: Dialect = {
  header:
    'import { alias, date, deserialize, list, object, primitive, raw, serializable, serialize, subSchema } from "serializr";',
  keys: "some",
  subclasses: "also",
  scalars: [...plain(["primitive()", "primitive()", "primitive()", "list(primitive())"]), date("date()")],
  holding: (role, isList) => ({
    wire: isList ? `list(object(${role}))` : `object(${role})`,
    declared: declaring(role, isList),
  }),
  marker: ({ base, tag, options }) => (base && !options.untagged ? `@subSchema("t${tag}")` : ""),
  member: (member) => `@serializable(alias(${keyOf(member)}, ${member.type.wire})) ${declaration(member)}`,
  write: "JSON.stringify(serialize(value))",
  read: "deserialize($Root, JSON.parse(data) as object)",
  edits: {
    ...untype("raw()"),
    "removing a tag": (world, dice) => (dice.pick(world.descendants("Base")).options.untagged = "yes"),
  },
};

const typescriptJsonSerializer: Dialect = {
  header: 'import { JsonObject, JsonProperty, JsonSerializer } from "typescript-json-serializer";',
  keys: "some",
  scalars: [...plain(["", "", "", ""]), date("")],
  holding: (role, isList) => ({ wire: `type: ${role}`, declared: declaring(role, isList) }),
  needsMetadata: true,
  marker: () => "@JsonObject()",
  member: (member) =>
    `@JsonProperty(${literal(`name: ${keyOf(member)}`, member.type.wire, !member.isOptional && "required: true")}) ${declaration(member)}`,
  write: "JSON.stringify(new JsonSerializer().serializeObject(value))",
  read: "new JsonSerializer().deserializeObject(JSON.parse(data), $Root)",
  edits: untype(""),
};

const peculiar: Dialect = {
  header: 'import { JsonParser, JsonProp, JsonPropTypes, JsonSerializer } from "@peculiar/json-schema";',
  keys: "some",
  scalars: plain([...["Number", "String", "Boolean"].map((name) => `type: JsonPropTypes.${name}`), "repeated: true"]),
  holding: (role, isList) => ({ wire: `type: ${role}, repeated: ${isList}`, declared: declaring(role, isList) }),
  member(member) {
    const { name, type, isOptional, options } = member;
    const preset = type.declared === "number" ? options.default : undefined;
    const given = literal(
      `name: ${keyOf(member)}`,
      type.wire,
      isOptional && "optional: true",
      preset && `defaultValue: ${preset}`,
    );
    return `@JsonProp(${given}) ${preset ? `${name}: number = ${preset};` : declaration(member)}`;
  },
  write: "JsonSerializer.serialize(value)",
  read: "JsonParser.parse(data, { targetSchema: $Root })",
  prepare(world, dice) {
    for (const member of world.root.members.filter(isScalar)) if (dice.oneIn(2)) member.options.default = "70";
  },
  edits: {
    ...untype(""),
    "changing a default": ofMember((member, dice) => (member.options.default = dice.pick(["5", undefined]))),
  },
};

test.for<[string, Dialect, string[]]>([
  ["class-transformer", classTransformer, ["limiting a member", "excluding a member", "no longer naming a type"]],
  ["typedjson", typedjson, [...DEMANDS, "changing a tag", "no longer naming a type"]],
  ["json2typescript", json2typescript, ["making a member required"]],
  ["serializr", serializr, ["no longer naming a type"]],
  ["typescript-json-serializer", typescriptJsonSerializer, DEMANDS],
  ["@peculiar/json-schema", peculiar, ["making a member required", "changing a default"]],
])("no edit silently loses what %s has stored", { timeout: PROPERTY_TIMEOUT }, ([, dialect, cautious]) =>
  expectSoundLibrary(dialect, { cautious: [...CAUTIOUS, ...cautious] }),
);
