import { spawnSync } from "node:child_process";
import fs from "node:fs";
import { expect, test } from "vitest";
import { planFixes, writeChange } from "../src/pipeline/fix.js";
import { openWorkspace } from "../src/pipeline/workspace.js";
import { compile, runExport } from "./support/execute.js";
import { fixturesOf, layOut } from "./support/fixtures.js";
import { BIN, Scratch, TSCONFIG } from "./support/project.js";

async function plan(project: Scratch, allowsUnsafe = true) {
  const workspace = await openWorkspace({ cwd: project.root, paths: [] });
  const changes = await planFixes(workspace, { usesBaseline: true }, allowsUnsafe);
  return { changes, write: () => changes.flatMap((change) => writeChange(workspace, change) ?? []) };
}

for (const fixture of fixturesOf("fixes")) {
  test(`${fixture.name} compiles, settles and becomes whole`, async () => {
    const project = layOut(fixture);
    expect(await project.findings()).toEqual(fixture.expected);
    expect(runExport(project, "main", "prove").status).toBe(1);
    expect((await plan(project, false)).changes).toEqual([]);
    (await plan(project)).write();
    expect(await project.findings(), project.read("main.ts")).toEqual([]);
    expect(compile(project, { noEmit: true })).toBe("");
    expect(runExport(project, "main", "prove")).toMatchObject({ status: 0, failure: undefined });
  });
}

const FIXABLE = /require-member-decorator|require-serializable-marker|require-decorator-options|no-wire-type-mismatch/;

for (const fixture of [...fixturesOf("rules"), ...fixturesOf("libraries")].filter(({ expected }) =>
  FIXABLE.test(expected.join()),
)) {
  test(`the fixes of ${fixture.name} compile and settle`, async () => {
    const project = layOut(fixture);
    const { changes, write } = await plan(project);
    expect(write()).toEqual([]);
    expect((await plan(project)).changes).toEqual([]);
    if (changes.length > 0) expect(compile(project, { noEmit: true })).toBe("");
  });
}

test("no fix opens a member that the whitelist keeps from clients", async () => {
  const project = new Scratch({
    "tsconfig.json": TSCONFIG,
    "main.ts": `import { IsString, validateSync } from "class-validator";
class Login { @IsString() name = ""; role = "guest"; }
validateSync(new Login(), { whitelist: true });`,
  }).withLibraries();
  expect(await project.findings()).toEqual(["main.ts:2 require-member-decorator"]);
  expect((await plan(project)).changes).toEqual([]);
});

const LAMP = `import {\n\tjsonObject,\n\tjsonMember\n} from 'typedjson'\n// caf\u00e9\n@jsonObject\nclass Lamp {\n\t@jsonMember(String)\n\troom = ''\n\t/** In order. */\n\tmodes: string[] = []\n}\n`;
const FIXED = LAMP.replace("jsonMember\n", "jsonMember,\n\tjsonArrayMember\n").replace(
  "\tmodes",
  "\t@jsonArrayMember(String)\n\tmodes",
);

test.for(
  Object.entries({
    "CRLF and a BOM": (text: string) => Buffer.from(`\ufeff${text.replaceAll("\n", "\r\n")}`),
    "UTF-16 BE": (text: string) => Buffer.from(`\ufeff${text}`, "utf16le").swap16(),
    "Latin-1": (text: string) => Buffer.from(text, "latin1"),
  }),
)("a fix keeps the formatting, the mode and %s", async ([, encode]) => {
  const project = new Scratch({ "tsconfig.json": TSCONFIG, "lamp.ts": encode(LAMP) });
  fs.chmodSync(project.path("lamp.ts"), 0o750);
  (await plan(project)).write();
  expect(fs.readFileSync(project.path("lamp.ts"))).toEqual(encode(FIXED));
  expect(fs.statSync(project.path("lamp.ts")).mode & 0o777).toBe(0o750);
  expect(fs.readdirSync(project.root)).toEqual(["lamp.ts", "tsconfig.json"]);
});

test("a file that changed since it was read is skipped", async () => {
  const project = new Scratch({ "lamp.ts": LAMP });
  const { write } = await plan(project);
  project.write({ "lamp.ts": `${LAMP}// edited\n` });
  expect(write()).toEqual(["lamp.ts changed while it was being linted"]);
  expect(project.read("lamp.ts")).toBe(`${LAMP}// edited\n`);
});

test("--fix only removes idle suppressions, and --diff writes nothing", () => {
  const tail = (first: string, second: string, third: string) =>
    `/** @fixedWidth */\nclass A {\n${first}  a = 0;${second}\n  b = ""; // serlint-disable-line ${third}fixed-width-fields -- why\n}\n`;
  const original =
    LAMP + tail("  // serlint-disable-next-line\n", " /* serlint-disable-line */", "no-wire-collision, ");
  const project = new Scratch({ "lamp.ts": original });
  const preview = project.run(["--unsafe-fixes", "--diff"]);
  expect([preview.status, project.read("lamp.ts")]).toEqual([1, original]);
  expect(preview.stdout).toContain("\n+\t@jsonArrayMember(String)\n");
  expect([project.run(["--fix"]).status, project.read("lamp.ts")]).toEqual([1, LAMP + tail("", "", "")]);
  expect([project.run(["--fix", "--unsafe-fixes"]).status, project.read("lamp.ts")]).toEqual([
    0,
    FIXED + tail("", "", ""),
  ]);
});

test("a class that is declared further down is not named in a fix, and the help says why", () => {
  const later = LAMP.replace("modes: string[] = []", "bulb?: Bulb") + "@jsonObject class Bulb {}";
  const { stdout } = new Scratch({ "lamp.ts": later }).run([]);
  expect(stdout).toContain("move `Bulb` above this class");
  expect(stdout).not.toContain("can be fixed");
});

const ENCODED = {
  "a BOM and CRLF": (text: string) => Buffer.from(`\ufeff${text.replaceAll("\n", "\r\n")}`),
  "UTF-16": (text: string) => Buffer.from(`\ufeff${text}`, "utf16le"),
  "Latin-1": (text: string) => Buffer.from(text, "latin1"),
  'caf\u00e9 "quoted"\t': (text: string) => Buffer.from(text),
};

test("git applies the patch, whatever a file's encoding and name", () => {
  const entries = Object.entries(ENCODED);
  const project = new Scratch(Object.fromEntries(entries.map(([name, encode]) => [`${name}.ts`, encode(LAMP)])));
  const { stdout } = spawnSync(process.execPath, [BIN, "--unsafe-fixes", "--diff"], { cwd: project.root });
  project.write({ "fix.patch": stdout }).git("init");
  project.git("apply", "fix.patch");
  for (const [name, encode] of entries) expect(fs.readFileSync(project.path(`${name}.ts`))).toEqual(encode(FIXED));
});

const vat = (member: string, head = "", marker = "@jsonObject ") =>
  `import { jsonMember, jsonObject } from "typedjson";\n${head}\n${marker}export class Vat {\n  @jsonMember(String) label = "";\n  ${member}\n}\n`;
const NAMED = "// serlint-disable-line require-member-decorator";

test.for(
  Object.entries({
    "its type is missing": vat(`recipe!: Recipe; ${NAMED}`, 'import type { Recipe } from "./generated";'),
    "its package is missing": vat(`recipe!: Recipe[]; ${NAMED}`, 'import type { Recipe } from "recipes";'),
    "the class lacks its marker": vat(`secret = ""; ${NAMED}`, "", ""),
    "the base is unknown": `import { Base } from "bases";\nexport class A extends Base {\n  // serlint-disable-next-line require-super-serialize\n  toJSON() { return { a: 1 }; }\n}\n`,
    "a rule is off": `/** @fixedWidth */\nclass A {\n  a = ""; // serlint-disable-line\n}\n`,
  }),
)("a suppression is not idle when %s", async ([name, source]) => {
  const rules = name === "a rule is off" ? { "fixed-width-fields": "off" } : {};
  const project = new Scratch({ "tsconfig.json": TSCONFIG, "package.json": { serlint: { rules } }, "vat.ts": source });
  expect((await project.findings()).join()).not.toContain("unused-suppression");
  expect((await plan(project, false)).changes).toEqual([]);
});

const STORE = 'import { jsonMember, jsonObject } from "typedjson";\n';

test.for<[string, string, string | undefined]>([
  [
    "a next-line comment stays above its member",
    `${STORE}@jsonObject class A {\n  @jsonMember(String)\n  a = "";\n  // eslint-disable-next-line camelcase\n  b_b = "";\n}`,
    "camelcase\n  @jsonMember(String) b_b",
  ],
  [
    "a local name would hide the import",
    `${STORE}export function make(jsonArrayMember: number) {\n  @jsonObject class A {\n    @jsonMember(String) a = "";\n    b: string[] = [];\n  }\n  return A;\n}`,
    undefined,
  ],
])("placing a fix: %s", async ([, source, expected]) => {
  const project = new Scratch({ "tsconfig.json": TSCONFIG, "a.ts": source });
  expect((await project.findings()).join()).toContain("require-member-decorator");
  const { changes } = await plan(project);
  expect(changes.map(({ after }) => after)).toEqual(expected === undefined ? [] : [expect.stringContaining(expected)]);
});
