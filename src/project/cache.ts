import type { FileModel } from "../model/classes.js";
import { ensure } from "../support/collections.js";
import type { Validate } from "../support/stored.js";
import type { Basis } from "./dependencies.js";
import { exportHints, EXPORTS } from "./export-hints.js";
import { hashOf, type Files, type Fingerprint } from "./files.js";

export interface CacheEntry {
  model: FileModel;
  basis: Basis;
}

interface Survey {
  state: symbol;
  paths: readonly string[];
  answers: Map<string, string>;
}

/** The start of a question about a file's outline, which only the compiler can answer. */
export const OUTLINE = "outline ";

export type Outliner = (path: string) => string;

/** A file is extracted by syntax, with the checker, and for each round of relays and helpers that it calls. */
const MAX_VARIANTS = 12;

/** What outlives a run: each file's extracted model, with all that it depended on. */
export class ModelCache {
  /** By file, then by what else went into the extraction. */
  readonly entries = new Map<string, Map<string, CacheEntry>>();
  /** The last seen state of each file, so that an unchanged one need not be read. */
  readonly fingerprints = new Map<string, Fingerprint>();
  /** Answers that depend on one file's text alone, by question and then by the text's hash. */
  readonly skims = new Map<string, Map<string, string>>();
  /** Hashes of configurations and stored files that have passed validation. */
  readonly validated = new Set<string>();
  /** Syntax trees. They are opaque here, so that the cache never loads the compiler, and are not stored. */
  trees = new Map<string, { hash: string; parsed: unknown }>();
  isDirty = false;
  private readonly verdicts = new WeakMap<Files | Outliner, Map<Basis, boolean>>();
  /** The last state of the files in which an entry held. After an edit of that, only some questions are in doubt. */
  private readonly heldIn = new WeakMap<CacheEntry, symbol>();
  private readonly doubted = new WeakMap<Files, Set<string>>();
  private readonly surveys = new Map<string, Survey>();

  /** Without `outlineOf`, an entry that depends on a changed file's outline cannot be vouched for. */
  find(files: Files, path: string, variant: string, outlineOf?: Outliner): FileModel | undefined {
    const entry = this.entries.get(path)?.get(variant);
    if (!entry) return undefined;
    const { edit } = files;
    const isVouchedFor = edit !== undefined && this.heldIn.get(entry) === edit.of;
    const doubted = isVouchedFor ? ensure(this.doubted, files, () => questionsAbout(edit.changed)) : undefined;
    if (!this.holds(files, entry.basis, outlineOf, doubted)) return undefined;
    this.heldIn.set(entry, files.state);
    return entry.model;
  }

  store(files: Files, path: string, variant: string, entry: CacheEntry): void {
    const others = [...(this.entries.get(path) ?? [])].filter(([other]) => other !== variant);
    this.entries.set(path, new Map([...others.slice(1 - MAX_VARIANTS), [variant, entry]]));
    this.heldIn.set(entry, files.state);
    this.isDirty = true;
  }

  skim(files: Files, path: string, question: string, answer: (text: string | undefined) => string): string {
    const answers = this.skims.get(question) ?? new Map<string, string>();
    const hash = files.hashOf(path);
    if (!answers.has(hash)) {
      this.skims.set(question, answers.set(hash, answer(files.read(path).text)));
      this.isDirty = true;
    }
    return answers.get(hash) ?? "";
  }

  /** The files for which a skim's answer is not empty. It is the same table for as long as edits change no answer. */
  survey(
    files: Files,
    paths: readonly string[],
    question: string,
    answer: (text: string | undefined) => string,
  ): ReadonlyMap<string, string> {
    const skim = (path: string): string => this.skim(files, path, question, answer);
    const last = this.surveys.get(question);
    const changed = last?.state === files.state ? [] : last?.state === files.edit?.of ? files.edit?.changed : undefined;
    const isCurrent =
      last?.paths === paths &&
      changed?.every((path) => !paths.includes(path) || skim(path) === (last.answers.get(path) ?? ""));
    const answers = isCurrent ? last.answers : new Map<string, string>();
    for (const path of isCurrent ? [] : paths) {
      const found = skim(path);
      if (found !== "") answers.set(path, found);
    }
    this.surveys.set(question, { state: files.state, paths, answers });
    return answers;
  }

  /** Validates a text unless it has passed before. Loading the validator would take as long as a whole cached run. */
  readonly validateOnce: Validate = async (text, check) => {
    const hash = hashOf(text);
    if (this.validated.has(hash)) return;
    await check();
    this.validated.add(hash);
    this.isDirty = true;
  };

  private holds(files: Files, basis: Basis, outlineOf: Outliner | undefined, doubted?: Set<string>): boolean {
    const verdicts = ensure(this.verdicts, outlineOf ?? files, () => new Map<Basis, boolean>());
    const answer = (question: string): string | undefined => {
      if (question.startsWith(EXPORTS)) return this.skim(files, question.slice(EXPORTS.length), EXPORTS, exportHints);
      if (!question.startsWith(OUTLINE)) return files.answer(question);
      const path = question.slice(OUTLINE.length);
      return this.skims.get(OUTLINE)?.get(files.hashOf(path)) ?? outlineOf?.(path);
    };
    return ensure(
      verdicts,
      basis,
      () =>
        basis.probes.every(([question, given]) => doubted?.has(question) === false || answer(question) === given) &&
        basis.uses.every((used) => this.holds(files, used, outlineOf, doubted)),
    );
  }
}

function questionsAbout(paths: string[]): Set<string> {
  return new Set(paths.flatMap((path) => [`text ${path}`, OUTLINE + path, EXPORTS + path]));
}
