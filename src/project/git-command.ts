import { spawnSync } from "node:child_process";
import fs from "node:fs";
import { InputError } from "../support/errors.js";
import { absolute } from "./paths.js";

/** Where git is run, and with which variables. */
export interface GitPlace {
  root: string;
  env: NodeJS.ProcessEnv;
}

const LOCATION_VARIABLES = ["GIT_DIR", "GIT_WORK_TREE"];
const CONTENT_VARIABLES = ["GIT_INDEX_FILE", "GIT_COMMON_DIR", "GIT_OBJECT_DIRECTORY"];

export function git({ root, env }: GitPlace, args: string[], input?: string): Buffer {
  const { status, stdout, stderr, error } = spawnSync("git", args, { cwd: root, env, input, maxBuffer: Infinity });
  if (error)
    throw new InputError(`git could not be run: ${error.message}`, "install git, or leave out the flag that needs it");
  if (status !== 0) throw new InputError(`git ${args[0]} failed: ${stderr.toString().trim().split("\n")[0]}`);
  return stdout;
}

export function gitLine(place: GitPlace, ...args: string[]): string {
  return git(place, args)
    .toString()
    .replace(/\r?\n$/, "");
}

/** Undefined where git has no answer. */
export function tryGitLine(place: GitPlace, ...args: string[]): string | undefined {
  try {
    return gitLine(place, ...args);
  } catch {
    return undefined;
  }
}

export function gitList(place: GitPlace, command: string, ...args: string[]): string[] {
  return git(place, [command, "-z", ...args])
    .toString()
    .split("\0")
    .filter(Boolean);
}

/**
 * The top of the work tree around a folder. Git gives a hook variables that hold only in the folder where the hook
 * starts, so they are dropped when the folder leads to the same repository without them.
 */
export function findWorkTree(cwd: string): GitPlace {
  const { GIT_DIR, GIT_WORK_TREE } = process.env;
  const plain = { root: cwd, env: without(LOCATION_VARIABLES) };
  if (GIT_DIR === undefined && GIT_WORK_TREE === undefined) return topOf(plain);
  const found = tryGitLine(plain, "rev-parse", "--absolute-git-dir");
  if (found !== undefined && GIT_DIR !== undefined) {
    const top = topOf(plain);
    if ([top.root, cwd].some((base) => isSameFolder(absolute(base, GIT_DIR), found))) return top;
  }
  const env = { ...process.env };
  for (const name of LOCATION_VARIABLES) env[name] &&= absolute(cwd, env[name]);
  return topOf({ root: cwd, env });
}

/** A submodule must not be read through the index or the objects of the repository around it. */
export function submoduleAt(root: string): GitPlace {
  return { root, env: without([...LOCATION_VARIABLES, ...CONTENT_VARIABLES]) };
}

function topOf(place: GitPlace): GitPlace {
  return { ...place, root: absolute(place.root, gitLine(place, "rev-parse", "--show-cdup")) };
}

function without(names: string[]): NodeJS.ProcessEnv {
  return Object.fromEntries(Object.entries(process.env).filter(([name]) => !names.includes(name)));
}

function isSameFolder(a: string, b: string): boolean {
  return fs.existsSync(a) && fs.realpathSync.native(a) === fs.realpathSync.native(b);
}
