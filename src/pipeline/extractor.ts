import type { Vocabulary } from "../extract/context.js";
import type { ExtractionRequest } from "../extract/file.js";
import type { FileModel } from "../model/classes.js";
import { BUILT_IN_PAIRS } from "../model/effects.js";
import type { Workspace } from "./workspace.js";

/** What starts a class, as opposed to the word in a comment or string. */
const CLASS = /(?:^|[;{}()=,:>?/[]|\b(?:export|default|abstract|declare|return|extends|new)|@[\w.$]+)[ \t]*class\b/m;

/** Turns files into models. The compiler is loaded when the first file has to be parsed. */
export class Extractor {
  private readonly vocabulary: Vocabulary;
  private readonly evidence: RegExp;
  private extractWithCompiler?: (request: ExtractionRequest) => FileModel;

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
    const { text } = this.workspace.files.read(file);
    if (text === undefined || (text.includes("class") && CLASS.test(text))) return true;
    return this.evidence.test(text);
  }

  /** Those of `names` that a file mentions. */
  mentions(file: string, names: string[]): string[] {
    const { text = "" } = this.workspace.files.read(file);
    return names.filter((name) => text.includes(name));
  }

  async extract(request: ExtractionRequest): Promise<FileModel> {
    if (!this.extractWithCompiler) {
      const [{ Project }, { extractFile }] = await Promise.all([
        import("../project/project.js"),
        import("../extract/file.js"),
      ]);
      const project = new Project(this.workspace.files, this.workspace.tsconfig);
      this.extractWithCompiler = (next) => extractFile(project, this.vocabulary, next);
    }
    return this.extractWithCompiler(request);
  }
}
