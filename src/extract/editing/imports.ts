import path from "node:path";
import type { ClassInfo } from "../../model/classes.js";
import { ensure } from "../../support/collections.js";
import type { TextEdit } from "../../engine/fixes.js";
import { ts, type Ts } from "../../project/compiler.js";
import type { ModuleTarget } from "../../project/modules.js";
import { relative } from "../../project/paths.js";
import type { Context } from "../context.js";
import { exportedName, localsOf } from "../scopes.js";
import { idOf, nameText } from "../syntax.js";
import { endWithComments, pinnedCommentStart } from "./comments.js";
import { declarationsAround, Loading, specifierOf } from "./loading.js";

/** Finds how a file spells the names that fixes need, and collects the imports that it lacks. */
export class ImportPlan {
  readonly newline: string;
  readonly loading: Loading;
  private readonly imports: Ts.ImportDeclaration[];
  private readonly added = new Map<string, Set<string>>();
  private typesOnly = new Set<Ts.ImportSpecifier>();

  constructor(
    private readonly context: Context,
    private readonly source: Ts.SourceFile,
  ) {
    this.imports = source.statements.filter(ts.isImportDeclaration);
    this.loading = new Loading(context.project, source);
    this.newline = /\r\n|\n|\r/.exec(source.text)?.[0] ?? "\n";
  }

  /** The quote character of the file's imports. */
  get quote(): string {
    return this.imports[0]?.moduleSpecifier.getText().charAt(0) ?? '"';
  }

  /** Runs `spell`, and keeps the imports that it asked for only if it succeeds. */
  attempt(spell: () => string | undefined): string | undefined {
    const [before, typesOnly] = [structuredClone(this.added), new Set(this.typesOnly)];
    const text = spell();
    if (text === undefined) {
      this.typesOnly = typesOnly;
      this.added.clear();
      for (const [specifier, names] of before) this.added.set(specifier, names);
    }
    return text;
  }

  fromPackage(packageName: string, name: string, at: Ts.Node): string | undefined {
    const own = this.imports.filter((node) => this.targetOf(node).package?.name === packageName);
    const specifier = own.map((node) => nameText(node.moduleSpecifier)).find(Boolean) ?? packageName;
    if (own.length === 0 && !this.alreadyMeans(name, packageName) && this.isMissing(packageName)) return undefined;
    const spelled = this.existing(own, name) ?? this.alreadyMeans(name, packageName) ?? this.add(specifier, name);
    return spelled !== undefined && !this.isShadowed(spelled.replace(/\..*/, ""), at) ? spelled : undefined;
  }

  /** Has a package loaded before the file's other imports, unless the project does not have it. */
  load(specifier: string): boolean {
    if (this.imports.some((node) => nameText(node.moduleSpecifier) === specifier)) return true;
    if (this.isMissing(specifier)) return false;
    ensure(this.added, specifier, () => new Set<string>());
    return true;
  }

  /** Puts `type` before an imported name. */
  markAsType(declaration: Ts.Node): boolean {
    if (ts.isImportSpecifier(declaration)) this.typesOnly.add(declaration);
    return ts.isImportSpecifier(declaration);
  }

  /** A class further down, or across an import cycle, cannot be named before it exists, except in a thunk. */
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
        if (!declaration || idOf(declaration) !== cls.id || declarationsAround(at, name)[0] !== node) continue;
        if (declaration === node) return isLazy || node.end <= at.pos ? name : undefined;
        // Even a thunk makes the compiler keep an import that it has dropped so far.
        const isHarmless = isLazy && this.loading.isUsedAsValue(name);
        return isHarmless || !this.loading.leadsBack(specifierOf(node) ?? "") ? name : undefined;
      }
    }
    return undefined;
  }

  /** Makes a name that another file uses, at `use`, mean the same here. */
  like(use: Ts.Identifier, at: Ts.Node): string | undefined {
    const other = use.getSourceFile();
    const [declaration] = localsOf(other)?.get(use.text) ?? [];
    const [own] = declarationsAround(at, use.text);
    if (own) return this.isSame(own, use, at) ? use.text : undefined;
    if (!declaration) return declarationsAround(use, use.text).length === 0 ? use.text : undefined;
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
    const marks = [...this.typesOnly].map((node) => ({ start: node.getStart(), end: node.getStart(), text: "type " }));
    const additions = [...this.added].map(([specifier, set]): TextEdit => {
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
      if (first && names.length === 0) {
        const start = pinnedCommentStart(first) ?? first.getStart();
        return { start, end: start, text: statement + newline };
      }
      // An import further down is not yet loaded for the code above it, once compiled to CommonJS.
      const code = source.statements.find((node) => !ts.isImportDeclaration(node) && node.pos >= (first?.end ?? 0));
      const leading = this.imports.findLast((node) => !code || node.end <= code.pos);
      const lineEnd = leading && endWithComments(leading);
      if (lineEnd !== undefined) return { start: lineEnd, end: lineEnd, text: newline + statement };
      const top = /^(?:(?:#!|\/\/\/).*\r?\n|["']use \w+["'].*\r?\n)*/.exec(source.text)?.[0].length ?? 0;
      return { start: top, end: top, text: statement + newline };
    });
    return [...marks, ...additions];
  }

  /** Only where the file's other packages are found does it mean something that this one is not. */
  private isMissing(packageName: string): boolean {
    const isFound = (target: ModuleTarget): boolean => target.file !== undefined || target.package?.major !== undefined;
    return (
      !isFound(this.context.project.resolve(packageName, this.source.fileName)) &&
      this.imports.map((node) => this.targetOf(node)).some((target) => target.package && isFound(target))
    );
  }

  private isShadowed(name: string, at: Ts.Node): boolean {
    return declarationsAround(at, name).some((node) => specifierOf(node) === undefined);
  }

  /** Whether a declaration in this file is, by the time that `at` runs, what `use` names. */
  private isSame(own: Ts.Node, use: Ts.Identifier, at: Ts.Node): boolean {
    const { name } = own as Ts.NamedDeclaration;
    if (!name || ts.isTypeOnlyImportDeclaration(own)) return false;
    if (ts.isVariableDeclaration(own) && own.end > at.pos) return false;
    const [here, there] = [name, use].map((node) => this.context.resolver.resolve(node));
    if (here?.kind === "declared" && there?.kind === "declared") return here.nodes[0] === there.nodes[0];
    if (here?.kind === "module" && there?.kind === "module") return here.source === there.source;
    if (here?.kind !== "external" || there?.kind !== "external") return here === there;
    return here.origin.package === there.origin.package && here.origin.name === there.origin.name;
  }

  private targetOf(node: Ts.ImportDeclaration): ModuleTarget {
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
    const isTaken = [...this.added].some(([other, names]) => other !== specifier && names.has(name));
    // An import would take a script's declarations out of the global scope.
    if (isTaken || localsOf(this.source)?.has(name) || !ts.isExternalModule(this.source)) return undefined;
    if (this.loading.leadsBack(specifier)) return undefined;
    ensure(this.added, specifier, () => new Set<string>()).add(name);
    return name;
  }

  private relativeTo(target: string): string {
    const specifier = relative(path.dirname(this.source.fileName), target);
    return specifier.startsWith("../") ? specifier : `./${specifier}`;
  }
}
