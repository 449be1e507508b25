// interface.json lists what the first release offered, as its build printed it. Nothing may be taken off that list.
import fs from "node:fs";
import path from "node:path";
import { describe, expect, test } from "vitest";
import { lint, type Config } from "../src/index.js";
import { FLAG_PROOFS, PAIR, record } from "./compatibility/flags.js";
import { SETTING_PROOFS } from "./compatibility/settings.js";
import { callExport, compile } from "./support/execute.js";
import { fixturesOf, layOut } from "./support/fixtures.js";
import { runInProcess } from "./support/in-process.js";
import { FAULTY, ROOT, Scratch, TSCONFIG } from "./support/project.js";

interface Released {
  /** Each command's flags, as their spellings. Linting is the command "". */
  commands: Record<string, string[]>;
  formats: Record<string, string[]>;
  runners: string[];
  exitCodes: Record<"clean" | "findings" | "failure", number>;
  rules: string[];
  configurableRules: string[];
  levels: (string | number)[];
  configKeys: string[];
  optionValues: Record<string, Record<string, string[]>>;
  /** What each command line prints for the project beside the list, as `path: type`. */
  jsonFields: Record<string, string[]>;
  exports: Record<"paths" | "values" | "types", string[]>;
}

const FOLDER = path.join(ROOT, "fixtures/released-interface");
const released = JSON.parse(fs.readFileSync(path.join(FOLDER, "interface.json"), "utf8")) as Released;

function sample() {
  const project = new Scratch();
  fs.cpSync(path.join(FOLDER, "project"), project.root, { recursive: true });
  return project;
}

const diagnosticsOf = async (project: Scratch, config?: object) =>
  (await lint({ cwd: project.root, config: config as Config })).diagnostics;
const rulesIn = async (project: Scratch, config?: object) =>
  (await diagnosticsOf(project, config)).map(({ rule }) => rule);

describe.for(Object.entries(released.commands))("serlint %s", ([command, flags]) => {
  test.for(flags.flatMap((spellings) => spellings.split(" ").map((flag) => [flag, spellings.split(" ")[0]])))(
    "%s",
    async ([flag, name]) => void (await FLAG_PROOFS[name]!(flag, command)),
  );
});

test("init writes a configuration that is then accepted", async () => {
  const project = sample();
  expect(await runInProcess(project, "init")).toMatchObject({ status: 0 });
  expect(fs.readdirSync(project.root).filter((file) => file.includes("serlint"))).toHaveLength(1);
  expect(await runInProcess(project)).toMatchObject({ status: 1 });
});

test("exit codes", () => {
  const project = new Scratch({ "sound.ts": PAIR, "faulty.ts": FAULTY });
  const [clean, findings, failure] = ["sound.ts", "faulty.ts", "absent.ts"].map((file) => project.run([file]).status);
  expect({ clean, findings, failure }).toEqual(released.exitCodes);
});

const FORMAT_SIGNS: Record<string, RegExp> = {
  stylish: /^error\[no-base-member-access\]: .+\n --> ledger\.ts:5:33$/m,
  json: /^\{\s*"version": 1,/,
  sarif: /"version": "2\.1\.0"/,
  github: /^::error title=serlint \(no-base-member-access\),file=ledger\.ts,line=5,endLine=5,col=33,endColumn=37::/m,
  gitlab: /"check_name": "no-base-member-access"/,
  junit: /<testcase name="no-base-member-access at 5:33" classname="ledger\.ts"/,
  compact: /ledger\.ts: line 5, col 33, Error - .+ \(no-base-member-access\)$/m,
  tree: /^└─ Savings \(account\.ts:10\)$/m,
  mermaid: /^classDiagram\n[^]*\["Savings"\]/,
};

test.for(
  Object.entries(released.formats).flatMap(([command, names]) =>
    names.map((name) => `${command} --format ${name}`.trim()),
  ),
)("%s", async (line) => {
  const args = line.split(" ");
  const sign = FORMAT_SIGNS[args.at(-1)!];
  expect(sign.test((await runInProcess(sample(), ...args)).stdout)).toBe(true);
});

test.for(released.runners)("gen-tests --runner %s", async (runner) => {
  const project = new Scratch({ "a.ts": PAIR });
  expect(await runInProcess(project, "gen-tests", "--out", "tests", "--runner", runner)).toMatchObject({ status: 0 });
  expect(project.read("tests/Pair.test.ts")).toMatch(new RegExp(`from "@?${runner}`));
});

function fieldsOf(value: unknown, at = ""): string[] {
  if (Array.isArray(value)) return value.flatMap((item) => fieldsOf(item, `${at}[]`));
  if (typeof value !== "object" || value === null) return [`${at}: ${typeof value}`];
  return Object.entries(value).flatMap(([key, inner]) => fieldsOf(inner, at ? `${at}.${key}` : key));
}

/** The one exception: GitHub's upload computes that SARIF fingerprint itself, and warns of any other value under its name. */
const RENAMED = ["primaryLocationLineHash", "serlintFinding/v1"] as const;

test.for(Object.entries(released.jsonFields))("the fields of %s", async ([line, fields]) => {
  const project = sample();
  await runInProcess(project, "baseline", "account.ts");
  const found = fieldsOf(JSON.parse((await runInProcess(project, ...line.split(" "))).stdout));
  expect(fields.filter((field) => !found.includes(field.replace(...RENAMED)))).toEqual([]);
});

const fixtures = [...fixturesOf("rules"), ...fixturesOf("libraries")];

async function projectBreaking(rule: string) {
  if (rule === "parse-error") return new Scratch({ "a.ts": `${FAULTY}class {{` });
  if (rule === "unused-suppression") return new Scratch({ "a.ts": `// serlint-disable-next-line\n${PAIR}` });
  if (rule === "no-breaking-change") {
    const project = new Scratch({ "a.ts": record("a = 0; b = 0") });
    await project.lock();
    return project.write({ "a.ts": record("a = 0") });
  }
  const isApt = ({ files, expected }: (typeof fixtures)[number]) =>
    Object.keys(files).every((file) => !file.includes("serlint")) &&
    expected.some((entry) => entry.endsWith(` ${rule}`));
  return layOut(fixtures.find(isApt)!);
}

test.for(released.rules)("the rule %s", async (rule) => {
  const project = await projectBreaking(rule);
  expect((await runInProcess(project, "rules")).stdout).toMatch(new RegExp(`^${rule} `, "m"));
  expect(await runInProcess(project, "explain", rule)).toMatchObject({
    status: 0,
    stdout: expect.stringContaining(rule) as string,
  });
  expect(await rulesIn(project)).toContain(rule);
  if (released.configurableRules.includes(rule))
    expect(await rulesIn(project, { rules: { [rule]: "off" } })).not.toContain(rule);
});

test.for(released.configKeys)("the setting %s", async (key) => {
  const { source, config, before, after } = SETTING_PROOFS[key]!;
  const project = new Scratch({ "tsconfig.json": TSCONFIG, "a.ts": source, "b.ts": PAIR });
  expect(await rulesIn(project)).toEqual(before);
  expect(await rulesIn(project.write({ ".serlintrc.json": config }))).toEqual(after);
});

test.for(released.levels)("the level %s", async (level) => {
  const severities = { off: [], 0: [], warn: ["warning"], 1: ["warning"], error: ["error"], 2: ["error"] }[level];
  const found = await diagnosticsOf(new Scratch({ "a.ts": FAULTY }), { rules: { "fixed-width-fields": level } });
  expect(found.map(({ severity }) => severity)).toEqual(severities);
});

test.for(Object.entries(released.optionValues))(
  "every value of the options of %s is accepted",
  async ([rule, options]) => {
    const project = new Scratch({ "a.ts": PAIR });
    for (const [option, values] of Object.entries(options))
      for (const value of values)
        expect(await rulesIn(project, { rules: { [rule]: ["error", { [option]: value }] } })).toEqual([]);
  },
);

test("the built package's exports", () => {
  const { paths, values, types } = released.exports;
  const project = new Scratch({
    "package.json": { type: "module" },
    "tsconfig.json": { compilerOptions: { strict: true, module: "NodeNext", skipLibCheck: true, types: [] } },
    "src/reading.ts": FAULTY,
    "main.ts": `import { ${values.join(", ")} } from "serlint";
      export type { ${types.join(", ")} } from "serlint";
      export async function errors() {
        for (const path of ${JSON.stringify(paths)}) import.meta.resolve("serlint" + path.slice(1));
        const { summary } = await lint({ cwd: ".", paths: ["src"], config: defineConfig({ ignore: [] }) });
        return String(summary.errors);
      }`,
  }).link("node_modules/serlint", ROOT);
  expect(compile(project)).toBe("");
  expect(callExport(project, "main", "errors")).toEqual({ status: 0, stdout: "1", failure: undefined });
});
