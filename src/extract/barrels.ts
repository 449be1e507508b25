import { ensure } from "../support/collections.js";
import type { Ts } from "../project/compiler.js";
import type { Basis, Memo, Recorder } from "../project/dependencies.js";
import type { Project } from "../project/project.js";
import { exportsOf } from "./scopes.js";

/** Which of a barrel's `export *` statements, by index, may supply each name. */
interface StarIndex {
  byName: Map<string, number[]>;
  forAnyName: number[];
}

interface Answer<Result> {
  result: Result;
  basis: Basis;
  /** The files through which it was found. */
  trail: Set<Ts.SourceFile>;
  /** The outermost search that was still open and that it ran into. Until that one ends, it is provisional. */
  restsOn: number;
}

/** The searches for modules' exports. One project's resolvers share them, so each is made once in a run. */
export class ExportSearches<Result> {
  private readonly recorder: Recorder;
  private readonly indexes: Memo<StarIndex>;
  private readonly answers = new Map<string, Answer<Result | undefined>>();
  private readonly open: { key: string; trail: Set<Ts.SourceFile>; restsOn: number; provisional: string[] }[] = [];

  constructor(private readonly project: Project) {
    this.recorder = project.files.recorder;
    this.indexes = this.recorder.memo();
  }

  /** Adds to `entered` the files through which the export was found. */
  find(
    source: Ts.SourceFile,
    question: string,
    entered: Set<Ts.SourceFile>,
    search: () => Result | undefined,
  ): Result | undefined {
    const key = `${source.fileName}\0${question}`;
    const caller = this.open.at(-1);
    const cycle = this.open.findIndex((frame) => frame.key === key);
    if (caller && cycle >= 0) {
      caller.restsOn = Math.min(caller.restsOn, cycle);
      return undefined;
    }
    const { result, basis, trail, restsOn } = this.answers.get(key) ?? this.run(key, source, search);
    this.recorder.use(basis);
    if (caller) caller.restsOn = Math.min(caller.restsOn, restsOn);
    for (const file of trail) (caller?.trail ?? entered).add(file);
    return result;
  }

  /** The specifiers of a barrel's `export *` statements that may supply a name. */
  starsFor(source: Ts.SourceFile, name: string): string[] {
    const { stars } = exportsOf(source);
    if (stars.length < 2) return stars;
    const { byName, forAnyName } = this.indexes(source.fileName, () => this.index(source, stars));
    const candidates = [...(byName.get(name) ?? []), ...forAnyName].sort((a, b) => a - b);
    return likeliestFirst(
      candidates.flatMap((index) => stars[index] ?? []),
      name,
    );
  }

  private run(key: string, source: Ts.SourceFile, search: () => Result | undefined): Answer<Result | undefined> {
    const frame = { key, trail: new Set<Ts.SourceFile>(), restsOn: Infinity, provisional: [] as string[] };
    const depth = this.open.push(frame) - 1;
    try {
      const { result, basis } = this.recorder.record(search);
      if (result) frame.trail.add(source);
      const answer = { result, basis, trail: frame.trail, restsOn: frame.restsOn < depth ? frame.restsOn : Infinity };
      this.answers.set(key, answer);
      if (frame.restsOn < depth) this.open[depth - 1]?.provisional.push(key, ...frame.provisional.splice(0));
      return answer;
    } finally {
      this.open.pop();
      for (const stale of frame.provisional) this.answers.delete(stale);
    }
  }

  private index(source: Ts.SourceFile, stars: string[]): StarIndex {
    const found: StarIndex = { byName: new Map(), forAnyName: [] };
    for (const [index, specifier] of stars.entries()) {
      const { file, package: outside } = this.project.resolve(specifier, source.fileName);
      const names = file && !outside ? this.project.exportHints(file) : undefined;
      if (!names) found.forAnyName.push(index);
      for (const name of names ?? []) ensure(found.byName, name, (): number[] => []).push(index);
    }
    return found;
  }
}

/** A file is often named after its export, and trying that one first spares a search of the others. */
function likeliestFirst(specifiers: string[], name: string): string[] {
  const wanted = name.toLowerCase();
  const fit = (specifier: string): number => {
    const stem = ensure(stems, specifier, () => stemOf(specifier));
    return wanted.includes(stem) ? stem.length : 0;
  };
  const ranked = specifiers.map((specifier) => ({ specifier, fit: fit(specifier) }));
  return ranked.sort((a, b) => b.fit - a.fit).map(({ specifier }) => specifier);
}

const stems = new Map<string, string>();

function stemOf(specifier: string): string {
  const stem = specifier.startsWith(".") ? /([^/.]*)(?:\.[jt]s)?$/.exec(specifier)?.[1] : undefined;
  return stem?.replace(/[-_]/g, "").toLowerCase() ?? "";
}
