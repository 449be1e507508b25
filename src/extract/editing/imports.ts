import path from "node:path";
import type { ClassInfo } from "../../model/classes.js";
import { ensure } from "../../model/collections.js";
import type { TextEdit } from "../../model/fixes.js";
import { ts, type Ts } from "../../project/compiler.js";
import { relative } from "../../project/paths.js";
import type { Context } from "../context.js";
import { exportedName, localsOf } from "../scopes.js";
import { idOf, nameText } from "../syntax.js";

/** Finds how a file spells the names that fixes need, and collects the imports that it lacks. */
export class ImportPlan {
  readonly newline: string;
  private readonly imports: Ts.ImportDeclaration[];
  private readonly added = new Map<string, Set<string>>();

  constructor(
    private readonly context: Context,
    private readonly source: Ts.SourceFile,
  ) {
    this.imports = source.statements.filter(ts.isImportDeclaration);
    this.newline = /\r\n|\n|\r/.exec(source.text)?.[0] ?? "\n";
  }

  /** The quote character of the file's imports. */
  get quote(): string {
    return this.imports[0]?.moduleSpecifier.getText().charAt(0) ?? '"';
  }

  /** Runs `spell`, and keeps the imports that it asked for only if it succeeds. */
  attempt(spell: () => string | undefined): string | undefined {
    const before = structuredClone(this.added);
    const text = spell();
    if (text === undefined) {
      this.added.clear();
      for (const [specifier, names] of before) this.added.set(specifier, names);
    }
    return text;
  }

  fromPackage(packageName: string, name: string): string | undefined {
    const own = this.imports.filter((node) => this.targetOf(node).package?.name === packageName);
    const specifier = own.map((node) => nameText(node.moduleSpecifier)).find(Boolean) ?? packageName;
    return this.existing(own, name) ?? this.alreadyMeans(name, packageName) ?? this.add(specifier, name);
  }

  load(specifier: string): void {
    if (!this.imports.some((node) => nameText(node.moduleSpecifier) === specifier))
      ensure(this.added, specifier, () => new Set<string>());
  }

  /** A class that is declared further down cannot be named before it exists, except in a thunk. */
  forClass(cls: ClassInfo, at: Ts.Node, isLazy: boolean): string | undefined {
    for (let scope: Ts.Node | undefined = at; scope; scope = scope.parent as Ts.Node | undefined) {
      for (const [name, [node]] of localsOf(scope) ?? []) {
        const identifier = node && (node as Ts.NamedDeclaration).name;
        if (
          !identifier ||
          ts.isTypeOnlyImportDeclaration(node) ||
          !(ts.isClassLike(node) || ts.isImportSpecifier(node) || ts.isImportClause(node))
        )
          continue;
        const declaration = this.context.resolver.declarationOf(identifier, ts.isClassLike);
        if (declaration && idOf(declaration) === cls.id)
          return isLazy || declaration !== node || node.end <= at.pos ? name : undefined;
      }
    }
    return undefined;
  }

  /** Makes a name that another file uses, at `use`, mean the same here. */
  like(use: Ts.Identifier): string | undefined {
    const other = use.getSourceFile();
    const [declaration] = localsOf(other)?.get(use.text) ?? [];
    if (other === this.source || !declaration || localsOf(this.source)?.has(use.text)) return use.text;
    if (ts.isImportSpecifier(declaration) && !declaration.propertyName) {
      const specifier = nameText(declaration.parent.parent.parent.moduleSpecifier) ?? "";
      return this.add(
        specifier.startsWith(".")
          ? this.relativeTo(path.posix.join(path.dirname(other.fileName), specifier))
          : specifier,
        use.text,
      );
    }
    const sibling = this.imports.find((node) => this.targetOf(node).file === other.fileName);
    const specifier = nameText(sibling?.moduleSpecifier);
    return specifier !== undefined && exportedName(declaration) === use.text
      ? this.add(specifier, use.text)
      : undefined;
  }

  edits(): TextEdit[] {
    const { source, newline, quote } = this;
    const last = this.imports.at(-1);
    const end = !last || last.getText().endsWith(";") ? ";" : "";
    return [...this.added].map(([specifier, set]): TextEdit => {
      const names = [...set].sort();
      const list = this.imports
        .filter(
          (node) => nameText(node.moduleSpecifier) === specifier && node.importClause?.phaseModifier === undefined,
        )
        .map((node) => node.importClause?.namedBindings)
        .find((bindings) => bindings && ts.isNamedImports(bindings) && bindings.elements.length > 0) as
        Ts.NamedImports | undefined;
      const final = list?.elements.at(-1);
      if (final && names.length > 0) {
        const gap = /(?:\r\n|\n|\r)[ \t]*$/.exec(source.text.slice(final.pos, final.getStart()))?.[0] ?? " ";
        return { start: final.end, end: final.end, text: names.map((name) => `,${gap}${name}`).join("") };
      }
      const statement = `import ${names.length > 0 ? `{ ${names.join(", ")} } from ` : ""}${quote}${specifier}${quote}${end}`;
      // What is only loaded has to come before the modules that need it.
      const first = this.imports[0];
      if (first && names.length === 0)
        return { start: first.getStart(), end: first.getStart(), text: statement + newline };
      const lineEnd = last && last.end + (/^[ \t]*(?:\/\/.*)?/.exec(source.text.slice(last.end))?.[0].length ?? 0);
      if (lineEnd !== undefined) return { start: lineEnd, end: lineEnd, text: newline + statement };
      const top = /^(?:(?:#!|\/\/\/).*\r?\n|["']use \w+["'].*\r?\n)*/.exec(source.text)?.[0].length ?? 0;
      return { start: top, end: top, text: statement + newline };
    });
  }

  private targetOf(node: Ts.ImportDeclaration): ReturnType<Context["project"]["resolve"]> {
    return this.context.project.resolve(nameText(node.moduleSpecifier) ?? "", this.source.fileName);
  }

  private existing(imports: Ts.ImportDeclaration[], name: string): string | undefined {
    for (const { importClause } of imports) {
      const bindings = importClause?.phaseModifier === undefined ? importClause?.namedBindings : undefined;
      if (bindings && ts.isNamespaceImport(bindings)) return `${bindings.name.text}.${name}`;
      const element = bindings?.elements.find((one) => !one.isTypeOnly && (one.propertyName ?? one.name).text === name);
      if (element) return element.name.text;
    }
    return undefined;
  }

  /** The name may already come from the package through one of the project's barrels. */
  private alreadyMeans(name: string, packageName: string): string | undefined {
    const [node] = localsOf(this.source)?.get(name) ?? [];
    const identifier = node && !ts.isTypeOnlyImportDeclaration(node) ? (node as Ts.NamedDeclaration).name : undefined;
    const target = identifier && this.context.resolver.resolve(identifier);
    return target?.kind === "external" && target.origin.package === packageName && target.origin.name === name
      ? name
      : undefined;
  }

  private add(specifier: string, name: string): string | undefined {
    if (localsOf(this.source)?.has(name)) return undefined;
    ensure(this.added, specifier, () => new Set<string>()).add(name);
    return name;
  }

  private relativeTo(target: string): string {
    const specifier = relative(path.dirname(this.source.fileName), target);
    return specifier.startsWith("../") ? specifier : `./${specifier}`;
  }
}
