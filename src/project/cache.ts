import type { FileModel } from "../model/classes.js";
import type { Basis } from "./dependencies.js";
import type { Files, Fingerprint } from "./files.js";

export interface CacheEntry {
  model: FileModel;
  basis: Basis;
}

/** What outlives a run: each file's extracted model, with all that it depended on. */
export class ModelCache {
  /** By file, then by what else went into the extraction. */
  readonly entries = new Map<string, Map<string, CacheEntry>>();
  /** The last seen state of each file, so that an unchanged one need not be read. */
  readonly fingerprints = new Map<string, Fingerprint>();
  /** Answers that depend on one file's text alone, by question and then by the text's hash. */
  readonly skims = new Map<string, Map<string, string>>();
  /** Syntax trees. They are opaque here, so that the cache never loads the compiler, and are not stored. */
  readonly trees = new Map<string, { hash: string; parsed: unknown }>();
  isDirty = false;
  private readonly verdicts = new WeakMap<Files, Map<Basis, boolean>>();

  find(files: Files, path: string, variant: string): FileModel | undefined {
    const entry = this.entries.get(path)?.get(variant);
    return entry && this.holds(files, entry.basis) ? entry.model : undefined;
  }

  store(files: Files, path: string, variant: string, entry: CacheEntry): void {
    const others = [...(this.entries.get(path) ?? [])].filter(([, other]) => this.holds(files, other.basis));
    this.entries.set(path, new Map([...others.slice(-3), [variant, entry]]));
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

  private holds(files: Files, basis: Basis): boolean {
    const verdicts = this.verdicts.get(files) ?? new Map<Basis, boolean>();
    this.verdicts.set(files, verdicts);
    let verdict = verdicts.get(basis);
    if (verdict === undefined) {
      verdict =
        basis.probes.every(([question, answer]) => files.answer(question) === answer) &&
        basis.uses.every((used) => this.holds(files, used));
      verdicts.set(basis, verdict);
    }
    return verdict;
  }
}
