import fs from "node:fs";
import { expect, test } from "vitest";
import { planFixes, writeChange } from "../src/pipeline/fix.js";
import { openWorkspace } from "../src/pipeline/workspace.js";
import { compile, runExport } from "./support/execute.js";
import { fixturesOf, layOut } from "./support/fixtures.js";
import { Scratch, TSCONFIG } from "./support/project.js";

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
