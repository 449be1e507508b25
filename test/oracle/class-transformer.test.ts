import fc from "fast-check";
import { test } from "vitest";
import { expectAgreement, PROPERTY_TIMEOUT } from "../support/oracle.js";

const leaf = "Object.assign(new Leaf(), { size: 7 })";

/** Each kind: its type, a value, the decorator that makes it whole, and some that do not. */
const KINDS = [
  { type: "string", value: '"text"', right: "", wrong: ["@Type(() => Number)", "@Type(() => Date)"] },
  { type: "number", value: "42", right: "", wrong: ["@Type(() => String)", "@Type(() => Boolean)"] },
  { type: "boolean", value: "true", right: "", wrong: ["@Type(() => String)"] },
  { type: "number[]", value: "[1, 2]", right: "", wrong: ["@Type(() => String)"] },
  { type: "Date", value: "new Date(5000)", right: "@Type(() => Date)", wrong: ["", "@Type(() => String)"] },
  { type: "Date | null", value: "new Date(5000)", right: "@Type(() => Date)", wrong: ["", "@Type()"] },
  { type: "Date[]", value: "[new Date(1)]", right: "@Type(() => Date)", wrong: [""] },
  { type: "Leaf", value: leaf, right: "@Type(() => Leaf)", wrong: ["", "@Type(() => Other)"] },
  { type: "Leaf[]", value: `[${leaf}]`, right: "@Type(() => Leaf)", wrong: [""] },
  { type: "Set<string>", value: 'new Set(["a"])', right: "@Type(() => String)", wrong: [""] },
  { type: "Map<string, number>", value: 'new Map([["a", 1]])', right: "@Type(() => Number)", wrong: [""] },
  { type: "Map<string, Leaf>", value: `new Map([["a", ${leaf}]])`, right: "@Type(() => Leaf)", wrong: [""] },
  { type: "Record<string, number>", value: "({ a: 1 })", right: "", wrong: ["@Type(() => Number)"] },
  { type: "{ at: Date }", value: "({ at: new Date(3) })", right: "", wrong: [""], rare: true },
  {
    type: "bigint",
    value: "5n",
    right: "@Transform(({ value, type }) => (type ? String(value) : BigInt(value)))",
    wrong: [""],
  },
  { type: "RegExp", value: "/a+/", right: "", wrong: [""], rare: true },
];

const member = fc.record({
  kind: fc.constantFrom(...KINDS.filter((kind) => !kind.rare)),
  level: fc.nat(2),
  renamed: fc.boolean(),
  exposed: fc.boolean(),
});

const hierarchy = fc.record({
  members: fc.array(member, { minLength: 2, maxLength: 6 }),
  options: fc.constantFrom("{}", "{ enableImplicitConversion: true }", "{ excludeExtraneousValues: true }"),
  mistake: fc.constantFrom("none", "none", "none", "type", "type", "type", "expose", "name", "constructor", "rare"),
  pick: fc.nat(),
});

const sources = hierarchy.map(({ members, options, mistake, pick }) => {
  const isOptIn = options.includes("excludeExtraneous");
  const declarations = members.map(({ kind: chosen, level, renamed, exposed }, index) => {
    const isCulprit = index === 0;
    const rare = KINDS.filter((kind) => kind.rare);
    const kind = isCulprit && mistake === "rare" ? rare[pick % rare.length] : chosen;
    const converter =
      isCulprit && (mistake === "type" || mistake === "rare") ? kind.wrong[pick % kind.wrong.length] : kind.right;
    const name =
      mistake === "name" && index < 2
        ? "shared"
        : renamed && !kind.type.startsWith("bigint")
          ? `key${index}`
          : undefined;
    const expose = name ? `@Expose({ name: "${name}" })` : exposed || isOptIn ? "@Expose()" : "";
    const text = `${isCulprit && mistake === "expose" ? "" : expose} ${converter} m${index}!: ${kind.type};`;
    return { level, text, assignment: `m${index}: ${kind.value}` };
  });
  const body = (level: number) =>
    declarations.flatMap((entry) => (entry.level === level ? entry.text : [])).join("\n  ");
  const constructor = mistake === "constructor" ? "constructor(seed: { n: number }) { super(); void seed.n; }" : "";
  return `import "reflect-metadata";
import assert from "node:assert/strict";
import { Expose, Transform, Type, instanceToPlain, plainToInstance } from "class-transformer";
// Without its method a Leaf would be only a shape, and a plain object in its place no loss.
class Leaf { @Expose() size!: number; area() { return this.size ** 2; } }
class Other { @Expose() size!: number }
class Root { ${body(0)} }
class Middle extends Root { ${body(1)} }
class Top extends Middle { ${body(2)} ${constructor} }
export function prove() {
  const sent = Object.assign(new Top(${constructor && "{ n: 1 }"}), { ${declarations.map((entry) => entry.assignment).join(", ")} });
  const wire = JSON.parse(JSON.stringify(instanceToPlain(sent)));
  assert.deepEqual(plainToInstance(Top, wire, ${options}), sent);
}`;
});

test("serlint agrees with class-transformer", () => expectAgreement(sources), PROPERTY_TIMEOUT);
