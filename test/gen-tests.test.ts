import { spawnSync } from "node:child_process";
import fs from "node:fs";
import path from "node:path";
import { expect, test } from "vitest";
import { compile } from "./support/execute.js";
import { ROOT, Scratch, TSCONFIG } from "./support/project.js";

const FIXTURES = path.join(ROOT, "fixtures/roundtrip");
const source = (name: string) => fs.readFileSync(path.join(FIXTURES, name), "utf8");

function generate(text: string, runner = "node") {
  const project = new Scratch({
    "package.json": { type: "commonjs" },
    "tsconfig.json": TSCONFIG,
    "src/main.ts": text,
  }).withLibraries();
  return { project, run: project.run(["gen-tests", "src", "--out", "tests", "--runner", runner]) };
}

function node(project: Scratch, ...args: string[]) {
  const env = { PATH: process.env.PATH, NO_COLOR: "1" };
  const { status, stdout, stderr } = spawnSync(process.execPath, args, { cwd: project.root, env, encoding: "utf8" });
  return { status, output: stdout + stderr };
}

/** Compiles the project, runs the generated tests of some classes with Node's runner, and lists the verdicts. */
function runTests(project: Scratch, prefix: string) {
  expect(compile(project)).toBe("");
  const files = fs
    .readdirSync(project.path("tests"))
    .filter((file) => file.startsWith(prefix) && file.endsWith(".test.js"));
  const { status, output } = node(project, "--test", "--test-reporter=tap", ...files.map((file) => `tests/${file}`));
  const verdicts = [...output.matchAll(/^ {4}(ok|not ok) \d+ - (.*)$/gm)].map(
    ([, verdict, name]) => `${verdict} ${name}`,
  );
  return { status, output, verdicts };
}

test.for(fs.readdirSync(FIXTURES))("%s: a sound class passes and a lossy one fails", (fixture) => {
  const { project, run } = generate(source(fixture));
  expect(run.stdout).toMatch(/^Generated \d test files in tests.\n$/);
  const { verdicts, output } = runTests(project, "");
  expect(
    verdicts.filter((verdict) => !/^ok [\w ]+$/.test(verdict)),
    output,
  ).toEqual(["not ok lost"]);
  expect(verdicts.filter((verdict) => verdict === "ok stored samples").length).toBeGreaterThan(1);
  expect(output).toMatch(/lost: was .+, (?:came back as|and is lost)/);
});

test("a generated test reads well", async () => {
  const { project } = generate(source("class-transformer.ts"), "vitest");
  await expect(project.read("tests/Sound.test.ts")).toMatchFileSnapshot("__snapshots__/generated-test.txt");
});

test.for([
  ["vitest", "vitest/vitest.mjs", "run"],
  ["jest", "jest/bin/jest.js", "--transform={}"],
])("%s runs them", ([runner, binary, argument]) => {
  const { project } = generate(source("typedjson.ts"), runner);
  if (runner === "jest") expect(compile(project)).toBe("");
  const run = (name: string) =>
    node(project, `node_modules/${binary}`, argument, `tests/${name}.test.${runner === "jest" ? "js" : "ts"}`);
  expect(run("Sound")).toMatchObject({ status: 0 });
  expect(run("Lossy")).toMatchObject({ status: 1, output: expect.stringContaining("lost does not survive") as string });
});

const member = (declaration: string) =>
  `import { Expose } from "class-transformer";\nexport class Member { @Expose() id = 0; ${declaration} }`;

test("the recorded sample is kept, so a renamed key fails and a renamed member does not", () => {
  const { project } = generate(member('@Expose() nick = ""'));
  expect(runTests(project, "Member").status).toBe(0);
  const sample = "tests/samples/Member.class-transformer/recorded.json";
  const recorded = project.read(sample);
  const regenerate = (declaration: string) =>
    project.write({ "src/main.ts": member(declaration) }).run(["gen-tests", "--out", "tests", "--runner", "node"]);
  regenerate('@Expose({ name: "nick" }) handle = ""');
  expect(runTests(project, "Member").status).toBe(0);
  regenerate('@Expose() handle = ""');
  expect(runTests(project, "Member").verdicts).toEqual(["ok id", "ok handle", "not ok stored samples"]);
  expect(project.read(sample)).toBe(recorded);
});

test("what a real payload loses is listed", () => {
  const { project } = generate(source("serializr.ts"));
  project.write({ "tests/samples/Sound.serializr/real.json": { due: 5, shelf: { row: 2 } } });
  expect(runTests(project, "Sound").output).toContain('real.json: shelf: was {"row":2}, and is lost');
});

test("a class that cannot be built gets skipped tests, and an edited file is kept", () => {
  const { project, run } = generate(`export class Vault { private constructor(readonly pin: number) {}
    toJSON() { return { pin: this.pin }; } static fromJSON(json: { pin: number }) { return new Vault(json.pin); } }`);
  expect(run.stdout).toContain("  Vault: the constructor of `Vault` is not public");
  expect(runTests(project, "Vault").verdicts).toEqual(["ok pin # SKIP", "ok stored samples # SKIP"]);
  const edited = `${project.read("tests/Vault.test.ts")}// mine\n`;
  project.write({ "tests/Vault.test.ts": edited });
  expect(project.run(["gen-tests", "--out", "tests"]).stdout).toContain("Kept tests/Vault.test.ts");
  expect(project.read("tests/Vault.test.ts")).toBe(edited);
});

test("odd names stay text", () => {
  const { project } = generate(`export default class { "a\\"; \\n*/ b" = 0;
    toJSON() { return { x: this["a\\"; \\n*/ b"] }; } fromJSON(json: { x: number }) { this["a\\"; \\n*/ b"] = json.x; } }`);
  expect(runTests(project, "main")).toMatchObject({ status: 0, verdicts: { length: 2 } });
});

test("a class is imported under the name that it is exported as", () => {
  const body = "{ n = 0; toJSON() { return { n: this.n }; } fromJSON(json: { n: number }) { this.n = json.n; } }";
  const { project } = generate(`class A ${body} class B ${body} class C ${body}\nexport { A as Z }; export default B;`);
  expect(fs.readdirSync(project.path("tests")).sort()).toEqual(["A.test.ts", "B.test.ts", "serlint-support.ts"]);
  expect(project.read("tests/A.test.ts")).toContain("import { Z } from");
  expect(project.read("tests/B.test.ts")).toContain("import { default as B } from");
});
