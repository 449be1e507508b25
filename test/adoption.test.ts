import fs from "node:fs";
import path from "node:path";
import { expect, test } from "vitest";
import { rules } from "../rules/index.js";
import { demo, documented, FAULTY, ROOT, Scratch, serlint } from "./support/project.js";

const BASELINE = "serlint.baseline.json";

test("init detects the styles, adds what is asked for, and overwrites nothing", () => {
  const project = demo().commit();
  const { stdout } = project.run(["init", "--hook", "--editor"]);
  expect(stdout).toContain("Found @DataContract (2 classes), hand-written serializers (2 classes).");
  expect(project.run([]).status).toBe(1);
  expect(project.read(".git/hooks/pre-commit")).toContain("serlint --staged");
  expect(JSON.parse(project.read(".vscode/tasks.json"))).toEqual(
    JSON.parse(documented("docs/editors.md", "VS Code", "json")),
  );
  const own = { ".serlintrc.json": "{}", ".git/hooks/pre-commit": "make check", ".vscode/tasks.json": "// mine" };
  expect(project.write(own).run(["init", "--hook", "--editor"]).stdout).toContain("Add this line to it");
  for (const [file, text] of Object.entries(own)) expect(project.read(file)).toBe(text);
});

test("a baseline hides known findings wherever they move, and shows new ones", async () => {
  const project = new Scratch({ "a.ts": FAULTY, "b.ts": FAULTY });
  expect(project.run(["baseline"]).stdout).toBe(`Recorded 2 findings in ${BASELINE}.\n`);
  project.write({ "a.ts": `\n\n${FAULTY}` });
  expect(project.run([])).toMatchObject({
    status: 0,
    stderr: expect.stringContaining("2 known findings left out") as string,
  });
  expect(project.run(["--no-baseline"]).status).toBe(1);
  project.write({ "a.ts": FAULTY.replace("  unit", '  name = "";\n  unit') });
  expect(await project.findings()).toEqual(["a.ts:3 fixed-width-fields"]);
});

test("stale entries are noted and pruned, but only for the files that were linted", async () => {
  const project = new Scratch({ "a.ts": FAULTY, "b.ts": FAULTY, "c.ts": FAULTY });
  project.run(["baseline"]);
  project.remove("c.ts").write({ "b.ts": FAULTY.replace("unit", "name") });
  expect(project.run(["a.ts"]).stderr).not.toContain("stale");
  expect(project.run([]).stderr).toContain("2 stale entries");
  project.run(["baseline", "--prune"]);
  expect(project.read(BASELINE).match(/"file": "\w+\.ts"/g)).toEqual(['"file": "a.ts"']);
  expect(await project.findings()).toEqual(["b.ts:3 fixed-width-fields"]);
});

test("a version 1 baseline opens whole", async () => {
  const text = fs.readFileSync(path.join(ROOT, "fixtures/stored/baseline-v1", BASELINE), "utf8");
  expect(
    await demo()
      .write({ [BASELINE]: text })
      .findings(),
  ).toEqual([]);
});

test.for([
  ['{ "version": 1, "findings": [{}] }', "is damaged"],
  ['{ "version": 9 }', "format version 9"],
])("the baseline %s is refused", async ([text, cause]) => {
  await expect(new Scratch({ "a.ts": FAULTY, [BASELINE]: text }).findings()).rejects.toThrow(cause);
});

test("rules and explain", () => {
  const listed = serlint(["rules"]).stdout;
  for (const { id } of rules) expect(listed).toContain(`${id} `);
  expect(serlint(["explain", "no-wire-collision"]).stdout).toMatch(/^# no-wire-collision\n[^]*\/\/ reported/);
  expect(serlint(["explain", "no-wire-colision"])).toMatchObject({
    status: 2,
    stderr: expect.stringContaining("did you mean") as string,
  });
});
