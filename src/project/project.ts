import path from "node:path";
import type { Position } from "../model/source.js";
import { ts, type Ts } from "./compiler.js";
import type { Memo } from "./dependencies.js";
import type { Files } from "./files.js";
import { Modules, type ModuleTarget } from "./modules.js";
import { Packages, type Package } from "./packages.js";
import { isInstalled } from "./paths.js";
import { Tsconfigs, type Tsconfig } from "./tsconfig.js";

export type Parsed =
  { source: Ts.SourceFile; error?: undefined } | { source?: undefined; error: Position & { message: string } };

/** The compiler's view of the project. Nothing is read, parsed or resolved until it is asked for. */
export class Project {
  private readonly tsconfigs: Tsconfigs;
  private readonly packages: Packages;
  private readonly modules: Modules;
  private readonly configs: Memo<Tsconfig | undefined>;
  private readonly owners: Memo<Package | undefined>;
  private readonly targets: Memo<ModuleTarget>;

  constructor(
    readonly files: Files,
    forcedTsconfig: string | undefined,
    /** Syntax trees, which a later run in the same process may use again. */
    private readonly trees: Map<string, { hash: string; parsed: unknown }>,
  ) {
    this.tsconfigs = new Tsconfigs(files, forcedTsconfig);
    this.packages = new Packages(files);
    this.modules = new Modules(files, this.packages, this.tsconfigs);
    this.configs = files.recorder.memo();
    this.owners = files.recorder.memo();
    this.targets = files.recorder.memo();
  }

  parse(file: string): Parsed {
    const { text, error } = this.files.read(file);
    if (text === undefined) return { error: { line: 1, column: 1, message: error } };
    const hash = this.files.hashOf(file);
    if (this.trees.get(file)?.hash !== hash) this.trees.set(file, { hash, parsed: parseText(file, text) });
    return this.trees.get(file)?.parsed as Parsed;
  }

  /** A quick look at the text, so that a barrel's files need not all be parsed. */
  mayExport(file: string, name: string): boolean {
    const text = this.files.read(file).text ?? "";
    return text.includes(name) || /export\s*(?:type\s*)?\*/.test(text);
  }

  tsconfigOf(file: string): Tsconfig | undefined {
    return this.configs(file, () => (isInstalled(file) ? undefined : this.tsconfigs.forFile(file)));
  }

  packageOf(file: string): Package | undefined {
    return this.owners(path.dirname(file), () => this.packages.owning(file));
  }

  resolve(specifier: string, from: string): ModuleTarget {
    const config = this.tsconfigOf(from);
    const key = `${config?.path}\0${path.dirname(from)}\0${specifier}`;
    return this.targets(key, () => this.modules.resolve(specifier, from, config));
  }
}

function parseText(file: string, text: string): Parsed {
  try {
    const options = { languageVersion: ts.ScriptTarget.Latest, jsDocParsingMode: ts.JSDocParsingMode.ParseNone };
    const source = ts.createSourceFile(file, text, options, true);
    // The public route to these diagnostics needs a whole program.
    const [problem] = (source as unknown as { parseDiagnostics: Ts.DiagnosticWithLocation[] }).parseDiagnostics;
    if (!problem) return { source };
    const { line, character } = source.getLineAndCharacterOfPosition(problem.start);
    const message = `the file does not parse: ${ts.flattenDiagnosticMessageText(problem.messageText, " ")}`;
    return { error: { line: line + 1, column: character + 1, message } };
  } catch (error) {
    if (!(error instanceof RangeError)) throw error;
    return { error: { line: 1, column: 1, message: TOO_DEEP } };
  }
}

export const TOO_DEEP = "the file is nested too deeply: it exceeds the limit of the parser's call stack";
