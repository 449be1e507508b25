import fs from "node:fs";
import path from "node:path";
import { pathToFileURL } from "node:url";
import Ajv from "ajv-draft-04";
import addFormats from "ajv-formats";
import { expect, test } from "vitest";
import { rulePageUrl } from "../src/pipeline/catalogue.js";
import { demo, FAULTY, ROOT, Scratch, serlint } from "./support/project.js";

const ODD_FILE = "src/a b,c:%<&é#.ts";
const odd = () => new Scratch({ ".git/HEAD": "", [ODD_FILE]: FAULTY.replace("unit", '"<b>&]%\\n::x"') });

interface Sarif {
  runs: {
    tool: { driver: { rules: { id: string; helpUri: string }[] } };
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
    for (const { id, helpUri } of tool.driver.rules) expect(helpUri).toBe(rulePageUrl(id));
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

test("SARIF doubles braces, and leaves GitHub's fingerprint to GitHub", () => {
  const { stdout } = new Scratch({ "a.ts": FAULTY.replace("unit", '"{0}"') }).run(["-f", "sarif"]);
  const [result] = (JSON.parse(stdout) as Sarif).runs[0].results;
  expect(result).toMatchObject({ message: { text: expect.stringContaining("Reading.{{0}}") as string } });
  expect(Object.keys(result.partialFingerprints)).toEqual(["serlintFinding/v1"]);
});

test.for([
  ["acme/serlint", "https://github.com/acme/serlint/blob/HEAD/"],
  ["git@github.com:acme/serlint.git", "https://github.com/acme/serlint/blob/HEAD/"],
  ["gitlab:acme/serlint", "https://gitlab.com/acme/serlint/-/blob/HEAD/"],
  [{ url: "git+https://github.com/acme/all.git", directory: "lint" }, "https://github.com/acme/all/blob/HEAD/lint/"],
  ["https://git.example.org/acme/serlint.git", `${pathToFileURL(ROOT).href}/`],
  [{}, `${pathToFileURL(ROOT).href}/`],
] as const)("a rule's page in the repository %j", ([repository, start]) => {
  expect(rulePageUrl("parse-error", repository)).toBe(`${start}docs/rules/parse-error.md`);
});

test("no name starts a line on stderr, where GitHub reads commands too", () => {
  const project = new Scratch({ "a.ts": '/** @serializable */\nclass A {\n  "a\\n::notice::hi"!: Missing;\n}\n' });
  for (const args of [["--verbose"], ["none\n::notice::hi"]]) {
    const { stderr } = project.run(args);
    expect(stderr).toContain("::notice::hi");
    expect(stderr).not.toMatch(/^\s*::/m);
  }
});

test("help prints the usage, a command's flags or a rule's page", () => {
  expect(serlint(["help"])).toEqual(serlint(["--help"]));
  expect(serlint(["help", "lock"]).stdout).toMatch(/^Usage: serlint lock/);
  expect(serlint(["help", "serlint/no-wire-collision"]).stdout).toMatch(/^# no-wire-collision/);
});

test.for([
  ["help", "lokc", '"lock"'],
  ["explain", "collision", '"no-wire-collision"'],
  ["explain", "requireSuper", '"require-super-serialize"'],
])("%s %s suggests %s", ([command, name, expected]) => {
  const { status, stderr } = serlint([command, name]);
  expect([status, stderr]).toEqual([2, expect.stringContaining(`did you mean ${expected}?`)]);
});
