import type { Flow, ResultUse } from "../../model/flow.js";
import { ts, type Ts } from "../../project/compiler.js";
import type { Context } from "../context.js";
import { declarationsInScope } from "../resolver.js";
import { accessOf, isAssignment, isInlineFunction, nameText, parametersOf, spanOf, withWrappers } from "../syntax.js";
import { NO_BINDINGS } from "../values.js";
import { Holdings } from "./holdings.js";
import { KEEPS_ITEMS, PICKS_ITEM, VISITS_ITEMS } from "./packages.js";
import { enterCall } from "./results.js";
import { referencesTo } from "./variables.js";

const MAX_CALL_DEPTH = 3;
const MAX_PATH = 5;
const MAX_STEPS = 400;

type Outcome = Omit<Flow, "source">;
type Variable = Ts.VariableDeclaration | Ts.ParameterDeclaration | Ts.BindingElement;

/** What the code does with the value of an expression or parameter, also in the functions that it is passed to. */
export function usesOf(context: Context, ...starts: (Ts.Expression | Ts.ParameterDeclaration)[]): Outcome {
  const trail = new Trail(context);
  for (const start of new Set(starts)) {
    if (ts.isParameter(start)) trail.followVariable(start, [], 0);
    else trail.follow(start, [], 0);
  }
  return trail.outcome;
}

class Trail {
  readonly outcome: Outcome = { uses: [] };
  private readonly followed = new Set<Ts.Node>();
  private steps = 0;

  constructor(private readonly context: Context) {}

  followVariable(variable: Variable, path: string[], depth: number): void {
    if (this.followed.has(variable)) return;
    this.followed.add(variable);
    if (ts.isIdentifier(variable.name)) {
      for (const reference of referencesTo(variable)) this.follow(reference, path, depth);
      return;
    }
    for (const element of variable.name.elements) {
      if (!ts.isBindingElement(element)) continue;
      const isWhole = ts.isArrayBindingPattern(variable.name) || element.dotDotDotToken;
      this.followVariable(
        element,
        isWhole ? path : [...path, nameText(element.propertyName ?? element.name) ?? ""],
        depth,
      );
    }
  }

  follow(expression: Ts.Node, path: string[], depth: number): void {
    if (path.length > MAX_PATH || ++this.steps > MAX_STEPS) return;
    const node = withWrappers(expression);
    const { parent } = node;
    if (ts.isPropertyAccessExpression(parent) || ts.isElementAccessExpression(parent)) {
      if (parent.expression === node) this.followAccess(parent, path, depth);
    } else if (ts.isVariableDeclaration(parent)) this.followVariable(parent, path, depth);
    else if (ts.isBinaryExpression(parent)) this.followOperand(node, parent, path, depth);
    else if (ts.isConditionalExpression(parent) && parent.condition !== node) this.follow(parent, path, depth);
    else if (ts.isSpreadAssignment(parent)) this.follow(parent.parent, path, depth);
    else if (ts.isCallExpression(parent)) this.followArgument(node, parent, path, depth);
    else if (ts.isForOfStatement(parent) && ts.isVariableDeclarationList(parent.initializer)) {
      for (const variable of parent.initializer.declarations) this.followVariable(variable, path, depth);
    } else if (ts.isTypeOfExpression(parent)) this.add("test", path, node);
    else if ((ts.isReturnStatement(parent) || ts.isArrowFunction(parent)) && path.length === 0 && depth === 0)
      this.outcome.escapes = true;
  }

  private followAccess(node: Ts.AccessExpression, path: string[], depth: number): void {
    const access = accessOf(node);
    if (!access) return this.follow(node, path, depth);
    const { name, nameNode } = access;
    const user = withWrappers(node).parent;
    if (isAssignment(user) && user.left === withWrappers(node)) return this.add("assign", [...path, name], nameNode);
    if (!ts.isCallExpression(user) || user.expression !== withWrappers(node))
      return this.follow(node, [...path, name], depth);
    const [callback] = user.arguments;
    const item = callback && isInlineFunction(callback) ? callback.parameters[0] : undefined;
    if (item && (name === "then" || VISITS_ITEMS.has(name))) this.followVariable(item, path, depth);
    if (KEEPS_ITEMS.has(name) || PICKS_ITEM.has(name)) this.follow(user, path, depth);
    // A call under `?.(` copes with a method that is missing.
    if (!user.questionDotToken) this.add("call", [...path, name], nameNode);
  }

  private followOperand(node: Ts.Node, operation: Ts.BinaryExpression, path: string[], depth: number): void {
    const { kind } = operation.operatorToken;
    if (kind === ts.SyntaxKind.InstanceOfKeyword) return this.add("test", path, node);
    if (kind === ts.SyntaxKind.QuestionQuestionToken || kind === ts.SyntaxKind.BarBarToken)
      return this.follow(operation, path, depth);
    if (!isAssignment(operation) || operation.right !== node) return;
    const [variable] = ts.isIdentifier(operation.left) ? declarationsInScope(operation.left) : [];
    if (variable && ts.isVariableDeclaration(variable)) this.followVariable(variable, path, depth);
    else if (path.length === 0) this.outcome.escapes = true;
  }

  private followArgument(node: Ts.Node, call: Ts.CallExpression, path: string[], depth: number): void {
    const position = call.arguments.indexOf(node as Ts.Expression);
    if (position < 0 || depth >= MAX_CALL_DEPTH) return;
    const fn = enterCall(new Holdings(this.context), call, NO_BINDINGS)?.fn;
    const parameter = fn && parametersOf(fn)[position];
    if (!parameter) return;
    this.context.enter(parameter);
    this.followVariable(parameter, path, depth + 1);
  }

  private add(kind: ResultUse["kind"], path: string[], at: Ts.Node): void {
    this.outcome.uses.push({ kind, path, span: spanOf(at) });
  }
}
