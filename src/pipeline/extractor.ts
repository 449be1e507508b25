import type { Vocabulary } from "../extract/context.js";
import type { extractFile, ExtractionRequest } from "../extract/file.js";
import type { Signs } from "../extract/file-index.js";
import { signsOf, vocabularyOf } from "../libraries/vocabulary.js";
import type { FileModel } from "../model/classes.js";
import { BUILT_IN_PAIRS } from "../model/effects.js";
import type { Fix, TextEdit } from "../model/fixes.js";
import type { Origin } from "../model/source.js";
import { prepareFolder } from "../project/cache-store.js";
import type { Project } from "../project/project.js";
import type { Workspace } from "./workspace.js";

/** Turns files into models. The compiler is loaded when the first file has to be parsed. */
export class Extractor {
  private readonly vocabulary: Vocabulary;
  readonly signs: Signs;
  private compiler?: Promise<[Project, { extractFile: typeof extractFile }]>;

  constructor(private readonly workspace: Workspace) {
    const { libraries, loaded } = workspace;
    const configured = (loaded.config.methods ?? []).map(({ write, read }) => ({ write, read: read ? [read] : [] }));
    this.vocabulary = vocabularyOf(libraries, [...BUILT_IN_PAIRS, ...configured]);
    this.signs = signsOf(this.vocabulary);
  }

  /** Whether a decorator or base from there makes a class data. */
  marksData({ package: packageName, name }: Origin): boolean {
    const { packages, hosts } = this.vocabulary;
    if (Object.hasOwn(packages, packageName)) return !Object.hasOwn(hosts, packageName);
    return this.workspace.libraries.some(({ markers }) => markers?.includes(name.replace(/.*\./, "")));
  }

  async extract(request: ExtractionRequest): Promise<FileModel> {
    const { cache, files, tsconfig, loaded } = this.workspace;
    const variant = JSON.stringify([request.usesChecker, request.relays, tsconfig, loaded.config.methods]);
    const unchanged = this.compiler ? undefined : cache.find(files, request.path, variant);
    if (unchanged) return unchanged;
    const [project, { extractFile }] = await (this.compiler ??= Promise.all([
      this.openProject(),
      import("../extract/file.js"),
    ]));
    const unaffected = cache.find(files, request.path, variant, project.outlineOf);
    if (unaffected) return unaffected;
    const { result: model, basis } = files.recorder.record(() => extractFile(project, this.vocabulary, request));
    cache.store(request.path, variant, { model, basis });
    return model;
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
