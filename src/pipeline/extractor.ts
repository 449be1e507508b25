import type { Vocabulary } from "../extract/context.js";
import type { extractFile, ExtractionRequest } from "../extract/file.js";
import { isBystander } from "../libraries/bystanders.js";
import type { FileModel } from "../model/classes.js";
import { BUILT_IN_PAIRS } from "../model/effects.js";
import type { Fix, TextEdit } from "../model/fixes.js";
import { prepareFolder } from "../project/cache-store.js";
import type { Project } from "../project/project.js";
import { writtenName } from "../usage/calls.js";
import type { Workspace } from "./workspace.js";

/** What starts a class, as opposed to the word in a comment or string. */
const CLASS = /(?:^|[;{}()=,:>?/[]|\b(?:export|default|abstract|declare|return|extends|new)|@[\w.$]+)[ \t]*class\b/m;

type Relevance = "library" | "some" | "none";

/** Turns files into models. The compiler is loaded when the first file has to be parsed. */
export class Extractor {
  private readonly vocabulary: Vocabulary;
  private readonly libraryCall: RegExp;
  private readonly libraryImport: RegExp;
  private compiler?: Promise<[Project, { extractFile: typeof extractFile }]>;

  constructor(private readonly workspace: Workspace) {
    const { libraries, loaded } = workspace;
    const configured = (loaded.config.methods ?? []).map(({ write, read }) => ({ write, read: read ? [read] : [] }));
    this.vocabulary = {
      packages: Object.fromEntries(libraries.flatMap((library) => Object.entries(library.packages))),
      calls: libraries.flatMap((library) => [
        ...(library.calls ?? []),
        ...Object.keys(library.usage ?? {}).map(writtenName),
      ]),
      methods: Object.fromEntries(libraries.flatMap((library) => Object.entries(library.methods ?? {}))),
      tokens: libraries.flatMap((library) => library.tokens ?? []),
      combinators: libraries.flatMap((library) => library.combinators ?? []),
      statics: libraries.flatMap((library) => library.statics ?? []),
      pairs: [...BUILT_IN_PAIRS, ...configured],
      isBystander,
    };
    const names = this.vocabulary.calls.map((name) => name.replace(/^[#=]/, ""));
    this.libraryCall = new RegExp(names.filter((name) => /[a-z][A-Z]/.test(name)).join("|"));
    this.libraryImport = new RegExp(`["'](?:${Object.keys(this.vocabulary.packages).join("|")})["'/]`);
  }

  /** A quick look at the text: whether it imports a library, may matter otherwise, or cannot. */
  skim(file: string): Relevance {
    const { cache, files } = this.workspace;
    const relevance = cache.skim(files, file, "relevance", (text): Relevance => {
      if (text === undefined) return "some";
      if (this.libraryImport.test(text)) return "library";
      return (text.includes("class") && CLASS.test(text)) || text.includes("serlint-") ? "some" : "none";
    }) as Relevance;
    if (relevance === "none") files.forget(file);
    return relevance;
  }

  /** Whether it names a library's function, which may have come through a barrel. A common word such as `parse` does not count. */
  namesLibraryCall(file: string): boolean {
    const { cache, files } = this.workspace;
    return cache.skim(files, file, "calls", (text) => (this.libraryCall.test(text ?? "") ? "yes" : "")) !== "";
  }

  /** Those of `names` that a file mentions. */
  mentions(file: string, names: string[]): string[] {
    const { cache, files } = this.workspace;
    const answer = cache.skim(files, file, `mentions ${names.join(" ")}`, (text) =>
      names.filter((name) => text?.includes(name)).join("\n"),
    );
    return answer === "" ? [] : answer.split("\n");
  }

  async extract(request: ExtractionRequest): Promise<FileModel> {
    const { cache, files, tsconfig, loaded } = this.workspace;
    const variant = JSON.stringify([
      request.usesChecker,
      request.collectsCalls,
      request.relays,
      tsconfig,
      loaded.config.methods,
    ]);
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
