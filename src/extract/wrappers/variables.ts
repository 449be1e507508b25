import { ts, type Ts } from "../../project/compiler.js";
import { argumentsOf, bindParameters, type Binding, type Bindings } from "../bindings.js";
import type { Context } from "../context.js";
import { accessOf, functionOf, isAssignment, unwrap, type FunctionNode } from "../syntax.js";
import { oneOf, perhaps, type Applied } from "./outcomes.js";
import { Paths } from "./paths.js";
import { localDeclarationOf } from "./tracing.js";

/** Follows a function's variable that holds a decorator, or a list of them, through assignments and pushes. */
export class Variable {
  private readonly entered = new Set<FunctionNode>();

  constructor(
    private readonly context: Context,
    private readonly declaration: Ts.Node,
    /** What a value applies, given what the variable holds at that point. */
    private readonly expand: (value: Binding, current: Applied) => Applied,
  ) {}

  contentsAt(use: Ts.Node, fn: FunctionNode, bindings: Bindings, initial: Applied): Applied {
    return this.follow(fn, this.declaration, bindings, initial, use);
  }

  private follow(fn: FunctionNode, name: Ts.Node, bindings: Bindings, start: Applied, until?: Ts.Node): Applied {
    const step = (node: Ts.Node, inner: Bindings, before: Applied): Applied | undefined => {
      if (ts.isCallExpression(node)) return this.afterCall(node, name, inner, before);
      if (!isAssignment(node)) return undefined;
      const left = unwrap(node.left);
      const isElement = ts.isElementAccessExpression(left);
      if (localDeclarationOf(isElement ? left.expression : left) !== name) return undefined;
      const value = this.expand({ expression: node.right, bindings: inner }, before);
      if (isElement) return [...perhaps(before), ...value];
      return node.operatorToken.kind === ts.SyntaxKind.EqualsToken ? value : oneOf([before, value]);
    };
    const returned = until && ((value: Ts.Expression, inner: Bindings): Applied => this.inClosure(value, inner, until));
    return new Paths(this.context, { step, until, returned }).through(fn.body, bindings, start);
  }

  /** The returned decorator may itself add to the list before it uses it. */
  private inClosure(value: Ts.Expression, bindings: Bindings, use: Ts.Node): Applied {
    const closure = functionOf(unwrap(value));
    return closure ? this.follow(closure, this.declaration, bindings, [], use) : [];
  }

  private afterCall(call: Ts.CallExpression, name: Ts.Node, bindings: Bindings, before: Applied): Applied | undefined {
    const method = accessOf(unwrap(call.expression));
    if (method && localDeclarationOf(method.target) === name) {
      const added = (from: number): Applied =>
        argumentsOf(call.arguments.slice(from), bindings).flatMap((arg) => this.expand(arg, before));
      if (method.name === "push") return [...before, ...added(0)];
      if (method.name === "unshift") return [...added(0), ...before];
      return /^(?:pop|shift|splice)$/.test(method.name) ? [...perhaps(before), ...added(2)] : undefined;
    }
    // A helper can add to the list if it is handed it, or is written where the list is in scope.
    const position = call.arguments.findIndex((arg) => localDeclarationOf(arg) === name);
    const local = localDeclarationOf(call.expression);
    if (position < 0 && !(local && ts.findAncestor(local.parent, ts.isFunctionLike))) return undefined;
    const target = this.context.resolver.resolve(unwrap(call.expression));
    const helper = target?.kind === "declared" ? target.nodes.map(functionOf).find(Boolean) : undefined;
    if (!helper || this.entered.has(helper)) return undefined;
    this.context.enter(helper);
    this.entered.add(helper);
    const inner = bindParameters(helper, argumentsOf(call.arguments, bindings), bindings);
    const after = this.follow(helper, helper.parameters[position] ?? name, inner, before);
    this.entered.delete(helper);
    return after;
  }
}
