import fc from "fast-check";
import { test } from "vitest";
import { expectAgreement, PROPERTY_TIMEOUT } from "../support/oracle.js";

/** A wire type, a declared type and a value. Any wire type may be paired with another row's declaration. */
const TYPES = [
  ['"u8"', "number", "7"],
  ['"u32"', "number", "70"],
  ['"f64"', "Level", "Level.High"],
  ['"u64"', "bigint", "9n"],
  ['"bool"', "boolean", "true"],
  ['"string"', "string", '"text"'],
  ['string("u8")', '"on" | "off"', '"on"'],
  ["Uint8Array", "Uint8Array", "Uint8Array.of(1, 2)"],
  ['fixedArray("u8", 2)', "Uint8Array", "Uint8Array.of(3, 4)"],
  ['vec("u16")', "number[]", "[1, 2]"],
  ['fixedArray("string", 2)', "[string, string]", '["a", "b"]'],
  ['vec(vec("u64"), "u8")', "bigint[][]", "[[1n], [2n]]"],
  ["Point", "Point", "new Point()"],
  ["vec(Point)", "readonly Point[]", "[new Point(), new Point()]"],
  ["Label", "Label", "new Label()"],
];

const UNWRITABLE = [
  ["Date", "Date", "new Date(5)"],
  ['"u64"', "Date", "new Date(5)"],
  ['vec("string")', "Set<string>", 'new Set(["a"])'],
  ["Map", "Map<string, number>", 'new Map([["a", 1]])'],
  ["Plain", "Plain", "new Plain()"],
  ['"i32"', "number", "-1"],
  ['vec("string")', "(string | undefined)[]", '["a", undefined]'],
];

const MISTAKES = [
  ...["bare", "other type", "unwritable", "no option", "null", "getter", "same index", "index gap"],
  ...["no variant", "empty variant", "same variant", "other kind"],
];

const member = fc.record({
  type: fc.constantFrom(...TYPES),
  form: fc.constantFrom("plain", "plain", "option", "unset", "accessor"),
});

const hierarchy = fc.record({
  /** The members of each level of a chain; the last is the class that is written. */
  levels: fc.array(fc.array(member, { minLength: 1, maxLength: 3 }), { minLength: 1, maxLength: 3 }),
  siblings: fc.nat(2),
  kind: fc.nat(2),
  hasEmptyBase: fc.boolean(),
  hasCache: fc.boolean(),
  mistake: fc.oneof(fc.constant("none"), { arbitrary: fc.constantFrom(...MISTAKES), weight: 2 }),
  place: fc.nat(2),
  other: fc.constantFrom(...TYPES),
  unwritable: fc.constantFrom(...UNWRITABLE),
});

type Hierarchy = typeof hierarchy extends fc.Arbitrary<infer Value> ? Value : never;
type Member = Hierarchy["levels"][number][number];

function memberSource(name: string, { type: [wire, declared, value], form }: Member) {
  if (form === "option") return `@field({ type: option(${wire}) }) ${name}?: ${declared} = ${value};`;
  if (form === "unset") return `@field({ type: option(${wire}) }) ${name}: ${declared} | undefined = undefined;`;
  if (form === "plain") return `@field({ type: ${wire} }) ${name}: ${declared} = ${value};`;
  return `private _${name}: ${declared} = ${value};
  @field({ type: ${wire} }) get ${name}(): ${declared} { return this._${name}; }
  set ${name}(value: ${declared}) { this._${name} = value; }`;
}

function faultyMember({ mistake, other, unwritable }: Hierarchy, [wire, declared, value]: string[], count: number) {
  const sources: Record<string, string> = {
    bare: `extra: ${declared} = ${value};`,
    "other type": memberSource("extra", { type: [other[0], declared, value], form: "plain" }),
    unwritable: memberSource("extra", { type: unwritable, form: "plain" }),
    "no option": `@field({ type: ${wire} }) extra?: ${declared};`,
    null: `@field({ type: option(${wire}) }) extra: ${declared} | null = null;`,
    getter: `@field({ type: ${wire} }) get extra(): ${declared} { return ${value}; }`,
    "same index": `@field({ type: "u8", index: 0 }) extra = 1;`,
    "index gap": `@field({ type: "u8", index: ${count + 1} }) extra = 1;`,
  };
  return sources[mistake] ?? "";
}

function sourceOf(input: Hierarchy, library: string) {
  const { levels, siblings, kind, hasEmptyBase, hasCache, mistake, place } = input;
  const variant = (id: number, style = kind) => `@variant(${[`${id}`, `"v${id}"`, `[1, ${id}]`][style % 3]})`;
  const faultyVariants: Record<string, string> = {
    "no variant": "",
    "empty variant": "@variant()",
    "same variant": variant(siblings),
    "other kind": variant(0, kind + 1),
  };
  const written = [`Level${levels.length - 1}`];
  const classes = levels.map((members, depth) => {
    const [isFaulty, isLast] = [depth === place % levels.length, depth === levels.length - 1];
    const base = depth > 0 ? `Level${depth - 1}` : hasEmptyBase ? "Empty" : undefined;
    const others = Array.from({ length: base ? siblings : 0 }, (_, index) => {
      written.push(`Sibling${depth}${index}`);
      return `${variant(index + 1)} class Sibling${depth}${index} extends ${base} { @field({ type: "u8" }) own = 3; }\n`;
    });
    const marker = base ? ((isFaulty ? faultyVariants[mistake] : undefined) ?? variant(0)) : "";
    return `${others.join("")}${marker} ${isLast ? "" : "abstract "}class Level${depth} ${base ? `extends ${base} ` : ""}{
  ${members.map((entry, index) => memberSource(`m${depth}${index}`, entry)).join("\n  ")}
  ${isFaulty ? faultyMember(input, members[0].type, members.length) : ""}
  ${hasCache && isLast ? "declare private _hash?: string; get hash() { return (this._hash ??= 'h'); }" : ""}
}`;
  });
  return `import assert from "node:assert/strict";
import { deserialize, field, fixedArray, option, serialize, string, variant, vec } from "${library}";
enum Level { Low, High = 4 }
class Plain { size = 1; }
class Point { @field({ type: "u8" }) x = 1; }
class Label { @field({ type: "string" }) text = "t"; }
abstract class Empty {}
${classes.join("\n")}
export function prove() {
  for (const value of [${written.map((name) => `new ${name}()`).join(", ")}])
    assert.deepEqual(deserialize(Uint8Array.from(serialize(value)), ${hasEmptyBase ? "Empty" : "Level0"}), value);
}`;
}

test.each([
  ["@dao-xyz/borsh", false],
  ["borsh-5", true],
])(
  "serlint reports a %s hierarchy exactly when it does not come back whole",
  (library, experimentalDecorators) =>
    expectAgreement(
      hierarchy.map((input) => sourceOf(input, library)),
      { experimentalDecorators, emitDecoratorMetadata: false },
    ),
  PROPERTY_TIMEOUT,
);
