import fs from "node:fs";
import { basename, dirname } from "node:path";
import { isDeepStrictEqual } from "node:util";
import { ensure } from "../support/collections.js";
import { child, toPosix, upwards } from "./paths.js";
import { isSettled, stampOf, stat } from "./stamps.js";

export type EntryKind = "file" | "folder" | "none";

/** Contents that stand in for those on disk, by absolute path; `null` hides a file. */
export type Overlay = ReadonlyMap<string, Buffer | null>;

export interface Entry {
  name: string;
  kind: EntryKind | "link";
}

/** Which files and folders there are, whatever they hold. Runs share one for as long as it matches the disk. */
export class Layout {
  readonly kinds = new Map<string, EntryKind>();
  readonly realPaths = new Map<string, string>();
  private readonly entries = new Map<string, Entry[]>();
  private readonly entriesByName = new Map<string, Map<string, Entry>>();
  /** The names that the overlay adds or hides in each folder. */
  private readonly overlaid = new Map<string, Set<string>>();
  /** Each folder that was asked for, with its stamp if that vouches for the listing. */
  private readonly stamps = new Map<string, string | undefined>();
  /** The paths that no listing answered for. */
  private readonly examined: string[] = [];
  private readonly resolved: string[] = [];

  constructor(overlay: Overlay) {
    for (const [file, content] of keepsLayout(overlay) ? [] : overlay) {
      this.kinds.set(file, content ? "file" : "none");
      for (const entry of content ? upwards(file) : [file]) {
        if (entry !== file) this.kinds.set(entry, "folder");
        if (dirname(entry) !== entry)
          ensure(this.overlaid, dirname(entry), () => new Set<string>()).add(basename(entry));
      }
    }
  }

  /** Whether the disk, under this overlay, would give every answer again. */
  holdsUnder(overlay: Overlay): boolean {
    return (
      this.overlaid.size === 0 &&
      keepsLayout(overlay) &&
      [...this.stamps].every(([folder, stamp]) => stamp === stampOf(stat(folder)) || this.listsAsBefore(folder)) &&
      this.examined.every((path) => kindOnDisk(path) === this.kinds.get(path)) &&
      this.resolved.every((path) => resolveLinks(path) === this.realPaths.get(path))
    );
  }

  private listsAsBefore(folder: string): boolean {
    let isSame = !this.entries.has(folder);
    try {
      isSame = isDeepStrictEqual(this.readFolder(folder), this.entries.get(folder));
    } catch {
      return isSame;
    }
    if (!isSame) this.stamps.set(folder, undefined);
    return isSame;
  }

  kindOf(path: string): EntryKind {
    return ensure(this.kinds, path, (): EntryKind => {
      const listed = this.listedKindOf(path);
      if (listed !== undefined && listed !== "link") return listed;
      this.examined.push(path);
      return kindOnDisk(path);
    });
  }

  /** A walk has listed most folders, which spares asking the system about each name in them. */
  private listedKindOf(path: string): Entry["kind"] | undefined {
    const slash = path.lastIndexOf("/");
    const [folder, name] = [path.slice(0, slash), path.slice(slash + 1)];
    const entries = this.entries.get(folder);
    // The cache may have made a `node_modules` since.
    if (!entries || name === "node_modules" || !/^(?!\.*$)[ -~]+$/.test(name)) return undefined;
    const byName = ensure(
      this.entriesByName,
      folder,
      () => new Map(entries.map((entry) => [entry.name.toLowerCase(), entry])),
    );
    const entry = byName.get(name.toLowerCase());
    // Whether a name in another case is the same one depends on the file system.
    return entry ? (entry.name === name ? entry.kind : undefined) : "none";
  }

  /** Throws when the folder exists and cannot be listed. */
  entriesOf(folder: string): Entry[] {
    return ensure(this.entries, folder, () => this.readFolder(folder));
  }

  private readFolder(folder: string): Entry[] {
    const changed = this.overlaid.get(folder) ?? new Set<string>();
    const stats = stat(folder);
    this.stamps.set(folder, undefined);
    const onDisk = stats ? fs.readdirSync(folder, { withFileTypes: true }) : [];
    if (stats && isSettled(stats)) this.stamps.set(folder, stampOf(stats));
    const kindOf = (entry: fs.Dirent): Entry["kind"] =>
      entry.isSymbolicLink() ? "link" : entry.isFile() ? "file" : entry.isDirectory() ? "folder" : "none";
    return [
      ...onDisk.filter(({ name }) => !changed.has(name)).map((entry) => ({ name: entry.name, kind: kindOf(entry) })),
      ...[...changed].map((name) => ({ name, kind: this.kindOf(child(folder, name)) })),
    ];
  }

  realPath(path: string): string {
    return ensure(this.realPaths, path, () => {
      const listed = this.overlaid.size === 0 ? this.listedKindOf(path) : undefined;
      if (listed === "file" || listed === "folder") return child(this.realPath(dirname(path)), basename(path));
      this.resolved.push(path);
      return resolveLinks(path);
    });
  }
}

/** An overlay that only gives existing files other contents. */
function keepsLayout(overlay: Overlay): boolean {
  return [...overlay].every(([file, content]) => content && kindOnDisk(file) === "file" && resolveLinks(file) === file);
}

function kindOnDisk(path: string): EntryKind {
  const stats = stat(path);
  return stats?.isFile() ? "file" : stats?.isDirectory() ? "folder" : "none";
}

/** A file that exists only in an overlay still has a real folder. */
function resolveLinks(path: string): string {
  try {
    return toPosix(fs.realpathSync.native(path));
  } catch {
    return dirname(path) === path ? path : child(resolveLinks(dirname(path)), basename(path));
  }
}
