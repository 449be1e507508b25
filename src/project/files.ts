import fs from "node:fs";
import { ensure } from "../model/collections.js";
import { codeOf, messageOf } from "../model/errors.js";
import { decode } from "./encoding.js";
import { child, toPosix, upwards } from "./paths.js";

const MAX_FILE_MEGABYTES = 10;

export type EntryKind = "file" | "folder" | "none";
export type ReadResult = { text: string; error?: undefined } | { text?: undefined; error: string };

/** The file system as one run sees it. Every read goes through here, so that text is decoded in one place. */
export class Files {
  private readonly kinds = new Map<string, EntryKind>();

  kindOf(path: string): EntryKind {
    return ensure(this.kinds, path, () => {
      const stats = this.stat(path);
      return stats?.isFile() ? "file" : stats?.isDirectory() ? "folder" : "none";
    });
  }

  isFile(path: string): boolean {
    return this.kindOf(path) === "file";
  }

  stat(path: string): fs.Stats | undefined {
    try {
      return fs.statSync(path, { throwIfNoEntry: false });
    } catch {
      return undefined; // A symlink loop, or a file in the place of a folder.
    }
  }

  realPath(path: string): string {
    try {
      return toPosix(fs.realpathSync.native(path));
    } catch {
      return path;
    }
  }

  read(path: string): ReadResult {
    try {
      if (fs.statSync(path).size > MAX_FILE_MEGABYTES * 1024 * 1024) {
        return { error: `the file is larger than the limit of ${MAX_FILE_MEGABYTES} MB` };
      }
      return { text: decode(fs.readFileSync(path)) };
    } catch (error) {
      return { error: `the file cannot be read (${codeOf(error) ?? messageOf(error)})` };
    }
  }

  /** The nearest folder, from `start` up to the repository's root, that holds one of `names`. */
  findFolderWith(start: string, ...names: string[]): string | undefined {
    return this.foldersUpToRepository(start).find((folder) =>
      names.some((name) => this.kindOf(child(folder, name)) !== "none"),
    );
  }

  /** Outside a repository the list goes up to the root of the file system. */
  foldersUpToRepository(start: string): string[] {
    const folders = [...upwards(start)];
    const top = folders.findIndex((folder) => this.kindOf(child(folder, ".git")) !== "none");
    return top < 0 ? folders : folders.slice(0, top + 1);
  }
}
