import path from "node:path";
import { captures, indexFile, type FileIndex, type Signs } from "../extract/file-index.js";
import { ensure, groupBy } from "../support/collections.js";
import type { ProjectFacts } from "../model/model.js";
import type { ModelCache } from "../project/cache.js";
import { Packages } from "../project/packages.js";
import { PackageGraph } from "./package-graph.js";
import type { Workspace } from "./workspace.js";
import type { Passage } from "../model/crossings.js";
import { isTestFile } from "../model/source.js";
import { runsCode } from "../extract/runs-code.js";
import { keysTakenByCallers } from "../handwritten/method-names.js";

const DATE_CALL =
  /\.([\w$]+)[?!]?\.(?:[gs]et(?:UTC)?(?:Time|FullYear|Month|Date|Day|Hours|Minutes|Seconds)|to(?:ISO|UTC|Date|LocaleDate|LocaleTime)String)\(/g;

const LARGEST_DEAD_CYCLE = 4;
const TEST_SUPPORT = /\/__(?:mocks|fixtures)__\/|[.-](?:tests|e2e|e2e-spec)\.\w+$/;

/** What follows from the files' indexes alone. */
interface Tables {
  entries: ReadonlyMap<string, FileIndex>;
  importers: Map<string, Set<string>>;
  importersByName?: Map<string, string[]>;
  packageGraph?: PackageGraph;
}

/** For later runs with the same cache: each index by its JSON, and the tables by the survey that they come from. */
const parsedIndexes = new WeakMap<ModelCache, Map<string, { json: string; index: FileIndex }>>();
const knownTables = new WeakMap<object, Tables>();
const productSources = new WeakMap<string[], string[]>();

/** The index of every source, and the questions that it answers without parsing. */
export class ProjectIndex implements ProjectFacts {
  readonly entries: ReadonlyMap<string, FileIndex>;
  private readonly tables: Tables;
  private readonly expressions = new Map<string, RegExp>();
  private packages?: Packages;
  private dateMembers?: Set<string>;
  private takenKeys?: Set<string>;

  constructor(
    private readonly workspace: Workspace,
    signs: Signs,
  ) {
    const texts = this.survey(`index ${signs.signature}`, (text) => JSON.stringify(indexFile(text, signs)));
    const parsed = ensure(parsedIndexes, workspace.cache, () => new Map<string, { json: string; index: FileIndex }>());
    const parse = ([file, json]: [string, string]): [string, FileIndex] => {
      const known = parsed.get(file);
      const index = known?.json === json ? known.index : (JSON.parse(json) as FileIndex);
      parsed.set(file, { json, index });
      return [file, index];
    };
    this.tables = ensure(knownTables, texts, (): Tables => ({
      entries: new Map([...texts].map(parse)),
      importers: new Map(),
    }));
    this.entries = this.tables.entries;
  }

  private survey(
    question: string,
    answer: (text: string | undefined) => string,
    paths = this.workspace.sources,
  ): ReadonlyMap<string, string> {
    return this.workspace.cache.survey(this.workspace.files, paths, question, answer);
  }

  /** For each file, those of `names` that it calls, extends or imports. */
  mentionsOf(names: string[]): Map<string, string[]> {
    const escaped = names.map((name) => name.replace(/[^\w]/g, "\\$&")).join("|");
    const pattern = new RegExp(`(?<![\\w$])(${escaped})(?:\\s*[(<{]|\\s+(?:as|implements)\\b)`, "g");
    const find = (text = ""): string =>
      names.some((name) => text.includes(name)) ? captures(text, pattern).join(" ") : "";
    return new Map(
      [...this.survey(`mentions ${escaped}`, find)].map(([file, found]) => [file, found.split(" ").sort()]),
    );
  }

  /** What tests send and parse is their own business. */
  filesAtBoundaries(): string[] {
    const isForTests = (file: string): boolean => isTestFile(file) || TEST_SUPPORT.test(file);
    return [...this.entries].flatMap(([file, { isAtBoundary }]) => (isAtBoundary && !isForTests(file) ? file : []));
  }

  isSelected(file: string): boolean {
    return this.workspace.selected.has(file);
  }

  /** Those of some sources whose code the selected files may run. */
  nearSelection(candidates: string[]): string[] {
    const isWhole = candidates.every((file) => this.isSelected(file));
    return isWhole ? candidates : candidates.filter(this.packageGraph().around(this.workspace.selected));
  }

  private packageGraph(): PackageGraph {
    return (this.tables.packageGraph ??= new PackageGraph(this.workspace.files, this.entries));
  }

  /** The files that may call a helper: they have its name, and import its owner or a subclass of that. */
  callersOf({ ids, names: callees, owners }: Passage): string[] {
    const importers = (this.tables.importersByName ??= this.groupByImportedName());
    const declaring = ids.map((id) => id.replace(/#[^/]*$/, ""));
    const [names, candidates] = [new Set(owners), new Set(declaring)];
    for (const owner of names) {
      for (const importer of importers.get(owner) ?? []) {
        // Another package may have a namesake.
        if (!declaring.some((file) => this.packageGraph().mayLoad(importer, file))) continue;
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
    return cache.skim(files, file, `matches ${pattern}`, this.testFor(pattern)) !== "";
  }

  anySourceMatches(pattern: string): boolean {
    const { sources } = this.workspace;
    const paths = ensure(productSources, sources, () => sources.filter((file) => !isTestFile(file)));
    return this.survey(`matches ${pattern}`, this.testFor(pattern), paths).size > 0;
  }

  private testFor(pattern: string): (text: string | undefined) => string {
    const expression = ensure(this.expressions, pattern, () => new RegExp(pattern));
    return (text = "") => (expression.test(text) ? "yes" : "");
  }

  callsDateMethodOn(member: string): boolean {
    this.dateMembers ??= this.gather("date members", (text) => captures(text, DATE_CALL));
    return this.dateMembers.has(member);
  }

  mayExtendTable(name: string, file: string): boolean {
    const word = `(?<![\\w$])${name.replace(/[^\w]/g, "\\$&")}(?![\\w$])`;
    const change = String.raw`\s*(?:\.set\(|\s+as\b|(?:\[.*\]|\.[\w$]+)\s*=(?!=)|(?:\[|\.get\().*(?:\?\?|\|\|))`;
    const pattern = new RegExp(String.raw`${word}${change}|(?:\((?:.*,)?|=|\.{3})\s*(?:[\w$]+\.)*${word}\s*[,;)}]`);
    const find = (text = ""): string => (text.includes(name) && pattern.test(text) ? "yes" : "");
    return [...this.survey(`extends ${name}`, find).keys()].some((other) => other !== file);
  }

  callerTakes(reader: string, key: string): boolean {
    this.takenKeys ??= this.gather("taken keys", keysTakenByCallers);
    return this.takenKeys.has(`${reader} ${key}`);
  }

  filesThatMention(word: string): string[] {
    const find = (text = ""): string => (text.includes(word) ? "yes" : "");
    return [...this.survey(`has ${word}`, find).keys()];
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
    const answers = this.survey(question, (text = "") => find(text).join("\n"));
    return new Set([...answers.values()].flatMap((answer) => answer.split("\n")));
  }

  isNeverImported(file: string): boolean {
    if (this.tables.importers.size === 0) this.linkImports();
    const loaders = new Set([file]);
    for (const loaded of loaders) {
      for (const importer of this.tables.importers.get(loaded) ?? []) if (!isTestFile(importer)) loaders.add(importer);
      if (loaders.size > LARGEST_DEAD_CYCLE) return false;
    }
    return [...loaders].every((loader) => this.loadersOf(loader).has(file));
  }

  loadersOf(file: string): Set<string> {
    if (this.tables.importers.size === 0) this.linkImports();
    const loaders = new Set([file]);
    for (const loaded of loaders) for (const importer of this.tables.importers.get(loaded) ?? []) loaders.add(importer);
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
        for (const target of targets ?? []) ensure(this.tables.importers, target, () => new Set<string>()).add(file);
      }
    }
  }
}
