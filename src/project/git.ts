import { spawnSync } from "node:child_process";
import { InputError } from "../model/errors.js";
import type { Overlay } from "./files.js";
import { absolute, isSourceFile } from "./paths.js";

/** The files whose content can change a result: sources, declarations, and configuration of any kind. */
const RELEVANT = /(?:\.(?:[cm]?[jt]s|tsx|json|ya?ml)|\.gitignore|serlintrc)$/;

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
    // A hook's environment may name the git folder relative to where git started it, so ask from there only.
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

  private paths(command: string, ...args: string[]): string[] {
    const listed = git(this.root, [command, "-z", ...args])
      .toString()
      .split("\0");
    return listed.filter((file) => RELEVANT.test(file) && !file.includes("\n"));
  }

  private overlay(differing: string[], prefix: string): Overlay {
    const untracked = this.paths("ls-files", "--others", "--exclude-standard", "--exclude=node_modules").filter(
      isSourceFile,
    );
    const overlay = new Map<string, Buffer | null>(untracked.map((file) => [absolute(this.root, file), null]));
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
