import type { Value } from "../../model/values.js";
import { ts, type Ts } from "../../project/compiler.js";
import type { Bindings } from "../bindings.js";
import type { Context } from "../context.js";
import { areEqual, isNullish, truthOf } from "../operators.js";
import { accessOf, isInlineFunction, parametersOf, unwrap } from "../syntax.js";
import { evaluateShallowly } from "../values.js";
import { oneOf, type Applied } from "./outcomes.js";

/** What a walk through a function looks for. */
export interface Observer {
  /** The state after a call, declaration or assignment; undefined when it is of no interest. */
  step(node: Ts.Node, bindings: Bindings, before: Applied): Applied | undefined;
  /** What a returned value adds. Without it, the value is only searched for steps. */
  returned?: (value: Ts.Expression, bindings: Bindings) => Applied;
  /** The walk is about what a variable holds at this node, so paths that return without passing it do not count. */
  until?: Ts.Node;
}

/** Undefined where no path leads. */
type State = Applied | undefined;

const ITERATING = /^(?:forEach|map|flatMap|reduce)$/;

/** Walks every path through a function's body that its arguments allow, and merges what they apply. */
export class Paths {
  private readonly exits: State[] = [];
  private jumps: State[] = [];

  constructor(
    private readonly context: Context,
    private readonly observer: Observer,
  ) {}

  through(body: Ts.Node, bindings: Bindings, start: Applied = []): Applied {
    const end = ts.isExpression(body) ? this.leave(body, bindings, start) : this.visit(body, bindings, start);
    return oneOf([...this.exits, end]) ?? [];
  }

  private visit(node: Ts.Node | undefined, bindings: Bindings, state: State): State {
    if (!node || !state || ts.isTypeNode(node) || ts.isFunctionLike(node) || ts.isClassLike(node)) return state;
    if (ts.isReturnStatement(node)) return this.leave(node.expression, bindings, state);
    if (ts.isThrowStatement(node)) return undefined;
    if (ts.isBreakOrContinueStatement(node)) return void this.jumps.push(state);
    if (ts.isIfStatement(node))
      return this.branch(node.expression, node.thenStatement, node.elseStatement, bindings, state);
    if (ts.isConditionalExpression(node))
      return this.branch(node.condition, node.whenTrue, node.whenFalse, bindings, state);
    if (ts.isBinaryExpression(node) && isShortCircuit(node)) {
      const goesOn = reachesRight(node, this.valueOf(node.left, bindings));
      const before = this.visit(node.left, bindings, state);
      return goesOn === false ? before : oneOf([this.visit(node.right, bindings, before), goesOn ? undefined : before]);
    }
    if (ts.isSwitchStatement(node)) return this.catchingJumps(() => this.choose(node, bindings, state));
    if (ts.isIterationStatement(node, false)) {
      const list = ts.isForOfStatement(node) ? node : undefined;
      const variable = list && ts.isVariableDeclarationList(list.initializer) && list.initializer.declarations[0];
      return this.loop(list?.expression, variable || undefined, bindings, state, (inner) =>
        this.catchingJumps(() => this.visit(node.statement, inner, state)),
      );
    }
    if (ts.isTryStatement(node)) {
      const tried = this.visit(node.tryBlock, bindings, state);
      const caught = node.catchClause && this.visit(node.catchClause.block, bindings, tried ?? state);
      return this.visit(node.finallyBlock, bindings, oneOf([tried, caught]));
    }
    const stepped = this.observer.step(node, bindings, state);
    if (stepped) return stepped;
    let after: State = state;
    ts.forEachChild(node, (child) => void (after = this.visit(child, bindings, after)));
    return ts.isCallExpression(node) ? this.callBack(node, bindings, after) : after;
  }

  private leave(value: Ts.Expression | undefined, bindings: Bindings, state: Applied): undefined {
    const { returned, until } = this.observer;
    if (until && !(value && value.pos <= until.pos && until.end <= value.end) && (value?.pos ?? 0) < until.pos) return;
    this.exits.push(value && returned ? [...state, ...returned(value, bindings)] : this.visit(value, bindings, state));
  }

  private branch(
    condition: Ts.Expression,
    whenTrue: Ts.Node,
    whenFalse: Ts.Node | undefined,
    bindings: Bindings,
    state: Applied,
  ): State {
    const holds = truthOf(this.valueOf(condition, bindings));
    const before = this.visit(condition, bindings, state);
    return oneOf([
      holds === false ? undefined : this.visit(whenTrue, bindings, before),
      holds === true ? undefined : this.visit(whenFalse, bindings, before),
    ]);
  }

  private choose(node: Ts.SwitchStatement, bindings: Bindings, state: Applied): State {
    const { clauses } = node.caseBlock;
    const subject = this.valueOf(node.expression, bindings);
    const matches = clauses.map(
      (clause) => ts.isCaseClause(clause) && areEqual(subject, this.valueOf(clause.expression, bindings)),
    );
    const unmatched = matches.includes(true) ? undefined : state;
    let falling: State;
    for (const [index, clause] of clauses.entries()) {
      const entering = ts.isDefaultClause(clause) ? unmatched : matches[index] === false ? undefined : state;
      falling = oneOf([falling, entering]);
      for (const statement of clause.statements) falling = this.visit(statement, bindings, falling);
    }
    return oneOf([falling, clauses.some(ts.isDefaultClause) ? undefined : unmatched]);
  }

  private catchingJumps(run: () => State): State {
    const outer = this.jumps;
    this.jumps = [];
    const state = oneOf([run(), ...this.jumps]);
    this.jumps = outer;
    return state;
  }

  /** The body is walked once, with the variable standing for every element. */
  private loop(
    list: Ts.Expression | undefined,
    variable: Ts.Node | undefined,
    bindings: Bindings,
    state: Applied,
    body: (bindings: Bindings) => State,
  ): State {
    const value = list && this.valueOf(list, bindings);
    const items = value?.kind === "array" ? value.items : undefined;
    if (items?.length === 0) return state;
    const element = { expression: list, bindings, isVague: true };
    const after = body(variable ? new Map(bindings).set(variable, element) : bindings);
    if (!after || items?.some(({ kind }) => kind !== "unknown")) return after ?? state;
    // An element that is a decorator is applied whenever it is in the list, however long that is.
    const elements = elementDecorators.get(element) ?? [];
    return oneOf([after, [...state, ...elements.filter((decorator) => after.includes(decorator))]]);
  }

  /** The functions that are written as arguments: the body of a loop, or code that may run. */
  private callBack(call: Ts.CallExpression, bindings: Bindings, state: State): State {
    const method = accessOf(unwrap(call.expression));
    const list = method && ITERATING.test(method.name) ? method.target : undefined;
    const observer = { step: this.observer.step.bind(this.observer) };
    return call.arguments
      .map(unwrap)
      .filter(isInlineFunction)
      .reduce((before: State, fn) => {
        const variable = list && parametersOf(fn)[method?.name === "reduce" ? 1 : 0];
        const body = (inner: Bindings): State => new Paths(this.context, observer).through(fn.body, inner, before);
        return before && this.loop(list, variable, bindings, before, body);
      }, state);
  }

  private valueOf(expression: Ts.Expression, bindings: Bindings): Value {
    return evaluateShallowly(this.context, expression, bindings);
  }
}

/** What a loop's variable was found to apply, noted by whoever expands it. */
export const elementDecorators = new WeakMap<object, Applied>();

export function isShortCircuit({ operatorToken: { kind } }: Ts.BinaryExpression): boolean {
  const { AmpersandAmpersandToken, BarBarToken, QuestionQuestionToken } = ts.SyntaxKind;
  return kind === AmpersandAmpersandToken || kind === BarBarToken || kind === QuestionQuestionToken;
}

/** Whether `&&`, `||` or `??` goes on to its right side. */
export function reachesRight({ operatorToken: { kind } }: Ts.BinaryExpression, left: Value): boolean | undefined {
  const truth = truthOf(left);
  if (truth === undefined || kind === ts.SyntaxKind.AmpersandAmpersandToken) return truth;
  return kind === ts.SyntaxKind.BarBarToken ? !truth : isNullish(left);
}
