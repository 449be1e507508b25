import { spawnSync } from "node:child_process";
import fs from "node:fs";
import path from "node:path";
import { describe, expect, test } from "vitest";
import { BASE, BIN, documented, FAULTY, isOnPath, ROOT, Scratch, subclassFrom } from "./support/project.js";

const SOUND = FAULTY.replace('"kPa"', "0");
const QUIET_BASE = BASE.replace(/for .*; }/, "}");

const staged = (project: Scratch, ...args: string[]) =>
  project.run(["--staged", "--format", "compact", ...args]).stdout.match(/\w+\.ts(?=: line)/g) ?? [];

describe("--staged", () => {
  test("lints the index, not the work tree", () => {
    const project = new Scratch({ "a.ts": SOUND, "b.ts": SOUND, "old.ts": FAULTY }).commit();
    expect(project.run(["--staged"]).status).toBe(0);
    project.write({ "a.ts": FAULTY, "b.ts": `${SOUND}\n`, "new/c.ts": FAULTY }).git("add", "--all");
    project.remove("new").write({ "a.ts": SOUND, "b.ts": FAULTY, "untracked.ts": FAULTY });
    expect(staged(project)).toEqual(["a.ts", "c.ts"]);
    expect(staged(project, "new")).toEqual(["c.ts"]);
    expect(staged(project, "old.ts")).toEqual(["a.ts", "c.ts", "old.ts"]);
  });

  test("reports on a subclass that the change breaks, and not on what was wrong before", () => {
    const project = new Scratch({ "table.ts": QUIET_BASE, "ledger.ts": subclassFrom("./table") + FAULTY }).commit();
    project.write({ "table.ts": BASE }).git("add", "--all");
    expect(project.run(["--staged", "-f", "compact"]).stdout).toMatch(
      /^\S+ledger.ts: line 3, .*\(no-base-member-access\)\n$/,
    );
  });

  test("works before the first commit", () => {
    const project = new Scratch({ "a.ts": FAULTY });
    for (const args of [["init"], ["add", "--all"]]) project.git(...args);
    expect(staged(project)).toEqual(["a.ts"]);
  });
});

test("a runner's list may hold files that are ignored or not TypeScript", () => {
  const project = new Scratch({ ".gitignore": "built.ts", "built.ts": FAULTY, "README.md": "", "a.d.ts": "" });
  expect(project.run(["built.ts", "README.md", "a.d.ts"].map((file) => project.path(file)))).toMatchObject({
    status: 0,
    stderr: "",
  });
});

describe("a real commit is blocked, and allowed once mended", () => {
  function repository(files: Record<string, string> = {}) {
    const project = new Scratch({ ".gitignore": "node_modules", "package.json": {}, "a.ts": SOUND, ...files });
    return project.link("node_modules/.bin/serlint", BIN).commit();
  }

  function expectGuarded(project: Scratch, env: Record<string, string> = {}) {
    const commit = (text: string) => {
      project.write({ "a.ts": text }).git("add", "--all");
      const args = ["-c", "user.name=Test", "-c", "user.email=test@example.com", "commit", "--message", "Edit"];
      const { status, stdout, stderr } = spawnSync("git", args, {
        cwd: project.root,
        env: { ...process.env, ...env },
        encoding: "utf8",
      });
      return { status, output: stdout + stderr };
    };
    expect(commit(FAULTY)).toMatchObject({
      status: 1,
      output: expect.stringContaining("fixed-width-fields") as string,
    });
    expect(commit(`${SOUND}// mended\n`)).toMatchObject({ status: 0 });
  }

  test("by the hook that init writes", () => {
    const project = repository();
    project.run(["init", "--hook"]);
    expectGuarded(project);
  });

  test("by lint-staged", () => {
    const project = repository({ "package.json": documented("docs/ci-and-hooks.md", "husky and lint-staged", "json") });
    project.link("node_modules/.bin/lint-staged", path.join(ROOT, "node_modules/lint-staged/bin/lint-staged.js"));
    fs.writeFileSync(project.path(".git/hooks/pre-commit"), "#!/bin/sh\nnpx --no lint-staged\n", { mode: 0o755 });
    expectGuarded(project);
  });

  test.runIf(isOnPath("pre-commit"))("by the pre-commit framework", () => {
    const hooks = new Scratch({
      ".pre-commit-hooks.yaml": fs.readFileSync(path.join(ROOT, ".pre-commit-hooks.yaml")),
    }).commit();
    const config = documented("docs/ci-and-hooks.md", "pre-commit", "yaml")
      .replace(/repo: .*/, `repo: ${hooks.root}`)
      .replace(/rev: .*/, `rev: ${hooks.git("rev-parse", "HEAD")}`);
    const [project, env] = [repository({ ".pre-commit-config.yaml": config }), { PRE_COMMIT_HOME: new Scratch().root }];
    expect(spawnSync("pre-commit", ["install"], { cwd: project.root, env: { ...process.env, ...env } }).status).toBe(0);
    expectGuarded(project, env);
  });
});

test("--staged says when the lock file has changes that are not staged", async () => {
  const project = new Scratch({ "a.ts": "/** @serializable */ class A { a = 0 }" });
  await project.lock();
  project.commit().write({ "a.ts": "/** @serializable */ class A { b = 0 }" }).git("add", "--all");
  await project.lock();
  expect(project.run(["--staged"])).toMatchObject({
    status: 1,
    stderr: expect.stringContaining("not staged") as string,
  });
});
