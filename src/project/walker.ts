import path from "node:path";
import { ensure } from "../support/collections.js";
import { codeOf } from "../support/errors.js";
import type { Files } from "./files.js";
import type { Entry } from "./layout.js";
import { child, isInside, isSourceFile, upwards } from "./paths.js";
import { matcherOf, type Matcher } from "./ignore-file.js";

interface IgnoreFile extends Matcher {
  folder: string;
}

/** What a walk keeps of one folder's entries, as real paths. */
interface Content {
  sources: string[];
  folders: string[];
}

const NEVER_ENTERED = new Set(["node_modules", ".git"]);

/** Lists source files, leaving out `node_modules`, what `.gitignore` lists, and what the configuration ignores. */
export class Walker {
  /** Folders that could not be listed, each with the cause. */
  readonly problems: string[] = [];
  private readonly ignoreFiles = new Map<string, IgnoreFile[]>();
  private readonly contents = new Map<string, Content>();

  constructor(
    private readonly files: Files,
    private readonly cwd: string,
    private readonly isConfiguredOut: (path: string) => boolean,
  ) {}

  /** The real paths of the source files below a folder. A symlinked folder is entered once. */
  sourcesIn(root: string): string[] {
    const found = new Set<string>();
    const entered = new Set([root]);
    for (const folder of entered) {
      const { sources, folders } = ensure(this.contents, folder, () => this.contentOf(folder));
      for (const source of sources) found.add(source);
      // A link to a folder above the root is a loop, and would pull in the root's siblings.
      for (const inner of folders) if (!isInside(inner, root)) entered.add(inner);
    }
    return [...found];
  }

  /** Every folder that has been walked so far. */
  folders(): string[] {
    return [...this.contents.keys()];
  }

  /** Whether a file that was named directly is one that a walk would leave out. */
  isIgnored(file: string): boolean {
    const folders = [...upwards(path.dirname(file))].filter((folder) => !isInside(folder, this.cwd));
    return this.skips(file, false) || folders.some((folder) => this.skips(folder, true));
  }

  skips(entry: string, isFolder: boolean): boolean {
    if (NEVER_ENTERED.has(path.basename(entry)) || this.isConfiguredOut(entry)) return true;
    for (const { folder, patterns, words } of this.ignoreFilesFor(path.dirname(entry))) {
      const name = entry.slice(child(folder, "").length) + (isFolder ? "/" : "");
      if (!words.test(name)) continue;
      const { ignored, unignored } = patterns.test(name);
      if (ignored || unignored) return ignored;
    }
    return false;
  }

  /** The `.gitignore` files that apply in a folder, the nearest first. */
  private ignoreFilesFor(folder: string): IgnoreFile[] {
    return ensure(this.ignoreFiles, folder, () => {
      const parent = path.dirname(folder);
      const isTop = parent === folder || this.files.kindOf(child(folder, ".git")) !== "none";
      // One that ignores the working folder itself would leave nothing to lint, so it is not meant for this run.
      const above =
        isTop || (isInside(folder, this.cwd) && this.skips(folder, true)) ? [] : this.ignoreFilesFor(parent);
      const file = child(folder, ".gitignore");
      const text = this.files.isFile(file) ? this.files.read(file).text : undefined;
      if (!text) return above;
      return [{ folder, ...matcherOf(file, text) }, ...above];
    });
  }

  private contentOf(folder: string): Content {
    const content: Content = { sources: [], folders: [] };
    for (const entry of this.list(folder)) {
      const listed = child(folder, entry.name);
      const isLink = entry.kind === "link";
      const kind = isLink ? this.files.kindOf(listed) : entry.kind;
      const isFolder = kind === "folder";
      if (!(isFolder || (kind === "file" && isSourceFile(listed))) || this.skips(listed, isFolder)) continue;
      (isFolder ? content.folders : content.sources).push(isLink ? this.files.realPath(listed) : listed);
    }
    return content;
  }

  private list(folder: string): Entry[] {
    try {
      return this.files.list(folder);
    } catch (error) {
      this.problems.push(`${folder} cannot be listed (${codeOf(error)}), so its files were not linted`);
      return [];
    }
  }
}
