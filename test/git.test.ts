import { describe, expect, onTestFinished, test, vi } from "vitest";
import { followMoves } from "../src/engine/baseline-moves.js";
import { lintWorkspace } from "../src/pipeline/lint.js";
import { Poll } from "../src/pipeline/poll.js";
import { lintStaged } from "../src/pipeline/staged.js";
import { openWorkspace } from "../src/pipeline/workspace.js";
import { Files } from "../src/project/files.js";
import { findWorkTree } from "../src/project/git-command.js";
import { findHooksFolder } from "../src/project/git-hooks.js";
import { launcherIn } from "../src/project/package-manager.js";
import { BASE, FAULTY, Scratch, subclassFrom, type FileMap } from "./support/project.js";

const QUIET_BASE = BASE.replace(/for .*; }/, "}");

function stubEnv(variables: Record<string, string>) {
  onTestFinished(() => void vi.unstubAllEnvs());
  for (const [name, value] of Object.entries(variables)) vi.stubEnv(name, value);
}

async function staged(cwd: string) {
  const { outcome } = await lintStaged({ cwd, paths: [] }, { usesBaseline: true });
  return outcome.report.diagnostics.map(({ file }) => file);
}

function baselineOf(file: string) {
  const entry = { file, rule: "fixed-width-fields", class: "Reading", member: "unit", count: 1 };
  return { "serlint.baseline.json": { version: 1, findings: [entry] } };
}

describe("--staged", () => {
  test.for(["absolute", "relative"])("finds the top from a subfolder under an %s GIT_DIR", async (kind) => {
    const project = new Scratch({ "api/package.json": {} }).commit();
    project.write({ "api/a.ts": FAULTY }).git("add", "--all");
    stubEnv({ GIT_DIR: kind === "absolute" ? project.path(".git") : ".git", GIT_INDEX_FILE: ".git/index" });
    expect(await staged(project.path("api"))).toEqual(["a.ts"]);
  });

  test("leaves out what a user's exclude file hides, nested work trees too", async () => {
    const project = new Scratch({ "package.json": {} }).commit();
    project.write({ ".git/info/exclude": "mine\ntrees\n" }).git("worktree", "add", "trees/other");
    project.write({ "mine/a.ts": FAULTY, "trees/other/b.ts": FAULTY, "c.ts": FAULTY }).git("add", "--all");
    const { workspace } = await lintStaged({ cwd: project.root, paths: [] }, { usesBaseline: true });
    expect(workspace.sources).toEqual([project.path("c.ts")]);
  });

  test.for(["--skip-worktree", "--assume-unchanged"])("reads a file marked %s from the index", async (mark) => {
    const project = new Scratch({ "table.ts": BASE }).commit();
    project.git("update-index", mark, "table.ts");
    project.write({ "table.ts": QUIET_BASE, "ledger.ts": subclassFrom("./table") }).git("add", "ledger.ts");
    expect(await staged(project.root)).toEqual(["ledger.ts"]);
  });

  test("sees a base outside a sparse checkout, and no old finding there", async () => {
    const project = new Scratch({ "far/table.ts": BASE, "far/a.ts": FAULTY, "near/b.ts": "" }).commit();
    project.git("sparse-checkout", "set", "--cone", "near");
    project.write({ "near/ledger.ts": subclassFrom("../far/table") }).git("add", "--all");
    expect(await staged(project.root)).toEqual(["near/ledger.ts"]);
  });
});

test("a submodule is read at the commit that each side records", async () => {
  const crate = (fields: string) => ({ "crate.ts": `/** @serializable */ export class Crate { ${fields} }` });
  const shared = new Scratch({ ...crate("label = ''; weight = 0"), "table.ts": QUIET_BASE }).commit();
  const project = new Scratch({ "ledger.ts": subclassFrom("./shared/table") }).commit();
  project.git("-c", "protocol.file.allow=always", "submodule", "add", shared.root, "shared");
  project.commit().write({ "shared/crate.ts": crate("label = ''")["crate.ts"], "shared/table.ts": BASE });
  project.git("-C", "shared", "commit", "--all", "--message", "Edit");
  project.git("add", "--all");
  expect(await staged(project.root)).toEqual(["ledger.ts"]);
  const workspace = await openWorkspace({ cwd: project.root, paths: ["shared"] });
  const { problems } = await lintWorkspace(workspace, { against: "HEAD", usesBaseline: false });
  expect(problems.map(({ rule }) => rule)).toEqual(["no-breaking-change"]);
});

describe("the hook's folder", () => {
  const find = (project: Scratch, cwd = ".") =>
    findHooksFolder(new Files(), findWorkTree(project.path(cwd)), project.path(cwd));

  test("is never one that a global setting shares, even inside this repository", () => {
    const project = new Scratch({ "a.ts": "" }).commit();
    stubEnv({ GIT_CONFIG_GLOBAL: project.path("gitconfig") });
    for (const shared of [new Scratch().root, project.path("all-hooks")]) {
      project.write({ gitconfig: `[core]\nhooksPath = ${shared}\n` });
      expect(find(project)).toEqual({ folder: project.path(".git/hooks"), shared });
    }
    project.write({ gitconfig: "[core]\nhooksPath = .githooks\n" });
    expect(find(project)).toEqual({ folder: project.path(".githooks") });
  });

  test("is husky's own, in a subfolder too", () => {
    const project = new Scratch({ "web/.husky/_/h": "" }).commit();
    expect(find(project, "web")).toEqual({ folder: project.path("web/.husky"), awaitsHusky: true });
    project.git("config", "core.hooksPath", "web/.husky/_");
    expect(find(project)).toEqual({ folder: project.path("web/.husky") });
  });
});

test.for<[string, FileMap]>([
  ["npx --no --offline -- serlint", { "package.json": "{ half" }],
  ["pnpm exec serlint", { "pnpm-lock.yaml": "", "package-lock.json": {} }],
  ["yarn --silent exec -- serlint", { "yarn.lock": "# yarn lockfile v1\n" }],
  ["yarn --silent exec -- serlint", { "package.json": { packageManager: "yarn@1.22.22" } }],
  ["yarn run --binaries-only serlint", { "yarn.lock": "\n__metadata:\n" }],
  [
    "yarn run --top-level --binaries-only serlint",
    { ".pnp.cjs": "", "package.json": { devDependencies: { serlint: "*" } } },
  ],
  ["bunx --no-install serlint", { "bun.lock": "", "yarn.lock": "" }],
])("a workspace's package is told `%s`", ([launcher, files]) => {
  const project = new Scratch({ ".git/HEAD": "", "api/package.json": {}, ...files });
  expect(launcherIn(new Files(), project.path("api"))).toBe(launcher);
});

describe("the baseline", () => {
  test("follows a class that moves, and not one that is copied", async () => {
    const project = new Scratch({ ...baselineOf("old.ts"), "new.ts": FAULTY });
    expect(await project.findings()).toEqual([]);
    expect(await project.write({ "old.ts": "export const stays = 1;" }).findings()).toEqual([]);
    expect(await project.write({ "old.ts": FAULTY }).findings()).toEqual(["new.ts:3 fixed-width-fields"]);
    expect(await project.write({ "old.ts": "class Reading {}" }).findings()).toEqual(["new.ts:3 fixed-width-fields"]);
  });

  test("tells namesakes by their paths, and takes findings outside classes along", () => {
    const entries = [
      { file: "v1/dto.ts", class: "Dto" },
      { file: "v1/dto.ts" },
      { file: "v2/dto.ts", class: "Dto" },
      { file: "calls.ts" },
      { file: "deleted.ts" },
      { file: "either.ts", class: "Dto" },
    ].map((entry) => ({ ...entry, rule: "any", count: 1 }));
    const classes = ["src/v1/dto.ts", "src/v2/dto.ts"];
    const now = { hasLeft: () => true, filesDeclaring: () => classes, files: () => [...classes, "src/calls.ts"] };
    expect(followMoves(entries, now).map(({ file }) => file)).toEqual([
      ...["src/v1/dto.ts", "src/v1/dto.ts", "src/v2/dto.ts", "src/calls.ts", "deleted.ts", "either.ts"],
    ]);
  });

  test("when pruned, records a move and keeps what a sparse checkout leaves out", () => {
    const project = new Scratch({ ...baselineOf("old.ts"), "far/a.ts": FAULTY, "near/b.ts": "" }).commit();
    project.run(["baseline", "--prune"]);
    project.git("sparse-checkout", "set", "--cone", "near");
    project.run(["baseline", "--prune"]);
    expect(JSON.parse(project.read("serlint.baseline.json"))).toEqual(baselineOf("far/a.ts")["serlint.baseline.json"]);
  });
});

test.for(["node_modules/tables/index.ts", "generated/table.ts"])("the watch's poll sees %s appear", async (file) => {
  const specifier = file.startsWith("node_modules") ? "tables" : "./generated/table";
  const project = new Scratch({ ".gitignore": "generated", "package.json": {}, "ledger.ts": subclassFrom(specifier) });
  const workspace = await openWorkspace({ cwd: project.root, paths: [] });
  await lintWorkspace(workspace, { usesBaseline: true });
  vi.useFakeTimers();
  onTestFinished(() => void vi.useRealTimers());
  const onChange = vi.fn();
  new Poll(workspace.cache.fingerprints, onChange).start(workspace.files.probes());
  vi.advanceTimersToNextTimer();
  expect(onChange).not.toHaveBeenCalled();
  project.write({ [file]: BASE });
  vi.advanceTimersToNextTimer();
  expect(onChange).toHaveBeenCalledOnce();
});
