import type { Gate } from "../../boundaries/table.js";
import { PROJECT, type Origin } from "../../model/source.js";
import { ts, type Ts } from "../../project/compiler.js";
import type { Context } from "../context.js";
import { NO_TYPES, optionsOf, type Held } from "../flow/held.js";
import { Holdings } from "../flow/holdings.js";
import {
  accessOf,
  className,
  functionOf,
  heldExpression,
  isInlineFunction,
  nameText,
  unwrap,
  walk,
} from "../syntax.js";

const MAX_DEPTH = 12;

/** Whether a callee or property is reached by a gate's route. */
export function isOnRoute(context: Context, { route, isConfigured }: Gate, expression: Ts.Expression): boolean {
  if (!route) return true;
  const routes = isConfigured ? spellingsOf(context, expression) : [routeOf(context, expression)];
  return routes.some((found) => found !== undefined && route.test(found));
}

/** The call as it is written, and with its receiver's type in the place of the receiver. */
function spellingsOf(context: Context, callee: Ts.Expression): string[] {
  const access = accessOf(unwrap(callee));
  const owners = access
    ? optionsOf(new Holdings(context).of(access.target)).flatMap((held) => typeNameOf(held) ?? [])
    : [];
  return [callee.getText().replace(/[\s?!]/g, ""), ...owners.map((owner) => `${owner}.${access?.name}`)];
}

export function typeNameOf(held: Held): string | undefined {
  if (held.kind === "instance" || held.kind === "class") return className(held.cls);
  if (held.kind === "external") return held.origin.name;
  const [declaration] = held.kind === "shape" ? held.declarations : [];
  return (
    declaration &&
    nameText(((ts.isTypeLiteralNode(declaration) ? declaration.parent : declaration) as Ts.NamedDeclaration).name)
  );
}

/** The package that a value comes from, and the names that lead from there to it. */
export function routeOf(context: Context, expression: Ts.Expression, depth = 0): string | undefined {
  if (depth > MAX_DEPTH) return undefined;
  const node = unwrap(expression);
  if (ts.isCallExpression(node) || ts.isNewExpression(node)) return routeOf(context, node.expression, depth + 1);
  const target = context.resolver.resolve(node);
  if (target && target.kind !== "module" && target.origin.package !== PROJECT) return textOf(target.origin);
  const access = accessOf(node);
  const outer = access && extended(routeOf(context, access.target, depth + 1), access.name);
  if (outer !== undefined) return outer;
  const declaration = declarationBehind(context, node);
  return declaration && routeOfDeclaration(context, declaration, depth + 1);
}

function declarationBehind(context: Context, node: Ts.Expression): Ts.Node | undefined {
  const [target, access] = [context.resolver.resolve(node), accessOf(node)];
  if (target?.kind === "declared") return target.nodes[0];
  const holdings = new Holdings(context);
  const found = access && holdings.types.findMember(holdings.of(access.target), access.name);
  return found && "nodes" in found ? found.nodes[0] : undefined;
}

export function routeOfDeclaration(context: Context, node: Ts.Node, depth = 0): string | undefined {
  const written = new Holdings(context).types.of((node as Ts.HasType).type, NO_TYPES);
  if (written.kind === "external") return textOf(written.origin);
  if (ts.isBindingElement(node))
    return extended(
      routeOfDeclaration(context, node.parent.parent, depth + 1),
      nameText(node.propertyName ?? node.name),
    );
  if (ts.isParameter(node) && isInlineFunction(node.parent)) {
    return extended(routeOfCallback(context, node.parent, depth + 1), `$${node.parent.parameters.indexOf(node)}`);
  }
  const held = heldExpression(node);
  return held && routeOf(context, held, depth + 1);
}

/** The call that a function is passed to, or the type of the variable that holds it. */
function routeOfCallback(context: Context, { parent }: Ts.Node, depth: number): string | undefined {
  if (ts.isCallExpression(parent) || ts.isNewExpression(parent)) return routeOf(context, parent.expression, depth);
  return ts.isVariableDeclaration(parent) && parent.type ? routeOfDeclaration(context, parent, depth) : undefined;
}

function textOf({ package: packageName, name }: Origin): string {
  return `${packageName.replace(/^node:/, "")} ${name}`;
}

function extended(route: string | undefined, name: string | undefined): string | undefined {
  return route === undefined ? undefined : `${route}${route.endsWith(" ") ? "" : "."}${name}`;
}

/** Whether the code behind an expression calls a method, or has a type with arguments that such a call would give it. */
export function mayPassThrough(context: Context, expression: Ts.Expression, method: string): boolean {
  const isTyped = (node: Ts.Node): boolean => ts.isTypeReferenceNode(node) && node.getText().includes("Reference<");
  return isInCodeBehind(context, expression, (node) => accessOf(node)?.name === method || isTyped(node));
}

/** Whether a call, or one around it, is given options that have a key at any depth. */
export function isUnderOption(context: Context, call: Ts.CallExpression, key: string): boolean {
  const isKey = (node: Ts.Node): boolean => ts.isObjectLiteralElement(node) && nameText(node.name) === key;
  const hasOption = (node: Ts.Node): boolean =>
    ts.isCallExpression(node) &&
    (node !== call || node.arguments.some(isInlineFunction)) &&
    node.arguments.some((arg) => !isInlineFunction(arg) && isInCodeBehind(context, arg, isKey));
  return ts.findAncestor(call, hasOption) !== undefined;
}

function isInCodeBehind(context: Context, expression: Ts.Expression, test: (node: Ts.Node) => boolean): boolean {
  const code = new Set<Ts.Node>([expression]);
  let isFound = false;
  const visit = (node: Ts.Node): void => {
    isFound ||= test(node);
    const isName = (ts.isIdentifier(node) && accessOf(node.parent)?.nameNode !== node) || accessOf(node) !== undefined;
    const declaration = isName && code.size < MAX_DEPTH ? declarationBehind(context, node as Ts.Expression) : undefined;
    // A package's own signatures say nothing about what the project has set up.
    if (!declaration || ts.isClassLike(declaration) || declaration.getSourceFile().isDeclarationFile) return;
    code.add(functionOf(declaration) ?? declaration);
  };
  for (const node of code) {
    context.enter(node);
    visit(node);
    walk(node, visit);
  }
  return isFound;
}
