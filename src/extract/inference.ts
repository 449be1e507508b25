import { GLOBAL } from "../model/source.js";
import { primitive, unionOf, UNRESOLVED, type Property, type TypeShape } from "../model/types.js";
import { ts, type Ts } from "../project/compiler.js";
import { askChecker } from "./checker.js";
import type { Context } from "./context.js";
import { enumType, literalType } from "./shapes.js";
import { functionOf, heldExpression, isInlineFunction, nameText } from "./syntax.js";
import { typeOfNode, typeOfTarget } from "./types.js";
import { literalValue } from "./values.js";

const MAX_DEPTH = 8;

/** The type of a member that has no annotation. */
export function inferType(context: Context, member: Ts.Node, initializer: Ts.Expression | undefined): TypeShape {
  return (initializer && bySyntax(context, initializer, 0)) ?? askChecker(context, member) ?? UNRESOLVED;
}

/** Undefined when only the checker could tell. */
function bySyntax(context: Context, node: Ts.Expression, depth: number): TypeShape | undefined {
  if (depth > MAX_DEPTH) return UNRESOLVED;
  const infer = (inner: Ts.Expression): TypeShape | undefined => bySyntax(context, inner, depth + 1);
  if (ts.isAssertionExpression(node)) {
    if (!ts.isConstTypeReference(node.type)) return typeOfNode(context, node.type);
    if (literalValue(node.expression) !== undefined) return literalType(node.expression);
    return ts.isArrayLiteralExpression(node.expression) ? undefined : infer(node.expression);
  }
  if (ts.isParenthesizedExpression(node) || ts.isSatisfiesExpression(node)) return infer(node.expression);
  if (literalValue(node) !== undefined || ts.isBigIntLiteral(node)) return widen(literalType(node));
  if (ts.isTemplateExpression(node)) return primitive("string");
  if (ts.isRegularExpressionLiteral(node)) return { kind: "builtin", name: "RegExp", args: [] };
  if (isInlineFunction(node)) return { kind: "function" };
  if (ts.isPrefixUnaryExpression(node)) {
    return node.operator === ts.SyntaxKind.ExclamationToken ? primitive("boolean") : infer(node.operand);
  }
  if (ts.isArrayLiteralExpression(node)) {
    const items = node.elements.map(infer);
    if (!items.every((item) => item !== undefined)) return undefined;
    return { kind: "array", item: items.length > 0 ? unionOf(items) : UNRESOLVED };
  }
  if (ts.isObjectLiteralExpression(node)) return ofObject(node, infer);
  if (ts.isNewExpression(node)) return ofNew(context, node);
  return ts.isCallExpression(node) ? ofCall(context, node) : ofName(context, node, infer);
}

function widen(type: TypeShape): TypeShape {
  return type.kind === "primitive" ? primitive(type.name) : type;
}

type Infer = (expression: Ts.Expression) => TypeShape | undefined;

function ofObject(node: Ts.ObjectLiteralExpression, infer: Infer): TypeShape | undefined {
  const properties: Property[] = [];
  for (const property of node.properties) {
    const [name, held] = [nameText(property.name), heldExpression(property)];
    const type = held && infer(ts.isPropertyAssignment(property) ? property.initializer : held);
    if (name === undefined || !type) return undefined;
    properties.push({ name, optional: false, type });
  }
  return { kind: "object", properties, hasMethods: false };
}

function ofNew(context: Context, node: Ts.NewExpression): TypeShape | undefined {
  const args = node.typeArguments?.map((arg) => typeOfNode(context, arg)) ?? [];
  const type = typeOfTarget(context, context.resolver.resolve(node.expression), args, node.expression.getText());
  const isCollection = type.kind === "builtin" && (type.name === "Map" || type.name === "Set");
  // The item types of `new Map([...])` come from its argument.
  return isCollection && args.length === 0 && node.arguments?.length ? (askChecker(context, node) ?? type) : type;
}

function ofCall(context: Context, node: Ts.CallExpression): TypeShape | undefined {
  const target = context.resolver.resolve(node.expression);
  if (target?.kind === "external") {
    if (target.origin.package !== GLOBAL) return UNRESOLVED;
    return target.origin.name.startsWith("Buffer.") ? { kind: "builtin", name: "Buffer", args: [] } : undefined;
  }
  const [only, ...overloads] = target?.kind === "declared" ? target.nodes : [];
  const fn =
    only && overloads.length === 0 ? (functionOf(only) ?? (ts.isFunctionLike(only) ? only : undefined)) : undefined;
  return fn?.type && !fn.typeParameters ? typeOfNode(context, fn.type) : undefined;
}

function ofName(context: Context, node: Ts.Expression, infer: Infer): TypeShape | undefined {
  const target = context.resolver.resolve(node);
  if (target?.kind === "external") {
    if (target.origin.package !== GLOBAL) return UNRESOLVED;
    return target.origin.name === "undefined" ? primitive("undefined") : undefined;
  }
  const [declaration] = target?.kind === "declared" ? target.nodes : [];
  if (!declaration) return undefined;
  if (ts.isEnumMember(declaration)) return enumType(context, declaration.parent);
  if (ts.isClassLike(declaration)) return { kind: "constructor" };
  if (ts.isFunctionDeclaration(declaration)) return { kind: "function" };
  if (!ts.isVariableDeclaration(declaration) && !ts.isPropertyDeclaration(declaration)) return undefined;
  return declaration.type
    ? typeOfNode(context, declaration.type)
    : declaration.initializer && infer(declaration.initializer);
}
