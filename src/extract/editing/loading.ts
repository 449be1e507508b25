import { ensure } from "../../support/collections.js";
import { ts, type Ts } from "../../project/compiler.js";
import { isInstalled } from "../../project/paths.js";
import type { Project } from "../../project/project.js";
import { localsOf } from "../scopes.js";
import { nameText, walk } from "../syntax.js";
import { isReflected, reflectedNames, rootOf } from "./metadata.js";

/** What a file's code names at run time, and which of its imports lead back to it. */
export class Loading {
  private readonly cycles = new Map<string, boolean>();
  private values?: Set<string>;

  constructor(
    private readonly project: Project,
    private readonly source: Ts.SourceFile,
  ) {}

  /** Whether the name is used as a value, so that the compiler keeps its import already. */
  isUsedAsValue(name: string): boolean {
    return (this.values ??= this.findValues()).has(name);
  }

  /** Whether the module may load this file in turn. Any import without `type` counts, since a fix may make it real. */
  leadsBack(specifier: string): boolean {
    return ensure(this.cycles, specifier, () => {
      const reached = new Set(this.filesOf([specifier], this.source.fileName));
      for (const file of reached) {
        if (file === this.source.fileName) return true;
        const specifiers = this.project.parse(file).source?.statements.flatMap(loadedBy) ?? [];
        for (const next of this.filesOf(specifiers, file)) reached.add(next);
      }
      return false;
    });
  }

  private filesOf(specifiers: string[], from: string): string[] {
    return specifiers
      .flatMap((specifier) => this.project.resolve(specifier, from).file ?? [])
      .filter((file) => !isInstalled(file));
  }

  private findValues(): Set<string> {
    const values = new Set<string>();
    const emitsMetadata = this.project.tsconfigOf(this.source.fileName)?.facts.emitDecoratorMetadata === true;
    walk(this.source, (node) => {
      if (ts.isHeritageClause(node)) return node.token === ts.SyntaxKind.ExtendsKeyword;
      if (ts.isIdentifier(node) && (node.parent as Ts.NamedDeclaration).name !== node) values.add(node.text);
      if (emitsMetadata && ts.canHaveDecorators(node) && isReflected(node))
        for (const name of reflectedNames(node)) values.add(rootOf(name).text);
      const isType =
        (ts.isTypeNode(node) && !ts.isExpressionWithTypeArguments(node)) || ts.isInterfaceDeclaration(node);
      return !isType && !ts.isImportDeclaration(node) && !ts.isExportDeclaration(node);
    });
    return values;
  }
}

function loadedBy(statement: Ts.Statement): string[] {
  const isLoaded = ts.isImportDeclaration(statement)
    ? statement.importClause?.phaseModifier !== ts.SyntaxKind.TypeKeyword
    : ts.isExportDeclaration(statement) && !statement.isTypeOnly;
  const specifier = isLoaded ? nameText((statement as Ts.ExportDeclaration).moduleSpecifier) : undefined;
  return specifier === undefined ? [] : [specifier];
}

/** The module that a declaration imports, if it is part of an import. */
export function specifierOf(declaration: Ts.Node): string | undefined {
  return nameText(ts.findAncestor(declaration, ts.isImportDeclaration)?.moduleSpecifier);
}

/** The declarations of a name in the innermost scope around a node that has any. */
export function declarationsAround(node: Ts.Node, name: string): Ts.Node[] {
  const scope = ts.findAncestor(node, (outer) => localsOf(outer)?.has(name) ?? false);
  return (scope && localsOf(scope)?.get(name)) ?? [];
}
