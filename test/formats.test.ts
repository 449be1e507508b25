import fs from "node:fs";
import path from "node:path";
import Ajv from "ajv-draft-04";
import addFormats from "ajv-formats";
import { expect, test } from "vitest";
import { demo, FAULTY, ROOT, Scratch } from "./support/project.js";

const ODD_FILE = "src/a b,c:%<&é#.ts";
const odd = () => new Scratch({ ".git/HEAD": "", [ODD_FILE]: FAULTY.replace("unit", '"<b>&]%\\n::x"') });

interface Sarif {
  runs: {
    tool: { driver: { rules: { id: string }[] } };
    results: { ruleId: string; ruleIndex: number; partialFingerprints: object }[];
  }[];
}

test("SARIF is valid, and has what GitHub requires", () => {
  const schema = fs.readFileSync(
    path.join(ROOT, "node_modules/@microsoft/jest-sarif/lib/schemas/sarif-2.1.0-rtm.5.json"),
    "utf8",
  );
  const ajv = new Ajv.default({ strict: false, unicodeRegExp: false });
  addFormats.default(ajv);
  const validate = ajv.compile(JSON.parse(schema) as object);
  const text = { text: expect.stringMatching(/./) as string };
  for (const project of [demo().write({ "broken.ts": "class {{" }), odd()]) {
    const log = JSON.parse(project.run(["--format", "sarif"]).stdout) as Sarif;
    expect(validate(log), JSON.stringify(validate.errors)).toBe(true);
    const [{ tool, results }] = log.runs;
    for (const rule of tool.driver.rules)
      expect(rule).toMatchObject({ shortDescription: text, fullDescription: text, help: text });
    for (const { ruleId, ruleIndex } of results) expect(tool.driver.rules[ruleIndex].id).toBe(ruleId);
    expect(new Set(results.map(({ partialFingerprints }) => JSON.stringify(partialFingerprints))).size).toBe(
      results.length,
    );
  }
});

test.for([
  ["sarif", '"uri": "src/a%20b%2Cc%3A%25%3C%26%C3%A9%23.ts"'],
  ["github", "file=src/a b%2Cc%3A%25<&é#.ts,line=3"],
  ["github", "`Reading.<b>&]%25%0A::x`"],
  ["gitlab", `"path": "${ODD_FILE}"`],
  ["junit", 'message="`Reading.&lt;b&gt;&amp;]%␊::x`'],
  ["compact", "`Reading.<b>&]%␊::x`"],
])("%s escapes odd names, from a subfolder too", ([format, expected]) => {
  expect(odd().run(["--format", format], { cwd: "src" }).stdout).toContain(expected);
});

test("fingerprints survive moved lines", () => {
  const fingerprintOf = (text: string) =>
    /"fingerprint": "(\w+)"/.exec(new Scratch({ "a.ts": text }).run(["-f", "gitlab"]).stdout)![1];
  expect(fingerprintOf(`\n\n${FAULTY}`)).toBe(fingerprintOf(FAULTY));
});

test("--output-file writes the format, and prints the readable report", () => {
  const project = new Scratch({ "a.ts": FAULTY });
  const run = project.run(["--format", "json", "--output-file", "reports/lint.json"]);
  expect([run.status, run.stdout]).toEqual([1, project.run([]).stdout]);
  expect(project.read("reports/lint.json")).toBe(project.run(["--format", "json"]).stdout);
});
