import path from "node:path";
import { ensure } from "../support/collections.js";
import type { Position } from "../model/source.js";
import { OUTLINE, type ModelCache } from "./cache.js";
import { ts, type Ts } from "./compiler.js";
import type { Memo } from "./dependencies.js";
import { ANY_EXPORT, exportHints, EXPORTS } from "./export-hints.js";
import type { Files } from "./files.js";
import { Modules, type ModuleTarget } from "./modules.js";
import { outlineOf } from "./outline.js";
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
  private readonly worthParsing = new Map<string, boolean>();
  private readonly shared = new Set<string>();
  private readonly outlines = new Map<string, string>();

  constructor(
    readonly files: Files,
    forcedTsconfig: string | undefined,
    readonly cache: ModelCache,
  ) {
    this.tsconfigs = new Tsconfigs(files, forcedTsconfig);
    this.packages = new Packages(files);
    this.modules = new Modules(files, this.packages, this.tsconfigs);
    this.configs = files.recorder.memo();
    this.owners = files.recorder.memo();
    this.targets = files.recorder.memo();
  }

  /** The caller then depends on the file's outline. To rely on a function's body or on a position, call `enter` too. */
  parse(file: string): Parsed {
    this.shared.add(file);
    return this.parseOwn(file);
  }

  /** For the file that is being extracted. */
  parseOwn(file: string): Parsed {
    this.files.recorder.note(
      OUTLINE + file,
      ensure(this.outlines, file, () => this.outlineOf(file)),
    );
    return this.treeOf(file);
  }

  /** Lets go of a tree, unless a name has led into it: memos may then hold its nodes, and a second copy would not match. */
  release(file: string): void {
    if (!this.shared.has(file)) this.cache.trees.delete(file);
  }

  enter(file: string): void {
    this.files.read(file);
  }

  readonly outlineOf = (file: string): string =>
    this.files.recorder.unrecorded(() =>
      this.cache.skim(this.files, file, OUTLINE, () => {
        const { source } = this.treeOf(file);
        try {
          return source ? outlineOf(source) : "";
        } catch {
          return this.files.hashOf(file); // Nested beyond the call stack.
        }
      }),
    );

  /** At least the names that a file exports, if its text shows them. The caller depends on nothing else in the file. */
  exportHints(file: string): string[] | undefined {
    const { recorder } = this.files;
    const hints = recorder.unrecorded(() => this.cache.skim(this.files, file, EXPORTS, exportHints));
    recorder.note(EXPORTS + file, hints);
    return hints === ANY_EXPORT ? undefined : hints.split(" ");
  }

  /** A quick look at the text, so that a barrel's files need not all be parsed. One with a class is parsed anyway. */
  mayExport(file: string, name: string): boolean {
    const text = (): string => this.files.recorder.unrecorded(() => this.files.read(file).text) ?? "";
    const isWorthParsing = ensure(
      this.worthParsing,
      file,
      () => /export\s*(?:type\s*)?\*/.test(text()) || (!isInstalled(file) && text().includes("export class ")),
    );
    if (isWorthParsing || text().includes(name)) return true;
    this.enter(file);
    return false;
  }

  tsconfigOf(file: string): Tsconfig | undefined {
    return this.configs(file, () => (isInstalled(file) ? undefined : this.tsconfigs.forFile(file)));
  }

  packageOf(file: string): Package | undefined {
    return this.owners(path.dirname(file), () => this.packages.owning(file));
  }

  resolve(specifier: string, from: string): ModuleTarget {
    const config = this.tsconfigOf(from);
    const folder = specifier.startsWith(".") ? path.dirname(from) : this.modules.scopeOf(path.dirname(from));
    const key = `${config?.path}\0${folder}\0${specifier}`;
    return this.targets(key, () => this.modules.resolve(specifier, folder, config));
  }

  private treeOf(file: string): Parsed {
    const { trees } = this.cache;
    const hash = this.files.hashOf(file);
    if (trees.get(file)?.hash !== hash) {
      const { text, error } = this.files.recorder.unrecorded(() => this.files.read(file));
      trees.set(file, {
        hash,
        parsed: text === undefined ? { error: { line: 1, column: 1, message: error } } : parseText(file, text),
      });
    }
    return trees.get(file)?.parsed as Parsed;
  }
}

export function parseText(file: string, text: string): Parsed {
  try {
    const options = { languageVersion: ts.ScriptTarget.Latest, jsDocParsingMode: ts.JSDocParsingMode.ParseNone };
    const source = ts.createSourceFile(file, text, options);
    // The public route to these diagnostics needs a whole program.
    const [problem] = (source as unknown as { parseDiagnostics: Ts.DiagnosticWithLocation[] }).parseDiagnostics;
    if (!problem) return { source: withParents(source) };
    const { line, character } = source.getLineAndCharacterOfPosition(problem.start);
    const message = `the file does not parse: ${ts.flattenDiagnosticMessageText(problem.messageText, " ")}`;
    return { error: { line: line + 1, column: character + 1, message } };
  } catch (error) {
    if (!(error instanceof RangeError)) throw error;
    return { error: { line: 1, column: 1, message: TOO_DEEP } };
  }
}

/** The compiler's own pass for this takes a third as long as the parsing. */
function withParents(source: Ts.SourceFile): Ts.SourceFile {
  const pending: Ts.Node[] = [source];
  let parent: Ts.Node | undefined;
  const adopt = (child: Ts.Node): void => {
    (child as { parent?: Ts.Node }).parent = parent;
    if (child.kind >= ts.SyntaxKind.FirstNode) pending.push(child);
  };
  while ((parent = pending.pop())) ts.forEachChild(parent, adopt);
  return source;
}

export const TOO_DEEP = "the file is nested too deeply: it exceeds the limit of the parser's call stack";
