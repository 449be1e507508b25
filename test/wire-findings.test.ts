import { describe, expect, test } from "vitest";
import { lint } from "../src/index.js";
import { Scratch, TSCONFIG, type FileMap } from "./support/project.js";

async function diagnosticsOf(files: FileMap) {
  const project = new Scratch({ "tsconfig.json": TSCONFIG, ...files }).withLibraries();
  return (await lint({ cwd: project.root, paths: [] })).diagnostics;
}

async function gradesOf(files: FileMap) {
  return (await diagnosticsOf(files)).map(({ file, rule, severity }) => `${file} ${rule} ${severity}`);
}

const ASN1 = 'import { AsnConvert, AsnProp, AsnPropTypes } from "@peculiar/asn1-schema";\n';

const PING = `import { Field, Message } from "protobufjs";
export class Ping extends Message<Ping> { @Field.d(1, "int32") id!: number; }
`;

describe("namesakes", () => {
  test("a collision names as much of each path as differs", async () => {
    const [found] = await diagnosticsOf({ "src/v1/ping.ts": PING, "src/v2/ping.ts": PING });
    expect(found?.message).toContain('`Ping` of `v2/ping.ts` shares type name "Ping" with `Ping` of `v1/ping.ts`');
  });

  test("a mismatch names the file of each class", async () => {
    const name = `${ASN1}export class Name { @AsnProp({ type: AsnPropTypes.Utf8String }) text = ""; }`;
    const [found] = await diagnosticsOf({
      "old.ts": name,
      "new.ts": name,
      "main.ts": `${ASN1}import * as old from "./old.js";
        import { Name } from "./new.js";
        export class Card { @AsnProp({ type: old.Name }) name: Name = new Name(); }`,
    });
    expect(found?.message).toContain("reads it as `Name` of `old.ts`, not as `Name` of `new.ts`");
  });
});

describe("a default that is never restored", () => {
  const styles = {
    asn1: {
      head: ASN1,
      prop: "@AsnProp({ type: AsnPropTypes.Integer, defaultValue: 0 })",
      write: "AsnConvert.serialize(new Card());",
      read: "AsnConvert.parse(new ArrayBuffer(0), Card);",
    },
    json: {
      head: 'import { JsonParser, JsonProp, JsonSerializer } from "@peculiar/json-schema";\n',
      prop: "@JsonProp({ defaultValue: 0 })",
      write: "JsonSerializer.serialize(new Card());",
      read: 'JsonParser.parse("{}", { targetSchema: Card });',
    },
  };

  test.each(Object.entries(styles))("is a warning only where nothing can read it: %s", async (_, style) => {
    const { head, prop, write, read } = style;
    const card = `class Card { ${prop} version = 2; }\n`;
    expect(
      await gradesOf({
        "exported.ts": `${head}export ${card}${write}`,
        "read.ts": head + card + write + read,
        "unused.ts": head + card,
        "written.ts": head + card + write,
      }),
    ).toEqual([
      "exported.ts no-wire-type-mismatch error",
      "read.ts no-wire-type-mismatch error",
      "unused.ts no-wire-type-mismatch error",
      "written.ts no-wire-type-mismatch warning",
    ]);
  });
});

describe("two classes with one tag", () => {
  const RUN = 'console.log("ready");\n';
  const loading = (...files: string[]) => files.map((file) => `import "./${file}.js";\n`).join("");

  test.each<[string, FileMap, string]>([
    ["are scripts", { "a.ts": PING + RUN, "b.ts": PING + RUN }, "warning"],
    ["are each loaded by a script", { "x.ts": loading("a") + RUN, "y.ts": loading("b") + RUN }, "warning"],
    ["are loaded by one script", { "x.ts": loading("a") + RUN, "y.ts": loading("b", "x") + RUN }, "error"],
    ["are loaded by nothing", {}, "error"],
    ["are a script and a loose module", { "a.ts": PING + RUN }, "error"],
    ["are behind two barrels", { "x.ts": 'export * from "./a.js";', "y.ts": 'export * from "./b.js";' }, "error"],
    ["are loaded only by tests", { "a.test.ts": loading("a") + RUN, "b.test.ts": loading("b") + RUN }, "error"],
    ["only register themselves", { "a.ts": `${PING}Object.seal(Ping);`, "b.ts": `${PING}Object.seal(Ping);` }, "error"],
    ["have code only in comments", { "a.ts": `${PING}/*\n${RUN}*/`, "b.ts": `${PING}/*\n${RUN}*/` }, "error"],
  ])("that %s", async (_, files, severity) => {
    expect(await gradesOf({ "a.ts": PING, "b.ts": PING, ...files })).toEqual([`b.ts no-wire-collision ${severity}`]);
  });

  test("a separate script does not hide two that load together", async () => {
    const files = { "a.ts": PING + RUN, "b.ts": PING, "c.ts": PING, "main.ts": loading("b", "c") + RUN };
    expect(await gradesOf(files)).toEqual(["b.ts no-wire-collision warning", "c.ts no-wire-collision error"]);
  });
});
