import { describe, expect, test } from "vitest";
import { lint } from "../src/index.js";
import { Scratch, TSCONFIG, type FileMap } from "./support/project.js";

async function diagnosticsOf(files: FileMap) {
  const project = new Scratch({ "tsconfig.json": TSCONFIG, "package.json": {}, ...files });
  return (await lint({ cwd: project.root, paths: [] })).diagnostics;
}

async function gradesOf(source: string, files: FileMap = {}) {
  return (await diagnosticsOf({ "main.ts": source, ...files })).map(({ severity, rule }) => `${severity} ${rule}`);
}

describe("a colyseus constructor that needs its argument", () => {
  const STATE = `import { Schema, type } from "@colyseus/schema";
    export class Ferry extends Schema {
      @type("string") route: string;
      constructor(charter: { route: string }) { super(); this.route = charter.route; }
    }
    export class Harbour extends Schema { @type({ map: Ferry }) ferries: any; }
    export class Lobby extends Schema { @type("string") name = ""; }`;
  const IMPORTS = `import { Client } from "colyseus.js";
    import { Decoder } from "@colyseus/schema";
    import { Ferry, Harbour, Lobby } from "./main";`;

  test.each([
    [2, "client.joinOrCreate('port', {})", false],
    [2, "client.joinOrCreate('port', {}, Lobby)", false],
    [2, "client.joinOrCreate('port', {}, Harbour)", true],
    [3, "client.reconnect('token', Harbour)", true],
    [5, "client.create('port', {}, Harbour)", false],
    [5, "client.create('port', {}, Ferry)", true],
    [2, "new Harbour().decode(bytes)", true],
    [2, "ferry.clone()", true],
    [3, "ferry.clone()", false],
    [3, "new Decoder(new Harbour())", true],
    [3, "new Decoder(new Lobby())", false],
    [3, "new Decoder(client.state)", true],
  ])("version %i, %s", async (major, call, isReported) => {
    const grades = await gradesOf(STATE, {
      "node_modules/@colyseus/schema/package.json": { name: "@colyseus/schema", version: `${major}.0.0` },
      "client.ts": `${IMPORTS}\nexport function run(client: any, ferry: Ferry, bytes: number[]) { ${call}; }`,
    });
    expect(grades).toEqual(isReported ? ["error require-constructible"] : []);
  });
});

describe.each([
  {
    library: "serializr",
    head: 'import { serializable, serialize } from "serializr";',
    marker: () => "",
    member: "@serializable",
    added: "",
    write: (value: string) => `serialize(${value})`,
  },
  {
    library: "typedjson",
    head: 'import { jsonMember, jsonObject, TypedJSON } from "typedjson";',
    marker: () => "@jsonObject",
    member: "@jsonMember(Number)",
    added: "@jsonMember(Number)",
    write: (value: string, cls: string) => `TypedJSON.stringify(${value}, ${cls})`,
  },
  {
    library: "json2typescript",
    head: 'import { JsonConvert, JsonObject, JsonProperty } from "json2typescript";',
    marker: (name: string) => `@JsonObject("${name}")`,
    member: '@JsonProperty("size", Number)',
    added: '@JsonProperty("rpm", Number)',
    write: (value: string) => `new JsonConvert().serializeObject(${value})`,
  },
  {
    library: "typescript-json-serializer",
    head: 'import { JsonObject, JsonProperty, JsonSerializer } from "typescript-json-serializer";',
    marker: () => "@JsonObject()",
    member: "@JsonProperty()",
    added: "@JsonProperty()",
    write: (value: string) => `new JsonSerializer().serializeObject(${value})`,
  },
])("an unmarked subclass under $library", ({ head, marker, member, added, write }) => {
  const classes = `${head}
    ${marker("Tool")} class Tool { ${member} size: number = 0; }
    class Drill extends Tool { ${added} rpm: number = 0; }
    ${marker("Box")} class Box { ${member} size: number = 0; }
    declare const anything: any;`;
  const other = write("new Box()", "Box");

  test.each([
    ["no call", "", "error"],
    ["a call on another class", other, "warning"],
    ["a call on its base", write("new Tool()", "Tool"), "error"],
    ["a call on an unknown class", `${other}; ${write("anything", "anything")}`, "error"],
  ])("with %s", async (_, calls, grade) => {
    expect(await gradesOf(`${classes}\n${calls};`)).toEqual([`${grade} require-serializable-marker`]);
  });
});

describe("serializr", () => {
  const HEAD = `import { deserialize, identifier, reference, serializable, serialize } from "serializr";
    declare const anything: any;
    class Bed { @serializable row = 0; }`;
  const KIND = 'class Kind { @serializable(identifier()) id = ""; label = ""; }';
  const FULLER = 'class Kind { @serializable(identifier()) id = ""; @serializable days = 0; label = ""; }';
  const PLOT = "class Plot { @serializable(reference(Kind, anything)) kind?: Kind; }";

  test.each([
    ["only an identifier, and no call", KIND, ["error"]],
    ["only an identifier, and calls elsewhere", `${KIND} serialize(new Bed());`, ["warning"]],
    ["only an identifier, and written", `${KIND} ${PLOT} serialize(new Kind());`, ["error"]],
    ["a lookup, and every call known", `${FULLER} ${PLOT} serialize(new Plot());`, []],
    ["a lookup, and an unknown call", `${FULLER} ${PLOT} serialize(anything);`, ["error"]],
    ["the class's name as a label", 'class Kind { @serializable id = 0; label = "Kind"; }', ["warning"]],
  ])("a bare field with %s", async (_, source, grades) => {
    expect(await gradesOf(`${HEAD}\n${source}`)).toEqual(grades.map((grade) => `${grade} require-member-decorator`));
  });

  test.each([
    ["", []],
    ["deserialize(anything, {});", ["warning"]],
    ["deserialize(Rack, {});", ["error"]],
  ])("a base that its subclass feeds, beside %j", async (call, grades) => {
    const source = `${HEAD}
      class Rack { @serializable size: number; constructor(slots: string[]) { this.size = slots.length; } }
      class WineRack extends Rack { @serializable chilled = false; constructor() { super([]); } }
      deserialize(WineRack, {}); ${call}`;
    expect(await gradesOf(source)).toEqual(grades.map((grade) => `${grade} require-constructible`));
  });

  test("a parameter property is not told to take a decorator where it stands", async () => {
    const source = `${HEAD} class Pot { @serializable size = 0; constructor(public depth = 0) {} }`;
    const [finding] = await diagnosticsOf({ "main.ts": source });
    expect(finding?.help).toMatch(/^declare it as a field and add @serializable/);
  });
});

test("json2typescript is not told to reuse a class identifier", async () => {
  const source = `import { JsonObject, JsonProperty } from "json2typescript";
    @JsonObject("Ticket") class OldTicket {}
    class Ticket { @JsonProperty("price", Number) price = 0; }`;
  const [finding] = await diagnosticsOf({ "main.ts": source });
  expect(finding?.help).toContain("an identifier that no other class has");
});

test("a comment that leaves fields out on purpose lowers its own group and no more", async () => {
  const source = `import { serializable } from "serializr";
    class Battle {
      // No need to serialize these: they are rebuilt on load.
      allies = 0;
      foes = 0;
      @serializable turn = 0;
      round = 0;
      // Should not be saved.
      cursor = 0;

      score = 0;
      // FIXME: not serialized
      loot = 0;
    }`;
  const found = await diagnosticsOf({ "main.ts": source });
  expect(found.map(({ severity }) => severity)).toEqual(["warning", "warning", "error", "warning", "error", "error"]);
});
