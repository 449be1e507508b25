import { spawnSync } from "node:child_process";
import fs from "node:fs";
import path from "node:path";
import { expect, test } from "vitest";
import { ensure } from "../src/support/collections.js";
import { compile, compilerOptionsOf, transpile } from "./support/execute.js";
import { ROOT, Scratch, TSCONFIG } from "./support/project.js";

const FIXTURES = path.join(ROOT, "fixtures/roundtrip");
const source = (name: string) => fs.readFileSync(path.join(FIXTURES, name), "utf8");

function filesIn(folder: string, prefix: string) {
  const names = fs.readdirSync(folder, { recursive: true, encoding: "utf8" });
  const files = names.filter((name) => fs.statSync(path.join(folder, name)).isFile());
  return Object.fromEntries(files.map((name) => [prefix + name, fs.readFileSync(path.join(folder, name), "utf8")]));
}

const regenerate = (project: Scratch, runner = "node") =>
  project.run(["gen-tests", "src", "--out", "tests", "--runner", runner]);

function generate(sources: string | Record<string, string>, runner = "node") {
  const project = new Scratch({
    "package.json": { type: "commonjs" },
    "tsconfig.json": TSCONFIG,
    ...(typeof sources === "string" ? { "src/main.ts": sources } : sources),
  }).withLibraries();
  return { project, run: regenerate(project, runner) };
}

function node(project: Scratch, ...args: string[]) {
  const env = { PATH: process.env.PATH, NO_COLOR: "1" };
  const { status, stdout, stderr } = spawnSync(process.execPath, args, { cwd: project.root, env, encoding: "utf8" });
  return { status, output: stdout + stderr };
}

const emitted = new Map<string, string>();

/** Emits the project without checking its types, which is far quicker than `compile`. */
function emit(project: Scratch) {
  const options = compilerOptionsOf(project);
  for (const [file, text] of ["src", "tests"].flatMap((top) => Object.entries(filesIn(project.path(top), `${top}/`))))
    if (file.endsWith(".ts"))
      project.write({ [file.replace(/ts$/, "js")]: ensure(emitted, text, () => transpile(text, options)) });
}

const testsOf = (project: Scratch) => fs.readdirSync(project.path("tests")).filter((file) => file.endsWith(".test.ts"));

/** Runs the emitted tests in one process with Node's runner. Gives the verdicts, by file. */
function runTests(project: Scratch, files = testsOf(project)) {
  const script = `for (const file of ${JSON.stringify(files)})
    require("node:test").describe(file, () => { require("./tests/" + file.replace(/ts$/, "js")); });`;
  const { status, output } = node(project.write({ "all.js": script }), "--test-reporter=tap", "all.js");
  const sections = output.split(/^# Subtest: /m).slice(1);
  const verdictsIn = (section: string) =>
    [...section.matchAll(/^ {8}(ok|not ok) \d+ - (.*)$/gm)].map(([, verdict, name]) => `${verdict} ${name}`);
  const verdicts = Object.fromEntries(sections.map((one) => [one.slice(0, one.indexOf(".test.ts")), verdictsIn(one)]));
  return { status, output, verdicts };
}

function emitAndRun(project: Scratch, name: string) {
  emit(project);
  const { verdicts, ...rest } = runTests(project, [`${name}.test.ts`]);
  return { ...rest, verdicts: verdicts[name] };
}

test("in every style, a sound class passes and a lossy one fails", { timeout: 120_000 }, () => {
  const odd = `export default class { "a\\"; \\n*/ b" = 0;
    toJSON() { return { x: this["a\\"; \\n*/ b"] }; } fromJSON(json: { x: number }) { this["a\\"; \\n*/ b"] = json.x; } }`;
  const { project } = generate({ ...filesIn(FIXTURES, "src/"), "src/odd.ts": odd });
  // Older types of `node:test` have no `test.skip`.
  const oldRunner = `import { Sampler } from "./serlint-suite"; new Sampler({}, (_name?: string, _body?: () => void) => 0);`;
  expect(compile(project.write({ "tests/old-runner.ts": oldRunner }))).toBe("");
  const { verdicts, output } = runTests(project);
  expect(output).toMatch(/lost: was .+, (?:came back as|and is lost)/);
  expect(verdicts.odd).toEqual([expect.stringMatching(/^ok a"/), "ok stored samples"]);
  for (const fixture of fs.readdirSync(FIXTURES)) {
    const own = Object.entries(verdicts).flatMap(([stem, list]) =>
      project.read(`tests/${stem}.test.ts`).includes(` in "src/${fixture}".`) ? list : [],
    );
    expect
      .soft(
        own.filter((verdict) => !/^ok [\w ]+$/.test(verdict)),
        fixture,
      )
      .toEqual(["not ok lost"]);
    expect.soft(own.filter((verdict) => verdict === "ok stored samples").length, fixture).toBeGreaterThan(1);
  }
});

test("a generated test reads well", async () => {
  const { project } = generate(source("class-transformer.ts"), "vitest");
  await expect(project.read("tests/Sound.test.ts")).toMatchFileSnapshot("__snapshots__/generated-test.txt");
});

test.for([
  ["vitest", "vitest/vitest.mjs", "run", "--no-isolate", "--maxWorkers=1"],
  ["jest", "jest/bin/jest.js", "--transform={}", "--runInBand", "--testRegex=test.js$"],
])("%s runs them", ([runner, binary, ...args]) => {
  const vault = `export class Vault { private constructor() {} toJSON() { return {}; } static fromJSON(json: object) { return new Vault(); } }`;
  const { project } = generate(source("typedjson.ts") + vault, runner);
  if (runner === "jest") emit(project);
  const { status, output } = node(project, `node_modules/${binary}`, ...args);
  expect(output).toContain("lost does not survive");
  expect(output).toMatch(/Tests:? +1 failed\W+(?:5 passed\W+1 skipped|1 skipped\W+5 passed)/);
  expect(status).toBe(1);
});

test("a package's tests skip what a class refuses, until the samples file has it", () => {
  const { project, run } = generate(filesIn(path.join(ROOT, "fixtures/roundtrip-package"), ""));
  expect(run.stdout).toContain("  Vault (3 tests): the constructor of `Vault` is not public");
  expect(project.read("tests/serlint-samples.ts").match(/\d+(?= tests)|(?<=\/\/ )\S+(?=: \(n\))/g)).toEqual([
    "3",
    "Vault",
    "3",
    '"fromJSON(palette)"',
    "2",
    "Digest",
  ]);
  expect(project.read("tests/Circle.test.ts")).toContain('import { Round } from "../src/index";');
  expect(project.read("tests/Signup.test.ts")).toMatch(
    /height: \(\) => 201,\s+code: \(\) => "\w{12}",\s+mail: \(\) => "\w+@/,
  );
  emit(project);
  // By itself, so that no other test has loaded the entry point for it.
  expect(runTests(project, ["Shape.test.ts"]).verdicts.Shape).toEqual(["ok name", "ok stored samples"]);
  const skip = (name: string, key: string) =>
    expect.stringMatching(`^ok ${name} \\(supply "${key}" .*# SKIP`) as string;
  const before = runTests(project);
  expect(before.verdicts).toMatchObject({
    Access: ["ok kind", skip("level", "Access"), "ok stored samples"],
    Circle: ["ok radius", "ok stored samples"],
    Digest: [skip("bytes", "Digest"), skip("stored samples", "Digest")],
    Signup: ["ok height", "ok code", "ok mail", skip("hex", "Signup.hex"), "ok stored samples"],
    Vault: [skip("pin", "Vault"), skip("lost", "Vault"), skip("stored samples", "Vault")],
  });
  expect(before.status).toBe(0);

  const samples = `import { Access, Digest, Vault } from "../src/index";
    import type { Samples } from "./serlint-suite";
    export const samples: Samples = {
      Access: [() => new Access(), (n) => Object.assign(new Access(), { kind: "ranked", level: n })],
      Digest: (n) => new Digest(new Uint8Array(20).fill(n)),
      Vault: (n) => Vault.fromJSON({ pin: n, lost: n + 1 }),
      "Signup.hex": () => "beef",
      "fromJSON(palette)": () => ({ find: (name: string) => name }),
    };`;
  regenerate(project.write({ "tests/serlint-samples.ts": samples }));
  expect(project.read("tests/serlint-samples.ts")).toBe(samples);
  expect(compile(project, { noUnusedLocals: true })).toBe("");
  const after = Object.values(runTests(project).verdicts).flat();
  expect(after.filter((verdict) => !/^ok [\w ]+$/.test(verdict))).toEqual(["not ok lost"]);

  // A reader that starts to refuse what is stored must not hide behind a skip.
  const refusing = project.read("src/values.ts").replace("!== 20", "!== 21");
  project.write({ "src/values.ts": refusing, "tests/serlint-samples.ts": "export const samples = {};" });
  expect(emitAndRun(project, "Digest").verdicts).toEqual([skip("bytes", "Digest"), "not ok stored samples"]);
});

const member = (declaration: string) =>
  `import { Expose } from "class-transformer";\nexport class Member { @Expose() id = 0; ${declaration} }`;

test("the recorded sample is kept, so a renamed key fails and a renamed member does not", () => {
  const { project } = generate(member('@Expose() nick = ""'));
  expect(emitAndRun(project, "Member").status).toBe(0);
  const sample = "tests/samples/Member.class-transformer/recorded.json";
  const recorded = project.read(sample);
  regenerate(project.write({ "src/main.ts": member('@Expose({ name: "nick" }) handle = ""') }));
  expect(emitAndRun(project, "Member").status).toBe(0);
  regenerate(project.write({ "src/main.ts": member('@Expose() handle = ""') }));
  expect(emitAndRun(project, "Member").verdicts).toEqual(["ok id", "ok handle", "not ok stored samples"]);
  expect(project.read(sample)).toBe(recorded);
});

test("what a real payload loses is listed", () => {
  const { project } = generate(source("serializr.ts"));
  project.write({ "tests/samples/Sound.serializr/real.json": { due: 5, shelf: { row: 2 } } });
  expect(emitAndRun(project, "Sound").output).toContain('real.json: shelf: was {"row":2}, and is lost');
});

test("the samples and edited tests of the first release keep working", () => {
  const released = filesIn(path.join(ROOT, "fixtures/roundtrip-released"), "tests/");
  const edited = `${released["tests/Sound.test.txt"]}// mine\n`;
  const { project, run } = generate({
    ...released,
    "src/main.ts": source("class-transformer.ts"),
    "tests/Sound.test.ts": edited,
    "tests/serlint-support.ts": released["tests/serlint-support.txt"],
  });
  expect(run.stdout).toContain("Kept tests/Sound.test.ts");
  expect(project.read("tests/Sound.test.ts")).toBe(edited);
  expect(emitAndRun(project, "Sound")).toMatchObject({ status: 0, verdicts: { length: 7 } });
  fs.rmSync(project.path("tests/Sound.test.ts"));
  regenerate(project);
  expect(emitAndRun(project, "Sound")).toMatchObject({ status: 0, verdicts: { length: 7 } });
  for (const [file, text] of Object.entries(released)) expect(project.read(file)).toBe(text);
});

test("a class is imported under the name that it is exported as", () => {
  const body = "{ n = 0; toJSON() { return { n: this.n }; } fromJSON(json: { n: number }) { this.n = json.n; } }";
  const { project } = generate(`class A ${body} class B ${body} class C ${body}\nexport { A as Z }; export default B;`);
  expect(testsOf(project).sort()).toEqual(["A.test.ts", "B.test.ts"]);
  expect(project.read("tests/A.test.ts")).toContain("import { Z } from");
  expect(project.read("tests/B.test.ts")).toContain("import { default as B } from");
});

test("a key that a dispatcher takes off is a skip, and hides no loss", () => {
  const wrapper = (name: string, field: string, written: string, read: string) => `export class ${name} {
    ${field};
    tag() { return "${name}"; }
    toJSON() { return { [this.tag()]: ${written} }; }
    static fromJSON(json: any) { const copy = new ${name}(); ${read}; return copy; }
  }`;
  const plain = (name: string) => wrapper(name, "size = 0", "this.size", "copy.size = json");
  const { project } = generate(`${["Switched", "Tabled", "Whole", "Alone"].map(plain).join("\n")}
    ${wrapper("Lossy", "size = 0; lost = 0", "[this.size]", "if (!json.length) throw new Error(); copy.size = json[0]")}
    ${wrapper("Opening", "size = 0; lost = 0", "{ size: this.size }", "copy.size = json.Opening.size")}
    export function parse(raw: any) {
      const [key] = Object.keys(raw);
      const inner = Object.values(raw)[0];
      switch (key) {
        case "Switched": return Switched.fromJSON(inner);
        case "Lossy": return Lossy.fromJSON(raw[key]);
        default: throw new Error(String(raw));
      }
    }
    const READERS: Record<string, { fromJSON(json: any): unknown }> = { Tabled };
    export function parseByTable(raw: any) {
      for (const [key, inner] of Object.entries(raw)) return READERS[key].fromJSON(inner);
    }
    export function parseWhole(raw: any) {
      const key = Object.keys(raw)[0];
      if (key === "Whole") return Whole.fromJSON(raw);
      if (key === "Opening") return Opening.fromJSON(raw);
    }`);
  const samples = `import * as all from "../src/main";
    export const samples = Object.fromEntries(["Whole", "Alone", "Lossy", "Opening"].map((name) =>
      [name, (n: number) => Object.assign(new all[name](), { size: n, lost: n + 1 })]));`;
  emit(project.write({ "tests/serlint-samples.ts": samples }));
  const skip = (name: string) => expect.stringMatching(`^ok ${name} \\(no round trip on its own.*# SKIP`) as string;
  expect(runTests(project).verdicts).toEqual({
    Switched: [skip("size"), "ok stored samples"],
    Tabled: [skip("size"), "ok stored samples"],
    Lossy: [skip("size"), "not ok lost", skip("stored samples")],
    Whole: ["not ok size", "ok stored samples"],
    Alone: ["not ok size", "ok stored samples"],
    Opening: ["ok size", "not ok lost", "ok stored samples"],
  });
});

test("one refused field does not hold up the others where none may be unset", () => {
  const { project } = generate(`export class Note {
    title!: string; size!: number; lost = 0; code!: string;
    toJSON() { return { title: this.title.toString(), size: this.size.valueOf(), code: this.code }; }
    static fromJSON(json: any) {
      if (json.code !== undefined && json.code.length !== 64) throw new Error("a code has 64 digits");
      return Object.assign(new Note(), { title: json.title, size: json.size, code: json.code });
    }
  }`);
  expect(emitAndRun(project, "Note").verdicts?.slice(0, 4)).toEqual([
    "ok title",
    "ok size",
    "not ok lost",
    expect.stringContaining("# SKIP"),
  ]);
});
