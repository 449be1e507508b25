import type { Vocabulary } from "../extract/context.js";
import type { extractFile, ExtractionRequest } from "../extract/file.js";
import type { FileModel } from "../model/classes.js";
import { BUILT_IN_PAIRS } from "../model/effects.js";
import type { Fix, TextEdit } from "../model/fixes.js";
import type { Project } from "../project/project.js";
import type { Workspace } from "./workspace.js";

/** What starts a class, as opposed to the word in a comment or string. */
const CLASS = /(?:^|[;{}()=,:>?/[]|\b(?:export|default|abstract|declare|return|extends|new)|@[\w.$]+)[ \t]*class\b/m;

/** Turns files into models. The compiler is loaded when the first file has to be parsed. */
export class Extractor {
  private readonly vocabulary: Vocabulary;
  private readonly evidence: RegExp;
  private compiler?: Promise<[Project, { extractFile: typeof extractFile }]>;

  constructor(private readonly workspace: Workspace) {
    const { libraries, loaded } = workspace;
    const configured = (loaded.config.methods ?? []).map(({ write, read }) => ({ write, read: read ? [read] : [] }));
    this.vocabulary = {
      packages: Object.fromEntries(libraries.flatMap((library) => Object.entries(library.packages))),
      calls: libraries.flatMap((library) => library.calls ?? []),
      tokens: libraries.flatMap((library) => library.tokens ?? []),
      combinators: libraries.flatMap((library) => library.combinators ?? []),
      statics: libraries.flatMap((library) => library.statics ?? []),
      pairs: [...BUILT_IN_PAIRS, ...configured],
    };
    // A call such as `validate` is too common a word to go by, but its file then names the library.
    const distinctive = this.vocabulary.calls
      .map((name) => name.replace(/^[#=]/, ""))
      .filter((name) => /[a-z][A-Z]/.test(name));
    const imports = Object.keys(this.vocabulary.packages).map((name) => `["']${name}["'/]`);
    this.evidence = new RegExp(["serlint-", ...distinctive, ...imports].join("|"));
  }

  /** A quick look at the text. A file that cannot be read might hold anything. */
  canMatter(file: string): boolean {
    const { cache, files } = this.workspace;
    const matters = (text: string | undefined): boolean =>
      text === undefined || (text.includes("class") && CLASS.test(text)) || this.evidence.test(text);
    const answer = cache.skim(files, file, "matters", (text) => (matters(text) ? "yes" : ""));
    if (!answer) files.forget(file);
    return answer !== "";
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
    const variant = JSON.stringify([request.usesChecker, request.relays, tsconfig, loaded.config.methods]);
    const cached = cache.find(files, request.path, variant);
    if (cached) return cached;
    const [project, { extractFile }] = await (this.compiler ??= Promise.all([
      this.openProject(),
      import("../extract/file.js"),
    ]));
    const { result: model, basis } = files.recorder.record(() => extractFile(project, this.vocabulary, request));
    cache.store(files, request.path, variant, { model, basis });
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
    const { files, tsconfig, cache } = this.workspace;
    return new (await import("../project/project.js")).Project(files, tsconfig, cache.trees);
  }
}
