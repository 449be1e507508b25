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
  private extractWithCompiler?: (request: ExtractionRequest) => FileModel;

  constructor(private readonly workspace: Workspace) {
    const { libraries, loaded } = workspace;
    const configured = (loaded.config.methods ?? []).map(({ write, read }) => ({ write, read: read ? [read] : [] }));
    this.vocabulary = {
      packages: Object.fromEntries(libraries.flatMap((library) => Object.entries(library.packages))),
      calls: libraries.flatMap((library) => library.calls ?? []),
      combinators: libraries.flatMap((library) => library.combinators ?? []),
      statics: libraries.flatMap((library) => library.statics ?? []),
      pairs: [...BUILT_IN_PAIRS, ...configured],
    };
  }

  /** A quick look at the text. A file that cannot be read might hold anything. */
  canMatter(file: string): boolean {
    const { text } = this.workspace.files.read(file);
    return text === undefined || text.includes("serlint-") || (text.includes("class") && CLASS.test(text));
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
