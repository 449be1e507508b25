import { hash as digest } from "node:crypto";
import fs from "node:fs";
import { ensure } from "../support/collections.js";
import { codeOf, messageOf } from "../support/errors.js";
import { Recorder, type Probe } from "./dependencies.js";
import { decode } from "./encoding.js";
import { Layout, type Entry, type EntryKind, type Overlay } from "./layout.js";
import { child, isSourceFile, upwards } from "./paths.js";
import { isSettled, stampOf, stat } from "./stamps.js";

const MAX_FILE_MEGABYTES = 10;

export type ReadResult = { text: string; error?: undefined } | { text?: undefined; error: string };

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
  private readonly texts = new Map<string, ReadResult>();
  private readonly hashes = new Map<string, string>();
  private readonly listings: Map<string, string>;
  private readonly selections: Map<string, string>;
  readonly layout: Layout;
  /** Stands for this state of the files in what outlives the run. */
  readonly state = Symbol();
  /** The state that this one came from, and the files whose contents are all that differs. */
  edit?: { of: symbol; changed: string[] };

  constructor(
    readonly overlay: Overlay = new Map(),
    /** Kept up to date here; give each run the same one. */
    private readonly fingerprints = new Map<string, Fingerprint>(),
    sameLayout?: Files,
  ) {
    this.layout = sameLayout?.layout ?? new Layout(overlay);
    this.listings = sameLayout?.listings ?? new Map<string, string>();
    this.selections = sameLayout?.selections ?? new Map<string, string>();
  }

  /** The files as they are now, with their `edit`, unless any has come or gone. */
  refreshed(overlay: Overlay): Files | undefined {
    if (!this.layout.holdsUnder(overlay)) return undefined;
    const files = new Files(overlay, this.fingerprints, this);
    files.edit = {
      of: this.state,
      changed: this.seen().filter((path) => files.hashOf(path) !== this.hashes.get(path)),
    };
    return files;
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
      ...named("kind", this.layout.kinds),
      ...named("real", this.layout.realPaths),
    ];
  }

  seenFingerprints(): [string, Fingerprint][] {
    return [...this.fingerprints].filter(([path]) => this.hashes.has(path));
  }

  kindOf(path: string): EntryKind {
    const kind = this.layout.kindOf(path);
    this.recorder.note(`kind ${path}`, kind);
    return kind;
  }

  isFile(path: string): boolean {
    return this.kindOf(path) === "file";
  }

  /** Throws when the folder exists and cannot be listed. */
  list(folder: string): Entry[] {
    this.listings.set(folder, "");
    try {
      const entries = this.layout.entriesOf(folder);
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
        const entries = this.layout.entriesOf(folder).filter(({ kind }) => kind !== "none");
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

  realPath(path: string): string {
    const real = this.layout.realPath(path);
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
    const known = this.hashes.get(path);
    if (known !== undefined) return known;
    const fingerprint = this.overlay.has(path) ? undefined : this.fingerprints.get(path);
    if (fingerprint && fingerprint[0] === stampOf(stat(path))) this.hashes.set(path, fingerprint[1]);
    else this.texts.set(path, this.load(path, MAX_FILE_MEGABYTES));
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
      if (stats && isSettled(stats) && this.fingerprints.get(path)?.[0] !== stampOf(stats)) {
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
