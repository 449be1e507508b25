import { expect, test } from "vitest";
import { lint } from "../src/index.js";
import { majorOfRange } from "../src/project/specifiers.js";
import { BASE, Scratch, subclassFrom, type FileMap } from "./support/project.js";

async function rulesIn(project: Scratch) {
  return (await lint({ cwd: project.root })).diagnostics.map(({ rule }) => rule);
}

const OPTIONS = ["require-decorator-options"];
const BYPASS = ["no-base-member-access"];
const LEGACY = { experimentalDecorators: true, useDefineForClassFields: false };
const NATIVE_FIELDS = { compilerOptions: { experimentalDecorators: true, target: "ES2022" } };
const STATE = `import { Schema, type } from "@colyseus/schema";
export class Yard extends Schema { @type("uint8") gates = 1; }`;
const SCRIPT_BASE = BASE.replace("export ", "");
const SCRIPT_SUBCLASS = subclassFrom("")
  .replace(/import .*\n/, "")
  .replace("export ", "");

/** Version 5 of borsh takes legacy decorators, and version 6 does not. */
function borshProject(specifier: string): FileMap {
  return {
    "tsconfig.json": { compilerOptions: LEGACY },
    "app/buoy.ts": `import { field, variant } from "${specifier}";
abstract class Buoy {}
@variant(0) export class Bell extends Buoy { @field({ type: "u8" }) strikes = 3; }`,
  };
}

test.for<[string, number | undefined]>([
  ["^5.2.3", 5],
  ["5.x", 5],
  ["^4 || ~5.1", 5],
  [">=3 <6.0.0", 5],
  [">=3 <6.1", 6],
  ["3.0.0 - 5.0.0", 5],
  [">=5", undefined],
  ["latest", undefined],
  ["1st/fork", undefined],
])("the range %s installs major %s", ([range, major]) => {
  expect(majorOfRange(range)).toBe(major);
});

test.for<[string, (major: number) => FileMap]>([
  [
    "the nearest package.json that asks for it",
    (major) => ({
      ...borshProject("@dao-xyz/borsh"),
      "app/package.json": {},
      "package.json": { devDependencies: { "@dao-xyz/borsh": `^${major}.0.0` } },
    }),
  ],
  [
    "an alias",
    (major) => ({ ...borshProject("wire"), "package.json": { dependencies: { wire: `npm:@dao-xyz/borsh@${major}` } } }),
  ],
  [
    "a pnpm catalog",
    (major) => ({
      ...borshProject("@dao-xyz/borsh"),
      "package.json": { dependencies: { "@dao-xyz/borsh": "catalog:" } },
      "pnpm-workspace.yaml": `catalog:\n  "@dao-xyz/borsh": ^${major}.0.0 # wire\n`,
    }),
  ],
  ["an npm: specifier", (major) => borshProject(`npm:@dao-xyz/borsh@${major}.0.1`)],
  [
    "deno.json",
    (major) => ({ ...borshProject("wire"), "deno.json": { imports: { wire: `npm:@dao-xyz/borsh@^${major}` } } }),
  ],
])("with nothing installed, a library's major comes from %s", async ([, filesFor]) => {
  expect(await rulesIn(new Scratch(filesFor(5)))).toEqual([]);
  expect(await rulesIn(new Scratch(filesFor(6)))).toEqual(OPTIONS);
});

const WEB_ONLY = { ...NATIVE_FIELDS, include: ["web"] };

test.for<[string, FileMap, string[]]>([
  ["a tsconfig that leaves the file out", { "tsconfig.json": WEB_ONLY }, []],
  ["a tsconfig of any name", { "tsconfig.json": WEB_ONLY, "tsconfig.game.json": NATIVE_FIELDS }, OPTIONS],
  [
    "a mere base",
    { "tsconfig.json": { extends: "./tsconfig.all.json", include: ["web"] }, "tsconfig.all.json": NATIVE_FIELDS },
    [],
  ],
  ["a damaged spare tsconfig", { "tsconfig.json": NATIVE_FIELDS, "tsconfig.template.json": "{{" }, OPTIONS],
  [
    "module NodeNext",
    { "tsconfig.json": { compilerOptions: { experimentalDecorators: true, module: "NodeNext" } } },
    OPTIONS,
  ],
  ["deno.json", { "deno.json": { compilerOptions: { experimentalDecorators: true } } }, OPTIONS],
  [
    "Nest's swc builder",
    { "tsconfig.json": NATIVE_FIELDS, "package.json": {}, "nest-cli.json": { compilerOptions: { builder: "swc" } } },
    [],
  ],
  ...["swc src -d dist", "tsc"].map((build): [string, FileMap, string[]] => [
    `a .swcrc beside the build script ${build}`,
    {
      "tsconfig.json": { compilerOptions: LEGACY },
      "package.json": { scripts: { build } },
      ".swcrc": { jsc: { transform: { legacyDecorator: true, useDefineForClassFields: true } } },
    },
    build === "tsc" ? [] : OPTIONS,
  ]),
])("compiler options under %s", async ([, files, expected]) => {
  expect(await rulesIn(new Scratch({ ...files, "src/state.ts": STATE }))).toEqual(expected);
});

test("a linked tsconfig extends from its real folder", async () => {
  const project = new Scratch({
    "tsconfig.base.json": NATIVE_FIELDS,
    "tools/config/server.json": { extends: "../../tsconfig.base.json" },
    "server/tsconfig.json": { extends: "@shop/config/server.json" },
    "server/state.ts": STATE,
  });
  expect(await rulesIn(project.link("node_modules/@shop/config", project.path("tools/config")))).toEqual(OPTIONS);
});

test.for<[object, string, string]>([
  [{ exports: { ".": { types: "./dist/public.d.ts" } } }, "", "src/public.ts"],
  [{ exports: { "./*": { import: "./dist/esm/model/*.js" } } }, "/table", "src/model/table.ts"],
  [{ typings: "dist/types/api.d.ts" }, "", "src/api.ts"],
  [{ types: "build/types/index.d.ts" }, "", "src/index.ts"],
  [{ exports: { "./types": "./dist/types/index.js" } }, "/types", "src/types/index.ts"],
])("an unbuilt, unlinked workspace package with %j leads to its source", async ([manifest, subpath, source]) => {
  const files = {
    "libs/db/package.json": { name: "@shop/db", ...manifest },
    "libs/db/src/index.ts": "export {};",
    "libs/db/src/types/index.ts": "export {};",
    [`libs/db/${source}`]: BASE,
    "app/ledger.ts": subclassFrom(`@shop/db${subpath}`),
  };
  expect(await rulesIn(new Scratch({ ...files, "package.json": { workspaces: ["libs/*"] } }))).toEqual(BYPASS);
  expect(await rulesIn(new Scratch({ ...files, "pnpm-workspace.yaml": "packages:\n- 'libs/**'\n" }))).toEqual(BYPASS);
  expect(await rulesIn(new Scratch({ ...files, "package.json": { workspaces: ["libs/*", "!libs/db"] } }))).toEqual([]);
});

test.for<[string, FileMap]>([
  [
    "export =",
    { "a.ts": `${SCRIPT_BASE}export = Table;`, "b.ts": `import Table = require("./a");\n${SCRIPT_SUBCLASS}` },
  ],
  ["a member of export =", { "a.ts": `${SCRIPT_BASE}export = { Table };`, "b.ts": subclassFrom("./a") }],
  ["a referenced script", { "a.ts": SCRIPT_BASE, "b.ts": `/// <reference path="a.ts" />\n${SCRIPT_SUBCLASS}` }],
  [
    "a namespace that spans scripts",
    { "tsconfig.json": {}, "a.ts": `namespace A.B { ${BASE} }`, "b.ts": `namespace A.B.C { ${SCRIPT_SUBCLASS} }` },
  ],
  [
    "barrels that form a cycle",
    {
      "one.ts": 'export * from "./two";\nexport * from "./a";',
      "two.ts": 'export * from "./one";',
      "a.ts": BASE,
      "b.ts": 'import { Table } from "./one";\nexport class Plain extends Table {}',
      "c.ts": subclassFrom("./two"),
    },
  ],
])("a base is found through %s", async ([, files]) => {
  expect(await rulesIn(new Scratch(files))).toEqual(BYPASS);
});

test("cached results follow a new tsconfig, a barrel's new export and a shared type", () => {
  const user = (name: string) => `import { Id } from "./all";\n/** @fixedWidth */ export class ${name} { id!: Id; }`;
  const project = new Scratch({
    "package.json": {},
    "state.ts": STATE,
    "all.ts": 'export * from "./ids";\nexport * from "./more";',
    "ids.ts": "export type Other = string;",
    "more.ts": "export type More = string;",
    "a.ts": user("A"),
    "b.ts": user("B"),
  });
  const errorsAfter = (files: FileMap) =>
    project
      .write(files)
      .run([])
      .stdout.match(/^error\[/gm)?.length ?? 0;
  expect(errorsAfter({})).toBe(0);
  expect(errorsAfter({ "ids.ts": "export type Id = string;" })).toBe(2);
  expect(errorsAfter({ "ids.ts": "export type Id = number;" })).toBe(0);
  expect(errorsAfter({ "tsconfig.game.json": NATIVE_FIELDS })).toBe(1);
});
