import { execFileSync, spawnSync } from "node:child_process";
import fs from "node:fs";
import os from "node:os";
import path from "node:path";
import { onTestFinished } from "vitest";
import { lint, type Config, type Report } from "../../src/index.js";
import { planLock } from "../../src/pipeline/contract.js";
import { loadModel } from "../../src/pipeline/model.js";
import { openWorkspace } from "../../src/pipeline/workspace.js";

export const ROOT = path.resolve(import.meta.dirname, "../..");
export const BIN = path.join(ROOT, "bin/serlint.js");

export type FileMap = Record<string, string | Buffer | object>;

export const TSCONFIG = JSON.parse(fs.readFileSync(path.join(ROOT, "fixtures/tsconfig.json"), "utf8")) as {
  compilerOptions: object;
};

const { dependencies, devDependencies } = JSON.parse(
  fs.readFileSync(path.join(ROOT, "package.json"), "utf8"),
) as Record<string, object>;

/** The scopes and packages that package.json names, and two that come with NestJS. Linking all that is installed is slow. */
const LIBRARIES = new Set(
  [...Object.keys({ ...dependencies, ...devDependencies }), "express", "ws"].map((name) => name.split("/")[0]),
);

/** A temporary project that is removed when the test ends. Objects are written as JSON. */
export class Scratch {
  readonly root = fs.realpathSync(fs.mkdtempSync(path.join(os.tmpdir(), "serlint-test-")));

  constructor(files: FileMap = {}) {
    onTestFinished(() => fs.rmSync(this.root, { recursive: true, force: true }));
    this.write(files);
  }

  path(file: string) {
    return path.join(this.root, file);
  }

  write(files: FileMap) {
    for (const [file, content] of Object.entries(files)) {
      fs.mkdirSync(path.dirname(this.path(file)), { recursive: true });
      const isRaw = typeof content === "string" || Buffer.isBuffer(content);
      fs.writeFileSync(this.path(file), isRaw ? content : JSON.stringify(content, null, 2));
    }
    return this;
  }

  read(file: string) {
    return fs.readFileSync(this.path(file), "utf8");
  }

  link(file: string, target: string) {
    fs.mkdirSync(path.dirname(this.path(file)), { recursive: true });
    fs.symlinkSync(target, this.path(file));
    return this;
  }

  /** Makes the real serialization libraries importable, leaving `node_modules` itself the project's own. */
  withLibraries() {
    for (const name of LIBRARIES) this.link(`node_modules/${name}`, path.join(ROOT, "node_modules", name));
    return this;
  }

  async findings(paths: string[] = [], config?: Config) {
    return locations(await lint({ cwd: this.root, paths, config }));
  }

  /** Writes the lock file as `serlint lock --accept-all` does, without the cost of a process. */
  async lock() {
    const workspace = await openWorkspace({ cwd: this.root, paths: [] });
    const plan = await planLock(workspace, await loadModel(workspace));
    fs.writeFileSync(plan.file, plan.text);
    return plan;
  }

  git(...args: string[]) {
    const identity = ["-c", "user.name=Test", "-c", "user.email=test@example.com"];
    return execFileSync("git", [...identity, ...args], { cwd: this.root, encoding: "utf8", stdio: "pipe" });
  }

  commit() {
    for (const args of [["init"], ["add", "--all"], ["commit", "--message", "Save"]]) this.git(...args);
    return this;
  }

  remove(file: string) {
    fs.rmSync(this.path(file), { recursive: true });
    return this;
  }

  run(args: string[], options: RunOptions = {}) {
    return serlint(args, { ...options, cwd: this.path(options.cwd ?? ".") });
  }
}

interface RunOptions {
  cwd?: string;
  env?: Record<string, string>;
  input?: string;
}

/** Runs the built binary. */
export function serlint(args: string[], { cwd = ROOT, env = {}, input }: RunOptions = {}) {
  const plain = { ...process.env, FORCE_COLOR: undefined, NO_COLOR: undefined, ...env };
  const { status, stdout, stderr } = spawnSync(process.execPath, [BIN, ...args], {
    cwd,
    env: plain,
    input,
    encoding: "utf8",
  });
  return { status, stdout, stderr };
}

function locations({ diagnostics }: Report) {
  return diagnostics.map(({ file, line, rule }) => `${file}:${line} ${rule}`);
}

/** A class whose third line is reported by fixed-width-fields. */
export const FAULTY = '/** @fixedWidth */\nexport class Reading {\n  unit = "kPa";\n}\n';

export const BASE = `export class Table {
  rows: string[] = [];
  serialize(out: string[]) { for (const row of this.rows) out.push("|" + row); }
}
`;

/** A subclass of `BASE` whose third line is reported by no-base-member-access. */
export function subclassFrom(specifier: string) {
  return `import { Table } from "${specifier}";
export class Ledger extends Table {
  override serialize(out: string[]) { out.push(...this.rows); }
}
`;
}

export function demo() {
  const project = new Scratch();
  fs.cpSync(path.join(ROOT, "fixtures/demo"), project.root, { recursive: true });
  return project;
}

/** The first code block of a language under a heading of a page. */
export function documented(page: string, heading: string, language: string) {
  const text = fs.readFileSync(path.join(ROOT, page), "utf8");
  return new RegExp(`^#+ ${heading}\\n[^]*?\`\`\`${language}\\n([^]*?)\`\`\``, "m").exec(text)![1];
}

/** Tests that drive another program are skipped where it is missing, except in CI, which installs it. */
export function isOnPath(program: string) {
  return Boolean(process.env.CI) || spawnSync(program, ["--version"]).status === 0;
}
