import { describe, expect, test } from "vitest";
import { lint } from "../src/index.js";
import { runExport } from "./support/execute.js";
import { fixturesOf, layOut } from "./support/fixtures.js";
import { Scratch, TSCONFIG } from "./support/project.js";

for (const fixture of fixturesOf("contract")) {
  test(fixture.name, async () => {
    const { "before.ts": before, "main.ts": main } = fixture.files;
    const project = layOut(fixture);
    const stored = runExport(project, "before", "stored");
    expect(runExport(project, "main", "prove", stored.stdout)).toMatchObject({ status: 0, failure: undefined });
    await project.remove("before.ts").write({ "main.ts": before }).lock();
    expect(await project.findings()).toEqual([]);
    expect(await project.write({ "main.ts": main }).findings()).toEqual(fixture.expected);
  });
}

const IMPORTS = `import { Field, Message } from "protobufjs"; import { Schema, type } from "@colyseus/schema";
import { field, variant } from "borsh-5"; import { Struct } from "@wharfkit/antelope"; import { jsonObject, jsonMember } from "typedjson";
import { AsnChoiceType, AsnProp, AsnPropTypes as T } from "@peculiar/asn1-schema"; import { JsonObject, JsonProperty } from "json2typescript";\n`;

/** Locks each version but the last, and gives the messages for that one. */
async function breaksAfter(versions: string[]) {
  const project = new Scratch({ "tsconfig.json": TSCONFIG }).withLibraries();
  for (const version of versions.slice(0, -1)) await project.write({ "a.ts": IMPORTS + version }).lock();
  const { diagnostics } = await lint({ cwd: project.write({ "a.ts": IMPORTS + versions.at(-1) }).root });
  return diagnostics.filter(({ rule }) => rule === "no-breaking-change").map(({ message }) => message);
}

const proto = (body: string) => `class A extends Message { @Field.d(1, "string") a!: string; ${body} }`;
const room = (body: string) => `class A extends Schema { @type("uint8") a = 0; ${body} }`;
const plain = (body: string, rest = "") => `/** @serializable */ class A { ${body} } ${rest}`;
const family = (...variants: string[]) =>
  `abstract class A {} ${variants.map((entry) => `@variant(${entry[1]}) class ${entry[0]} extends A { @field({ type: "u${entry.slice(2) || 8}" }) n = 0 }`).join(" ")}`;
const struct = (body: string, rest = "") =>
  `@Struct.type("a") class A extends Struct { @Struct.field("string") declare a: string; ${body} } ${rest}`;
const OWNER =
  '@Struct.type("o") class O extends Struct { @Struct.field(A) declare first: A; @Struct.field("string") declare last: string }';
const choice = (...names: string[]) =>
  `@AsnChoiceType() class A { ${names.map((name) => `@AsnProp({ type: T.${name} }) ${name}?: any;`).join(" ")} }`;
const sequence = (...tags: number[]) =>
  `class A { @AsnProp({ type: T.Integer }) a = 0; ${tags.map((tag) => `@AsnProp({ type: T.Integer, context: ${tag}, optional: true }) t${tag}?: number;`).join(" ")} }`;
const byHand = (write: string, read: string) =>
  `class A { a = ""; toJSON() { return { ${write}: this.a } } fromJSON(json: any) { this.a = ${read} } }`;

describe("safe", () => {
  test.for(
    Object.entries({
      "a protobuf field removed": [proto('@Field.d(2, "int32") b!: number'), proto("")],
      "int32 to int64": [proto('@Field.d(2, "int32") b!: number'), proto('@Field.d(2, "int64") b!: any')],
      "single to repeated": [
        proto('@Field.d(2, "int32") b!: number'),
        proto('@Field.d(2, "int32", "repeated") b!: number[]'),
      ],
      "a colyseus field appended": [room(""), room('@type("string") b = ""')],
      "a class renamed along with safe edits": [
        "@jsonObject class A { @jsonMember(Number) b = 0; @jsonMember(Number) c = 0 }",
        '@jsonObject class Z { @jsonMember(Number) a = 0; @jsonMember(Number, { name: "b" }) x = 0; @jsonMember(Number) c = 0 }',
      ],
      "a numbered class renamed in place, and one added last": [
        "/** @typeIds byName */ abstract class P {} class A extends P {}",
        "/** @typeIds byName */ abstract class P {} class B extends P {} class C extends P {}",
      ],
      "a key added": [plain("a = 0"), plain('b = ""; a = 0')],
      "a union widened": [plain("a = 0"), plain("a: number | string | null = 0")],
      "an alias in place of a type": [plain("a: number[] = []"), plain("a: Ids = []", "type Ids = Array<number>")],
      "a class in place of an interface": [
        plain("a!: P", "interface P { x: number }"),
        plain("a!: Q", "/** @serializable */ class Q { x = 0 }"),
      ],
      "an enum renamed, and a member of it": [plain("a = E.X", "enum E { X, Y }"), plain("a = F.X", "enum F { X, Z }")],
      "a variant added, and one renamed": [family("B0", "C1"), family("B0", "D1", "E2")],
      "the last antelope field removed": [struct('@Struct.field("string") declare b: string'), struct("")],
      "a choice reordered and extended": [choice("Integer", "Boolean"), choice("Utf8String", "Boolean", "Integer")],
      "a namesake added while another is extended": [
        `function f() { ${plain("a = 0")} } function g() { ${plain('b = ""; c = ""')} }`,
        `function e() { ${plain("z = true")} } function f() { ${plain("a = 0")} } function g() { ${plain('b = ""; c = ""; d = 0')} }`,
      ],
      "a key renamed with a fallback": [byHand("old", "json.old"), byHand("now", "json.now ?? json.old")],
    }),
  )("%s", async ([, versions]) => expect(await breaksAfter(versions)).toEqual([]));
});

describe("breaking", () => {
  test.for(
    Object.entries({
      "reuses the retired number 2": [
        proto('@Field.d(2, "int32") b!: number'),
        proto(""),
        proto('@Field.d(2, "int32") c!: number'),
      ],
      "is now `sint32`": [proto('@Field.d(2, "int32") b!: number'), proto('@Field.d(2, "sint32") b!: number')],
      "reuses the retired position 2": [
        struct('@Struct.field("string") declare b: string'),
        struct(""),
        struct('@Struct.field("string$") declare c: string'),
      ],
      "is now `A`, but is stored as `B`": ["B", "A"].map(
        (held) =>
          `${sequence()} class B extends A { @AsnProp({ type: T.Boolean }) b = true } class C { @AsnProp({ type: ${held} }) c!: ${held} }`,
      ),
      "may still hold a removed member": [sequence(1), sequence(), sequence(2)],
      "`A.t2` is no longer read": [sequence(1, 2), sequence(1)],
      "has type id 0, but is stored as 1": [
        `${room("")} class B extends A { @type("uint8") b = 0 } class C extends A { @type("uint8") c = 0 }`,
        `${room("")} class C extends A { @type("uint8") c = 0 } class B extends A { @type("uint8") b = 0 }`,
      ],
      "`A.b` is no longer read": [plain('a = 0; b = ""'), plain("a = 0")],
      'reuses the retired key "b"': [plain('a = 0; b = ""'), plain("a = 0"), plain("a = 0; b = 0")],
      "is now `{ y: number }`": [plain("a = { x: 0 }"), plain("a = { y: 0 }")],
      "`E.Y` is gone": [plain("a = E.X", "enum E { X, Y }"), plain("a = E.X", "enum E { X }")],
      "reuses the retired value 1": [
        plain("a = E.X", "enum E { X, Y }"),
        plain("a = E.X", "enum E { X }"),
        plain("a = E.X", "enum E { X, Z }"),
      ],
      "no longer defaults to `1`": [1, 2].map(
        (value) => `class A { @AsnProp({ type: T.Integer, defaultValue: ${value} }) a = ${value} }`,
      ),
      "`C` is gone": [family("B0", "C1"), family("B0")],
      "reuses the retired tag `1`": [family("B0", "C1"), family("B0"), family("B0", "D1")],
      "is now `u16`": [family("B0", "C1"), family("B0", "D116")],
      "no longer lines up": [struct('@Struct.field("string") declare b: string', OWNER), struct("", OWNER)],
      "`A.Boolean` is no longer read": [choice("Integer", "Boolean"), choice("Integer")],
      "stored data is refused or misread for lacking it": [
        '@JsonObject("A") class A { @JsonProperty("a", Number) a = 0 }',
        '@JsonObject("A") class A { @JsonProperty("a", Number) a = 0; @JsonProperty("b", Number) b = 0 }',
      ],
      "is no longer read through typedjson": ["@jsonObject class A { @jsonMember(Number) a = 0 }", "class A { a = 0 }"],
      "stored under `old`": [
        byHand("old", "json.old"),
        byHand("now", "json.now ?? json.old"),
        byHand("now", "json.now"),
      ],
    }),
  )("%s", async ([message, versions]) =>
    expect(await breaksAfter(versions)).toEqual([expect.stringContaining(message)]),
  );
});

test("a class that is renamed, moved and edited at once is still held to its members", async () => {
  const project = new Scratch({ "tsconfig.json": TSCONFIG, "a.ts": plain("a = 0; b = 0; c = 0") });
  await project.lock();
  const moved = (body: string) => project.write({ "b.ts": `/** @serializable */ class B { ${body} }` }).findings();
  project.remove("a.ts");
  expect(await moved("a = 0; b = 0; c = 0; d = 0")).toEqual([]);
  expect(await moved('a = 0; b = 0; c = ""')).toEqual([expect.stringMatching(/^b\.ts.*no-breaking-change/)]);
});

test("a version 1 file is up to date although it has no facts, and lists a redeclared member twice", async () => {
  const source = (property: string) => `import { PartialType } from "@nestjs/mapped-types";
    import { Expose, Type } from "class-transformer";
    class A { @Expose() a = 0 }
    class B extends PartialType(A) { @Type(() => A, { discriminator: { property: "${property}", subTypes: [] } }) b!: A; @Expose() a = 0 }`;
  const a = { name: "a", key: "a", type: "number" };
  const b = { name: "b", key: "b", type: { class: "a.ts#A" } };
  const entry = (...members: object[]) => ({ formats: { "class-transformer": { layout: "keyed", members } } });
  const lock = { version: 1, classes: { "a.ts#A": entry(a), "a.ts#B": entry(a, a, b) }, enums: {} };
  const project = new Scratch({ "tsconfig.json": TSCONFIG, "serlint.lock.json": lock }).withLibraries();
  expect(await project.write({ "a.ts": source("kind") }).lock()).toMatchObject({ isUpToDate: true, breaks: [] });
  expect(JSON.parse(project.read("serlint.lock.json"))).toMatchObject({
    classes: { "a.ts#B": entry(a, { ...b, facts: { discriminator: ["kind"] } }) },
  });
  expect((await project.write({ "a.ts": source("sort") }).lock()).breaks).toHaveLength(1);
});
