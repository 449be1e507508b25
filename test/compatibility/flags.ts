import { spawn } from "node:child_process";
import fs from "node:fs";
import { expect, onTestFinished } from "vitest";
import { runInProcess } from "../support/in-process.js";
import { BASE, BIN, FAULTY, Scratch, subclassFrom, type FileMap } from "../support/project.js";

/** Shows that a flag has its effect. It is given one spelling of the flag, and the command, which is "" for linting. */
type Proof = (flag: string, command: string) => unknown;

export const record = (members: string, name = "Note") => `/** @serializable */ export class ${name} { ${members} }\n`;
export const PAIR = `export class Pair { n = 0;
  toJSON() { return { n: this.n }; } fromJSON(json: { n: number }) { this.n = json.n; } }\n`;
const IDLE = "// serlint-disable-next-line\nexport class Idle {}\n";
const BARE = 'import { jsonObject } from "typedjson";\n@jsonObject\nexport class Lamp {\n  room: string = "";\n}\n';

const exists = (project: Scratch, file: string) => fs.existsSync(project.path(file));

function setUp(files: FileMap) {
  const project = new Scratch({ "package.json": {}, ...files });
  const run = (...args: string[]) => runInProcess(project, ...args.filter(Boolean));
  const statuses = async (...runs: string[][]) => {
    const found = [];
    for (const args of runs) found.push((await run(...args)).status);
    return found;
  };
  return { project, run, statuses };
}

/** Whether the command both reads `Ledger` and resolves the import of its base, without which it is not serializable. */
async function seesLedger(command: string, files: FileMap, ...args: string[]) {
  const sources = ["", "baseline"].includes(command)
    ? { "table.ts": BASE, "ledger.ts": subclassFrom("@table") }
    : { "table.ts": PAIR, "ledger.ts": 'import { Pair } from "@table";\nexport class Ledger extends Pair {}' };
  const { project, run } = setUp({ ...sources, ...files });
  const { status, stdout } = await run(command, ...needs(command), ...args);
  expect(status).not.toBe(2);
  const written = fs.readdirSync(project.root).filter((file) => file.startsWith("serlint."));
  return (
    exists(project, "tests/Ledger.test.ts") ||
    [stdout, ...written.map((file) => project.read(file))].join().includes("Ledger")
  );
}

const needs = (command: string) => (command === "gen-tests" ? ["--out", "tests"] : []);
const ALIASES = { compilerOptions: { paths: { "@table": ["./table.ts"] } } };

async function cacheFolders(command: string, ...args: string[]) {
  const { project, run } = setUp({ "pair.ts": PAIR });
  expect(await run(command, ...needs(command), ...args)).toMatchObject({ status: 0 });
  return ["node_modules/.cache/serlint", "elsewhere"].filter((folder) => exists(project, folder));
}

async function lockedThenBroken() {
  const tools = setUp({ "note.ts": record("a = 0; b = 0") });
  await tools.run("lock");
  tools.project.write({ "note.ts": record("a = 0") });
  return tools;
}

const fromInput: Proof = () => {
  const { project } = setUp({ "a.ts": PAIR });
  const { status, stdout } = project.run(["--stdin", "--stdin-filename", "a.ts"], { input: FAULTY });
  expect([status, stdout]).toEqual([1, expect.stringContaining("a.ts:3:3")]);
};

export const FLAG_PROOFS: Record<string, Proof | undefined> = {
  "--help": async (flag, command) => {
    const { status, stdout } = await setUp({}).run(command, flag);
    expect([status, stdout]).toEqual([0, expect.stringContaining(`Usage: serlint ${command}`)]);
  },
  "--version": async (flag) => expect((await setUp({}).run(flag)).stdout).toMatch(/^\d+\.\d+\.\d+\n$/),
  "--config": async (flag, command) => {
    const files = { "tsconfig.json": ALIASES, "other.json": { ignore: ["ledger.ts"] } };
    expect([await seesLedger(command, files), await seesLedger(command, files, flag, "other.json")]).toEqual([
      true,
      false,
    ]);
  },
  "--project": async (flag, command) => {
    const files = { "tsconfig.json": ALIASES, "other.json": {} };
    expect([await seesLedger(command, files), await seesLedger(command, files, flag, "other.json")]).toEqual([
      true,
      false,
    ]);
  },
  "--no-cache": async (flag, command) => {
    expect(await cacheFolders(command)).toEqual(["node_modules/.cache/serlint"]);
    expect(await cacheFolders(command, flag)).toEqual([]);
  },
  "--cache-location": async (flag, command) =>
    expect(await cacheFolders(command, flag, "elsewhere")).toEqual(["elsewhere"]),
  "--rule": async (flag) =>
    expect(await setUp({ "a.ts": FAULTY }).statuses([], [flag, "fixed-width-fields=warn"])).toEqual([1, 0]),
  "--against": async (flag) => {
    const { project, statuses } = setUp({ "note.ts": record("a = 0; b = 0") });
    project.commit().write({ "note.ts": record("a = 0") });
    expect(await statuses([], [flag, "HEAD"])).toEqual([0, 1]);
  },
  "--no-baseline": async (flag) =>
    expect(await setUp({ "a.ts": FAULTY }).statuses(["baseline"], [], [flag])).toEqual([0, 0, 1]),
  "--format": async (flag, command) =>
    expect(JSON.parse((await setUp({ "a.ts": FAULTY }).run(command, flag, "json")).stdout)).toMatchObject({
      version: 1,
    }),
  "--output-file": async (flag) => {
    const { project, run } = setUp({ "a.ts": FAULTY });
    expect((await run("--format", "json", flag, "report.json")).stdout).toContain("error[fixed-width-fields]");
    expect(JSON.parse(project.read("report.json"))).toMatchObject({ summary: { errors: 1 } });
  },
  "--max-warnings": async (flag) =>
    expect(await setUp({ "a.ts": IDLE }).statuses([flag, "1"], [flag, "0"])).toEqual([0, 1]),
  "--quiet": async (flag) => {
    const { run } = setUp({ "a.ts": IDLE + FAULTY });
    expect((await run()).stdout).toContain("warning[");
    expect((await run(flag)).stdout.match(/\w+(?=\[)/g)).toEqual(["error"]);
  },
  "--verbose": async (flag) => {
    const { run } = setUp({ "a.ts": 'import { B } from "absent";\n/** @fixedWidth */ class A { b!: B }' });
    expect((await run()).stderr).not.toContain("not judged: a.ts");
    expect((await run(flag)).stderr).toContain("not judged: a.ts");
  },
  "--exit-zero": async (flag) => expect(await setUp({ "a.ts": FAULTY }).statuses([], [flag])).toEqual([1, 0]),
  "--fix": async (flag) => {
    const { project, run } = setUp({ "a.ts": IDLE, "lamp.ts": BARE });
    await run(flag);
    expect([project.read("a.ts"), project.read("lamp.ts")]).toEqual(["export class Idle {}\n", BARE]);
  },
  "--unsafe-fixes": async (flag) => {
    const { project, run } = setUp({ "lamp.ts": BARE });
    await run("--fix", flag);
    expect(project.read("lamp.ts")).toContain("@jsonMember(String)");
  },
  "--diff": async (flag) => {
    const { project, run } = setUp({ "a.ts": IDLE });
    expect((await run(flag)).stdout).toContain("\n-// serlint-disable-next-line\n");
    expect(project.read("a.ts")).toBe(IDLE);
  },
  "--staged": async (flag) => {
    const { project, statuses } = setUp({});
    project.commit().write({ "a.ts": FAULTY }).git("add", "a.ts");
    project.write({ "a.ts": PAIR });
    expect(await statuses([], [flag])).toEqual([0, 1]);
  },
  "--watch": async (flag) => {
    const { project } = setUp({ "a.ts": PAIR });
    const child = spawn(process.execPath, [BIN, flag], { cwd: project.root });
    onTestFinished(() => void child.kill());
    let output = "";
    child.stdout.on("data", (chunk) => (output += chunk));
    await expect.poll(() => output, { timeout: 30_000 }).toContain("watching for changes");
    project.write({ "a.ts": FAULTY });
    await expect.poll(() => output, { timeout: 30_000 }).toContain("fixed-width-fields");
  },
  "--stdin": fromInput,
  "--stdin-filename": fromInput,
  "--hook": async (flag, command) => {
    const { project, run } = setUp({ "a.ts": PAIR });
    project.git("init");
    await run(command, flag);
    expect(project.read(".git/hooks/pre-commit")).toContain("--staged");
  },
  "--editor": async (flag, command) => {
    const { project, run } = setUp({ "a.ts": PAIR });
    await run(command, flag);
    expect(project.read(".vscode/tasks.json")).toContain("--watch");
  },
  "--prune": async (flag, command) => {
    const { project, run } = setUp({ "mended.ts": FAULTY, "kept.ts": FAULTY });
    await run(command);
    project.write({ "mended.ts": PAIR, "added.ts": FAULTY.replace("Reading", "Gauge") });
    await run(command, flag);
    expect(project.read("serlint.baseline.json").match(/\w+\.ts/g)).toEqual(["kept.ts"]);
  },
  "--check": async (flag, command) => {
    const { project, statuses } = setUp({ "note.ts": record("a = 0") });
    expect(await statuses([command], [command, flag])).toEqual([0, 0]);
    project.write({ "other.ts": record("b = 0", "Other") });
    expect(await statuses([command, flag], [command, flag])).toEqual([1, 1]);
  },
  "--accept": async (flag, command) =>
    expect(await (await lockedThenBroken()).statuses([command], [command, flag, "Note.b"], [])).toEqual([1, 0, 0]),
  "--accept-all": async (flag, command) =>
    expect(await (await lockedThenBroken()).statuses([command], [command, flag], [])).toEqual([1, 0, 0]),
  "--class": async (flag, command) => {
    const { stdout } = await setUp({ "a.ts": PAIR + FAULTY }).run(command, flag, "Pair");
    expect(stdout.match(/^\w+/gm)).toEqual(["Pair"]);
  },
  "--out": async (flag, command) => {
    const { project, run } = setUp({ "a.ts": PAIR });
    await run(command, flag, "checks");
    expect(project.read("checks/Pair.test.ts")).toContain("import { Pair }");
  },
  "--runner": async (flag, command) => {
    const { project, run } = setUp({ "a.ts": PAIR });
    await run(command, "--out", "tests", flag, "node");
    expect(project.read("tests/Pair.test.ts")).toContain('"node:test"');
  },
};
