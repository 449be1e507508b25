import { describe, expect, test } from "vitest";
import type { Report } from "../src/index.js";
import { demo, FAULTY, Scratch, serlint } from "./support/project.js";

describe("output", () => {
  test.for(["stylish", "json", "github", "gitlab", "junit"])("%s", async (format) => {
    const run = demo().run(["--format", format]);
    expect(run).toMatchObject({ status: 1, stderr: "" });
    await expect(run.stdout).toMatchFileSnapshot(`__snapshots__/demo.${format}.txt`);
  });

  test("help", async () => {
    const run = serlint(["--help"]);
    expect(run.status).toBe(0);
    await expect(run.stdout).toMatchFileSnapshot("__snapshots__/help.txt");
  });

  test("version", () => {
    expect(serlint(["--version"]).stdout).toMatch(/^\d+\.\d+\.\d+\n$/);
  });

  test("colour is for terminals, and NO_COLOR outranks FORCE_COLOR", () => {
    const project = new Scratch({ "a.ts": FAULTY });
    expect(project.run([]).stdout).not.toContain("\x1b[");
    expect(project.run([], { env: { FORCE_COLOR: "1" } }).stdout).toContain("\x1b[");
    expect(project.run([], { env: { FORCE_COLOR: "1", NO_COLOR: "1" } }).stdout).not.toContain("\x1b[");
  });

  test("control characters in the source stay text, and tabs do not shift the underline", () => {
    const { stdout } = new Scratch({ "a.ts": FAULTY.replace("  unit", "\tunit").replace("kPa", "\x1b[2J") }).run([]);
    expect(stdout).toContain('3 |     unit = "␛[2J";\n  |     ^^^^\n');
  });

  test("a run that recognises nothing says so", () => {
    const run = new Scratch({ "a.ts": "export class Plain {}" }).run([]);
    expect(run.status).toBe(0);
    expect(run.stderr).toContain("no serializable classes were recognised");
  });

  test("--verbose says what could not be judged", () => {
    const project = new Scratch({ "a.ts": 'import { T } from "gone";\n/** @fixedWidth */\nclass A { x!: T }' });
    expect(project.run([]).stderr).toBe("");
    expect(project.run(["--verbose"]).stderr).toContain("not judged: a.ts:3:11: the width of `x` is not known");
  });
});

describe("exit status", () => {
  const warn = ["--rule", "fixed-width-fields=warn"];

  test.for<[string[], number]>([
    [[], 1],
    [["--exit-zero"], 0],
    [["--rule", "fixed-width-fields=off"], 0],
    [warn, 0],
    [[...warn, "--max-warnings", "1"], 0],
    [[...warn, "--max-warnings", "0", "--quiet"], 1],
    [[...warn, "--max-warnings", "-1"], 0],
  ])("%j", ([args, status]) => {
    expect(new Scratch({ "a.ts": FAULTY }).run(args).status).toBe(status);
  });

  test("--quiet hides warnings but counts them", () => {
    const { stdout } = new Scratch({ "a.ts": FAULTY }).run([...warn, "--quiet", "--format", "json"]);
    expect(JSON.parse(stdout) as Report).toMatchObject({ diagnostics: [], summary: { warnings: 1 } });
  });
});

test.for<[string[], string]>([
  [["--fromat", "json"], "Did you mean --format?"],
  [["--format", "jsno"], 'did you mean "json"?'],
  [["--rule", "fixed-width-field=off"], 'did you mean "fixed-width-fields"?'],
  [["--rule", "fixed-width-fields=loud"], "Choose from off, warn, error"],
  [["--rule", "fixed-width-fields"], "id=level"],
  [["--max-warnings", "few"], "whole number"],
  [["--config", "a.json", "lock"], "--config stands before the command"],
  [["--stdin"], "--stdin needs --stdin-filename"],
  [["--staged", "--fix"], "cannot be used with"],
  [["--staged"], "not a git repository"],
  [["lokc"], 'did you mean "lock"?'],
  [["scr"], 'scr does not exist\nhelp: did you mean "src"?'],
  [["src/**/*.dto.ts"], "no TypeScript files match"],
  [["empty"], "no TypeScript files to lint in empty"],
  [["--config", "gone.json"], "gone.json does not exist"],
  [["--project", "gone.json"], "there is no tsconfig at gone.json"],
])("%j exits with 2 and the cause", ([args, cause]) => {
  const run = new Scratch({ "src/a.ts": FAULTY, "empty/a.md": "" }).run([...args, "--exit-zero"]);
  expect(run).toMatchObject({ status: 2, stdout: "" });
  expect(run.stderr).toContain(cause);
  expect(run.stderr).not.toMatch(/^\s+at /m);
});
