import { spawnSync } from "node:child_process";
import { ESLint, type Linter } from "eslint";
import { ESLint as ESLint9 } from "eslint-9";
import tseslint from "typescript-eslint";
import { describe, expect, test, vi } from "vitest";
import { rules } from "../rules/index.js";
import plugin from "../src/eslint/index.js";
import { Session } from "../src/eslint/session.js";
import { lint } from "../src/index.js";
import { Model, type ProjectFacts } from "../src/model/model.js";
import { LastModel } from "../src/pipeline/last-model.js";
import { findProblems, type Findings } from "../src/pipeline/lint.js";
import { rulePageUrl } from "../src/pipeline/rule-page.js";
import { BASE, demo, documented, FAULTY, ROOT, Scratch, subclassFrom, TSCONFIG } from "./support/project.js";

vi.mock("../src/pipeline/lint.js", { spy: true });

const ENGINES = [ESLint9 as unknown as typeof ESLint, ESLint];
const PARSER: Linter.Config = { files: ["**/*.ts"], languageOptions: { parser: tseslint.parser } };
const IDLE = "// serlint-disable-next-line no-wire-collision\nexport class Idle {}\n";
const LEDGER = { "package.json": {}, "table.ts": BASE, "ledger.ts": subclassFrom("./table.js") };
const SCORE = `import { jsonMember, jsonObject } from "typedjson";
@jsonObject
export class Score {
  @jsonMember(Number) points = 0;
  tags: string[] = [];
}
`;

const listed = (results: ESLint.LintResult[]) =>
  results.flatMap(({ messages }) => messages.map(({ line, ruleId, severity }) => `${line} ${ruleId} ${severity}`));

test("there is a rule for each of serlint's, with a link to its page", () => {
  for (const { id } of rules) expect(plugin.rules[id].meta?.docs?.url).toBe(rulePageUrl(id));
});

describe.each(ENGINES.map((Engine) => [Engine.version, Engine] as const))("ESLint %s", (version, Engine) => {
  const open = ({ root }: Scratch, ...more: Linter.Config[]) =>
    new Engine({ cwd: root, overrideConfigFile: true, overrideConfig: [PARSER, plugin.configs.recommended, ...more] });

  test("gives the command's findings, at their places and severities", async () => {
    const project = demo().write({ "idle.ts": IDLE, "marked.ts": `\ufeff${FAULTY.replaceAll("\n", "\r\n")}` });
    const { diagnostics, summary } = await lint({ cwd: project.root });
    expect(Math.min(summary.errors, summary.warnings)).toBeGreaterThan(0);
    const results = await open(project).lintFiles(["."]);
    const found = results.flatMap(({ filePath, messages }) =>
      messages.map((m) => [filePath, m.line, m.column, m.endLine, m.endColumn, m.ruleId, m.severity].join()),
    );
    const expected = diagnostics.map((d) => {
      const named = d.severity === "error" ? [`serlint/${d.rule}`, 2] : [`serlint-warn/${d.rule}`, 1];
      return [project.path(d.file), d.line, d.column, d.endLine, d.endColumn, ...named].join();
    });
    expect(found.sort()).toEqual(expected.sort());
  });

  test("lints unsaved text within its project, and forgets it afterwards", async () => {
    const eslint = open(new Scratch(LEDGER));
    const fault = ["3 serlint/no-base-member-access 2"];
    expect(listed(await eslint.lintText("export class Ledger {}", { filePath: "ledger.ts" }))).toEqual([]);
    expect(listed(await eslint.lintText(LEDGER["ledger.ts"], { filePath: "new.ts" }))).toEqual(fault);
    expect(listed(await eslint.lintText("export class Table {}", { filePath: "table.ts" }))).toEqual([]);
    expect(listed(await eslint.lintFiles(["ledger.ts"]))).toEqual(fault);
  });

  test("sees a base, a configuration and a baseline change on disk", async () => {
    const project = new Scratch(LEDGER);
    const eslint = open(project);
    const after = async (files: Record<string, string | object>) => {
      project.write(files);
      return listed(await eslint.lintFiles(["ledger.ts"]));
    };
    const rule = "no-base-member-access";
    expect(await after({})).toEqual([`3 serlint/${rule} 2`]);
    expect(await after({ "table.ts": "export class Table { rows = []; }" })).toEqual([]);
    expect(await after({ "table.ts": BASE, ".serlintrc": { rules: { [rule]: "warn" } } })).toEqual([
      `3 serlint-warn/${rule} 1`,
    ]);
    expect(await after({ ".serlintrc": { ignore: ["ledger.ts"] } })).toEqual([]);
    const findings = [{ file: "ledger.ts", rule, class: "Ledger", member: "serialize", count: 1 }];
    expect(await after({ ".serlintrc": {}, "serlint.baseline.json": { version: 1, findings } })).toEqual([]);
    expect(await after({ "serlint.baseline.json": { version: 1, findings: [] } })).toHaveLength(1);
  });

  test("honours suppressions, and a rule that is off gives no warnings either", async () => {
    const project = new Scratch({ "a.ts": `/* serlint-disable */\n${FAULTY}`, "idle.ts": IDLE });
    expect(listed(await open(project).lintFiles(["."]))).toEqual(["1 serlint-warn/unused-suppression 1"]);
    expect(listed(await open(project, { rules: { "serlint/unused-suppression": "off" } }).lintFiles(["."]))).toEqual(
      [],
    );
  });

  test("reports a locked class that is gone in the file that held it", async () => {
    const project = new Scratch({ "tsconfig.json": TSCONFIG, "score.ts": SCORE.replace(/.*tags.*\n/, "") });
    await project.lock();
    const results = await open(project).lintText("export {};\n", { filePath: "score.ts" });
    expect(listed(results)).toEqual(["1 serlint/no-breaking-change 2"]);
  });

  test("offers a fix, with its import, only as a suggestion", async () => {
    const eslint = open(new Scratch({ "tsconfig.json": TSCONFIG, "score.ts": `\ufeff${SCORE}` }));
    const [{ messages }] = await eslint.lintFiles(["score.ts"]);
    expect(messages.map(({ fix, suggestions }) => [fix, suggestions?.length])).toEqual([[undefined, 1]]);
    const { range, text } = messages[0].suggestions![0].fix;
    const fixed = SCORE.slice(0, range[0]) + text + SCORE.slice(range[1]);
    expect(fixed).toMatch(/import \{.*jsonArrayMember[^]*@jsonArrayMember\(String\) tags/);
    expect(listed(await eslint.lintText(fixed, { filePath: "score.ts" }))).toEqual([]);
  });

  test("names a broken configuration once, and recovers when it is mended", async () => {
    const project = new Scratch({ "a.ts": FAULTY, "b.js": "", ".serlintrc.json": { ruels: {} } });
    const eslint = open(project);
    const messages = (await eslint.lintFiles(["."])).flatMap((result) => result.messages);
    expect(messages.map(({ severity }) => severity)).toEqual([2]);
    expect(messages[0].message).toMatch(/^serlint could not lint this file: \.serlintrc\.json.*ruels/s);
    project.remove(".serlintrc.json");
    expect(listed(await eslint.lintFiles(["."]))).toEqual(["3 serlint/fixed-width-fields 2"]);
  });

  test("the documented configuration works from the command line", () => {
    const project = new Scratch({ ...LEDGER, "eslint.config.mjs": documented("docs/eslint.md", "Setup", "js") });
    project
      .link("node_modules/serlint", ROOT)
      .link("node_modules/typescript-eslint", `${ROOT}/node_modules/typescript-eslint`);
    const bin = `${ROOT}/node_modules/${version.startsWith("9.") ? "eslint-9" : "eslint"}/bin/eslint.js`;
    const { status, stdout } = spawnSync(process.execPath, [bin, "--format", "json"], {
      cwd: project.root,
      encoding: "utf8",
    });
    expect(listed(JSON.parse(stdout) as ESLint.LintResult[])).toEqual(["3 serlint/no-base-member-access 2"]);
    expect(status).toBe(1);
  });
});

describe("the worker's session", () => {
  const asker = (project: Scratch, isSpent: boolean) => {
    const session = new Session({ isSpent, spend: (work) => work() });
    vi.mocked(findProblems).mockClear();
    return async (file: string, text = project.read(file)) => {
      const { messages, failure } = await session.answer({ cwd: project.root, file: project.path(file), text });
      return failure ?? messages.map(({ rule }) => rule);
    };
  };

  test("lints once for all saved files, and once more for an unsaved text", async () => {
    const ask = asker(new Scratch({ ...LEDGER, "a.ts": FAULTY, "out/b.ts": FAULTY, ".gitignore": "out" }), false);
    for (const file of ["table.ts", "ledger.ts", "a.ts", "ledger.ts"]) await ask(file);
    expect(await ask("out/b.ts")).toEqual([]);
    expect(findProblems).toHaveBeenCalledTimes(1);
    for (const text of ["", "", undefined]) await ask("a.ts", text);
    expect(findProblems).toHaveBeenCalledTimes(2);
  });

  test("with no time left to check the disk, still sees a changed or new file, and a second round", async () => {
    const project = new Scratch({ ...LEDGER, "a.ts": "" });
    const ask = asker(project, true);
    expect(await ask("ledger.ts")).toEqual(["no-base-member-access"]);
    project.write({ "table.ts": "export class Table { rows = []; }" });
    expect(await ask("ledger.ts")).toEqual([]);
    for (const file of ["a.ts", "new.ts"]) {
      project.write({ [file]: FAULTY });
      expect(await ask(file)).toEqual(["fixed-width-fields"]);
    }
  });

  test("between two unsaved texts, sees each kind of change to the other files", async () => {
    const project = new Scratch({ ...LEDGER, "lib/keep.txt": "" });
    const ask = asker(project, false);
    let edits = 0;
    const askAgain = () => ask("ledger.ts", `${LEDGER["ledger.ts"]}// ${++edits}`);
    const FOUND = ["no-base-member-access"];
    expect(await askAgain()).toEqual(FOUND);
    project.write({ "table.ts": "export class Table { rows = []; }" });
    expect(await askAgain()).toEqual([]);
    project.write({ "table.ts": 'export * from "./lib/table";' });
    expect(await askAgain()).toEqual([]);
    project.write({ "lib/table.ts": LEDGER["table.ts"] });
    expect(await askAgain()).toEqual(FOUND);
    project.write({ ".serlintrc": { rules: { "no-base-member-access": "off" } } });
    expect(await askAgain()).toEqual([]);
    project.write({ ".serlintrc": {}, ".gitignore": "" });
    expect(await askAgain()).toEqual(FOUND);
    project.write({ ".gitignore": "ledger.ts" });
    expect(await askAgain()).toEqual([]);
  });

  test("keeps its model through an edit that changes nothing in it, but not through a change of libraries", async () => {
    const packet = "@Packet export class Ping {\n  @Wire id = 0;\n  sentAt = 0;\n}\n";
    const project = new Scratch({ "ping.ts": `import { Packet, Wire } from "wire";\n${packet}` });
    const configure = (members: string[]) =>
      project.write({ ".serlintrc": { libraries: [{ name: "wire", markers: ["Packet"], members }] } });
    const ask = asker(configure(["Wire"]), false);
    expect(await ask("ping.ts")).toEqual(["require-member-decorator"]);
    expect(await ask("ping.ts", `${project.read("ping.ts")}export const a = 1;`)).toEqual(["require-member-decorator"]);
    configure(["Other"]);
    await ask("ping.ts");
    const [first, second, third] = await Promise.all(
      vi.mocked(findProblems).mock.results.map(({ value }) => value as Promise<Findings>),
    );
    expect(second.model).toBe(first.model);
    expect(third.model).not.toBe(first.model);
  });

  test("does not keep a model when the project answers one of its questions differently", () => {
    const last = new LastModel();
    const modelWhere = (runsCode: boolean) => {
      const facts = { runsCode: () => runsCode } as unknown as ProjectFacts;
      return last.reuseOr({ configuration: "", files: [], facts }, (given) => new Model([], [], given));
    };
    const first = modelWhere(false);
    expect(modelWhere(true)).toBe(first);
    expect(first.project.runsCode("a.ts")).toBe(true);
    expect(modelWhere(true)).toBe(first);
    expect(modelWhere(false)).not.toBe(first);
  });

  test("asks the type checker about today's text", async () => {
    const make = (value: string) => `export const make = () => ${value};\n`;
    const holder =
      'import { make } from "./make.js";\n/** @serializable */\nexport class Holder { held = [make()][0]; }\n';
    const project = new Scratch({ "make.ts": make("1"), "holder.ts": holder });
    const ask = asker(project, false);
    expect(await ask("holder.ts")).toEqual([]);
    project.write({ "make.ts": make("new Map<string, string>()") });
    expect(await ask("holder.ts")).toEqual(["no-unserializable-member"]);
  });
});
