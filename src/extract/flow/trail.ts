import { ensure } from "../../support/collections.js";
import type { ResultUse } from "../../model/flow.js";
import { ts, type Ts } from "../../project/compiler.js";
import type { Context } from "../context.js";
import { declarationsInScope } from "../resolver.js";
import { accessOf, isAssignment, isInlineFunction, nameText, parametersOf, withWrappers } from "../syntax.js";
import { NO_BINDINGS } from "../values.js";
import { Holdings } from "./holdings.js";
import { KEEPS_ITEMS, PICKS_ITEM, VISITS_ITEMS } from "./packages.js";
import { enterCall } from "./results.js";
import { referencesTo } from "./variables.js";

const MAX_CALL_DEPTH = 3;
const MAX_PATH = 5;
const MAX_STEPS = 400;

export type Variable = Ts.VariableDeclaration | Ts.ParameterDeclaration | Ts.BindingElement;

/** How an expression relates to the value that is being followed. A list and its items have the same place. */
export interface Place {
  /** The members that lead from the value to the part at hand. */
  path: string[];
  /** The keys that lead from the expression to that part, once it has been put into another object. */
  within: string[];
  /** The calls that have been entered. */
  calls: Ts.Expression[];
  /** A constructor has put the part into an optional field. */
  mayBeUnset?: boolean;
}

export const START: Place = { path: [], within: [], calls: [] };

export interface Sighting {
  kind: ResultUse["kind"];
  path: string[];
  at: Ts.Node;
}

/** Follows a value through variables, members, callbacks and the functions that it is passed to. */
export class Trail {
  readonly sightings: Sighting[] = [];
  /** The value is returned or stored. */
  escapes = false;
  private readonly followed = new Map<Ts.Node, Set<string>>();
  private steps = 0;

  constructor(protected readonly context: Context) {}

  followVariable(variable: Variable, place: Place): void {
    if (!this.isNew(variable, place)) return;
    if (ts.isIdentifier(variable.name)) return this.followReferences(referencesTo(variable), place);
    for (const element of variable.name.elements) {
      if (!ts.isBindingElement(element)) continue;
      const isWhole = ts.isArrayBindingPattern(variable.name) || element.dotDotDotToken;
      const inner = isWhole ? place : under(place, nameText(element.propertyName ?? element.name) ?? "");
      if (inner) this.followVariable(element, inner);
    }
  }

  follow(expression: Ts.Node, place: Place): void {
    if (place.path.length + place.within.length <= MAX_PATH && ++this.steps <= MAX_STEPS)
      this.followUser(withWrappers(expression), place);
  }

  protected isNew(holder: Ts.Node, { path, within }: Place): boolean {
    const places = ensure(this.followed, holder, () => new Set<string>());
    return places.size < places.add(`${path.join(".")} ${within.join(".")}`).size;
  }

  protected followReferences(references: Ts.Node[], place: Place): void {
    for (const reference of references) this.follow(reference, place);
  }

  /** Goes on with what stands around `node`. */
  protected followUser(node: Ts.Node, place: Place): void {
    const { parent } = node;
    if (ts.isPropertyAccessExpression(parent) || ts.isElementAccessExpression(parent)) {
      if (parent.expression === node) this.followAccess(parent, place);
    } else if (ts.isVariableDeclaration(parent)) this.followVariable(parent, place);
    else if (ts.isBinaryExpression(parent)) this.followOperand(node, parent, place);
    else if (ts.isConditionalExpression(parent) && parent.condition !== node) this.follow(parent, place);
    else if (ts.isSpreadAssignment(parent)) this.follow(parent.parent, place);
    else if (ts.isCallExpression(parent)) this.followArgument(node, parent, place);
    else if (ts.isForOfStatement(parent) && ts.isVariableDeclarationList(parent.initializer)) {
      for (const variable of parent.initializer.declarations) this.followVariable(variable, place);
    } else if (ts.isTypeOfExpression(parent)) this.add("test", place, node);
    else if (ts.isReturnStatement(parent) || ts.isArrowFunction(parent))
      this.escapes ||= place.path.length === 0 && place.calls.length === 0;
  }

  protected followAccess(node: Ts.AccessExpression, place: Place): void {
    const access = accessOf(node);
    if (!access) return this.follow(node, place);
    const { name, nameNode } = access;
    const [user, inner] = [withWrappers(node).parent, under(place, name)];
    if (isAssignment(user) && user.left === withWrappers(node)) return inner && this.add("assign", inner, nameNode);
    if (!ts.isCallExpression(user) || user.expression !== withWrappers(node)) return inner && this.follow(node, inner);
    const [callback] = user.arguments;
    const item = callback && isInlineFunction(callback) ? callback.parameters[0] : undefined;
    if (item && (name === "then" || VISITS_ITEMS.has(name))) this.followVariable(item, place);
    if (KEEPS_ITEMS.has(name) || PICKS_ITEM.has(name)) this.follow(user, place);
    // A call under `?.(` copes with a method that is missing.
    if (inner && !user.questionDotToken) this.add("call", inner, nameNode);
  }

  protected followOperand(node: Ts.Node, operation: Ts.BinaryExpression, place: Place): void {
    const { kind } = operation.operatorToken;
    if (kind === ts.SyntaxKind.InstanceOfKeyword) return this.add("test", place, node);
    if (kind === ts.SyntaxKind.QuestionQuestionToken || kind === ts.SyntaxKind.BarBarToken)
      return this.follow(operation, place);
    if (!isAssignment(operation) || operation.right !== node) return;
    const [variable] = ts.isIdentifier(operation.left) ? declarationsInScope(operation.left) : [];
    if (variable && ts.isVariableDeclaration(variable)) this.followVariable(variable, place);
    else this.escapes ||= place.path.length === 0;
  }

  protected followArgument(node: Ts.Node, call: Ts.CallExpression | Ts.NewExpression, place: Place): void {
    const position = call.arguments?.indexOf(node as Ts.Expression) ?? -1;
    if (position < 0 || place.calls.length >= MAX_CALL_DEPTH) return;
    const fn = this.calleeOf(call);
    const parameter = fn && parametersOf(fn)[position];
    if (!parameter) return;
    this.context.enter(parameter);
    this.followVariable(parameter, { ...place, calls: [...place.calls, call] });
  }

  protected calleeOf(call: Ts.CallExpression | Ts.NewExpression): Ts.SignatureDeclarationBase | undefined {
    return ts.isCallExpression(call) ? enterCall(new Holdings(this.context), call, NO_BINDINGS)?.fn : undefined;
  }

  private add(kind: Sighting["kind"], { path, within }: Place, at: Ts.Node): void {
    if (within.length === 0) this.sightings.push({ kind, path, at });
  }
}

/** The place of a member, unless that is another one than leads to the value. */
export function under(place: Place, name: string): Place | undefined {
  const [key, ...within] = place.within;
  if (key === undefined) return { ...place, path: [...place.path, name] };
  return key === name ? { ...place, within } : undefined;
}
