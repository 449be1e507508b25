import { hash as digest } from "node:crypto";
import fs from "node:fs";
import { basename, dirname } from "node:path";
import { ensure } from "../support/collections.js";
import { codeOf, messageOf } from "../support/errors.js";
import { Recorder, type Probe } from "./dependencies.js";
import { decode } from "./encoding.js";
import { child, isSourceFile, toPosix, upwards } from "./paths.js";

const MAX_FILE_MEGABYTES = 10;
/** Within the file system's clock resolution a file can change again and keep its times. */
const SETTLING_MS = 2000;

export type EntryKind = "file" | "folder" | "none";
export type ReadResult = { text: string; error?: undefined } | { text?: undefined; error: string };

/** Contents that stand in for those on disk, by absolute path; `null` hides a file. */
export type Overlay = ReadonlyMap<string, Buffer | null>;

export interface Entry {
  name: string;
  kind: EntryKind | "link";
}

/** The parts of a folder's listing that a result can depend on alone, by the word that starts the question. */
const SELECTIONS = {
  conf: ({ name }: Entry) => /^(?:tsconfig.*\.json|deno\.jsonc?)$/.test(name),
  lint: ({ name }: Entry) => /^(?:package\.json$|\.config$|\.serlintrc|serlint\.config\.)/.test(name),
  dirs: ({ name, kind }: Entry) => (kind === "folder" || kind === "link") && name !== "node_modules",
};

/** The hash that a file had when its size, times and inode were `stamp`. */
export type Fingerprint = readonly [stamp: string, hash: string];

/**
 * The file system as one run sees it. Every read goes through here, so that text is decoded in one place, each question
 * has one answer for the whole run, and the cache learns what a result depends on.
 */
export class Files {
  readonly recorder = new Recorder();
  hasNewFingerprints = false;
  private readonly kinds = new Map<string, EntryKind>();
  private readonly realPaths = new Map<string, string>();
  private readonly texts = new Map<string, ReadResult>();
  private readonly listings = new Map<string, string>();
  private readonly entries = new Map<string, Entry[]>();
  private readonly entriesByName = new Map<string, Map<string, Entry>>();
  private readonly selections = new Map<string, string>();
  private readonly hashes = new Map<string, string>();
  /** The names that the overlay changes in each folder. */
  private readonly overlaid = new Map<string, Set<string>>();

  constructor(
    readonly overlay: Overlay = new Map(),
    /** Kept up to date here; give each run the same one. */
    private readonly fingerprints = new Map<string, Fingerprint>(),
  ) {
    for (const [file, content] of overlay) {
      this.kinds.set(file, content ? "file" : "none");
      for (const entry of content ? upwards(file) : [file]) {
        if (entry !== file) this.kinds.set(entry, "folder");
        if (dirname(entry) !== entry)
          ensure(this.overlaid, dirname(entry), () => new Set<string>()).add(basename(entry));
      }
    }
  }

  /** Asks a recorded question again. */
  answer(question: string): string {
    const path = question.slice("kind ".length);
    if (question.startsWith("kind")) return this.kindOf(path);
    if (question.startsWith("real")) return this.realPath(path);
    if (question.startsWith("text")) return this.hashOf(path);
    if (question.startsWith("conf")) return this.namesIn("conf", path).join("/");
    if (question.startsWith("lint")) return this.namesIn("lint", path).join("/");
    if (question.startsWith("dirs")) return this.namesIn("dirs", path).join("/");
    try {
      return describeListing(this.list(path));
    } catch {
      return "";
    }
  }

  /** Every question of this run so far, with its answer. */
  probes(): Probe[] {
    const named = (kind: string, answers: Map<string, string>): Probe[] =>
      [...answers].map(([path, answer]) => [`${kind} ${path}`, answer]);
    return [
      ...named("list", this.listings),
      ...this.selections,
      ...named("text", this.hashes),
      ...named("kind", this.kinds),
      ...named("real", this.realPaths),
    ];
  }

  seenFingerprints(): [string, Fingerprint][] {
    return [...this.fingerprints].filter(([path]) => this.hashes.has(path));
  }

  kindOf(path: string): EntryKind {
    const kind = ensure(this.kinds, path, (): EntryKind => {
      const listed = this.listedKindOf(path);
      if (listed !== undefined && listed !== "link") return listed;
      const stats = stat(path);
      return stats?.isFile() ? "file" : stats?.isDirectory() ? "folder" : "none";
    });
    this.recorder.note(`kind ${path}`, kind);
    return kind;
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

  isFile(path: string): boolean {
    return this.kindOf(path) === "file";
  }

  /** Throws when the folder exists and cannot be listed. */
  list(folder: string): Entry[] {
    this.listings.set(folder, "");
    try {
      const entries = this.entriesOf(folder);
      this.listings.set(folder, describeListing(entries));
      return entries;
    } finally {
      this.recorder.note(`list ${folder}`, this.listings.get(folder) ?? "");
    }
  }

  /** A folder's configurations or subfolders, sorted. One that cannot be listed has none. */
  namesIn(selection: keyof typeof SELECTIONS, folder: string): string[] {
    const question = `${selection} ${folder}`;
    const names = ensure(this.selections, question, () => {
      try {
        const entries = this.entriesOf(folder).filter(({ kind }) => kind !== "none");
        return entries
          .filter(SELECTIONS[selection])
          .map(({ name }) => name)
          .sort()
          .join("/");
      } catch {
        return "";
      }
    });
    this.recorder.note(question, names);
    return names === "" ? [] : names.split("/");
  }

  private entriesOf(folder: string): Entry[] {
    return ensure(this.entries, folder, () => this.readFolder(folder));
  }

  private readFolder(folder: string): Entry[] {
    const changed = this.overlaid.get(folder) ?? new Set<string>();
    const onDisk = stat(folder) ? fs.readdirSync(folder, { withFileTypes: true }) : [];
    const kindOf = (entry: fs.Dirent): Entry["kind"] =>
      entry.isSymbolicLink() ? "link" : entry.isFile() ? "file" : entry.isDirectory() ? "folder" : "none";
    return [
      ...onDisk.filter(({ name }) => !changed.has(name)).map((entry) => ({ name: entry.name, kind: kindOf(entry) })),
      ...[...changed].map((name) => ({ name, kind: this.kindOf(child(folder, name)) })),
    ];
  }

  realPath(path: string): string {
    const real = ensure(this.realPaths, path, () => {
      const listed = this.overlay.size === 0 ? this.listedKindOf(path) : undefined;
      const isPlain = listed === "file" || listed === "folder";
      return isPlain ? child(this.realPath(dirname(path)), basename(path)) : resolveLinks(path);
    });
    this.recorder.note(`real ${path}`, real);
    return real;
  }

  read(path: string, megabytes = MAX_FILE_MEGABYTES): ReadResult {
    const result = ensure(this.texts, path, () => this.load(path, megabytes));
    if (this.recorder.isRecording) this.recorder.note(`text ${path}`, this.hashOf(path));
    return result;
  }

  /** Every file whose content this run has depended on. */
  seen(): string[] {
    return [...this.hashes.keys()];
  }

  /** Lets go of a text that the run will not need again. */
  forget(path: string): void {
    this.texts.delete(path);
  }

  hashOf(path: string): string {
    const [stamp, hash] = (!this.hashes.has(path) && !this.overlay.has(path) && this.fingerprints.get(path)) || [];
    if (hash !== undefined && stamp === stampOf(stat(path))) this.hashes.set(path, hash);
    if (!this.hashes.has(path)) this.texts.set(path, this.load(path, MAX_FILE_MEGABYTES));
    return this.hashes.get(path) ?? "";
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

  private load(path: string, megabytes: number): ReadResult {
    const overlaid = this.overlay.get(path);
    const failed = (error: string): ReadResult => {
      this.hashes.set(path, error);
      return { error };
    };
    if (overlaid === null) return failed("the file does not exist");
    try {
      const stats = overlaid ? undefined : fs.statSync(path);
      if ((overlaid?.length ?? stats?.size ?? 0) > megabytes * 1024 * 1024)
        return failed(`the file is larger than the limit of ${megabytes} MB`);
      const bytes = overlaid ?? fs.readFileSync(path);
      const hash = hashOf(bytes);
      this.hashes.set(path, hash);
      if (stats && Date.now() - stats.ctimeMs > SETTLING_MS && this.fingerprints.get(path)?.[0] !== stampOf(stats)) {
        this.fingerprints.set(path, [stampOf(stats), hash]);
        this.hasNewFingerprints = true;
      }
      return { text: decode(bytes) };
    } catch (error) {
      return failed(`the file cannot be read (${codeOf(error) ?? messageOf(error)})`);
    }
  }
}

/** Only folders, links and sources can change what a walk finds. */
function describeListing(entries: Entry[]): string {
  return entries
    .flatMap(({ name, kind }) =>
      (kind === "file" ? isSourceFile(name) : name !== "node_modules") ? `${kind} ${name}` : [],
    )
    .join("/");
}

export function hashOf(content: string | Buffer): string {
  return digest("sha1", content, "base64url");
}

export function stat(path: string): fs.Stats | undefined {
  try {
    return fs.statSync(path, { throwIfNoEntry: false });
  } catch {
    return undefined; // A symlink loop, or a file in the place of a folder.
  }
}

export function stampOf(stats: fs.Stats | undefined): string {
  return stats ? `${stats.size} ${stats.mtimeMs} ${stats.ctimeMs} ${stats.ino}` : "";
}

/** A file that exists only in an overlay still has a real folder. */
function resolveLinks(path: string): string {
  try {
    return toPosix(fs.realpathSync.native(path));
  } catch {
    return dirname(path) === path ? path : child(resolveLinks(dirname(path)), basename(path));
  }
}
