import { spawnSync } from "node:child_process";
import path from "node:path";
import { InputError } from "../model/errors.js";
import type { Overlay } from "./files.js";
import { absolute, canChangeResults, isSourceFile } from "./paths.js";

function git(cwd: string, args: string[], input?: string): Buffer {
  const { status, stdout, stderr, error } = spawnSync("git", args, { cwd, input, maxBuffer: Infinity });
  if (error)
    throw new InputError(`git could not be run: ${error.message}`, "install git, or leave out the flag that needs it");
  if (status !== 0) throw new InputError(`git ${args[0]} failed: ${stderr.toString().trim().split("\n")[0]}`);
  return stdout;
}

export class Repository {
  readonly root: string;

  constructor(cwd: string) {
    this.root = absolute(cwd, git(cwd, ["rev-parse", "--show-cdup"]).toString().trim());
  }

  /** What turns the work tree into a commit's. */
  overlayOfCommit(ref: string): Overlay {
    let commit: string;
    try {
      commit = git(this.root, ["rev-parse", "--verify", "--end-of-options", `${ref}^{commit}`])
        .toString()
        .trim();
    } catch {
      throw new InputError(
        `${ref} is not a commit in this repository`,
        "check the name; in a shallow clone, fetch it first",
      );
    }
    return this.overlay(this.paths("diff", "--name-only", "--no-renames", commit), `${commit}:`);
  }

  /** What turns the work tree into the index. */
  overlayOfIndex(): Overlay {
    return this.overlay([...new Set(this.paths("diff", "--name-only", "--no-renames"))], ":0:");
  }

  /** Added, changed and deleted ones alike. */
  stagedFiles(): string[] {
    return this.paths("diff", "--cached", "--name-only", "--no-renames").map((file) => absolute(this.root, file));
  }

  /** Some files as HEAD has them; `null` for one that it lacks. */
  contentsInHead(files: string[]): Overlay {
    return this.contents(
      files.map((file) => path.posix.relative(this.root, file)),
      "HEAD:",
    );
  }

  hasCommits(): boolean {
    return git(this.root, ["rev-list", "--max-count=1", "--ignore-missing", "HEAD"]).length > 0;
  }

  hooksFolder(): string {
    return absolute(this.root, git(this.root, ["rev-parse", "--git-path", "hooks"]).toString().trim());
  }

  private paths(command: string, ...args: string[]): string[] {
    const listed = git(this.root, [command, "-z", ...args])
      .toString()
      .split("\0");
    return listed.filter((file) => canChangeResults(file) && !file.includes("\n"));
  }

  private overlay(differing: string[], prefix: string): Overlay {
    const untracked = this.paths("ls-files", "--others", "--exclude-standard", "--exclude=node_modules").filter(
      isSourceFile,
    );
    const absent = untracked.map((file) => [absolute(this.root, file), null] as const);
    return new Map([...absent, ...this.contents(differing, prefix)]);
  }

  private contents(differing: string[], prefix: string): Overlay {
    const overlay = new Map<string, Buffer | null>();
    let rest = git(this.root, ["cat-file", "--batch"], differing.map((file) => `${prefix}${file}\n`).join(""));
    for (const file of differing) {
      const start = rest.indexOf("\n") + 1;
      const size = /^[\da-f]+ \w+ (\d+)\n$/.exec(rest.subarray(0, start).toString())?.[1];
      overlay.set(absolute(this.root, file), size === undefined ? null : rest.subarray(start, start + Number(size)));
      rest = rest.subarray(size === undefined ? start : start + Number(size) + 1);
    }
    return overlay;
  }
}

/** The tracked files that a sparse checkout leaves out. Without git or a repository there are none. */
export function filesNotCheckedOut(folder: string): Set<string> {
  try {
    const entries = git(folder, ["ls-files", "-t", "-z", "--", ":/"]).toString().split("\0");
    return new Set(entries.filter((entry) => entry.startsWith("S ")).map((entry) => absolute(folder, entry.slice(2))));
  } catch {
    return new Set();
  }
}
