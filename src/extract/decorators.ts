import type { Decorator } from "../model/classes.js";
import { GLOBAL, PROJECT, type Origin } from "../model/source.js";
import { ts, type Ts } from "../project/compiler.js";
import type { Context } from "./context.js";
import { isConstant } from "./resolver.js";
import {
  decoratorNodes,
  functionOf,
  heldExpression,
  isAmbient,
  isInlineFunction,
  lastName,
  unwrap,
  walk,
  type FunctionNode,
} from "./syntax.js";
import { bindArguments, evaluate, NO_BINDINGS, truthOf, type Bindings } from "./values.js";

const MAX_WRAPPER_DEPTH = 12;
const MAX_EXPANSIONS = 500;

export function extractDecorators(context: Context, node: Ts.Node): Decorator[] {
  return decoratorNodes(node).flatMap(({ expression }) => expandDecorator(context, expression));
}

/** The decorators that an expression applies, with the project's wrappers opened up. */
export function expandDecorator(context: Context, expression: Ts.Expression): Decorator[] {
  const expansion = new Expansion(context);
  expansion.expand(expression, NO_BINDINGS, 0);
  return expansion.found;
}

class Expansion {
  readonly found: Decorator[] = [];
  private expansions = 0;

  constructor(private readonly context: Context) {}

  expand(expression: Ts.Expression, bindings: Bindings, depth: number): void {
    const node = unwrap(expression);
    if (depth > MAX_WRAPPER_DEPTH || ++this.expansions > MAX_EXPANSIONS) return this.giveUp(node);
    if (isInlineFunction(node)) return this.scan(node, bindings, depth);
    const args = ts.isCallExpression(node) ? node.arguments : [];
    const callee = ts.isCallExpression(node) ? unwrap(node.expression) : node;
    // `Factory(options)(target, key)` applies the decorator by hand.
    if (ts.isCallExpression(callee)) return this.expand(callee, bindings, depth + 1);
    const target = this.context.resolver.resolve(callee);
    if (!target || target.kind === "module") return this.giveUp(callee);
    const { origin } = target;
    const add = (opaque: boolean): void => {
      this.found.push({ origin, args: args.map((arg) => evaluate(this.context, arg, bindings)), opaque });
    };
    if (this.context.vocabulary.isBystander(origin.package)) return add(false);
    if (target.kind === "external") {
      if (!this.context.isLibrary(origin.package)) return add(true);
      if (!this.context.vocabulary.combinators.includes(origin.name)) return add(false);
      for (const arg of args) this.expandAll(arg, bindings, depth + 1);
      return;
    }
    const bound = target.nodes.map((declaration) => bindings.get(declaration)).find(Boolean);
    if (bound?.expression) return this.expand(bound.expression, bound.bindings, depth + 1);
    const fn = target.nodes.map(functionOf).find(Boolean);
    const held = target.nodes.filter(isConstant).map(heldExpression).find(Boolean);
    add(target.nodes.some(isAmbient) || !(fn ?? held));
    if (fn) this.scan(fn, ts.isCallExpression(node) ? bindArguments(fn, args, bindings) : bindings, depth + 1);
    else if (held) this.expand(held, bindings, depth + 1);
  }

  private expandAll(arg: Ts.Expression, bindings: Bindings, depth: number): void {
    // The calls that fill a spread list are found by the scan of the function around it.
    if (ts.isSpreadElement(arg) && isLocalList(this.context, arg.expression)) return;
    this.expand(arg, bindings, depth);
  }

  /** Takes every decorator that a wrapper's body mentions as applied. */
  private scan(fn: FunctionNode, bindings: Bindings, depth: number): void {
    this.context.enter(fn);
    const visit = (node: Ts.Node): boolean => {
      if (ts.isIfStatement(node)) return branch(node.expression, node.thenStatement, node.elseStatement);
      if (ts.isConditionalExpression(node)) return branch(node.condition, node.whenTrue, node.whenFalse);
      if (ts.isBinaryExpression(node) && node.operatorToken.kind === ts.SyntaxKind.AmpersandAmpersandToken) {
        return branch(node.left, node.right);
      }
      if (ts.isReturnStatement(node) && node.expression && this.namesLibraryExport(node.expression)) {
        this.expand(node.expression, bindings, depth + 1);
      }
      if (!ts.isCallExpression(node) || this.isHarmless(node)) return !ts.isParameter(node);
      this.expand(node, bindings, depth + 1);
      return false;
    };
    const enter = (node: Ts.Node | undefined): void => {
      if (node && visit(node)) walk(node, visit);
    };
    const branch = (condition: Ts.Expression, whenTrue: Ts.Node, whenFalse?: Ts.Node): boolean => {
      const holds = truthOf(evaluate(this.context, condition, bindings));
      const before = this.found.length;
      if (holds !== false) enter(whenTrue);
      if (holds !== true) enter(whenFalse);
      if (holds === undefined) for (const decorator of this.found.slice(before)) decorator.opaque = true;
      return false;
    };
    if (!ts.isBlock(fn.body) && this.namesLibraryExport(fn.body)) this.expand(fn.body, bindings, depth + 1);
    else enter(fn.body);
  }

  private namesLibraryExport(expression: Ts.Expression): boolean {
    const target = this.context.resolver.resolve(unwrap(expression));
    return target?.kind === "external" && this.context.isLibrary(target.origin.package);
  }

  /** A method of a local value, or a standard function other than those that register or redefine members. */
  private isHarmless(call: Ts.CallExpression): boolean {
    const callee = unwrap(call.expression);
    const target = this.context.resolver.resolve(callee);
    if (!target) return ts.isPropertyAccessExpression(callee);
    return target.kind === "external" && target.origin.package === GLOBAL && !REDEFINING.test(target.origin.name);
  }

  private giveUp(node: Ts.Expression): void {
    const origin: Origin = { package: PROJECT, name: lastName(node) ?? "" };
    this.found.push({ origin, args: [], opaque: true });
  }
}

const REDEFINING = /^(?:Reflect\.(?:decorate|defineProperty)|Object\.definePropert(?:y|ies))$/;

function isLocalList(context: Context, expression: Ts.Expression): boolean {
  const declaration = context.resolver.declarationOf(unwrap(expression), ts.isVariableDeclaration);
  const held = declaration && heldExpression(declaration);
  return (
    held !== undefined && ts.isArrayLiteralExpression(held) && ts.findAncestor(held, ts.isFunctionLike) !== undefined
  );
}
