import { lookUp } from "../../support/collections.js";
import { GLOBAL } from "../../model/source.js";
import { ts, type Ts } from "../../project/compiler.js";
import type { Context } from "../context.js";
import { decoratorNodes, hasModifier } from "../syntax.js";
import type { ImportPlan } from "./imports.js";
import { declarationsAround, specifierOf } from "./loading.js";
import { halvesOf, isReflected, reflectedNames, rootOf } from "./metadata.js";

/** Whether the compiler allows a decorator there. */
export function canBeDecorated({ project }: Context, node: Ts.Node): boolean {
  const isLegacy = project.tsconfigOf(node.getSourceFile().fileName)?.facts.experimentalDecorators !== false;
  const cls = ts.findAncestor(node, ts.isClassLike);
  if (!cls || ts.isClassExpression(cls) || isAmbient(cls)) return false;
  if (ts.isParameter(node)) return isLegacy;
  if (ts.isAccessor(node))
    return node.body !== undefined && halvesOf(node).every((half) => half === node || !decoratorNodes(half).length);
  if (!ts.isPropertyDeclaration(node)) return true;
  const isEmitted = !hasModifier(node, ts.SyntaxKind.AbstractKeyword) && !isAmbient(node);
  return !ts.isPrivateIdentifier(node.name) && (isLegacy || isEmitted);
}

function isAmbient(node: Ts.Node): boolean {
  return ts.findAncestor(node, (outer) => hasModifier(outer, ts.SyntaxKind.DeclareKeyword)) !== undefined;
}

/**
 * Under `emitDecoratorMetadata` a first decorator makes the declaration's types run as the module loads. Asks for the
 * imports that this needs, and says whether the file will still compile and load.
 */
export function prepareMetadata(context: Context, imports: ImportPlan, node: Ts.Node): boolean {
  const config = context.project.tsconfigOf(node.getSourceFile().fileName);
  if (!config || config.facts.emitDecoratorMetadata === false || isReflected(node)) return true;
  const isIsolated = config.options.isolatedModules === true || config.options.verbatimModuleSyntax === true;
  return reflectedNames(node).every((name) => {
    const root = rootOf(name);
    const declarations = declarationsAround(node, root.text);
    const imported = declarations.find((declaration) => specifierOf(declaration) !== undefined);
    if (!imported) return declarations.every((declaration) => !isDefinedLater(declaration, node));
    if (ts.isTypeOnlyImportDeclaration(imported)) return true;
    const target = context.resolver.resolve(name, "type");
    if (target?.kind === "declared") {
      const isValue = !target.nodes.every((one) => ts.isInterfaceDeclaration(one) || ts.isTypeAliasDeclaration(one));
      if (isValue) return !imports.loading.leadsBack(specifierOf(imported) ?? "");
      if (!isIsolated) return true;
      // A compiler that sees one file at a time has to be told that the name is only a type.
      if (imports.loading.isUsedAsValue(root.text)) return root === name;
      return root === name && imports.markAsType(imported);
    }
    const origin = target?.kind === "external" && target.origin.package !== GLOBAL ? target.origin : undefined;
    const isApi = origin && lookUp(context.vocabulary.packages, origin.package)?.includes(origin.name);
    return !isIsolated || isApi === true || (root === name && imports.loading.isUsedAsValue(root.text));
  });
}

function isDefinedLater(declaration: Ts.Node, use: Ts.Node): boolean {
  const isValue =
    ts.isClassDeclaration(declaration) || ts.isVariableDeclaration(declaration) || ts.isModuleDeclaration(declaration);
  return isValue && declaration.pos >= use.end;
}
