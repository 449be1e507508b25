import { ensure } from "../support/collections.js";
import { ts, type Ts } from "../project/compiler.js";
import { hasModifier, nameText, parameterProperties, isStatic } from "./syntax.js";

/** The declarations under each name. A class and a namespace, or two interfaces, may share one. */
export type NameTable = ReadonlyMap<string, Ts.Node[]>;

export interface ExportTable {
  named: NameTable;
  /** The specifiers of `export * from`. */
  stars: string[];
}

/** The name under which `export =` is listed, beside `default`. */
export const WHOLE_MODULE = "export=";

type Aliases = Map<Ts.Node | string | undefined, string>;

const aliasTables = new WeakMap<Ts.Node, Aliases>();
const localTables = new WeakMap<Ts.Node, NameTable>();
const exportTables = new WeakMap<Ts.Node, ExportTable>();
const memberTables = new WeakMap<Ts.Node, NameTable>();

class TableBuilder {
  readonly table = new Map<string, Ts.Node[]>();

  add(name: string | undefined, node: Ts.Node): void {
    if (name !== undefined) ensure(this.table, name, (): Ts.Node[] => []).push(node);
  }

  addBinding(declaration: Ts.VariableDeclaration | Ts.ParameterDeclaration | Ts.BindingElement): void {
    if (ts.isIdentifier(declaration.name)) return this.add(declaration.name.text, declaration);
    for (const element of declaration.name.elements) if (ts.isBindingElement(element)) this.addBinding(element);
  }

  addStatement(statement: Ts.Node): void {
    if (ts.isVariableStatement(statement)) {
      for (const declaration of statement.declarationList.declarations) this.addBinding(declaration);
    } else if (ts.isImportDeclaration(statement)) {
      const { name, namedBindings } = statement.importClause ?? {};
      if (name) this.add(name.text, name.parent);
      if (namedBindings && ts.isNamespaceImport(namedBindings)) this.add(namedBindings.name.text, namedBindings);
      else for (const element of namedBindings?.elements ?? []) this.add(element.name.text, element);
    } else if ("name" in statement) {
      this.add(nameText(statement.name as Ts.Node | undefined), statement);
    }
  }
}

type Declarations = (node: never) => readonly Ts.Node[] | undefined;

const statements = (node: Ts.Block): readonly Ts.Node[] => node.statements;
const typeParameters = (node: Ts.ClassDeclaration): readonly Ts.Node[] | undefined => node.typeParameters;
const signature = (node: Ts.SignatureDeclaration): readonly Ts.Node[] => [
  ...node.parameters,
  ...(node.typeParameters ?? []),
];
const loopVariables = ({ initializer }: Ts.ForStatement): readonly Ts.Node[] | undefined =>
  initializer && ts.isVariableDeclarationList(initializer) ? initializer.declarations : undefined;

/** What each kind of scope declares. */
const SCOPES: Partial<Record<keyof typeof ts.SyntaxKind, Declarations>> = {
  SourceFile: statements,
  Block: statements,
  ModuleBlock: statements,
  CaseBlock: (node: Ts.CaseBlock) => node.clauses.flatMap((clause) => clause.statements),
  FunctionDeclaration: signature,
  FunctionExpression: signature,
  ArrowFunction: signature,
  MethodDeclaration: signature,
  Constructor: signature,
  SetAccessor: signature,
  ClassDeclaration: typeParameters,
  ClassExpression: (node: Ts.ClassExpression) => [node, ...(node.typeParameters ?? [])],
  InterfaceDeclaration: typeParameters,
  TypeAliasDeclaration: typeParameters,
  EnumDeclaration: (node: Ts.EnumDeclaration) => node.members,
  MappedType: (node: Ts.MappedTypeNode) => [node.typeParameter],
  CatchClause: (node: Ts.CatchClause) => node.variableDeclaration && [node.variableDeclaration],
  ForStatement: loopVariables,
  ForOfStatement: loopVariables,
  ForInStatement: loopVariables,
};

const scopesByKind = new Map(
  Object.entries(SCOPES).map(([name, declarations]) => [ts.SyntaxKind[name as keyof typeof SCOPES], declarations]),
);

/** The names that a node declares for the code inside it, if it opens a scope. */
export function localsOf(node: Ts.Node): NameTable | undefined {
  const declarations = scopesByKind.get(node.kind);
  if (!declarations) return undefined;
  return localTables.get(node) ?? buildLocals(node, declarations(node as never) ?? []);
}

function buildLocals(scope: Ts.Node, declarations: readonly Ts.Node[]): NameTable {
  const builder = new TableBuilder();
  for (const declaration of declarations) {
    if (ts.isParameter(declaration) || ts.isVariableDeclaration(declaration)) builder.addBinding(declaration);
    else builder.addStatement(declaration);
  }
  localTables.set(scope, builder.table);
  return builder.table;
}

export function exportsOf(container: Ts.SourceFile | Ts.ModuleBlock): ExportTable {
  return ensure(exportTables, container, () => {
    const builder = new TableBuilder();
    const stars: string[] = [];
    const exportsAll = ts.isModuleBlock(container) && container.getSourceFile().isDeclarationFile;
    for (const statement of container.statements) {
      if (ts.isExportAssignment(statement)) {
        builder.add("default", statement);
        if (statement.isExportEquals) builder.add(WHOLE_MODULE, statement);
      } else if (ts.isExportDeclaration(statement)) {
        const { exportClause, moduleSpecifier } = statement;
        if (!exportClause) stars.push(nameText(moduleSpecifier) ?? "");
        else if (ts.isNamespaceExport(exportClause)) builder.add(exportClause.name.text, exportClause);
        else for (const element of exportClause.elements) builder.add(element.name.text, element);
      } else if (hasModifier(statement, ts.SyntaxKind.DefaultKeyword)) builder.add("default", statement);
      else if (exportsAll || hasModifier(statement, ts.SyntaxKind.ExportKeyword)) builder.addStatement(statement);
    }
    return { named: builder.table, stars };
  });
}

/** A class's own members. Static ones are listed as `static name`. */
export function membersOf(cls: Ts.ClassLikeDeclaration): NameTable {
  return ensure(memberTables, cls, () => {
    const builder = new TableBuilder();
    for (const member of [...cls.members, ...parameterProperties(cls)]) {
      const name = nameText(member.name);
      if (name !== undefined) builder.add(isStatic(member) ? `static ${name}` : name, member);
    }
    return builder.table;
  });
}

/** The name under which other modules reach a class or enum, if they can. */
export function exportedName(declaration: Ts.Node): string | undefined {
  const isVariable = ts.isVariableDeclaration(declaration.parent);
  if (ts.isExportAssignment(declaration.parent)) return "default";
  const own = isVariable ? declaration.parent : declaration;
  const container = isVariable ? own.parent.parent.parent : own.parent;
  const name = nameText((own as Ts.NamedDeclaration).name);
  if (ts.isModuleDeclaration(container)) return prefixed(container, name);
  if (!ts.isSourceFile(container) && !ts.isModuleBlock(container)) return undefined;
  const isDirect = name !== undefined && exportsOf(container).named.get(name)?.includes(own);
  const exported = isDirect ? name : (aliasesOf(container).get(own) ?? aliasesOf(container).get(name));
  return ts.isModuleBlock(container) ? prefixed(container.parent, exported) : exported;
}

function prefixed(namespace: Ts.ModuleDeclaration, name: string | undefined): string | undefined {
  const outer = name === undefined ? undefined : exportedName(namespace);
  return outer === undefined ? undefined : `${outer}.${name}`;
}

/** The first name under which each declaration, or each local name, is exported. */
function aliasesOf(container: Ts.SourceFile | Ts.ModuleBlock): Aliases {
  return ensure(aliasTables, container, () => {
    const aliases: Aliases = new Map();
    for (const [name, nodes] of exportsOf(container).named) {
      for (const node of nodes) ensure(aliases, localNameOf(node) ?? node, () => name);
    }
    return aliases;
  });
}

function localNameOf(exported: Ts.Node): string | undefined {
  if (ts.isExportAssignment(exported)) return nameText(exported.expression);
  if (!ts.isExportSpecifier(exported) || exported.parent.parent.moduleSpecifier) return undefined;
  return (exported.propertyName ?? exported.name).text;
}
