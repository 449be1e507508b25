import path from "node:path";
import picomatch from "picomatch";
import type { CompilerFacts } from "../model/classes.js";
import { InputError } from "../support/errors.js";
import { ts, type Ts } from "./compiler.js";
import type { Memo } from "./dependencies.js";
import type { Files } from "./files.js";
import { asObject, readJson } from "./json.js";
import { absolute, child, DENO_CONFIGS, relative } from "./paths.js";
import { swcFacts } from "./swc.js";

export interface Tsconfig {
  path: string;
  options: Ts.CompilerOptions;
  facts: CompilerFacts;
  references: string[];
  includes(file: string): boolean;
  /** The files that it extends, at any depth. */
  bases: string[];
  /** Whether it has `include` or `files`, and does not just take in everything. */
  namesItsFiles: boolean;
  notes: string[];
}

const CANNOT_READ_EXTENDS = new Set([5083, 6053]);
/** Where several tsconfigs of a folder include a file, the first of these wins. */
const USUAL_NAMES = ["", ".app", ".lib", ".build", ".node", ".spec", ".test"].map((kind) => `tsconfig${kind}.json`);
/** Tsconfigs that serve another tool, and compile nothing. */
const FOR_TOOLS = /lint|docs?\./;
const FOR_EXTENDING = /base|common|shared|options|settings/;
const DENO_DEFAULTS = { strict: true, target: "esnext" };

/** Finds and reads the tsconfig that compiles each file. */
export class Tsconfigs {
  private readonly loaded: Memo<Tsconfig>;
  private readonly candidates: Memo<Tsconfig[]>;
  private readonly swcBuilds: Memo<CompilerFacts | undefined>;

  constructor(
    private readonly files: Files,
    private readonly forced?: string,
  ) {
    this.loaded = files.recorder.memo();
    this.candidates = files.recorder.memo();
    this.swcBuilds = files.recorder.memo();
  }

  /**
   * The nearest tsconfig that includes the file, directly or through references. Failing that, the nearest one at all
   * still helps to resolve imports, but says nothing of how the file is compiled.
   */
  forFile(file: string): Tsconfig | undefined {
    const including = (config: Tsconfig): Tsconfig | undefined =>
      this.withReferences(config).find((candidate) => candidate.includes(file));
    if (this.forced) return including(this.load(this.forced)) ?? this.load(this.forced);
    let nearest: Tsconfig | undefined;
    for (const folder of this.files.foldersUpToRepository(path.dirname(file))) {
      for (const config of this.candidates(folder, () => this.candidatesIn(folder))) {
        const found = including(config);
        if (found) return { ...found, facts: { ...found.facts, ...this.swcFactsFor(path.dirname(file)) } };
        nearest ??= config;
      }
    }
    return nearest && { ...nearest, facts: {} };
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

  /** For a tsconfig that the run can do without, such as a template. */
  loadIfSound(file: string): Tsconfig | undefined {
    return readJson(this.files, file) && this.load(file);
  }

  private candidatesIn(folder: string): Tsconfig[] {
    const names = this.files.namesIn("conf", folder).filter((name) => this.files.isFile(child(folder, name)));
    const usual = USUAL_NAMES.filter((name) => names.includes(name)).map((name) => this.load(child(folder, name)));
    const others = names
      .filter((name) => !USUAL_NAMES.includes(name) && !FOR_TOOLS.test(name))
      .filter((name) => !DENO_CONFIGS.includes(name) || readJson(this.files, child(folder, name))?.compilerOptions)
      .flatMap((name) => this.loadIfSound(child(folder, name)) ?? []);
    const extended = [...usual, ...others].flatMap((config) => config.bases);
    const isOnlyBase = (config: Tsconfig): boolean =>
      !config.namesItsFiles && (extended.includes(config.path) || FOR_EXTENDING.test(path.basename(config.path)));
    return [...usual, ...others.map((config) => (isOnlyBase(config) ? { ...config, includes: () => false } : config))];
  }

  private swcFactsFor(folder: string): CompilerFacts | undefined {
    return this.swcBuilds(folder, () => {
      if (this.files.isFile(child(folder, "package.json"))) return swcFacts(this.files, folder);
      const isTop = path.dirname(folder) === folder || this.files.kindOf(child(folder, ".git")) !== "none";
      return isTop ? undefined : this.swcFactsFor(path.dirname(folder));
    });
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
    const bases: string[] = [];
    const host: Ts.ParseConfigHost = {
      useCaseSensitiveFileNames: true,
      fileExists: (name) => this.files.isFile(name),
      readFile: (name) => {
        bases.push(name);
        return this.files.read(name).text;
      },
      realpath: (name) => this.files.realPath(name),
      readDirectory: (_root, _extensions, excludes = [], includes) => {
        const [included, excluded] = [matcher(folder, includes), matcher(folder, excludes)];
        matches = (name) => included(name) && !excluded(name);
        hasPatterns = true;
        return [];
      },
    };
    const { compilerOptions, exclude } = asObject(json.config);
    const isDeno = DENO_CONFIGS.includes(path.basename(file));
    const content: unknown = isDeno
      ? { compilerOptions: { ...DENO_DEFAULTS, ...asObject(compilerOptions) }, exclude }
      : json.config;
    // A member of a Deno workspace also has the options of the root.
    const inherits = isDeno && this.files.findFolderWith(path.dirname(folder), ...DENO_CONFIGS) !== undefined;
    const parsed = ts.parseJsonConfigFileContent(content, host, folder, undefined, file);
    const missing = parsed.errors.filter((problem) => CANNOT_READ_EXTENDS.has(problem.code));
    const listed = new Set(parsed.fileNames);
    const isSolution = !hasPatterns && listed.size === 0;
    return {
      path: file,
      options: parsed.options,
      facts: factsOf(parsed.options, missing.length === 0 && !isSolution && !inherits),
      references: (parsed.projectReferences ?? []).map((reference) => ts.resolveProjectReferencePath(reference)),
      includes: (name) => listed.has(name) || matches(name),
      bases,
      namesItsFiles: ["include", "files"].some((key) => asObject(parsed.raw)[key] !== undefined),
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
  const { module = ts.ModuleKind.None } = options;
  const isForNode = module >= ts.ModuleKind.Node16 && module <= ts.ModuleKind.NodeNext;
  const target = options.target ?? (isForNode && isComplete ? ts.ScriptTarget.ES2022 : undefined);
  const impliedByTarget = target === undefined ? undefined : target >= ts.ScriptTarget.ES2022;
  return {
    experimentalDecorators: options.experimentalDecorators ?? off,
    emitDecoratorMetadata: options.emitDecoratorMetadata ?? off,
    useDefineForClassFields: options.useDefineForClassFields ?? (isComplete ? impliedByTarget : undefined),
    strictNullChecks: options.strictNullChecks ?? (isComplete ? options.strict : undefined),
    hoistsClasses: target === undefined ? undefined : target < ts.ScriptTarget.ES2015,
  };
}
