import path from "node:path";
import { captures, indexFile, type FileIndex, type Signs } from "../extract/file-index.js";
import { ensure, groupBy } from "../support/collections.js";
import type { ProjectFacts } from "../model/model.js";
import type { ModelCache } from "../project/cache.js";
import { Packages } from "../project/packages.js";
import { neighbourhoodOf } from "./neighbourhood.js";
import type { Workspace } from "./workspace.js";
import type { Passage } from "../model/crossings.js";
import { isTestFile } from "../model/source.js";
import { runsCode } from "../extract/runs-code.js";
import { keysTakenByCallers } from "../handwritten/method-names.js";

const DATE_CALL =
  /\.([\w$]+)[?!]?\.(?:[gs]et(?:UTC)?(?:Time|FullYear|Month|Date|Day|Hours|Minutes|Seconds)|to(?:ISO|UTC|Date|LocaleDate|LocaleTime)String)\(/g;

const TEST_SUPPORT = /\/__(?:mocks|fixtures)__\/|[.-](?:tests|e2e|e2e-spec)\.\w+$/;

interface ParsedIndex {
  json: string;
  index: FileIndex;
}

/** By file, for later runs with the same cache. */
const parsedIndexes = new WeakMap<ModelCache, Map<string, ParsedIndex>>();

/** The index of every source, and the questions that it answers without parsing. */
export class ProjectIndex implements ProjectFacts {
  readonly entries: ReadonlyMap<string, FileIndex>;
  private readonly importers = new Map<string, Set<string>>();
  private readonly mentions = new Map<string, string[]>();
  private readonly expressions = new Map<string, RegExp>();
  private readonly matches = new Map<string, boolean>();
  private importersByName?: Map<string, string[]>;
  private packages?: Packages;
  private dateMembers?: Set<string>;
  private takenKeys?: Set<string>;

  constructor(
    private readonly workspace: Workspace,
    signs: Signs,
  ) {
    const { cache, files, sources } = workspace;
    const question = `index ${signs.signature}`;
    const parsed = ensure(parsedIndexes, cache, () => new Map<string, ParsedIndex>());
    const read = (file: string): FileIndex => {
      const json = cache.skim(files, file, question, (text) => JSON.stringify(indexFile(text, signs)));
      const known = parsed.get(file);
      if (known?.json === json) return known.index;
      const index = JSON.parse(json) as FileIndex;
      parsed.set(file, { json, index });
      return index;
    };
    this.entries = new Map(sources.map((file) => [file, read(file)]));
  }

  /** For each file, those of `names` that it calls, extends or imports. */
  mentionsOf(names: string[]): Map<string, string[]> {
    const { cache, files, sources } = this.workspace;
    const escaped = names.map((name) => name.replace(/[^\w]/g, "\\$&")).join("|");
    const pattern = new RegExp(`(?<![\\w$])(${escaped})(?:\\s*[(<{]|\\s+(?:as|implements)\\b)`, "g");
    const find = (text = ""): string =>
      names.some((name) => text.includes(name)) ? captures(text, pattern).join(" ") : "";
    const answers = sources.map((file) => [file, cache.skim(files, file, `mentions ${escaped}`, find)] as const);
    return new Map(answers.filter(([, found]) => found !== "").map(([file, found]) => [file, found.split(" ").sort()]));
  }

  /** What tests send and parse is their own business. */
  filesAtBoundaries(): string[] {
    const isForTests = (file: string): boolean => isTestFile(file) || TEST_SUPPORT.test(file);
    return [...this.entries].flatMap(([file, { isAtBoundary }]) => (isAtBoundary && !isForTests(file) ? file : []));
  }

  neighbourhood(): (file: string) => boolean {
    return neighbourhoodOf(this.workspace, this.entries);
  }

  /** The files that may call a helper: they have its name, and import its owner or a subclass of that. */
  callersOf({ ids, names: callees, owners }: Passage): string[] {
    const importers = (this.importersByName ??= this.groupByImportedName());
    const [names, candidates] = [new Set(owners), new Set(ids.map((id) => id.replace(/#[^/]*$/, "")))];
    for (const owner of names) {
      for (const importer of importers.get(owner) ?? []) {
        candidates.add(importer);
        const entry = this.entries.get(importer);
        if (entry?.supertypes.includes(owner)) for (const subclass of entry.classes) names.add(subclass);
      }
    }
    const word = `(?<![\\w$])(?:${callees.map((name) => name.replace(/\W/g, "\\$&")).join("|")})(?![\\w$])`;
    return [...candidates].filter((other) => this.entries.has(other) && this.sourceMatches(other, word));
  }

  private groupByImportedName(): Map<string, string[]> {
    const importers = new Map<string, string[]>();
    for (const [file, { importedNames }] of this.entries) {
      for (const name of isTestFile(file) ? [] : importedNames.split(" "))
        ensure(importers, name, (): string[] => []).push(file);
    }
    return importers;
  }

  sourceMatches(file: string, pattern: string): boolean {
    const { cache, files } = this.workspace;
    const expression = ensure(this.expressions, pattern, () => new RegExp(pattern));
    return cache.skim(files, file, `matches ${pattern}`, (text = "") => (expression.test(text) ? "yes" : "")) !== "";
  }

  anySourceMatches(pattern: string): boolean {
    return ensure(this.matches, pattern, () =>
      this.workspace.sources.some((file) => !isTestFile(file) && this.sourceMatches(file, pattern)),
    );
  }

  callsDateMethodOn(member: string): boolean {
    this.dateMembers ??= this.gather("date members", (text) => captures(text, DATE_CALL));
    return this.dateMembers.has(member);
  }

  mayExtendTable(name: string, file: string): boolean {
    const { cache, files, sources } = this.workspace;
    const word = `(?<![\\w$])${name.replace(/[^\w]/g, "\\$&")}(?![\\w$])`;
    const change = String.raw`\s*(?:\.set\(|\s+as\b|(?:\[.*\]|\.[\w$]+)\s*=(?!=)|(?:\[|\.get\().*(?:\?\?|\|\|))`;
    const pattern = new RegExp(String.raw`${word}${change}|(?:\((?:.*,)?|=|\.{3})\s*(?:[\w$]+\.)*${word}\s*[,;)}]`);
    const find = (text = ""): string => (text.includes(name) && pattern.test(text) ? "yes" : "");
    return sources.some((other) => other !== file && cache.skim(files, other, `extends ${name}`, find) !== "");
  }

  callerTakes(reader: string, key: string): boolean {
    this.takenKeys ??= this.gather("taken keys", keysTakenByCallers);
    return this.takenKeys.has(`${reader} ${key}`);
  }

  filesThatMention(word: string): string[] {
    const { cache, files, sources } = this.workspace;
    const find = (text = ""): string => (text.includes(word) ? "yes" : "");
    return ensure(this.mentions, word, () =>
      sources.filter((file) => cache.skim(files, file, `has ${word}`, find) !== ""),
    );
  }

  isPublished(file: string): boolean {
    const manifest = (this.packages ??= new Packages(this.workspace.files)).owning(file)?.manifest;
    return manifest !== undefined && manifest.private !== true && Boolean(manifest.exports ?? manifest.types);
  }

  runsCode(file: string): boolean {
    const { cache, files } = this.workspace;
    return (
      this.entries.has(file) &&
      cache.skim(files, file, "runs code", (text = "") => (runsCode(text) ? "yes" : "")) !== ""
    );
  }

  /** What all sources have of one sort. Most runs never ask, so it is no part of the index. */
  private gather(question: string, find: (text: string) => string[]): Set<string> {
    const { cache, files, sources } = this.workspace;
    const answers = sources.map((file) => cache.skim(files, file, question, (text = "") => find(text).join("\n")));
    return new Set(answers.filter(Boolean).flatMap((answer) => answer.split("\n")));
  }

  loadersOf(file: string): Set<string> {
    if (this.importers.size === 0) this.linkImports();
    const loaders = new Set([file]);
    for (const loaded of loaders) for (const importer of this.importers.get(loaded) ?? []) loaders.add(importer);
    return loaders;
  }

  /** Aliases are not resolved here, so a specifier that is not relative may lead to any file or folder of its name. */
  private linkImports(): void {
    const stemOf = (file: string): string => file.replace(/\.[cm]?[jt]sx?$/, "").replace(/\/index$/, "");
    const byStem = groupBy(this.entries.keys(), stemOf);
    const byName = groupBy(this.entries.keys(), (file) => path.posix.basename(stemOf(file).replace(/\/src$/, "")));
    for (const [file, { imports }] of this.entries) {
      for (const specifier of imports) {
        const targets = specifier.startsWith(".")
          ? byStem.get(stemOf(path.posix.resolve(path.posix.dirname(file), specifier)))
          : byName.get(path.posix.basename(stemOf(specifier)));
        for (const target of targets ?? []) ensure(this.importers, target, () => new Set<string>()).add(file);
      }
    }
  }
}
