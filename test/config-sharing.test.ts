import { spawn } from "node:child_process";
import fs from "node:fs";
import { describe, expect, onTestFinished, test } from "vitest";
import { END_LINE } from "../src/cli/editor-task.js";
import { Session } from "../src/eslint/session.js";
import { lint } from "../src/index.js";
import { lintStaged } from "../src/pipeline/staged.js";
import { BIN, FAULTY, Scratch, type FileMap } from "./support/project.js";

const RULE = "fixed-width-fields";
const at = (level: unknown) => ({ rules: { [RULE]: level } });
const PACKET = 'class Packet {}\nexport class Login extends Packet { name = "" }';
const PACKED = `export class Table {
  rows: string[] = [];
  pack(out: string[]) { for (const row of this.rows) out.push("|" + row); }
}`;
const packedSubclass = (specifier: string) => `import { Table } from "${specifier}";
export class Ledger extends Table {
  override pack(out: string[]) { out.push(...this.rows); }
}`;
const WIRED = `declare function Packet(...args: unknown[]): void;
declare function Wire(...args: unknown[]): void;
@Packet export class Login { @Wire seen = new Map<string, number>(); }`;
const WIRE = { libraries: [{ name: "wire", markers: ["Packet"], members: ["Wire"] }] };

async function graded(project: Scratch, cwd = ".", config?: string) {
  const { diagnostics } = await lint({ cwd: project.path(cwd), config });
  return diagnostics.map(({ file, severity }) => `${file} ${severity}`);
}

describe("extends", () => {
  test("a later file wins, lists are joined, and a bare level keeps the options", async () => {
    const project = new Scratch({
      ".serlintrc.json": { extends: ["./one.json", "./two.yaml"], ignore: ["c.ts"] },
      "one.json": { ...at(["error", { bases: ["Packet"] }]), ignore: ["b.ts"] },
      "two.yaml": `rules: { ${RULE}: warn }`,
      ...{ "a.ts": PACKET, "b.ts": PACKET, "c.ts": PACKET },
    });
    expect(await graded(project)).toEqual(["a.ts warning"]);
  });

  test.for<[string, object]>([
    ["@acme/style", { main: "base.json" }],
    ["@acme/style/base.json", {}],
    ["@acme/style/strict", { exports: { "./strict": "./base.json" } }],
    ["@acme/style", { exports: { import: "./base.json" } }],
  ])("%s is found in a package with %j, and its globs are the user's", async ([entry, manifest]) => {
    const project = new Scratch({
      ".serlintrc.json": { extends: entry },
      "node_modules/@acme/style/package.json": { name: "@acme/style", ...manifest },
      "node_modules/@acme/style/base.json": { ...at("warn"), ignore: ["old"] },
      ...{ "a.ts": FAULTY, "old/b.ts": FAULTY },
    });
    expect(await graded(project)).toEqual(["a.ts warning"]);
  });

  test("the globs of a file in a folder above keep their meaning", async () => {
    const project = new Scratch({
      "base.json": { ignore: ["**/*.spec.ts", "b.ts"], overrides: [{ files: ["lib/old"], ...at("warn") }] },
      "lib/.serlintrc.json": { extends: "../base.json" },
      ...{ "lib/a.spec.ts": FAULTY, "lib/b.ts": FAULTY, "lib/old/c.ts": FAULTY },
    });
    expect(await graded(project, "lib")).toEqual(["b.ts error", "old/c.ts warning"]);
  });

  test.for<[unknown, string]>([
    ["./none.json", '.serlintrc.json: extends "./none.json", which does not exist'],
    ["./", "which is a folder"],
    ["absent", "the package absent is not installed"],
    ["./loop.json", "circle: .serlintrc.json -> loop.json -> .serlintrc.json"],
    ["./typo.json", 'typo.json: unknown key "rule"'],
    [3, "extends: expected a path, a package or a list of them"],
  ])("%j is refused", async ([entry, message]) => {
    const project = new Scratch({
      ".serlintrc.json": { extends: entry },
      "loop.json": { extends: "./.serlintrc.json" },
      "typo.json": { rule: {} },
      "a.ts": FAULTY,
    });
    await expect(project.findings()).rejects.toThrow(message);
  });
});

describe("a configuration per package", () => {
  const MONOREPO = { "package.json": {}, ".serlintrc.json": at("warn"), "a/a.ts": FAULTY, "b/b.ts": FAULTY };

  test("the nearest holds alone, wherever the run starts, unless one is named", async () => {
    const project = new Scratch({ ...MONOREPO, "a/package.json": { serlint: {} } });
    expect(await graded(project)).toEqual(["a/a.ts error", "b/b.ts warning"]);
    expect(await graded(project, "a")).toEqual(["a.ts error"]);
    expect(await graded(project, ".", ".serlintrc.json")).toEqual(["a/a.ts warning", "b/b.ts warning"]);
  });

  test("a note names those that differ from the working folder's", () => {
    const project = new Scratch({
      ...MONOREPO,
      "a/.serlintrc.json": { ignore: ["a.ts"] },
      "b/.serlintrc.json": { extends: "../.serlintrc.json" },
    });
    expect(project.run([]).stderr).toContain("in place of .serlintrc.json: a/.serlintrc.json; --config");
  });

  test("a broken one stops only a run that reports on its folder", async () => {
    const project = new Scratch({ ...MONOREPO, "a/.serlintrc.json": "{ half" });
    await expect(project.findings()).rejects.toMatchObject({
      message: expect.stringContaining("a/.serlintrc.json: ") as string,
      help: expect.stringContaining("--config") as string,
    });
    expect(await project.findings(["b"])).toEqual([`b/b.ts:3 ${RULE}`]);
    expect(await graded(project.write({ ".serlintrc.json": { ignore: ["a"] } }))).toEqual(["b/b.ts error"]);
  });

  test("methods and libraries hold in their package and in its bases, and nowhere else", async () => {
    const project = new Scratch({
      "package.json": {},
      "a/.serlintrc.json": { ...WIRE, methods: [{ write: "pack" }] },
      ...{ "shared/table.ts": PACKED, "a/ledger.ts": packedSubclass("../shared/table"), "a/login.ts": WIRED },
      ...{ "b/table.ts": PACKED, "b/ledger.ts": packedSubclass("./table"), "b/login.ts": WIRED },
    });
    expect(await graded(project)).toEqual(["a/ledger.ts error", "a/login.ts error"]);
    expect(await graded(project, "a")).toEqual(["ledger.ts error", "login.ts error"]);
  });
});

test("--print-config shows what holds for a file", () => {
  const project = new Scratch({
    "base.json": { ...at(["error", { bases: ["Packet"] }]), ignore: ["**/*.spec.ts"] },
    "lib/.serlintrc.json": { extends: "../base.json", overrides: [{ files: ["*.ts"], ...at("warn") }] },
    "lib/a.spec.ts": FAULTY,
  });
  expect(
    JSON.parse(project.run(["--print-config", "lib/a.spec.ts", "--rule", "no-wire-collision=off"]).stdout),
  ).toMatchObject({
    ...{ ignored: true, configFile: "lib/.serlintrc.json", extends: ["base.json"], ignore: ["../**/*.spec.ts"] },
    rules: {
      [RULE]: { level: "warn", options: { bases: ["Packet"] } },
      "no-wire-collision": { level: "off" },
      "no-base-member-access": { level: "graded" },
    },
  });
  const { status, stderr } = project.run(["--print-config", "none.ts"]);
  expect([status, stderr]).toEqual([2, expect.stringContaining("none.ts does not exist")]);
});

describe("a nested or extended configuration that changes", () => {
  const START = { "package.json": {}, ".gitignore": "node_modules", "base.json": at("warn"), "lib/a.ts": FAULTY };
  const STEPS: [FileMap, string[]][] = [
    [{}, ["error"]],
    [{ "lib/.serlintrc.json": { extends: "../base.json" } }, ["warning"]],
    [{ "base.json": at("off") }, []],
    [{ "lib/.serlintrc.json": { extends: "../base.json", ...at("error") } }, ["error"]],
  ];
  const gradesIn = (output: string) => output.match(/(?:error|warning)(?=\[)/g) ?? [];

  test("is seen by a cached run", () => {
    const project = new Scratch({ ...START, "node_modules/.keep": "" });
    for (const [files, grades] of STEPS) expect(gradesIn(project.write(files).run([]).stdout)).toEqual(grades);
    expect(fs.readdirSync(project.path("node_modules/.cache/serlint"))).not.toEqual([]);
  });

  test("is seen by the ESLint plugin, which also describes the classes again", async () => {
    const project = new Scratch({ ...START, "lib/login.ts": WIRED });
    const session = new Session({ isSpent: false, spend: (work) => work() });
    const ask = async (file: string) =>
      (await session.answer({ cwd: project.root, file, text: project.read(file) })).messages.map((m) => m.severity);
    for (const [files, grades] of STEPS) {
      project.write(files);
      expect(await ask("lib/a.ts")).toEqual(grades);
    }
    expect(await ask("lib/login.ts")).toEqual([]);
    project.write({ "base.json": WIRE });
    expect(await ask("lib/login.ts")).toEqual(["error"]);
  });

  test("counts for --staged once it is staged", async () => {
    const project = new Scratch({ ...START, "lib/.serlintrc.json": {} }).commit();
    const run = async () => {
      const { outcome, workspace } = await lintStaged(
        { cwd: project.root, paths: ["lib/a.ts"] },
        { usesBaseline: true },
      );
      return { grades: outcome.report.diagnostics.map(({ severity }) => severity), notes: workspace.notes.join() };
    };
    let before = ["error"];
    for (const [files, grades] of STEPS) {
      project.write(files);
      expect((await run()).grades).toEqual(before);
      project.git("add", "--all");
      expect((await run()).grades).toEqual((before = grades));
    }
    project.write({ "base.json": {} });
    expect((await run()).notes).toContain("base.json has changes that are not staged");
  });

  test("is seen by --watch", async () => {
    const project = new Scratch(START);
    const child = spawn(process.execPath, [BIN, "--watch"], {
      cwd: project.root,
      env: { ...process.env, NO_COLOR: "1", FORCE_COLOR: undefined },
    });
    onTestFinished(() => void child.kill());
    let output = "";
    child.stdout.on("data", (chunk) => (output += chunk));
    const lastRun = () => (output.includes(END_LINE) ? gradesIn(output.split(END_LINE).at(-2)!) : undefined);
    for (const [files, grades] of STEPS) {
      project.write(files);
      await expect.poll(lastRun, { timeout: 30_000 }).toEqual(grades);
    }
  });
});
