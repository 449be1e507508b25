import { ensure } from "../support/collections.js";
import { ts, type Ts } from "../project/compiler.js";
import { accessOf, isAssignment, lastName, unwrap, walk, type FunctionNode } from "./syntax.js";

/** All the tests that one function makes of one expression. */
export interface Choice {
  subject: Ts.Expression;
  arms: { labels: Ts.Expression[]; code: Ts.Node[] }[];
  /** The `switch`, `if` and `?:` nodes. */
  tests: Ts.Node[];
}

const COMPLAINT = /^(?:log|warn|error|debug|info|trace|fail|panic|assert|invariant)|never|unreachable|exhaust|throw/i;

export function choicesIn(fn: FunctionNode): Choice[] {
  const choices = new Map<string, Choice>();
  const add = (test: Ts.Node, subject: Ts.Expression, arms: Choice["arms"]): void => {
    const choice = ensure(choices, subject.getText(), (): Choice => ({ subject, arms: [], tests: [] }));
    choice.arms.push(...arms);
    choice.tests.push(test);
  };
  walk(fn, (node) => {
    if (ts.isSwitchStatement(node)) add(node, unwrap(node.expression), armsOf(node));
    else if (ts.isIfStatement(node) || ts.isConditionalExpression(node)) {
      const [condition, code] = ts.isIfStatement(node)
        ? [node.expression, node.thenStatement]
        : [node.condition, node.whenTrue];
      for (const [subject, label] of equalitiesIn(condition)) add(node, subject, [{ labels: [label], code: [code] }]);
    }
    return !ts.isFunctionLike(node);
  });
  return [...choices.values()];
}

function armsOf({ caseBlock: { clauses } }: Ts.SwitchStatement): Choice["arms"] {
  return clauses.flatMap((clause, index) => {
    const code = clauses.find(({ statements }, at) => at >= index && statements.length > 0)?.statements ?? [];
    return ts.isCaseClause(clause) ? [{ labels: [clause.expression], code: [...code] }] : [];
  });
}

function equalitiesIn(condition: Ts.Expression): [subject: Ts.Expression, label: Ts.Expression][] {
  const node = unwrap(condition);
  if (!ts.isBinaryExpression(node)) return [];
  const { BarBarToken, AmpersandAmpersandToken, EqualsEqualsToken, EqualsEqualsEqualsToken } = ts.SyntaxKind;
  const { kind } = node.operatorToken;
  if (kind === BarBarToken || kind === AmpersandAmpersandToken) return [node.left, node.right].flatMap(equalitiesIn);
  if (kind !== EqualsEqualsToken && kind !== EqualsEqualsEqualsToken) return [];
  const [left, right] = [unwrap(node.left), unwrap(node.right)];
  const isReversed = ts.isLiteralExpression(left) || /^[A-Z]/.test(left.getText());
  return [isReversed ? [right, left] : [left, right]];
}

/** Whether the code outside the arms may make something of a tag that has none. */
export function hasFallback(fn: FunctionNode, { subject, arms, tests }: Choice): boolean {
  const inArms = new Set(arms.flatMap(({ code }) => code));
  const results = new Set<string>();
  for (const code of inArms) visit(code, (node) => void (isAssignment(node) && results.add(node.left.getText())));
  const [start, end] = [Math.min(...tests.map(({ pos }) => pos)), Math.max(...tests.map((test) => test.end))];
  const armsLeave = arms.every(({ code }) => code.some((node) => ts.isExpression(node) || leaves(node)));
  // What follows a loop runs whichever arm was taken.
  const loop = ts.findAncestor(tests[0], (node) => node === fn || ts.isIterationStatement(node, false)) ?? fn;
  const isDefault = (node: Ts.Node): boolean => node.pos >= start && node.end <= (armsLeave ? loop.end : end);
  const isSubject = (node: Ts.Node): boolean => node.kind === subject.kind && node.getText() === subject.getText();
  const source = accessOf(subject)?.target.getText();
  let found = false;
  walk(fn, (node) => {
    if (found || inArms.has(node) || ts.isThrowStatement(node) || isComplaint(node)) return false;
    if (tests.some((test) => ts.isSwitchStatement(test) && test.expression === node)) return false;
    const given = valueGivenBy(node);
    if (given && !isNothing(given.value) && !tests.includes(given.value)) {
      const isResult = given.to === undefined ? isDefault(node) || isDefaulted(given.value) : results.has(given.to);
      // The arms themselves may lie in what is returned, as in a callback's or a wrapper's argument.
      found ||= isResult && !(given.to === undefined && node.pos <= start && node.end >= end);
    }
    if (ts.isConditionalExpression(node) && tests.includes(node) && !tests.includes(unwrap(node.whenFalse)))
      found ||= !isNothing(unwrap(node.whenFalse));
    // The tag is looked up elsewhere too, or an earlier step may have returned what the record holds.
    if (ts.isElementAccessExpression(node)) found ||= isSubject(unwrap(node.argumentExpression));
    if (ts.isCallExpression(node) || ts.isNewExpression(node)) {
      const args = node.arguments ?? [];
      const isEarly = node.end <= start && ts.isReturnStatement(node.parent);
      found ||= args.some((arg) => isSubject(unwrap(arg)) || (isEarly && arg.getText() === source));
      found ||= isDefault(node) && ts.isExpressionStatement(node.parent) && args.length > 0;
    }
    return true;
  });
  return found;
}

function visit(root: Ts.Node, step: (node: Ts.Node) => void): void {
  step(root);
  walk(root, step);
}

function leaves(node: Ts.Node): boolean {
  if (ts.isBlock(node)) return node.statements.some(leaves);
  return ts.isReturnStatement(node) || ts.isThrowStatement(node) || ts.isContinueStatement(node);
}

/** What a `return`, an assignment or a declaration gives, and to which variable. */
function valueGivenBy(node: Ts.Node): { value: Ts.Expression; to?: string } | undefined {
  if (ts.isReturnStatement(node)) return node.expression && { value: unwrap(node.expression) };
  if (isAssignment(node)) return { value: unwrap(node.right), to: node.left.getText() };
  return ts.isVariableDeclaration(node) && node.initializer
    ? { value: unwrap(node.initializer), to: node.name.getText() }
    : undefined;
}

/** `a ?? b` or `a || b`, where `b` is something. */
export function isDefaulted(node: Ts.Node): boolean {
  const { QuestionQuestionToken, BarBarToken } = ts.SyntaxKind;
  if (!ts.isBinaryExpression(node) || isNothing(unwrap(node.right))) return false;
  return node.operatorToken.kind === QuestionQuestionToken || node.operatorToken.kind === BarBarToken;
}

export function isNothing(node: Ts.Expression): boolean {
  const isUndefined = ts.isIdentifier(node) && node.text === "undefined";
  return isUndefined || node.kind === ts.SyntaxKind.NullKeyword || ts.isVoidExpression(node) || isComplaint(node);
}

function isComplaint(node: Ts.Node): boolean {
  return ts.isCallExpression(node) && COMPLAINT.test(lastName(node.expression) ?? "");
}
