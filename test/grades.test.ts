import { expect, onTestFinished, test } from "vitest";
import { rules } from "../rules/index.js";
import type { Level, Rule } from "../src/engine/rule.js";
import type { Config } from "../src/index.js";
import { formatContext, present } from "../src/cli/output.js";
import { Terminal } from "../src/cli/terminal.js";
import { sarif } from "../src/formatters/sarif.js";
import { lintWorkspace } from "../src/pipeline/lint.js";
import { openWorkspace } from "../src/pipeline/workspace.js";
import { Scratch } from "./support/project.js";

const ID = "no-wire-collision";

/** Lints with a rule that gives each class one finding per letter of its name: `W` is graded, `E` is not. */
async function graded(source: string, config: Config = {}, levels?: Record<string, Level>, omitsGraded?: boolean) {
  const rule = rules.find(({ id }) => id === ID)!;
  const original = { ...rule };
  onTestFinished(() => void Object.assign(rule, original));
  Object.assign(rule, {
    check({ name, span }, { report }) {
      for (const letter of name)
        report({ span, message: "m", help: "h", grade: letter === "W" ? "warning" : undefined });
    },
  } satisfies Partial<Rule>);
  // Rules see only the files that concern serialization.
  const project = new Scratch({ "a.ts": `import "class-transformer";\n${source}` });
  const workspace = await openWorkspace({ cwd: project.root, paths: [], config, levels });
  const outcome = await lintWorkspace(workspace, { usesBaseline: false, omitsGraded });
  return { workspace, outcome, severities: outcome.problems.map(({ severity }) => severity) };
}

const BOTH = "class W {} class E {}";

test.for<[string, Config, Record<string, Level>, string[]]>([
  ["no level", {}, {}, ["warning", "error"]],
  ["error", { rules: { [ID]: "error" } }, {}, ["error", "error"]],
  ["warn", { rules: { [ID]: "warn" } }, {}, ["warning", "warning"]],
  ["an override", { overrides: [{ files: ["a.ts"], rules: { [ID]: "error" } }] }, {}, ["error", "error"]],
  ["an override elsewhere", { overrides: [{ files: ["b.ts"], rules: { [ID]: "error" } }] }, {}, ["warning", "error"]],
  ["--rule", {}, { [ID]: "error" }, ["error", "error"]],
])("grades under %s", async ([, config, levels, expected]) => {
  expect((await graded(BOTH, config, levels)).severities).toEqual(expected);
});

test("a fault that is seen with both grades is an error", async () => {
  expect((await graded("class WEW {}")).severities).toEqual(["error"]);
});

test("quiet fixes are planned from the errors alone", async () => {
  expect((await graded(BOTH, {}, {}, true)).severities).toEqual(["error"]);
});

test("a graded warning is one for SARIF, --quiet and --max-warnings", async () => {
  const { workspace, outcome } = await graded("class W {}");
  const terminal = new Terminal();
  let printed = "";
  terminal.print = terminal.printAside = (text) => void (printed += text);
  expect(JSON.parse(sarif(outcome.report, formatContext(workspace, terminal)))).toMatchObject({
    runs: [{ results: [{ level: "warning" }] }],
  });
  expect(present(workspace, outcome, { format: "stylish", quiet: true }, terminal)).toBe(0);
  expect(printed).not.toContain(ID);
  expect(present(workspace, outcome, { format: "stylish", maxWarnings: 0 }, terminal)).toBe(1);
  expect(printed).toContain(ID);
});

test("init sets no level, which would defeat the grades", () => {
  const project = new Scratch({ "a.ts": "" });
  project.run(["init"]);
  expect((JSON.parse(project.read(".serlintrc.json")) as Config).rules).toEqual({});
});
