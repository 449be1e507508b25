import { ts, type Ts } from "../../project/compiler.js";
import {
  accessOf,
  functionOf,
  isAssignment,
  isIncrement,
  isInlineFunction,
  isThis,
  nameText,
  unwrap,
} from "../syntax.js";
import { compute, evaluate, literalValue } from "../values.js";
import { evaluateCall } from "./calls.js";
import { noteDemand } from "./demands.js";
import { evaluateNew } from "./instances.js";
import { findInherited } from "./lookup.js";
import type { Completion, Machine } from "./machine.js";
import { assignProperty, elementOf, fill, memberOfSelf, mutate, propertyOf } from "./properties.js";
import {
  ARGUMENT,
  CONSTANT,
  container,
  data,
  exactly,
  isWholeInput,
  NOTHING,
  numberIn,
  stringIn,
  truthOf,
  withRole,
  type Frame,
  type Piece,
  type Term,
} from "./terms.js";
import { reassign, variableNamed } from "./variables.js";

export function evaluateExpression(machine: Machine, expression: Ts.Expression, frame: Frame): Term {
  const node = unwrap(expression);
  const value = (inner: Ts.Expression): Term => machine.evaluate(inner, frame);
  const literal = literalValue(node);
  if (literal !== undefined) return { kind: "constant", value: literal };
  if (isThis(node)) return frame.self;
  if (ts.isIdentifier(node)) return variableNamed(node, frame)?.term ?? outerValue(machine, node);
  if (ts.isPropertyAccessExpression(node) || ts.isElementAccessExpression(node))
    return evaluateAccess(machine, node, frame);
  if (ts.isCallExpression(node)) return evaluateCall(machine, node, frame);
  if (ts.isNewExpression(node)) return evaluateNew(machine, node, frame);
  if (isAssignment(node)) return evaluateAssignment(machine, node, frame);
  if (ts.isBinaryExpression(node)) return evaluateBinary(machine, node, frame);
  if (isIncrement(node)) return evaluateIncrement(machine, node, frame);
  if (ts.isConditionalExpression(node))
    return choose(machine, value(node.condition), [node.whenTrue, node.whenFalse], frame);
  if (ts.isArrayLiteralExpression(node)) {
    return container(
      node.elements.map((element) => machine.piece(value(element), element)),
      node.elements.length === 0 && machine.subject.role === "writer",
    );
  }
  if (ts.isObjectLiteralExpression(node))
    return container(node.properties.map((entry) => entryPiece(machine, entry, frame)));
  if (ts.isTemplateExpression(node)) {
    const pieces = node.templateSpans.map((span) => machine.piece(value(span.expression), span.expression));
    return { ...container(pieces), isFlat: true };
  }
  if (isInlineFunction(node)) return { kind: "closure", fn: node, frame };
  if (ts.isSpreadElement(node)) return value(node.expression);
  if (ts.isTaggedTemplateExpression(node)) return machine.blend([value(node.template)]);
  if (ts.isYieldExpression(node)) machine.giveUp("it is a generator");
  if (ts.isPrefixUnaryExpression(node) && node.operator === ts.SyntaxKind.ExclamationToken) {
    const operand = value(node.operand);
    const truth = truthOf(operand);
    return truth === undefined ? tested(machine, [operand]) : { kind: "constant", value: !truth };
  }
  if (ts.isPrefixUnaryExpression(node)) return machine.blend([value(node.operand)]);
  if (ts.isTypeOfExpression(node)) return tested(machine, [value(node.expression)]);
  if (ts.isVoidExpression(node)) value(node.expression);
  const deleted = ts.isDeleteExpression(node) ? accessOf(unwrap(node.expression)) : undefined;
  if (deleted && value(deleted.target).kind === "container") machine.deletes.push(deleted.name);
  return CONSTANT;
}

function tested(machine: Machine, terms: Term[]): Term {
  return data(
    withRole(
      terms.flatMap((term) => (term.kind === "self" ? [] : machine.tracesOf(term))),
      "test",
    ),
  );
}

/** A name from outside the method: a constant, an enum member, a class. */
function outerValue(machine: Machine, node: Ts.Expression): Term {
  if (ts.isIdentifier(node) && node.text === "arguments") machine.giveUp("it uses `arguments`");
  const value = evaluate(machine.context, node);
  if (value.kind === "undefined") return NOTHING;
  return value.kind === "literal" ? { kind: "constant", value: value.value } : CONSTANT;
}

function evaluateAccess(
  machine: Machine,
  node: Ts.PropertyAccessExpression | Ts.ElementAccessExpression,
  frame: Frame,
): Term {
  const access = accessOf(node);
  if (access && access.target.kind === ts.SyntaxKind.SuperKeyword) {
    const found = frame.owner && findInherited(machine.context, frame.owner, access.name);
    return memberOfSelf(machine, found, access.name, access.nameNode, frame);
  }
  const target = machine.evaluate(node.expression, frame);
  noteDemand(machine, target, node.expression, node);
  if (access && target.kind === "constant") return outerValue(machine, node);
  if (access) return propertyOf(machine, target, access.name, access.nameNode, frame);
  const indexNode = (node as Ts.ElementAccessExpression).argumentExpression;
  const index = machine.evaluate(indexNode, frame);
  const key = stringIn(index);
  if (key !== undefined) return propertyOf(machine, target, key, indexNode, frame);
  if (target.kind === "self") {
    machine.reflects = true;
    return ARGUMENT;
  }
  if (isWholeInput(target) && numberIn(index) === undefined) {
    machine.unordered ||= !isCursor(indexNode);
    return exactly({ source: "read", role: "value", read: machine.read({}) });
  }
  // A lookup in a table is a conversion of the index.
  return target.kind === "constant" ? machine.blend([index]) : elementOf(machine, target, numberIn(index));
}

/** An offset that moves on as the statements do: `at`, `at++`, `(at += 2)`. */
function isCursor(node: Ts.Expression): boolean {
  const inner = unwrap(node);
  return ts.isIdentifier(inner) || isIncrement(inner) || isAssignment(inner);
}

function entryPiece(machine: Machine, entry: Ts.ObjectLiteralElementLike, frame: Frame): Piece {
  if (ts.isSpreadAssignment(entry)) return machine.piece(machine.evaluate(entry.expression, frame), entry);
  const computed = ts.isComputedPropertyName(entry.name) ? machine.evaluate(entry.name.expression, frame) : undefined;
  const key = computed ? stringIn(computed) : nameText(entry.name);
  const expression = ts.isPropertyAssignment(entry)
    ? entry.initializer
    : ts.isShorthandPropertyAssignment(entry)
      ? entry.name
      : undefined;
  // A method of the literal has another `this`, so it says nothing of the instance.
  const value =
    expression && !(functionOf(entry) && !ts.isArrowFunction(unwrap(expression)))
      ? machine.evaluate(expression, frame)
      : CONSTANT;
  if (computed && key === undefined) return machine.piece(machine.blend([computed, value]), entry);
  const isFlag = value.kind === "constant" && machine.control.length > 0 && machine.subject.role === "writer";
  return machine.piece(isFlag ? data(machine.control) : value, expression ?? entry, { key });
}

/** The value of one of several expressions, picked by a condition. */
function choose(machine: Machine, condition: Term, options: (Ts.Expression | Term)[], frame: Frame): Term {
  const valueOf = (option: Ts.Expression | Term | undefined): Term =>
    !option ? NOTHING : "pos" in option ? machine.evaluate(option, frame) : option;
  const holds = truthOf(condition);
  if (holds !== undefined) return valueOf(options[holds ? 0 : 1]);
  const results: Term[] = [];
  const arms = options.map((option) => (): Completion => {
    results.push(valueOf(option));
    return "normal";
  });
  machine.fork(condition, arms);
  const joined = machine.join(results);
  return joined.kind === "constant" || joined.kind === "nothing" ? tested(machine, [condition]) : joined;
}

function evaluateBinary(machine: Machine, node: Ts.BinaryExpression, frame: Frame): Term {
  const left = machine.evaluate(node.left, frame);
  const operator = node.operatorToken.kind;
  if (operator === ts.SyntaxKind.AmpersandAmpersandToken) {
    const chosen = choose(machine, left, [node.right, NOTHING], frame);
    const isTest = chosen.kind === "data" && chosen.traces.every((trace) => trace.role === "test");
    return isTest ? tested(machine, [left, chosen]) : chosen;
  }
  if (operator === ts.SyntaxKind.BarBarToken || operator === ts.SyntaxKind.QuestionQuestionToken) {
    const isSettled =
      (left.kind === "container" && machine.subject.role === "reader") ||
      (operator === ts.SyntaxKind.QuestionQuestionToken && left.kind === "constant" && left.value !== null);
    return isSettled ? left : choose(machine, left, [left, node.right], frame);
  }
  return combine(machine, node, left, machine.evaluate(node.right, frame));
}

function combine(machine: Machine, node: Ts.BinaryExpression, left: Term, right: Term): Term {
  const operator = node.operatorToken.kind;
  if (operator === ts.SyntaxKind.CommaToken) return right;
  if (left.kind === "constant" && right.kind === "constant" && left.value !== undefined && right.value !== undefined) {
    return { kind: "constant", value: compute(operator, left.value, right.value) };
  }
  if (left.kind === "nothing" && right.kind === "nothing" && EQUALITIES.has(operator))
    return { kind: "constant", value: EQUALITIES.get(operator) };
  if (COMPARISONS.has(operator)) return tested(machine, [left, right]);
  const isAddition = operator === ts.SyntaxKind.PlusToken || operator === ts.SyntaxKind.PlusEqualsToken;
  const isText = [left, right].some((side) => stringIn(side) !== undefined || side.kind === "container");
  if (!isAddition || !isText) return machine.blend([left, right]);
  const piecesOf = (side: Term, at: Ts.Node): Piece[] => {
    if (side.kind === "constant") return [];
    return side.kind === "container" && side.isFlat ? side.pieces : [machine.piece(side, at)];
  };
  return { ...container([...new Set([...piecesOf(left, node.left), ...piecesOf(right, node.right)])]), isFlat: true };
}

/** What each test for equality gives when neither side has a value. */
const EQUALITIES = new Map([
  [ts.SyntaxKind.EqualsEqualsToken, true],
  [ts.SyntaxKind.EqualsEqualsEqualsToken, true],
  [ts.SyntaxKind.ExclamationEqualsToken, false],
  [ts.SyntaxKind.ExclamationEqualsEqualsToken, false],
]);

const COMPARISONS = new Set([
  ts.SyntaxKind.EqualsEqualsToken,
  ts.SyntaxKind.EqualsEqualsEqualsToken,
  ts.SyntaxKind.ExclamationEqualsToken,
  ts.SyntaxKind.ExclamationEqualsEqualsToken,
  ts.SyntaxKind.LessThanToken,
  ts.SyntaxKind.LessThanEqualsToken,
  ts.SyntaxKind.GreaterThanToken,
  ts.SyntaxKind.GreaterThanEqualsToken,
  ts.SyntaxKind.InstanceOfKeyword,
  ts.SyntaxKind.InKeyword,
]);

function evaluateAssignment(machine: Machine, node: Ts.BinaryExpression, frame: Frame): Term {
  const isPlain = node.operatorToken.kind === ts.SyntaxKind.EqualsToken;
  const before = isPlain ? NOTHING : machine.evaluate(node.left, frame);
  const right = machine.evaluate(node.right, frame);
  const isLogical = /^(?:\?\?|\|\||&&)=$/.test(ts.tokenToString(node.operatorToken.kind) ?? "");
  const value = isPlain ? right : isLogical ? machine.join([before, right]) : combine(machine, node, before, right);
  assign(machine, node.left, value, node.right, frame);
  return value;
}

function evaluateIncrement(
  machine: Machine,
  node: Ts.PrefixUnaryExpression | Ts.PostfixUnaryExpression,
  frame: Frame,
): Term {
  const before = machine.evaluate(node.operand, frame);
  const count = numberIn(before);
  const change = node.operator === ts.SyntaxKind.PlusPlusToken ? 1 : -1;
  const after: Term = count === undefined ? before : { kind: "constant", value: count + change };
  assign(machine, node.operand, after, node, frame);
  return ts.isPostfixUnaryExpression(node) ? before : after;
}

function assign(machine: Machine, target: Ts.Expression, value: Term, source: Ts.Node, frame: Frame): void {
  const node = unwrap(target);
  const access = accessOf(node);
  if (ts.isIdentifier(node)) {
    const variable = variableNamed(node, frame);
    const isChosen =
      value.kind === "constant" && typeof value.value !== "number" && variable?.branch !== machine.branch;
    if (variable) reassign(machine, variable, isChosen && machine.control.length > 0 ? data(machine.control) : value);
    else machine.tracesOf(value);
  } else if (access) {
    const owner =
      access.target.kind === ts.SyntaxKind.SuperKeyword ? frame.self : machine.evaluate(access.target, frame);
    assignProperty(machine, owner, access.name, value, source, access.nameNode, frame);
  } else if (ts.isElementAccessExpression(node)) assignElement(machine, node, value, source, frame);
  else if (ts.isArrayLiteralExpression(node)) {
    for (const [index, element] of node.elements.entries())
      assign(machine, element, elementOf(machine, value, index), source, frame);
  } else if (ts.isObjectLiteralExpression(node)) {
    for (const entry of node.properties) {
      const key = nameText(entry.name);
      const part = key === undefined ? machine.blend([value]) : propertyOf(machine, value, key, entry, frame);
      const inner = ts.isPropertyAssignment(entry)
        ? entry.initializer
        : ts.isSpreadAssignment(entry)
          ? entry.expression
          : entry.name;
      if (ts.isExpression(inner)) assign(machine, inner, part, source, frame);
    }
  } else if (ts.isBinaryExpression(node)) assign(machine, node.left, value, source, frame);
  else if (ts.isSpreadElement(node)) assign(machine, node.expression, machine.blend([value]), source, frame);
}

function assignElement(
  machine: Machine,
  node: Ts.ElementAccessExpression,
  value: Term,
  source: Ts.Node,
  frame: Frame,
): void {
  const owner = machine.evaluate(node.expression, frame);
  const index = machine.evaluate(node.argumentExpression, frame);
  const key = stringIn(index);
  if (key !== undefined) return assignProperty(machine, owner, key, value, source, node.argumentExpression, frame);
  if (owner.kind === "self") {
    machine.reflects = true;
    return;
  }
  if (owner.kind !== "container") return mutate(machine, owner, value, node, frame);
  owner.unordered ||= numberIn(index) === undefined && !isCursor(node.argumentExpression);
  fill(machine, owner, value, source, frame, { offset: numberIn(index) });
}
