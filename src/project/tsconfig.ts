import path from "node:path";
import picomatch from "picomatch";
import type { CompilerFacts } from "../model/classes.js";
import { InputError } from "../model/errors.js";
import { ts, type Ts } from "./compiler.js";
import type { Memo } from "./dependencies.js";
import type { Files } from "./files.js";
import { absolute, child, relative } from "./paths.js";

export interface Tsconfig {
  path: string;
  options: Ts.CompilerOptions;
  facts: CompilerFacts;
  references: string[];
  includes(file: string): boolean;
  notes: string[];
}

const CANNOT_READ_EXTENDS = new Set([5083, 6053]);
const SIBLING_NAMES = ["app", "lib", "build", "node", "spec", "test"].map((kind) => `tsconfig.${kind}.json`);

/** Finds and reads the tsconfig that compiles each file. */
export class Tsconfigs {
  private readonly loaded: Memo<Tsconfig>;
  private readonly candidates: Memo<string[]>;

  constructor(
    private readonly files: Files,
    private readonly forced?: string,
  ) {
    this.loaded = files.recorder.memo();
    this.candidates = files.recorder.memo();
  }

  /** The nearest tsconfig that includes the file, directly or through references; else the nearest one at all. */
  forFile(file: string): Tsconfig | undefined {
    let fallback: Tsconfig | undefined;
    for (const entry of this.candidatesFor(path.dirname(file))) {
      const config = this.load(entry);
      const including = this.withReferences(config).find((candidate) => candidate.includes(file));
      if (including) return including;
      fallback ??= config;
    }
    return fallback;
  }

  /** The tsconfig, then all that it refers to at any depth. */
  withReferences(config: Tsconfig): Tsconfig[] {
    const found = new Set([config]);
    for (const { references } of found) {
      for (const reference of references) if (this.files.isFile(reference)) found.add(this.load(reference));
    }
    return [...found];
  }

  load(file: string): Tsconfig {
    return this.loaded(file, () => this.parse(file));
  }

  private candidatesFor(folder: string): string[] {
    if (this.forced) return [this.forced];
    return this.candidates(folder, () =>
      this.files
        .foldersUpToRepository(folder)
        .flatMap((above) => ["tsconfig.json", ...SIBLING_NAMES].map((name) => child(above, name)))
        .filter((file) => this.files.isFile(file)),
    );
  }

  private parse(file: string): Tsconfig {
    const folder = path.dirname(file);
    const { text, error } = this.files.read(file);
    if (text === undefined) throw new InputError(`${file}: ${error}`);
    const json = ts.parseConfigFileTextToJson(file, text);
    if (json.error) {
      throw new InputError(`${file}: ${textOf(json.error)}`, "mend the tsconfig, or name another with --project");
    }
    // The compiler would list the whole tree here; its patterns are enough.
    let matches: (file: string) => boolean = () => false;
    let hasPatterns = false;
    const host: Ts.ParseConfigHost = {
      useCaseSensitiveFileNames: true,
      fileExists: (name) => this.files.isFile(name),
      readFile: (name) => this.files.read(name).text,
      readDirectory: (_root, _extensions, excludes = [], includes) => {
        const [included, excluded] = [matcher(folder, includes), matcher(folder, excludes)];
        matches = (name) => included(name) && !excluded(name);
        hasPatterns = true;
        return [];
      },
    };
    const parsed = ts.parseJsonConfigFileContent(json.config, host, folder, undefined, file);
    const missing = parsed.errors.filter((problem) => CANNOT_READ_EXTENDS.has(problem.code));
    const listed = new Set(parsed.fileNames);
    const isSolution = !hasPatterns && listed.size === 0;
    return {
      path: file,
      options: parsed.options,
      facts: factsOf(parsed.options, missing.length === 0 && !isSolution),
      references: (parsed.projectReferences ?? []).map((reference) => ts.resolveProjectReferencePath(reference)),
      includes: (name) => listed.has(name) || matches(name),
      notes: missing.map(
        (problem) => `${file} extends a file that is not there (${textOf(problem)}); options it may set are not judged`,
      ),
    };
  }
}

function textOf(problem: Ts.Diagnostic): string {
  return ts.flattenDiagnosticMessageText(problem.messageText, " ");
}

function matcher(folder: string, patterns: readonly string[]): (file: string) => boolean {
  // Only `*`, `?` and `**` are special in a tsconfig.
  const globs = patterns.map((pattern) =>
    relative(folder, absolute(folder, pattern)).replace(/[[\](){}!+@|]/g, "\\$&"),
  );
  const matches = picomatch(
    globs.flatMap((glob) => (glob ? [glob, `${glob}/**`] : ["**"])),
    { dot: true },
  );
  return (file) => matches(relative(folder, file));
}

/** Defaults apply only when every `extends` was read, and only where all compiler versions agree on them. */
function factsOf(options: Ts.CompilerOptions, isComplete: boolean): CompilerFacts {
  const off = isComplete ? false : undefined;
  const impliedByTarget = options.target === undefined ? undefined : options.target >= ts.ScriptTarget.ES2022;
  return {
    experimentalDecorators: options.experimentalDecorators ?? off,
    emitDecoratorMetadata: options.emitDecoratorMetadata ?? off,
    useDefineForClassFields: options.useDefineForClassFields ?? (isComplete ? impliedByTarget : undefined),
    strictNullChecks: options.strictNullChecks ?? (isComplete ? options.strict : undefined),
  };
}
