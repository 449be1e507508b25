import { ts, type Ts } from "../../project/compiler.js";
import type { Binding, Bindings } from "../bindings.js";
import type { Context } from "../context.js";
import { mutationOf } from "../mutations.js";
import { declarationsInScope, isConstant } from "../resolver.js";
import { membersOf } from "../scopes.js";
import {
  accessOf,
  functionOf,
  heldExpression,
  isThis,
  lastName,
  nameText,
  unwrap,
  type FunctionNode,
} from "../syntax.js";

const MAX_DEPTH = 16;

export function localDeclarationOf(expression: Ts.Expression): Ts.Node | undefined {
  const name = unwrap(expression);
  return ts.isIdentifier(name) ? declarationsInScope(name)[0] : undefined;
}

/** Whether an argument is, or holds, the class or prototype that is being decorated. Its name alone does not count. */
export function holdsTarget({ expression, bindings, rest, isTarget }: Binding, depth = 0): boolean {
  if (isTarget) return true;
  if (rest) return rest.some((arg) => holdsTarget(arg, depth + 1));
  if (!expression || depth > MAX_DEPTH) return false;
  const holds = (part: Ts.Expression | undefined): boolean => holdsTarget({ expression: part, bindings }, depth + 1);
  const node = unwrap(expression);
  const access = accessOf(node);
  if (access) return /^(?:constructor|prototype|__proto__)$/.test(access.name) && holds(access.target);
  if (ts.isSpreadElement(node) || ts.isElementAccessExpression(node))
    return (ts.isSpreadElement(node) || ts.isNumericLiteral(node.argumentExpression)) && holds(node.expression);
  if (ts.isArrayLiteralExpression(node)) return node.elements.some(holds);
  if (ts.isObjectLiteralExpression(node))
    return node.properties.some((part) => holds(ts.isSpreadAssignment(part) ? part.expression : heldExpression(part)));
  if (ts.isConditionalExpression(node)) return holds(node.whenTrue) || holds(node.whenFalse);
  if (ts.isBinaryExpression(node)) return holds(node.left) || holds(node.right);
  if (ts.isCallExpression(node)) return lastName(node.expression) === "getPrototypeOf" && holds(node.arguments[0]);
  let declaration = localDeclarationOf(node);
  while (declaration && ts.isBindingElement(declaration)) declaration = declaration.parent.parent;
  const bound = declaration && bindings.get(declaration);
  return bound ? holdsTarget(bound, depth + 1) : declaration !== undefined && holds(heldExpression(declaration));
}

/** The object literal that an expression comes from, through constants and arguments. */
export function literalBehind(
  context: Context,
  { expression, bindings, isVague }: Binding,
  depth = 0,
): { literal: Ts.ObjectLiteralExpression; bindings: Bindings } | undefined {
  if (!expression || isVague || depth > MAX_DEPTH) return undefined;
  const node = unwrap(expression);
  if (ts.isObjectLiteralExpression(node)) return { literal: node, bindings };
  const target = context.resolver.resolve(node);
  const declaration = target?.kind === "declared" ? target.nodes[0] : undefined;
  if (!declaration || !isConstant(declaration) || mutationOf(declaration)) return undefined;
  const source = bindings.get(declaration) ?? { expression: heldExpression(declaration), bindings };
  return literalBehind(context, source, depth + 1);
}

/** What is written for one property of an object. */
export function propertyOf(context: Context, object: Binding, name: string | undefined): Binding | undefined {
  const found = literalBehind(context, object);
  const last = found?.literal.properties.findLast(
    (part) => ts.isSpreadAssignment(part) || nameText(part.name) === name,
  );
  const expression = last && heldExpression(last);
  return found && expression && { expression, bindings: found.bindings };
}

/** What is written for a name in an object pattern. */
export function partOf(context: Context, element: Ts.BindingElement, bindings: Bindings): Binding | undefined {
  const owner = element.parent.parent;
  if (element.dotDotDotToken || !ts.isObjectBindingPattern(element.parent)) return undefined;
  const whole = bindings.get(owner) ?? { expression: heldExpression(owner), bindings };
  return propertyOf(context, whole, nameText(element.propertyName ?? element.name));
}

/** The method that `this.name` or `registry.name` stands for, where `registry` is made from a class of the project. */
export function methodOf(context: Context, callee: Ts.Expression): FunctionNode | undefined {
  const access = accessOf(callee);
  if (!access) return undefined;
  const holder = context.resolver.declarationOf(access.target, ts.isVariableDeclaration);
  const made = holder ? heldExpression(holder) : access.target;
  const cls = isThis(access.target)
    ? ts.findAncestor(callee, ts.isClassLike)
    : made && ts.isNewExpression(made) && context.resolver.declarationOf(made.expression, ts.isClassLike);
  const members = cls ? membersOf(cls) : undefined;
  return (members?.get(access.name) ?? members?.get(`static ${access.name}`))?.map(functionOf).find(Boolean);
}
