import { spawn, spawnSync } from "node:child_process";
import { once } from "node:events";
import fs from "node:fs";
import { describe, expect, test } from "vitest";
import { lint } from "../src/index.js";
import { BASE, BIN, demo, FAULTY, Scratch, subclassFrom } from "./support/project.js";

const ENCODINGS = Object.entries({
  "UTF-8 with a BOM": (text: string) => Buffer.from(`\ufeff${text}`),
  "UTF-16 LE": (text: string) => Buffer.from(`\ufeff${text}`, "utf16le"),
  "UTF-16 BE": (text: string) => Buffer.from(`\ufeff${text}`, "utf16le").swap16(),
  "UTF-16 without a BOM": (text: string) => Buffer.from(text, "utf16le"),
  "Latin-1": (text: string) => Buffer.from(text, "latin1"),
  CRLF: (text: string) => Buffer.from(text.replaceAll("\n", "\r\n")),
});

const CLEAN = {
  "a.ts":
    '/** @fixedWidth */ class A { /* café */ unit = "" }\nclass B extends A {\n  b = ""; // serlint-disable-line\n}\n',
  "table.ts": BASE,
  "ledger.ts": subclassFrom("@base"),
  "skipped.ts": FAULTY,
  ".gitignore": "skipped.ts\n",
  "package.json": '{ "name": "shop" }\n',
  "tsconfig.json": '{ "compilerOptions": { "paths": { "@base": ["./table.ts"] } } }\n',
  ".serlintrc.yaml": "rules:\n  fixed-width-fields: warn\n",
};

test.for(ENCODINGS)("sources and configuration in %s give the same report", async ([, encode]) => {
  const expected = await lint({ cwd: new Scratch(CLEAN).root });
  expect(expected.diagnostics.map(({ line, column }) => [line, column])).toEqual([
    [1, 41],
    [3, 56],
  ]);
  const encoded = Object.entries(CLEAN).map(([file, text]) => [file, encode(text)] as const);
  expect(await lint({ cwd: new Scratch(Object.fromEntries(encoded)).root })).toEqual(expected);
});

test.for([
  [".serlintrc.json", '{ "ignore": ["a.ts"] }'],
  [".serlintrc", '{ "ignore": ["a.ts"] }'],
  ["package.json", '{ "serlint": { "ignore": ["a.ts"] } }'],
  ["serlint.config.mjs", 'export default { ignore: ["a.ts"] };'],
])("%s may start with a BOM", ([file, text]) => {
  expect(new Scratch({ [file]: `\ufeff${text}`, "a.ts": FAULTY, "b.ts": "" }).run([]).status).toBe(0);
});

test("paths may have spaces, brackets and accents", async () => {
  const folder = "my (new) app/[id]/{café}";
  const project = new Scratch({
    [`${folder}/tsconfig.json`]: CLEAN["tsconfig.json"],
    [`${folder}/table.ts`]: BASE,
    [`${folder}/a b.ts`]: subclassFrom("@base"),
  });
  for (const path of [".", folder, `${folder}/a b.ts`, `${folder}/*.ts`]) {
    expect(await project.findings([path]), path).toEqual([`${folder}/a b.ts:3 no-base-member-access`]);
  }
});

test("a symlinked file is linted once, and loops and dangling links are passed over", async () => {
  const project = new Scratch({ "src/a.ts": FAULTY, "shared/b.ts": FAULTY });
  project.link("src/again.ts", "a.ts").link("src/up", "..").link("src/self", "self").link("src/gone.ts", "nowhere.ts");
  project.link("src/shared", "../shared").link("shared/back", "../src");
  expect(await project.findings(["src"])).toEqual([
    "shared/b.ts:3 fixed-width-fields",
    "src/a.ts:3 fixed-width-fields",
  ]);
});

test("a pnpm workspace gives a library's version and a sibling package's source", async () => {
  const store = "node_modules/.pnpm/borsh@5/node_modules/@dao-xyz/borsh";
  const project = new Scratch({
    "package.json": {},
    [`${store}/package.json`]: { name: "@dao-xyz/borsh", version: "5.2.4" },
    "packages/core/package.json": { name: "@shop/core", exports: { ".": "./dist/index.js" } },
    "packages/core/src/index.ts": BASE,
    "packages/app/package.json": { name: "app" },
    "packages/app/tsconfig.json": {},
    "packages/app/a.ts": subclassFrom("@shop/core"),
    "packages/app/b.ts": 'import { field } from "@dao-xyz/borsh"; class B { @field({ type: "u8" }) n = 0 }',
  });
  project
    .link("packages/app/node_modules/@shop/core", "../../../core")
    .link("packages/app/node_modules/@dao-xyz/borsh", project.path(store));
  expect(await project.findings()).toEqual([
    "packages/app/a.ts:3 no-base-member-access",
    "packages/app/b.ts:1 require-decorator-options",
  ]);
});

describe("a tsconfig", () => {
  const paths = '"paths": { "@base": ["./table.ts"] }';

  test.for(
    Object.entries({
      "with comments": { "tsconfig.json": `// ours\n{ "compilerOptions": { /* aliases */ ${paths}, }, }` },
      "with old options": {
        "tsconfig.json": `{ "compilerOptions": { "target": "ES3", "out": "x.js", "charset": "utf8", "moduleResolution": "node", "importsNotUsedAsValues": "error", "baseUrl": ".", ${paths} } }`,
      },
      "of the solution kind": {
        "tsconfig.json": '{ "files": [], "references": [{ "path": "./web.json" }] }',
        "web.json": `{ "compilerOptions": { ${paths} } }`,
      },
      "that extends itself": {
        "tsconfig.json": `{ "extends": "./tsconfig.json", "references": [{ "path": "." }], "compilerOptions": { ${paths} } }`,
      },
    }),
  )("%s", async ([, files]) => {
    expect(await new Scratch({ ...files, "table.ts": BASE, "a.ts": subclassFrom("@base") }).findings()).toEqual([
      "a.ts:3 no-base-member-access",
    ]);
  });

  test("whose base is not installed gets a note, and no option is guessed", () => {
    const project = new Scratch({
      "tsconfig.json": {},
      "a.ts": 'import { jsonMember, jsonObject } from "typedjson"; @jsonObject class A { @jsonMember(Number) n = 0 }',
    });
    expect(project.run([]).stdout).toContain("require-decorator-options");
    const run = project.write({ "tsconfig.json": { extends: "@shop/tsconfig/base.json" } }).run([]);
    expect(run).toMatchObject({
      status: 0,
      stderr: expect.stringMatching(/^note: .*tsconfig.json extends .*@shop\/tsconfig/) as string,
    });
  });
});

test("a run from a subfolder finds the same, with paths from there", () => {
  const project = new Scratch({ ...CLEAN, "deep/er/b.ts": subclassFrom("@base") });
  const { stdout } = project.run([], { cwd: "deep/er" });
  expect(stdout.match(/(?:-->|:::) .*/g)).toEqual(["--> b.ts:3:56", "::: ../../table.ts:3:53"]);
});

test("cycles in inheritance, types, constants and barrels end", async () => {
  const project = new Scratch({
    "a.ts": `export * from "./b"; import { B, Loop } from "./b";
      type Left = Right; type Right = Left; interface Up extends Down {} interface Down extends Up {}
      const one = two, two = one; const mix = (base: any): any => mix(base);
      /** @fixedWidth */ export class A extends B { @one left!: Left; up!: Up; loop!: Loop; toJSON() { return this.other(); } }
      class Self extends Self { constructor(n: number) { super(n); } toJSON() { return super.toJSON(); } static fromJSON(json: any) { return new Self(json.n); } }
      class Mixed extends mix(A) {}`,
    "b.ts": `export * from "./a"; import { A } from "./a"; export class B extends A { other(): any { return this.toJSON(); } }\n${FAULTY}`,
  });
  expect(await project.findings()).toContain("b.ts:4 fixed-width-fields");
  expect((await project.lock()).classes).toBeGreaterThan(0);
});

test("a closed pipe is no error", () => {
  const project = new Scratch({ "a.ts": FAULTY.replace("export class Reading", "class R").repeat(3000) });
  const { stdout, stderr } = spawnSync("sh", ["-c", `"$0" "$1" | head -n 1`, process.execPath, BIN], {
    cwd: project.root,
    encoding: "utf8",
  });
  expect([stdout.split("\n").length, stderr]).toEqual([2, ""]);
});

test("Ctrl-C is quiet, and lets a write that has begun finish", async () => {
  // The signal is sent from inside, at the worst moment: between writing the temporary file and renaming it.
  const interrupt =
    'const fs = require("fs"), { renameSync } = fs; fs.renameSync = (...args) => { process.kill(process.pid, "SIGINT"); renameSync(...args); };';
  const project = new Scratch({ "a.ts": FAULTY, "interrupt.cjs": interrupt });
  const child = spawn(process.execPath, ["--require", "./interrupt.cjs", BIN, "baseline", "--no-cache"], {
    cwd: project.root,
  });
  let errors = "";
  child.stderr.on("data", (chunk) => (errors += chunk));
  expect([await once(child, "close"), errors]).toEqual([[null, "SIGINT"], ""]);
  expect(fs.readdirSync(project.root)).toEqual(["a.ts", "interrupt.cjs", "serlint.baseline.json"]);
  expect(await project.findings()).toEqual([]);
});

test.for([
  ["limit of 10 MB", `class A {}\n${"// padding\n".repeat(1_000_000)}`],
  ["nested too deeply", `class A { x = ${"(".repeat(50_000)}1${")".repeat(50_000)} }`],
  ["nested too deeply", `class A { x!: ${"Array<".repeat(50_000)}1${">".repeat(50_000)} }`],
  ["nested too deeply", `class A { toJSON() { return ${"1 + ".repeat(200_000)}1 } }`],
])("a file beyond a limit (%s) is a parse error under a 1 GB heap", ([limit, text]) => {
  const project = new Scratch({ "a.ts": text, "b.ts": FAULTY });
  const { status, stdout } = project.run(["-f", "compact"], { env: { NODE_OPTIONS: "--max-old-space-size=1024" } });
  expect(status).toBe(1);
  expect(stdout.split("\n")).toEqual([
    expect.stringMatching(`${limit}.*parse-error`),
    expect.stringContaining("fixed-width-fields"),
    "",
  ]);
});

test("a file with more classes than the heap can take is refused, and the others are linted", () => {
  const classes = Array.from({ length: 20_000 }, (_, at) => `export class C${at} { toJSON() {} }`);
  const project = demo().write({ "many.ts": classes.join("\n") });
  const { status, stdout } = spawnSync(process.execPath, ["--max-old-space-size=200", BIN, "--format", "compact"], {
    cwd: project.root,
    encoding: "utf8",
  });
  expect(status).toBe(1);
  expect(stdout).toMatch(/many.ts: line 1.*20000 classes, more than the limit of \d+.*--max-old-space-size/);
  expect(stdout).toContain("no-base-member-access");
});
