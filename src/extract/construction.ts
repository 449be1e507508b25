import type { Construction, ConstructorParameter } from "../model/classes.js";
import { ts, type Ts } from "../project/compiler.js";
import type { Context } from "./context.js";
import { inferType } from "./inference.js";
import {
  accessOf,
  assignedPlaces,
  constructorOf,
  extendsClause,
  hasModifier,
  isAssignment,
  isOptionalParameter,
  isThis,
  nameText,
  spanOf,
  unwrap,
  walk,
  walkSameThis,
  withWrappers,
} from "./syntax.js";
import { typeOfNode } from "./types.js";
import { evaluate } from "./values.js";

export function extractConstruction(
  context: Context,
  cls: Ts.ClassLikeDeclaration,
  isService: boolean,
): Construction | undefined {
  const constructor = constructorOf(cls);
  if (!constructor || !ts.isBlock(constructor.body)) return undefined;
  const { statements } = constructor.body;
  const baseArguments = statements.map(superArguments).find(Boolean);
  const base = extendsClause(cls)?.expression;
  const target = base && context.resolver.resolve(base);
  const extendsLibrary = target?.kind === "external" && context.isLibrary(target.origin.package);
  const assigns = new Set<string>();
  let sharesThis = false;
  walkSameThis(constructor.body, (node) => {
    for (const assigned of isAssignment(node) ? assignedPlaces(node.left).map(accessOf) : [])
      if (assigned && isThis(assigned.target)) assigns.add(assigned.name);
    const outer = isThis(node) ? withWrappers(node) : undefined;
    sharesThis ||= outer !== undefined && (ts.isCallExpression(outer.parent) || isComputedAccess(outer.parent));
  });
  const parameters = (isService ? [] : constructor.parameters).map((parameter): ConstructorParameter => {
    const name = nameText(parameter.name);
    const canBeMissing = !parameter.initializer && !parameter.dotDotDotToken;
    const failure = name === undefined ? parameter.name : findFailure(statements, name);
    const passedAs = baseArguments?.findIndex((arg) => nameText(unwrap(arg)) === name && ts.isIdentifier(unwrap(arg)));
    return {
      name: name ?? parameter.name.getText(),
      type: parameter.type ? typeOfNode(context, parameter.type) : inferType(context, parameter, parameter.initializer),
      optional: isOptionalParameter(parameter),
      failure: canBeMissing && failure ? spanOf(failure) : undefined,
      passedAs: canBeMissing && passedAs !== -1 ? passedAs : undefined,
    };
  });
  return {
    accessible: ![ts.SyntaxKind.PrivateKeyword, ts.SyntaxKind.ProtectedKeyword].some((kind) =>
      hasModifier(constructor, kind),
    ),
    parameters,
    baseArguments: baseArguments?.some(ts.isSpreadElement) ? undefined : baseArguments?.length,
    baseValues: extendsLibrary ? baseArguments?.map((arg) => evaluate(context, arg)) : undefined,
    assigns: [...assigns],
    sharesThis,
  };
}

function isComputedAccess(node: Ts.Node): boolean {
  return ts.isElementAccessExpression(node) && !ts.isStringLiteralLike(node.argumentExpression);
}

function superArguments(statement: Ts.Statement): readonly Ts.Expression[] | undefined {
  if (!ts.isExpressionStatement(statement) || !ts.isCallExpression(statement.expression)) return undefined;
  return statement.expression.expression.kind === ts.SyntaxKind.SuperKeyword
    ? statement.expression.arguments
    : undefined;
}

/** The first place that is certain to run, and to throw, when the parameter is undefined. */
function findFailure(statements: readonly Ts.Statement[], name: string): Ts.Node | undefined {
  for (const statement of statements) {
    if (ts.isIfStatement(statement)) {
      const failure = findDereference(statement.expression, name);
      if (failure) return failure;
      const holds = holdsWhenMissing(statement.expression, name);
      const taken = holds ? statement.thenStatement : holds === false ? statement.elseStatement : undefined;
      const inner = taken && findFailure(ts.isBlock(taken) ? taken.statements : [taken], name);
      const last = taken && (ts.isBlock(taken) ? taken.statements.at(-1) : taken);
      if (inner ?? (last && ts.isThrowStatement(last))) return inner ?? last;
    } else if (ts.isForOfStatement(statement)) {
      const failure = isName(statement.expression, name)
        ? statement.expression
        : findDereference(statement.expression, name);
      if (failure) return failure;
    } else if (ts.isExpressionStatement(statement) || ts.isVariableStatement(statement)) {
      const failure = findDereference(statement, name);
      if (failure) return failure;
    }
    if (mayEscape(statement, name)) return undefined;
  }
  return undefined;
}

function isName(node: Ts.Expression, name: string): boolean {
  const inner = unwrap(node);
  return ts.isIdentifier(inner) && inner.text === name;
}

/** Whether the statement may return, or give the parameter a value. */
function mayEscape(statement: Ts.Statement, name: string): boolean {
  let escapes = ts.isReturnStatement(statement);
  walk(statement, (node) => {
    escapes ||= ts.isReturnStatement(node) || (isAssignment(node) && isName(node.left, name));
    return !ts.isFunctionLike(node);
  });
  return escapes;
}

function findDereference(node: Ts.Node, name: string): Ts.Node | undefined {
  if (ts.isFunctionLike(node) || ts.isClassLike(node)) return undefined;
  if (ts.isConditionalExpression(node)) return findDereference(node.condition, name);
  if (ts.isBinaryExpression(node) && SHORT_CIRCUITS.has(node.operatorToken.kind))
    return findDereference(node.left, name);
  const isAccess =
    ts.isPropertyAccessExpression(node) || ts.isElementAccessExpression(node) || ts.isCallExpression(node);
  if (isAccess && !node.questionDotToken && isName(node.expression, name)) return node;
  if (isAccess && ts.isOptionalChain(node)) return findDereference(node.expression, name);
  if (ts.isSpreadElement(node) && isName(node.expression, name)) return node;
  const isDestructuring = ts.isVariableDeclaration(node) && !ts.isIdentifier(node.name);
  if (isDestructuring && node.initializer && isName(node.initializer, name)) return node;
  return ts.forEachChild(node, (inner) => findDereference(inner, name));
}

const SHORT_CIRCUITS = new Set([
  ts.SyntaxKind.AmpersandAmpersandToken,
  ts.SyntaxKind.BarBarToken,
  ts.SyntaxKind.QuestionQuestionToken,
  ts.SyntaxKind.AmpersandAmpersandEqualsToken,
  ts.SyntaxKind.BarBarEqualsToken,
  ts.SyntaxKind.QuestionQuestionEqualsToken,
]);

/** The outcome of a test when the parameter is undefined, if that alone decides it. */
function holdsWhenMissing(condition: Ts.Expression, name: string): boolean | undefined {
  const node = unwrap(condition);
  if (isName(node, name)) return false;
  if (ts.isPrefixUnaryExpression(node) && node.operator === ts.SyntaxKind.ExclamationToken) {
    const inner = holdsWhenMissing(node.operand, name);
    return inner === undefined ? undefined : !inner;
  }
  if (!ts.isBinaryExpression(node)) return undefined;
  const operator = node.operatorToken.getText();
  if (operator === "||" || operator === "&&") {
    const sides = [node.left, node.right].map((side) => holdsWhenMissing(side, name));
    const deciding = operator === "||";
    return sides.includes(deciding) ? deciding : sides.includes(undefined) ? undefined : !deciding;
  }
  if (operator === "instanceof") return isName(node.left, name) ? false : undefined;
  if (!/^[=!]==?$/.test(operator)) return undefined;
  const [left, right] = [unwrap(node.left), unwrap(node.right)];
  let isEqual: boolean | undefined;
  if (ts.isTypeOfExpression(left) && isName(left.expression, name) && ts.isStringLiteralLike(right)) {
    isEqual = right.text === "undefined";
  } else if (isName(left, name) && isName(right, "undefined")) isEqual = true;
  else if (isName(left, name) && right.kind === ts.SyntaxKind.NullKeyword) isEqual = operator.length === 2;
  return isEqual === undefined ? undefined : isEqual === operator.startsWith("=");
}
