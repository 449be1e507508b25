import fs from "node:fs";
import { basename, dirname } from "node:path";
import { ensure } from "../model/collections.js";
import { codeOf, messageOf } from "../model/errors.js";
import { decode } from "./encoding.js";
import { child, toPosix, upwards } from "./paths.js";

const MAX_FILE_MEGABYTES = 10;

export type EntryKind = "file" | "folder" | "none";
export type ReadResult = { text: string; error?: undefined } | { text?: undefined; error: string };

/** Contents that stand in for those on disk, by absolute path; `null` hides a file. */
export type Overlay = ReadonlyMap<string, Buffer | null>;

export interface Entry {
  name: string;
  kind: EntryKind | "link";
}

/** The file system as one run sees it. Every read goes through here, so that text is decoded in one place. */
export class Files {
  private readonly kinds = new Map<string, EntryKind>();
  /** The names that the overlay changes in each folder. */
  private readonly overlaid = new Map<string, Set<string>>();

  constructor(private readonly overlay: Overlay = new Map()) {
    for (const [file, content] of overlay) {
      this.kinds.set(file, content ? "file" : "none");
      for (const entry of content ? upwards(file) : [file]) {
        if (entry !== file) this.kinds.set(entry, "folder");
        if (dirname(entry) !== entry)
          ensure(this.overlaid, dirname(entry), () => new Set<string>()).add(basename(entry));
      }
    }
  }

  kindOf(path: string): EntryKind {
    return ensure(this.kinds, path, () => {
      const stats = this.stat(path);
      return stats?.isFile() ? "file" : stats?.isDirectory() ? "folder" : "none";
    });
  }

  /** Throws when the folder exists and cannot be listed. */
  list(folder: string): Entry[] {
    const changed = this.overlaid.get(folder) ?? new Set<string>();
    const onDisk = this.stat(folder) ? fs.readdirSync(folder, { withFileTypes: true }) : [];
    const kindOf = (entry: fs.Dirent): Entry["kind"] =>
      entry.isSymbolicLink() ? "link" : entry.isFile() ? "file" : entry.isDirectory() ? "folder" : "none";
    return [
      ...onDisk.filter(({ name }) => !changed.has(name)).map((entry) => ({ name: entry.name, kind: kindOf(entry) })),
      ...[...changed].map((name) => ({ name, kind: this.kindOf(child(folder, name)) })),
    ];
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

  read(path: string, megabytes = MAX_FILE_MEGABYTES): ReadResult {
    const overlaid = this.overlay.get(path);
    if (overlaid === null) return { error: "the file does not exist" };
    try {
      if ((overlaid?.length ?? fs.statSync(path).size) > megabytes * 1024 * 1024) {
        return { error: `the file is larger than the limit of ${megabytes} MB` };
      }
      return { text: decode(overlaid ?? fs.readFileSync(path)) };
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
