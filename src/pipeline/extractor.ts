import type { Config } from "../config/config.js";
import type { Vocabulary } from "../extract/context.js";
import type { extractFile, ExtractionRequest } from "../extract/file.js";
import type { Signs } from "../extract/file-index.js";
import { signsOf, vocabularyOf } from "../libraries/vocabulary.js";
import { isDatabase } from "../libraries/bystanders.js";
import type { ClassInfo, Decorator, FileModel, Method } from "../model/classes.js";
import { ensure } from "../support/collections.js";
import { BUILT_IN_PAIRS } from "../model/effects.js";
import type { Fix, TextEdit } from "../engine/fixes.js";
import { isTestFile, type Origin } from "../model/source.js";
import { prepareFolder } from "../project/cache-store.js";
import type { Project } from "../project/project.js";
import { methodsOf, styleSources, type StyleSources } from "./styles.js";
import type { Workspace } from "./workspace.js";
import { GATES, gatesOf } from "../boundaries/table.js";
import type { NamedBoundary } from "../model/crossings.js";
import { hashOf } from "../project/files.js";

/** Turns files into models. The compiler is loaded when the first file has to be parsed. */
export class Extractor {
  private readonly vocabulary: Vocabulary;
  private readonly vocabularies = new Map<string, Vocabulary>();
  private readonly variants = new Map<string, string>();
  private sourcesOf: StyleSources;
  private readonly boundaries: NamedBoundary[];
  readonly signs: Signs;
  private compiler?: Promise<[Project, { extractFile: typeof extractFile }]>;

  constructor(private readonly workspace: Workspace) {
    this.boundaries = workspace.settings.configs.flatMap(({ config }) => config.boundaries ?? []);
    this.sourcesOf = styleSources(workspace.settings, []);
    this.vocabulary = this.vocabularyWith(methodsOf(workspace.settings.configs));
    this.signs = signsOf(this.vocabulary);
  }

  /** Gives each file the method pairs of the packages that lead to it. Says whether any has to be extracted again. */
  sharePairs(files: readonly FileModel[]): boolean {
    const { settings } = this.workspace;
    if (settings.configs.length === 1) return false;
    const [before, now] = [this.sourcesOf, styleSources(settings, files)];
    this.sourcesOf = (file) => [...new Set([...before(file), ...now(file)])];
    return files.some(({ path }) => methodsOf(this.sourcesOf(path)).length > methodsOf(before(path)).length);
  }

  private vocabularyWith(methods: NonNullable<Config["methods"]>): Vocabulary {
    return ensure(this.vocabularies, JSON.stringify(methods), () => {
      const configured = methods.map(({ write, read }) => ({ write, read: read ? [read] : [] }));
      return vocabularyOf(
        this.workspace.libraries,
        [...BUILT_IN_PAIRS, ...configured],
        [...GATES, ...this.boundaries.flatMap(gatesOf)],
      );
    });
  }

  /** Whether a decorator or base from there makes a class data. */
  marksData({ package: packageName, name }: Origin): boolean {
    const { packages, hosts } = this.vocabulary;
    if (Object.hasOwn(packages, packageName)) return !Object.hasOwn(hosts, packageName);
    return this.workspace.libraries.some(({ markers }) => markers?.includes(name.replace(/.*\./, "")));
  }

  /** Whether anything about a class may concern a library, a hand-written pair, a database or a framework's handler. */
  isTelling({ serializers, tags, heritage, decorators, members, methods, statics }: ClassInfo): boolean {
    const { packages, hosts, isBystander } = this.vocabulary;
    const tells = ({ origin }: Decorator): boolean =>
      isDatabase(origin.package) || !(isBystander(origin.package) || Object.hasOwn(hosts, origin.package));
    const isHandler = ({ decorators }: Method): boolean =>
      decorators.some(({ origin }) => Object.hasOwn(hosts, origin.package));
    return (
      serializers.length > 0 ||
      Object.keys(tags).length > 0 ||
      (heritage?.kind === "external" && Object.hasOwn(packages, heritage.origin.package)) ||
      decorators.some(tells) ||
      members.some((member) => member.decorators.some(tells)) ||
      methods.some((method) => isHandler(method) || method.decorators.some(({ origin }) => this.marksData(origin))) ||
      statics.some(({ value }) => value)
    );
  }

  async extract(request: ExtractionRequest): Promise<FileModel> {
    const { cache, files, tsconfig } = this.workspace;
    const methods = methodsOf(this.sourcesOf(request.path));
    const wish = JSON.stringify([
      { ...request, path: undefined },
      tsconfig,
      methods,
      request.passages && this.boundaries,
    ]);
    const variant = ensure(this.variants, wish, () => hashOf(wish));
    const unchanged = this.compiler ? undefined : cache.find(files, request.path, variant);
    if (unchanged) return unchanged;
    const [project, { extractFile }] = await (this.compiler ??= Promise.all([
      this.openProject(),
      import("../extract/file.js"),
    ]));
    const unaffected = cache.find(files, request.path, variant, project.outlineOf);
    if (unaffected) return unaffected;
    const { result: model, basis } = files.recorder.record(() =>
      extractFile(project, this.vocabularyWith(methods), request),
    );
    cache.store(files, request.path, variant, { model, basis });
    if (this.workspace.isOnlyRun && !request.passages && !isLikelyNamed(model)) project.release(request.path);
    return model;
  }

  /** Lets go of the syntax, so that the later stages can have its memory. */
  finish(): void {
    const { cache, isOnlyRun } = this.workspace;
    this.compiler = undefined;
    if (isOnlyRun) cache.trees = new Map();
  }

  async planEdits(file: string, fixes: Fix[]): Promise<{ edits: TextEdit[]; applied: number }> {
    const [project, { Context }, { planEdits }] = await Promise.all([
      this.openProject(),
      import("../extract/context.js"),
      import("../extract/editing/fixes.js"),
    ]);
    return planEdits(new Context(project, this.vocabulary, false), file, fixes);
  }

  private async openProject(): Promise<Project> {
    const { files, tsconfig, cache, cacheFile } = this.workspace;
    if (cacheFile !== undefined) prepareFolder(cacheFile);
    return new (await import("../project/project.js")).Project(files, tsconfig, cache);
  }
}

/** Other files seldom name what a test, a controller or a component declares. */
function isLikelyNamed({ path, classes, undecided }: FileModel): boolean {
  const isLeaf = ({ decorators, abstract }: ClassInfo): boolean =>
    !abstract && decorators.some(({ origin }) => /^(?:Controller|Resolver|Component|Module)$/.test(origin.name));
  return undecided.length > 0 || !(isTestFile(path) || classes.every(isLeaf));
}
