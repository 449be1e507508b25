import { ensure } from "../support/collections.js";
import { GLOBAL, PROJECT, type Origin } from "../model/source.js";
import { ts, type Ts } from "../project/compiler.js";
import { isInstalled } from "../project/paths.js";
import type { Project } from "../project/project.js";
import { ExportSearches } from "./barrels.js";
import { exportsOf, localsOf, membersOf, WHOLE_MODULE } from "./scopes.js";
import { Scripts } from "./scripts.js";
import { accessOf, heldExpression, nameText } from "./syntax.js";

export type Meaning = "value" | "type";

/** What a name stands for in the end. */
export type Target =
  | { kind: "declared"; nodes: Ts.Node[]; origin: Origin }
  | { kind: "module"; source: Ts.SourceFile; from?: Origin }
  /** Something whose source is not followed: a known library's export, a global, or an import that leads nowhere. */
  | { kind: "external"; origin: Origin };

/** The packages that adapters know, whose source need never be read. */
export interface KnownPackages {
  has(name: string): boolean;
  /** Whether a top-level name is the library's API, for when the library's own source is being linted. */
  isApi(packageName: string, name: string): boolean;
}

const MAX_ALIAS_DEPTH = 100;

const scriptsByProject = new WeakMap<Project, Scripts>();
const searchesByProject = new WeakMap<Project, ExportSearches<Target>>();

/**
 * Follows names to their declarations through imports, barrels, namespaces and constants. It works on syntax alone
 * and parses a file only when a name leads into it, which is what keeps serlint fast.
 */
export class Resolver {
  /** The files that a search for an export has led into. */
  readonly entered = new Set<Ts.SourceFile>();
  private readonly searches: ExportSearches<Target>;
  private depth = 0;

  constructor(
    readonly project: Project,
    private readonly known: KnownPackages,
  ) {
    this.searches = ensure(searchesByProject, project, () => new ExportSearches<Target>(project));
  }

  /** Resolves `a`, `a.b.c` or a qualified type name. */
  resolve(node: Ts.Node, meaning: Meaning = "value"): Target | undefined {
    if (this.depth > MAX_ALIAS_DEPTH) return undefined;
    this.depth++;
    try {
      if (ts.isIdentifier(node)) return this.resolveName(node, meaning);
      if (ts.isQualifiedName(node)) return this.memberOf(this.resolve(node.left), node.right.text, meaning);
      if (ts.isClassExpression(node)) return this.follow([node], node.name?.text ?? "", meaning);
      const access = accessOf(node);
      return access && this.memberOf(this.resolve(access.target), access.name, meaning);
    } finally {
      this.depth--;
    }
  }

  /** The declaration of a given sort that a name leads to. */
  declarationOf<Node extends Ts.Node>(name: Ts.Node, isSort: (node: Ts.Node) => node is Node): Node | undefined {
    const target = this.resolve(name);
    return target?.kind === "declared" ? target.nodes.find(isSort) : undefined;
  }

  memberOf(target: Target | undefined, name: string, meaning: Meaning): Target | undefined {
    if (!target) return undefined;
    if (target.kind === "external") return { kind: "external", origin: extend(target.origin, name) };
    if (target.kind === "module") return this.exportOf(target.source, name, meaning, target.from);
    const nodes = target.nodes.flatMap((node) => namedMembers(node, name));
    const member = this.follow(nodes, name, meaning);
    const isOwn = member?.kind === "declared" && member.nodes.some((node) => nodes.includes(node));
    return isOwn ? { ...member, origin: extend(target.origin, name) } : member;
  }

  importOf(specifier: string, from: Ts.SourceFile, name: string | undefined, meaning: Meaning): Target | undefined {
    const { file, package: found } = this.project.resolve(specifier, from.fileName);
    const home: Origin = { package: found?.name ?? PROJECT, name: "", major: found?.major, alias: found?.alias };
    const source = file && !this.known.has(home.package) ? this.project.parse(file).source : undefined;
    const outside = found && home;
    const isAssigned = source && !outside && exportsOf(source).named.has(WHOLE_MODULE);
    const whole = isAssigned ? this.exportOf(source, WHOLE_MODULE, name === undefined ? meaning : "value") : undefined;
    const part = name === undefined ? whole : this.memberOf(whole, name, meaning);
    if (part && name !== "default") return part;
    if (source && name === undefined) return { kind: "module", source, from: outside };
    const target = source && name !== undefined ? this.exportOf(source, name, meaning, outside) : undefined;
    // A library's default export is its whole namespace.
    const isNamespace = name === undefined || (name === "default" && this.known.has(home.package));
    return target ?? { kind: "external", origin: { ...home, name: isNamespace ? "" : name } };
  }

  private resolveName(name: Ts.Identifier, meaning: Meaning): Target | undefined {
    const local = declarationsInScope(name, meaning);
    const nodes = local.every(ts.isModuleDeclaration) ? this.acrossScripts(name, meaning, local) : local;
    return nodes.length > 0
      ? this.follow(nodes, name.text, meaning)
      : { kind: "external", origin: { package: GLOBAL, name: name.text } };
  }

  /** In a script, other files may declare the name, or more blocks of its namespace. */
  private acrossScripts(name: Ts.Identifier, meaning: Meaning, local: Ts.Node[]): Ts.Node[] {
    const source = name.getSourceFile();
    if (ts.isExternalModule(source) || source.isDeclarationFile) return local;
    const scripts = ensure(scriptsByProject, this.project, () => new Scripts(this.project));
    const namespaceAround = (node: Ts.Node): Ts.ModuleDeclaration | undefined =>
      ts.findAncestor(node.parent, ts.isModuleDeclaration);
    const declaredIn = (namespace: Ts.ModuleDeclaration | undefined, text: string): Ts.Node[] =>
      namespace
        ? declaredIn(namespaceAround(namespace), namespace.name.text)
            .filter(ts.isModuleDeclaration)
            .flatMap((block) => namedMembers(block, text))
        : scripts.declarationsOf(source, text);
    for (let scope = namespaceAround(name); ; scope = namespaceAround(scope)) {
      const nodes = declaredIn(scope, name.text).filter((node) => hasMeaning(node, meaning));
      if (nodes.length > 0 && local.every((node) => nodes.includes(node))) return nodes;
      if (!scope) return local;
    }
  }

  private exportOf(source: Ts.SourceFile, name: string, meaning: Meaning, from?: Origin): Target | undefined {
    const target = this.searches.find(source, `${meaning} ${name}`, this.entered, () =>
      this.findExport(source, name, meaning),
    );
    const isOwnExport = from && target?.kind === "declared" && target.origin.package === PROJECT;
    return isOwnExport ? { ...target, origin: { ...from, name } } : target;
  }

  private findExport(source: Ts.SourceFile, name: string, meaning: Meaning): Target | undefined {
    const { named } = exportsOf(source);
    const nodes = named.get(name)?.filter((node) => hasMeaning(node, meaning)) ?? [];
    if (nodes.length > 0) return this.follow(nodes, name, meaning);
    const libraries: Origin[] = [];
    for (const specifier of this.searches.starsFor(source, name)) {
      const { file, package: found } = this.project.resolve(specifier, source.fileName);
      if (found && this.known.has(found.name)) libraries.push({ package: found.name, name, major: found.major });
      else if (file && this.project.mayExport(file, name)) {
        const inner = this.project.parse(file).source;
        const target = inner && this.exportOf(inner, name, meaning);
        if (target?.kind === "external" && target.origin.name === name) libraries.unshift(target.origin);
        else if (target) return target;
      }
    }
    const origin = libraries.find((library) => this.known.isApi(library.package, name)) ?? libraries[0];
    return origin && { kind: "external", origin };
  }

  /** Looks through declarations that only give another name to something. */
  private follow(nodes: Ts.Node[], name: string, meaning: Meaning): Target | undefined {
    const [first] = nodes;
    if (!first) return undefined;
    const source = first.getSourceFile();
    const imported = importedName(first);
    if (imported) return this.importOf(imported.specifier, source, imported.name, meaning);
    if (ts.isExportSpecifier(first)) return this.resolve(first.propertyName ?? first.name, meaning);
    if (ts.isImportEqualsDeclaration(first)) return this.resolve(first.moduleReference, meaning);
    if (ts.isBindingElement(first) && ts.isObjectBindingPattern(first.parent) && !first.dotDotDotToken) {
      const whole = heldExpression(first.parent.parent);
      const member = whole && this.memberOf(this.resolve(whole), nameText(first.propertyName) ?? name, meaning);
      if (member) return member;
    }
    const held = isConstant(first) ? heldExpression(first) : undefined;
    const aliased = held && this.resolve(held, meaning);
    if (aliased) return aliased;
    return this.apiOfOwnPackage(first, name) ?? { kind: "declared", nodes, origin: { package: PROJECT, name } };
  }

  private apiOfOwnPackage(node: Ts.Node, name: string): Target | undefined {
    const source = node.getSourceFile();
    const isTopLevel = (ts.isVariableDeclaration(node) ? node.parent.parent.parent : node.parent) === source;
    const owner = isTopLevel && !isInstalled(source.fileName) ? this.project.packageOf(source.fileName) : undefined;
    if (!owner || !this.known.isApi(owner.name, name)) return undefined;
    return { kind: "external", origin: { package: owner.name, name, major: owner.major } };
  }
}

/** The declarations that a name has where it stands, with no import or alias followed. */
export function declarationsInScope(name: Ts.Identifier, meaning: Meaning = "value"): Ts.Node[] {
  for (let scope: Ts.Node | undefined = name; scope; scope = scope.parent as Ts.Node | undefined) {
    const declared = ts.isModuleDeclaration(scope)
      ? mergedNamespaceMembers(scope, name.text)
      : localsOf(scope)?.get(name.text);
    const nodes = declared?.filter((node) => hasMeaning(node, meaning));
    if (nodes?.length) return nodes;
  }
  return [];
}

function extend(origin: Origin, name: string): Origin {
  return { ...origin, name: origin.name ? `${origin.name}.${name}` : name };
}

/** A `let` may hold something else by the time it is used. */
export function isConstant(node: Ts.Node): boolean {
  return !ts.isVariableDeclaration(node) || (node.parent.flags & ts.NodeFlags.Const) !== 0;
}

function importedName(node: Ts.Node): { specifier: string; name?: string } | undefined {
  const from = (specifier: Ts.Node | undefined, name?: string): ReturnType<typeof importedName> => {
    const text = nameText(specifier);
    return text === undefined ? undefined : { specifier: text, name };
  };
  if (ts.isImportSpecifier(node)) {
    return from(node.parent.parent.parent.moduleSpecifier, (node.propertyName ?? node.name).text);
  }
  if (ts.isImportClause(node)) return from(node.parent.moduleSpecifier, "default");
  if (ts.isNamespaceImport(node)) return from(node.parent.parent.moduleSpecifier);
  if (ts.isNamespaceExport(node)) return from(node.parent.moduleSpecifier);
  if (ts.isExportSpecifier(node))
    return from(node.parent.parent.moduleSpecifier, (node.propertyName ?? node.name).text);
  if (ts.isImportEqualsDeclaration(node) && ts.isExternalModuleReference(node.moduleReference)) {
    return from(node.moduleReference.expression);
  }
  return undefined;
}

function hasMeaning(node: Ts.Node, meaning: Meaning): boolean {
  if (ts.isInterfaceDeclaration(node) || ts.isTypeAliasDeclaration(node) || ts.isTypeParameterDeclaration(node)) {
    return meaning === "type";
  }
  const isOnlyValue =
    ts.isVariableDeclaration(node) ||
    ts.isParameter(node) ||
    ts.isBindingElement(node) ||
    ts.isFunctionDeclaration(node);
  return meaning === "value" || !isOnlyValue;
}

/** What the other blocks of the same namespace export. */
function mergedNamespaceMembers(scope: Ts.ModuleDeclaration, name: string): Ts.Node[] {
  const blocks = localsOf(scope.parent)?.get(scope.name.text) ?? [scope];
  return blocks.filter(ts.isModuleDeclaration).flatMap((block) => namedMembers(block, name));
}

function namedMembers(node: Ts.Node, name: string): readonly Ts.Node[] {
  if (ts.isClassLike(node)) return membersOf(node).get(`static ${name}`) ?? [];
  if (ts.isEnumDeclaration(node)) return localsOf(node)?.get(name) ?? [];
  if (ts.isModuleDeclaration(node)) {
    const { body } = node;
    if (body && ts.isModuleBlock(body)) return exportsOf(body).named.get(name) ?? [];
    return body && ts.isModuleDeclaration(body) && body.name.text === name ? [body] : [];
  }
  const literal = isConstant(node) ? heldExpression(node) : undefined;
  if (!literal || !ts.isObjectLiteralExpression(literal)) return [];
  return literal.properties.filter((property) => nameText(property.name) === name);
}
