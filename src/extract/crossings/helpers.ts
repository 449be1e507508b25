import path from "node:path";
import type { Passage } from "../../model/crossings.js";
import { ts, type Ts } from "../../project/compiler.js";
import type { Context } from "../context.js";
import { NO_TYPES } from "../flow/held.js";
import { Holdings } from "../flow/holdings.js";
import { declarationsOfCallee } from "../flow/results.js";
import { exportedName } from "../scopes.js";
import {
  accessOf,
  className,
  hasModifier,
  heldExpression,
  isInlineFunction,
  lastName,
  nameText,
  withWrappers,
} from "../syntax.js";
import { NO_BINDINGS } from "../values.js";

/** How callers know a function, if it has a name. */
export function helperOf(context: Context, fn: Ts.Node): Pick<Passage, "ids" | "names" | "owners"> | undefined {
  const declaration = isInlineFunction(fn) ? withWrappers(fn).parent : fn;
  const name = nameOf(declaration);
  if (name === undefined) return undefined;
  const all = [declaration, ...implementedBy(context, declaration, name)];
  const { fileName: file } = fn.getSourceFile();
  // A default export is mostly imported, and exported again, under its file's name.
  const alias = hasModifier(declaration, ts.SyntaxKind.DefaultKeyword) ? [stemOf(file)] : [];
  const owners = [...new Set([...all.flatMap(importedNamesOf), ...alias])];
  return { ids: all.map(helperIdOf), names: [...new Set([name, ...alias])], owners };
}

/** The ids of what a call runs, or an access reads. */
export function helperIdsAt(context: Context, node: Ts.CallExpression | Ts.AccessExpression): string[] {
  const holdings = new Holdings(context);
  const found = ts.isCallExpression(node)
    ? declarationsOfCallee(holdings, node, NO_BINDINGS)
    : holdings.types.findMember(holdings.of(node.expression), accessOf(node)?.name ?? "");
  return found && "nodes" in found ? found.nodes.map(helperIdOf) : [];
}

/** It has no position in it, so that callers stay cached when the helper moves. */
function helperIdOf(declaration: Ts.Node): string {
  return `${declaration.getSourceFile().fileName}#${nameOf(ownerOf(declaration))}.${nameOf(declaration)}`;
}

function nameOf(node: Ts.Node | undefined): string | undefined {
  return node && (ts.isClassLike(node) ? className(node) : nameText((node as Ts.NamedDeclaration).name));
}

/** The class, interface, namespace or constant that a function is a member of. */
function ownerOf({ parent }: Ts.Node): Ts.Node | undefined {
  if (ts.isClassLike(parent) || ts.isInterfaceDeclaration(parent)) return parent;
  if (ts.isModuleBlock(parent)) return parent.parent;
  return ts.isObjectLiteralExpression(parent) || ts.isTypeLiteralNode(parent) ? withWrappers(parent).parent : undefined;
}

function implementedBy(context: Context, { parent }: Ts.Node, name: string): Ts.Node[] {
  const { types } = new Holdings(context);
  const supertypes = ts.isClassLike(parent) ? (parent.heritageClauses ?? []).flatMap((clause) => clause.types) : [];
  return supertypes.flatMap((supertype) => {
    const found = types.findMember(types.of(supertype, NO_TYPES), name);
    return found && "nodes" in found ? found.nodes : [];
  });
}

/** The index lists a default or namespace import as `*` and the file's stem. */
function importedNamesOf(declaration: Ts.Node): string[] {
  if (hasModifier(declaration, ts.SyntaxKind.PrivateKeyword)) return [];
  const [owner, source] = [ownerOf(declaration) ?? declaration, declaration.getSourceFile()];
  const name = nameOf(owner);
  const instances = source.statements
    .flatMap((statement): readonly Ts.Node[] =>
      ts.isVariableStatement(statement) ? statement.declarationList.declarations : [statement],
    )
    .filter((holder) => {
      const made = heldExpression(holder);
      return made && ts.isNewExpression(made) && lastName(made.expression) === name;
    });
  const names = [owner, ...instances].flatMap((node) => {
    if (ts.isExportAssignment(node)) return "default";
    const exported = exportedName(ts.isVariableDeclaration(node) ? (node.initializer ?? node) : node);
    return exported === undefined ? [] : [exported.replace(/\..*/, ""), nameOf(node) ?? exported];
  });
  const whole = `*${stemOf(source.fileName)}`;
  return names.length > 0 ? [...names.filter((exported) => exported !== "default"), whole] : [];
}

function stemOf(file: string): string {
  const { name, dir } = path.posix.parse(file);
  return name === "index" ? path.posix.basename(dir) : name;
}
