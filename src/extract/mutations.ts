import { ensure } from "../support/collections.js";
import { UNKNOWN, type Value } from "../model/values.js";
import { ts, type Ts } from "../project/compiler.js";
import { truthOf } from "./operators.js";
import { declarationsInScope } from "./resolver.js";
import { accessOf, assignedPlaces, isAssignment, isIncrement, unwrap, walk } from "./syntax.js";

/** How a function changes one of its variables or parameters after its declaration. */
export interface Mutation {
  /** It is given another value; `default` when only a missing one is replaced, as in `options = options || {}`. */
  reassigned?: "default" | "freely";
  /** The properties that are set or deleted. */
  keys: Set<string>;
  /** Elements, or properties of unknown names, come or go. */
  isReshaped?: boolean;
}

const RESHAPING = /^(?:push|unshift|pop|shift|splice|sort|reverse|fill)$/;

const tables = new WeakMap<Ts.Node, Map<Ts.Node, Mutation>>();

export function mutationOf(declaration: Ts.Node): Mutation | undefined {
  const isVariable = ts.isVariableDeclaration(declaration) || ts.isBindingElement(declaration);
  const fn = isVariable || ts.isParameter(declaration) ? ts.findAncestor(declaration, ts.isFunctionLike) : undefined;
  return fn && ensure(tables, fn, () => mutationsIn(fn)).get(declaration);
}

/** The changes to the variable that `a` or `a.b.c` starts from. */
export function mutationAt(expression: Ts.Expression): Mutation | undefined {
  const access = accessOf(expression);
  if (access) return mutationAt(access.target);
  const [declaration] = ts.isIdentifier(expression) ? declarationsInScope(expression) : [];
  return declaration && mutationOf(declaration);
}

/** What can still be said of a variable that started with a value. An instance is taken to keep its class. */
export function afterMutation(value: Value, { reassigned, keys, isReshaped }: Mutation): Value {
  if (value.kind === "instance") return value;
  if (reassigned === "freely" || (reassigned && !truthOf(value))) return UNKNOWN;
  if (value.kind === "array") return isReshaped || keys.size > 0 ? UNKNOWN : value;
  if (value.kind !== "object") return value;
  if (isReshaped) return { kind: "object", entries: [], open: true };
  return { ...value, entries: [...value.entries, ...[...keys].map((key) => ({ key, value: UNKNOWN }))] };
}

function mutationsIn(fn: Ts.Node): Map<Ts.Node, Mutation> {
  const table = new Map<Ts.Node, Mutation>();
  const entryOf = (node: Ts.Node): Mutation | undefined => {
    const name = ts.isExpression(node) ? unwrap(node) : node;
    const [declaration] = ts.isIdentifier(name) ? declarationsInScope(name) : [];
    return declaration && ensure(table, declaration, () => ({ keys: new Set<string>() }));
  };
  const write = (place: Ts.Node, how: Mutation["reassigned"]): void => {
    const isPart = ts.isPropertyAccessExpression(place) || ts.isElementAccessExpression(place);
    const inner = isPart ? unwrap(place.expression) : place;
    if (isPart && accessOf(inner)) return write(inner, how);
    const [entry, key] = [entryOf(inner), accessOf(place)?.name];
    if (!entry) return;
    if (!isPart) entry.reassigned = entry.reassigned === "freely" ? "freely" : how;
    else if (key === undefined) entry.isReshaped = true;
    else entry.keys.add(key);
  };
  walk(fn, (node) => {
    if (isAssignment(node)) {
      for (const place of assignedPlaces(node.left)) write(place, isDefaulting(node) ? "default" : "freely");
    } else if (isIncrement(node)) write(unwrap(node.operand), "freely");
    else if (ts.isDeleteExpression(node)) write(unwrap(node.expression), "freely");
    else if (ts.isCallExpression(node)) {
      const method = accessOf(node.expression);
      const changed =
        method?.name === "assign" ? node.arguments[0] : RESHAPING.test(method?.name ?? "") && method?.target;
      const entry = changed && entryOf(changed);
      if (entry) entry.isReshaped = true;
    }
  });
  return table;
}

function isDefaulting({ left, operatorToken, right }: Ts.BinaryExpression): boolean {
  const { BarBarEqualsToken, QuestionQuestionEqualsToken, BarBarToken, QuestionQuestionToken } = ts.SyntaxKind;
  if (operatorToken.kind === BarBarEqualsToken || operatorToken.kind === QuestionQuestionEqualsToken) return true;
  if (!ts.isBinaryExpression(right) || right.left.getText() !== left.getText()) return false;
  return right.operatorToken.kind === BarBarToken || right.operatorToken.kind === QuestionQuestionToken;
}
