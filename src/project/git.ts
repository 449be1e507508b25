import fs from "node:fs";
import { InputError } from "../support/errors.js";
import type { Overlay } from "./layout.js";
import { findWorkTree, git, gitList, submoduleAt, tryGitLine, type GitPlace } from "./git-command.js";
import { absolute, canChangeResults, child, isSourceFile, relative } from "./paths.js";

const [SYMLINK, SUBMODULE] = ["120000", "160000"];

interface Entry {
  mode: string;
  id: string;
  /** Marked skip-worktree or assume-unchanged, so `git diff` does not look at the file on disk. */
  isUnwatched?: boolean;
}

/** What the index or a commit holds, by path from the root. */
type Tree = Map<string, Entry>;

/**
 * `staged` is for a hook: it reads what a sparse checkout leaves out, and takes a submodule from disk rather than
 * refuse a commit because that submodule is behind. `disk` is to be compared with the work tree.
 */
type Counterpart = "staged" | "disk";

export class Repository {
  readonly root: string;
  private readonly place: GitPlace;
  private indexTree?: Tree;

  constructor(start: string | GitPlace) {
    this.place = typeof start === "string" ? findWorkTree(start) : start;
    this.root = this.place.root;
  }

  /** What turns the work tree into a commit's. */
  overlayOfCommit(ref: string, counterpart: Counterpart = "disk"): Overlay {
    const commit = this.commitOf(ref);
    if (commit === undefined)
      throw new InputError(
        `${ref} is not a commit in this repository`,
        "check the name; in a shallow clone, fetch it first",
      );
    return this.overlay(this.treeOf(commit), this.differences("--ignore-submodules=all", commit, "--"), counterpart);
  }

  /** What turns the work tree into the index. */
  overlayOfIndex(): Overlay {
    return this.overlay(this.index(), this.differences("--ignore-submodules=all"), "staged");
  }

  /** Added, changed and deleted ones alike, and the submodules that move to another commit. */
  stagedFiles(): string[] {
    return this.differences("--cached", "--ignore-submodules=none")
      .filter((file) => canChangeResults(file) || this.index().get(file)?.mode === SUBMODULE)
      .map((file) => child(this.root, file));
  }

  /** Some files as HEAD has them; `null` for one that it lacks. */
  contentsInHead(files: string[]): Overlay {
    return this.contents(
      this.treeOf("HEAD"),
      files.map((file) => relative(this.root, file)),
    );
  }

  hasCommits(): boolean {
    return this.commitOf("HEAD") !== undefined;
  }

  private commitOf(ref: string): string | undefined {
    return tryGitLine(this.place, "rev-parse", "--verify", "--end-of-options", `${ref}^{commit}`);
  }

  private differences(...args: string[]): string[] {
    return gitList(this.place, "diff", "--name-only", "--no-renames", ...args);
  }

  private index(): Tree {
    return (this.indexTree ??= new Map(
      gitList(this.place, "ls-files", "--stage", "-v").flatMap((line) => {
        const [[tag = "", mode = "", id = "", stage], file] = fieldsOf(line);
        return stage === "0" ? [[file, { mode, id, isUnwatched: /[Sa-z]/.test(tag) }]] : [];
      }),
    ));
  }

  private treeOf(commit: string): Tree {
    return new Map(
      gitList(this.place, "ls-tree", "-r", commit).map((line) => {
        const [[mode = "", , id = ""], file] = fieldsOf(line);
        return [file, { mode, id }];
      }),
    );
  }

  private overlay(tree: Tree, differing: string[], counterpart: Counterpart): Overlay {
    const unwatched = [...this.index()].flatMap(([file, { isUnwatched }]) => (isUnwatched ? file : []));
    const wanted = [...new Set([...differing, ...unwatched])].filter(canChangeResults);
    const isLeftOut = (file: string): boolean =>
      this.index().get(file)?.isUnwatched === true && !fs.existsSync(child(this.root, file));
    const unfetched = counterpart === "staged" && wanted.some(isLeftOut) ? this.unfetchedObjects() : undefined;
    const isRead = (file: string): boolean => !isLeftOut(file) || unfetched?.has(tree.get(file)?.id ?? "") === false;
    return new Map([
      ...this.untracked(tree).map((file) => [absolute(this.root, file), null] as const),
      ...this.submoduleOverlays(tree, counterpart),
      ...this.contents(tree, wanted.filter(isRead)),
    ]);
  }

  /**
   * Sources and nested repositories that the index lacks, whatever a user's own exclude files say. What `.gitignore`
   * lists stays: it is never linted, and imports may lead to it.
   */
  private untracked(tree: Tree): string[] {
    return gitList(
      this.place,
      "ls-files",
      "--others",
      "--exclude-per-directory=.gitignore",
      "--exclude=node_modules",
    ).filter((file) => isSourceFile(file) || (file.endsWith("/") && !tree.has(file.slice(0, -1))));
  }

  /** Reading these in a partial clone would download them one by one. */
  private unfetchedObjects(): Set<string> {
    const listed = tryGitLine(this.place, "rev-list", "--objects", "--missing=print", "--no-walk", "--quiet", "HEAD");
    return new Set(listed?.match(/(?<=^\?)\w+/gm));
  }

  private submoduleOverlays(tree: Tree, counterpart: Counterpart): [string, Buffer | null][] {
    const names = new Set([...tree, ...this.index()].flatMap(([name, { mode }]) => (mode === SUBMODULE ? name : [])));
    return [...names].flatMap((name): [string, Buffer | null][] => {
      const folder = child(this.root, name);
      if (!fs.existsSync(child(folder, ".git"))) return [];
      const submodule = new Repository(submoduleAt(folder));
      const entry = tree.get(name);
      if (entry?.mode !== SUBMODULE) return [...submodule.overlay(new Map(), [...submodule.index().keys()], "disk")];
      if (submodule.commitOf(entry.id) !== undefined) return [...submodule.overlayOfCommit(entry.id, counterpart)];
      if (counterpart === "staged") return [];
      throw new InputError(
        `the submodule ${name} lacks the commit ${entry.id}, which it is to be compared with`,
        "fetch that commit in the submodule; in CI, check out with full history",
      );
    });
  }

  /** A link is left as it is on disk: git holds only its target's name. */
  private contents(tree: Tree, files: string[]): Overlay {
    const overlay = new Map<string, Buffer | null>();
    const blobs = files.flatMap((file) => {
      const entry = tree.get(file);
      if (!entry) overlay.set(child(this.root, file), null);
      return entry && entry.mode !== SYMLINK && entry.mode !== SUBMODULE ? { file, id: entry.id } : [];
    });
    if (blobs.length === 0) return overlay;
    let rest = git(this.place, ["cat-file", "--batch"], blobs.map(({ id }) => `${id}\n`).join(""));
    for (const { file } of blobs) {
      const start = rest.indexOf("\n") + 1;
      const size = /^[\da-f]+ \w+ (\d+)\n$/.exec(rest.subarray(0, start).toString())?.[1];
      overlay.set(child(this.root, file), size === undefined ? null : rest.subarray(start, start + Number(size)));
      rest = rest.subarray(size === undefined ? start : start + Number(size) + 1);
    }
    return overlay;
  }
}

function fieldsOf(line: string): [fields: string[], file: string] {
  const tab = line.indexOf("\t");
  return [line.slice(0, tab).split(" "), line.slice(tab + 1)];
}

/** The tracked files that a sparse checkout leaves out. Without git or a repository there are none. */
export function filesNotCheckedOut(folder: string): Set<string> {
  try {
    const place = findWorkTree(folder);
    const skipped = gitList(place, "ls-files", "-t").filter((entry) => entry.startsWith("S "));
    return new Set(skipped.map((entry) => child(place.root, entry.slice(2))));
  } catch {
    return new Set();
  }
}
