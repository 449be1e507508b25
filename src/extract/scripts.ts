import path from "node:path";
import { ensure } from "../support/collections.js";
import { ts, type Ts } from "../project/compiler.js";
import type { Memo } from "../project/dependencies.js";
import { absolute, isSourceFile } from "../project/paths.js";
import type { Project } from "../project/project.js";
import { Walker } from "../project/walker.js";
import { localsOf } from "./scopes.js";
import { hasModifier } from "./syntax.js";

type Globals = Map<string, Ts.Node[]>;

const SURELY_A_MODULE = /^(?:import\s+(?![\w$]+\s*=)|export\s*(?:[{*]|default\b))/m;

/** Files with no import or export share one scope. These are its declarations. */
export class Scripts {
  private readonly globals: Memo<Globals>;

  constructor(private readonly project: Project) {
    this.globals = project.files.recorder.memo();
  }

  /** The top-level declarations of a name in the scripts that are compiled with `source`, itself included. */
  declarationsOf(source: Ts.SourceFile, name: string): Ts.Node[] {
    const config = this.project.tsconfigOf(source.fileName);
    const referenced = this.globals(source.fileName, () => globalsOf(this.referencedBy(source))).get(name) ?? [];
    if (!config?.includes(source.fileName) || !referenced.every(ts.isModuleDeclaration)) return referenced;
    const compiled = this.globals(config.path, () => {
      const folder = path.dirname(config.path);
      const sources = new Walker(this.project.files, folder, () => false).sourcesIn(folder).sort();
      return globalsOf(sources.flatMap((file) => (config.includes(file) && this.scriptAt(file)) || []));
    });
    const all = [...new Set([...referenced, ...(compiled.get(name) ?? [])])];
    // Scripts that declare the same class or variable cannot be loaded together, so either may be meant.
    const exclusive = all.filter((node) => ts.isClassDeclaration(node) || ts.isVariableDeclaration(node));
    return exclusive.length > 1 ? referenced : all;
  }

  private referencedBy(source: Ts.SourceFile): Ts.SourceFile[] {
    const found = new Set([source]);
    for (const { fileName, referencedFiles } of found) {
      this.project.enter(fileName);
      for (const reference of referencedFiles) {
        const file = absolute(path.dirname(fileName), reference.fileName);
        const script = isSourceFile(file) && this.scriptAt(this.project.files.realPath(file));
        if (script) found.add(script);
      }
    }
    return [...found];
  }

  private scriptAt(file: string): Ts.SourceFile | undefined {
    const { text } = this.project.files.read(file);
    if (text === undefined || SURELY_A_MODULE.test(text)) return undefined;
    const { source } = this.project.parse(file);
    return source && !ts.isExternalModule(source) ? source : undefined;
  }
}

function globalsOf(scripts: Ts.SourceFile[]): Globals {
  const globals: Globals = new Map();
  for (const [name, nodes] of scripts.flatMap((script) => [...(localsOf(script) ?? [])])) {
    // `interface Date {}` and `declare` only describe what is defined elsewhere.
    const own = nodes.filter((node) => !(ts.isInterfaceDeclaration(node) && name in globalThis) && !isDeclared(node));
    ensure(globals, name, (): Ts.Node[] => []).push(...own);
  }
  return globals;
}

function isDeclared(node: Ts.Node): boolean {
  return hasModifier(ts.isVariableDeclaration(node) ? node.parent.parent : node, ts.SyntaxKind.DeclareKeyword);
}
