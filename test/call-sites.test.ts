import { expect, test } from "vitest";
import type { Rule } from "../src/engine/rule.js";
import { runRules } from "../src/engine/run.js";
import type { Config } from "../src/index.js";
import { Baseline } from "../src/pipeline/baseline.js";
import { outcomeOf } from "../src/pipeline/lint.js";
import { loadModel } from "../src/pipeline/model.js";
import { openWorkspace } from "../src/pipeline/workspace.js";
import { Scratch } from "./support/project.js";

const HEAD = 'import { plainToInstance } from "class-transformer";\nimport { A } from "./a";\n';
const CALL = "plainToInstance(A, {});";
const FILES = { "a.ts": "export class A {}", "b.ts": HEAD + CALL, "c.ts": HEAD + CALL };

/** It borrows a real rule's id, so that a configuration can name it. */
const onCalls: Rule<{ allow?: string[] }> = {
  id: "no-unserializable-member",
  summary: "",
  checkProject({ model, optionsFor, report, skip }) {
    for (const { span } of model.calls) {
      if (optionsFor(span.file).allow) skip(span, { cause: "unknown source", reason: "allowed" });
      else report({ span, message: "called", help: "" });
    }
  },
};

async function run({ root }: Scratch, config: Config = {}, rule: Rule = onCalls) {
  const workspace = await openWorkspace({ cwd: root, paths: [], config });
  const model = await loadModel(workspace);
  const result = runRules({ ...workspace, model, rules: [rule], breaks: [] });
  const outcome = outcomeOf(workspace, { ...result, model });
  return {
    ...outcome,
    workspace,
    found: outcome.report.diagnostics.map(({ file, severity }) => `${file} ${severity}`),
  };
}

test("a comment suppresses a finding outside any class", async () => {
  const project = new Scratch({ ...FILES, "b.ts": `${HEAD}${CALL} // serlint-disable-line ${onCalls.id}` });
  expect((await run(project)).found).toEqual(["c.ts error"]);
});

test("overrides set the level and options of a call's file", async () => {
  const { found, doubts } = await run(new Scratch(FILES), {
    overrides: [
      { files: ["b.ts"], rules: { [onCalls.id]: "warn" } },
      { files: ["c.ts"], rules: { [onCalls.id]: ["error", { allow: ["A"] }] } },
    ],
  });
  expect(found).toEqual(["b.ts warning"]);
  expect(doubts).toContainEqual({ cause: "unknown source", text: "c.ts:3:1: allowed" });
});

test("the baseline holds calls that move, and lets a new one through", async () => {
  const project = new Scratch(FILES);
  const before = await run(project);
  const text = (await Baseline.open(before.workspace)).withFindings(before.model, before.problems);
  project.write({ "serlint.baseline.json": text, "b.ts": `${HEAD}\n${CALL}\n${CALL}` });
  const { workspace, model, problems } = await run(project);
  expect((await Baseline.open(workspace)).apply(model, problems)).toMatchObject({
    fresh: [{ span: { file: project.path("b.ts"), line: 5 } }],
    stale: 0,
  });
});

test("a crash is reported, unless the rule is off", async () => {
  const brittle: Rule = {
    ...onCalls,
    checkProject() {
      throw new Error("snapped");
    },
  };
  const project = new Scratch(FILES);
  expect((await run(project, {}, brittle)).crashes).toEqual([`the rule ${brittle.id} failed: snapped`]);
  expect((await run(project, { rules: { [brittle.id]: "off" } }, brittle)).crashes).toEqual([]);
});
