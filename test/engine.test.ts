import { expect, test } from "vitest";
import type { Rule } from "../src/engine/rule.js";
import { runRules } from "../src/engine/run.js";
import { loadModel } from "../src/pipeline/model.js";
import { rules } from "../rules/index.js";
import { openWorkspace } from "../src/pipeline/workspace.js";
import { FAULTY, Scratch } from "./support/project.js";

const inRecord = (body: string) => new Scratch({ "a.ts": `/** @fixedWidth */\nclass A {\n${body}\n}` }).findings();

test.for<[string, string, string[]]>([
  ["next line", '// serlint-disable-next-line\na = "";\nb = "";', ["a.ts:5 fixed-width-fields"]],
  ["same line, with a reason", 'a = ""; // serlint-disable-line fixed-width-fields -- padded, always', []],
  ["a block", '/* serlint-disable */\na = "";\n/* serlint-enable */\nb = "";', ["a.ts:6 fixed-width-fields"]],
  ["above decorators", '// serlint-disable-next-line\n@one\n@two\na = "";', []],
  ["inside a string", 'a = "// serlint-disable-line";', ["a.ts:3 fixed-width-fields"]],
  ["nothing to suppress", "a = 0; // serlint-disable-line", ["a.ts:3 unused-suppression"]],
  [
    "one idle rule",
    'a = ""; // serlint-disable-line fixed-width-fields, no-wire-collision',
    ["a.ts:3 unused-suppression"],
  ],
  [
    "an unknown rule",
    'a = ""; // serlint-disable-line fixed-width',
    ["a.ts:3 fixed-width-fields", "a.ts:3 unused-suppression"],
  ],
])("suppression: %s", async ([, body, expected]) => {
  expect(await inRecord(body)).toEqual(expected);
});

test("one fault gives one finding, from the first rule that is on", async () => {
  const project = new Scratch({ "a.ts": "/** @fixedWidth @serializable */\nclass A { tags = new Set<string>() }" });
  expect(await project.findings()).toEqual(["a.ts:2 fixed-width-fields"]);
  expect(await project.findings([], { rules: { "fixed-width-fields": "off" } })).toEqual([
    "a.ts:2 no-unserializable-member",
  ]);
});

test("a rule that throws on one class leaves the other findings", async () => {
  const workspace = await openWorkspace({ cwd: new Scratch({ "a.ts": `${FAULTY}class Odd {}` }).root, paths: [] });
  const brittle: Rule = {
    id: "brittle",
    summary: "",
    check(cls) {
      if (cls.name === "Odd") throw new Error("snapped");
    },
  };
  const result = runRules({ ...workspace, model: await loadModel(workspace), rules: [brittle, ...rules], breaks: [] });
  expect(result.crashes).toMatchObject([{ rule: "brittle", cls: { name: "Odd" }, cause: "snapped" }]);
  expect(result.problems).toMatchObject([{ rule: "fixed-width-fields" }]);
});
