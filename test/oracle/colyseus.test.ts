import fc from "fast-check";
import { test } from "vitest";
import { expectAgreement, PROPERTY_TIMEOUT } from "../support/oracle.js";

const leaf = "Object.assign(new Leaf(), { size: 7 })";

/** Each kind: its type, a value, the definitions that keep it whole, and some that do not. */
const KINDS = [
  {
    type: "string",
    value: '"text"',
    right: ['"string"', '{ type: "string" }'],
    wrong: ['"number"', '"boolean"', '["string"]', "String"],
  },
  {
    type: "number",
    value: "42",
    right: ['"number"', '"uint8"', '"float64"'],
    wrong: ['"string"', '"boolean"', '"bigint64"', '"int"'],
  },
  { type: "boolean", value: "true", right: ['"boolean"'], wrong: ['"uint8"', '"string"'] },
  { type: "bigint", value: "5n", right: ['"bigint64"', '"biguint64"'], wrong: ['"int64"'] },
  { type: "Phase", value: "Phase.Late", right: ["Phase", '"uint8"'], wrong: ['"string"'] },
  { type: "Side", value: "Side.Away", right: ['"string"'], wrong: ["Side", '"uint8"'] },
  { type: "Leaf", value: leaf, right: ["Leaf"], wrong: ["Other", "[Leaf]", '"string"', "() => Leaf"] },
  { type: "Leaf | undefined", value: leaf, right: ["Leaf", "{ type: Leaf }"], wrong: ["Other"] },
  {
    type: "string[]",
    value: '["gold"]',
    right: ['["string"]', '{ array: "string" }'],
    wrong: ['["number"]', '"string"'],
  },
  { type: "ArraySchema<Leaf>", value: `new ArraySchema(${leaf})`, right: ["[Leaf]"], wrong: ["Leaf", "[Other]"] },
  {
    type: "Map<string, number>",
    value: 'new Map([["a", 3]])',
    right: ['{ map: "uint8" }'],
    wrong: ['{ map: "boolean" }', '"number"'],
  },
  {
    type: "MapSchema<Leaf, string>",
    value: `new MapSchema({ a: ${leaf} })`,
    right: ["{ map: Leaf }"],
    wrong: ["Leaf", "{ map: Other }"],
  },
  {
    type: "SetSchema<number>",
    value: "new SetSchema([3])",
    right: ['{ set: "uint8" }'],
    wrong: ['{ set: "boolean" }', '"uint8"'],
  },
  { type: "Set<number>", value: "new Set([3])", right: [], wrong: ['{ set: "uint8" }', '["uint8"]'] },
  { type: "Map<number, string>", value: 'new Map([[1, "a"]])', right: [], wrong: ['{ map: "string" }'] },
  { type: "Record<string, number>", value: "({ a: 3 })", right: [], wrong: ['{ map: "uint8" }'] },
  { type: "Date", value: "new Date(5000)", right: [], wrong: ["Date", '"number"'] },
  { type: "Plain", value: "new Plain()", right: [], wrong: ["Plain"] },
  { type: "number[][]", value: "[[1]]", right: [], wrong: ['[["uint8"]]'] },
];

const member = fc.record({
  kind: fc.constantFrom(...KINDS.filter((kind) => kind.right.length > 0)),
  level: fc.nat(2),
  pick: fc.nat(),
});

const level = fc.record({
  form: fc.constantFrom("decorators", "decorators", "defineTypes", "Metadata.setFields"),
  entity: fc.constantFrom(true, true, true, false),
});

const hierarchy = fc.record({
  library: fc.constantFrom("@colyseus/schema", "colyseus-schema-4"),
  levels: fc.array(level, { minLength: 1, maxLength: 3 }),
  members: fc.array(member, { minLength: 1, maxLength: 6 }),
  slot: fc.nat(2),
  mistake: fc.constantFrom("none", "none", "none", "type", "type", "redeclare", "constructor", "base", "many"),
  culprit: fc.constantFrom(...KINDS),
  pick: fc.nat(),
});

/** Compares by content, class and kind of collection, where the library's collections stand for the native ones. */
const PRELUDE = `
enum Phase { Early, Late }
enum Side { Home = "home", Away = "away" }
class Plain { size = 1; }
class Leaf extends Schema { @type("uint8") size = 0; }
class Other extends Schema { @type("string") label = ""; }
function shape(value: any): unknown {
  if (value instanceof ArraySchema || Array.isArray(value)) return ["array", ...[...value].map(shape)];
  if (value instanceof MapSchema || value instanceof Map) return ["map", ...[...value].map(([key, item]) => [key, shape(item)])];
  if (value instanceof SetSchema || value instanceof Set) return ["set", ...[...value.values()].map(shape)];
  return value instanceof Schema ? [value.constructor.name, value.toJSON()] : value;
}`;

const sources = hierarchy.map(({ library, levels, members, slot, mistake, culprit, pick }) => {
  const last = levels.length - 1;
  const fields = members.map(({ kind, level, pick: choice }, index) => ({
    ...kind,
    name: `m${index}`,
    level: Math.min(level, last),
    definition: kind.right[choice % kind.right.length],
  }));
  const [first] = fields;
  if (mistake === "type") Object.assign(first, culprit, { definition: culprit.wrong[pick % culprit.wrong.length] });
  if (mistake === "redeclare" && first.level < last) fields.push({ ...first, level: last });
  // Around the limit, which differs between the versions.
  for (let total = 62 + (pick % 4); mistake === "many" && fields.length < total;) {
    const index = fields.length;
    fields.push({
      ...KINDS[1],
      name: `m${index}`,
      level: index % levels.length,
      definition: '"uint8"',
      value: `${index}`,
    });
  }
  const lacksBase = mistake === "base" && levels.every(({ form }) => form !== "Metadata.setFields");
  const classes = levels.map(({ form, entity }, index) => {
    const own = fields.filter((field) => field.level === index);
    const body = own.map(
      (field) => `${form === "decorators" ? `@type(${field.definition})` : ""} ${field.name}!: ${field.type};`,
    );
    if (mistake === "constructor" && index === last)
      body.push("note: string; constructor(seed: { note: string }) { super(); this.note = seed.note; }");
    const heritage = index > 0 ? `extends C${index - 1}` : lacksBase ? "" : "extends Schema";
    const table = `${form}(C${index}, { ${own.map((field) => `${field.name}: ${field.definition}`).join(", ")} });`;
    const head = `${entity && own.length === 0 ? "@entity " : ""}${index < last ? "abstract " : ""}class C${index} ${heritage}`;
    return `${head} {\n${body.join("\n")}\n}\n${form !== "decorators" && own.length > 0 ? table : ""}`;
  });
  const values = [...new Map(fields.map((field) => [field.name, `${field.name}: ${field.value}`])).values()];
  return `
import assert from "node:assert/strict";
import { ArraySchema, Decoder, Encoder, MapSchema, Metadata, Schema, SetSchema, defineTypes, entity, type } from "${library}";
${PRELUDE}
${classes.join("\n")}
class Room extends Schema { @type(C${Math.min(slot, last)}) item?: C${Math.min(slot, last)}; }
export function prove() {
  const values = () => ({ ${values.join(", ")} });
  const room = new Room();
  room.item = Object.assign(new C${last}(${mistake === "constructor" ? '{ note: "n" }' : ""}), values());
  // A collection checks its items only once it is attached, so fill it again the way a running room does.
  for (const [name, value] of Object.entries<any>(values())) {
    const live = (room.item as any)[name];
    if (value instanceof MapSchema) for (const [key, item] of value) live.set(key, item);
    if (value instanceof ArraySchema) live.push(live.pop());
  }
  const mirror = new Decoder(new Room());
  mirror.decode(new Encoder(room).encodeAll());
  const copy: any = mirror.state.item;
  assert.equal(copy.constructor, C${last});
  for (const [name, value] of Object.entries(values())) assert.deepEqual(shape(copy[name]), shape(value));
}`;
});

test("colyseus: a finding exactly when the round trip loses data", () => expectAgreement(sources), PROPERTY_TIMEOUT);
