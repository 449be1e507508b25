import type { Tags } from "../model/classes.js";
import { ensure } from "../support/collections.js";
import type { Position, Span } from "../model/source.js";
import type { DeclarationId } from "../model/values.js";
import { ts, type Ts } from "../project/compiler.js";

export type FunctionNode = Ts.FunctionLikeDeclaration & { body: Ts.ConciseBody };

export function positionAt(source: Ts.SourceFile, offset: number): Position {
  const { line, character } = source.getLineAndCharacterOfPosition(offset);
  return { line: line + 1, column: character + 1 };
}

export function spanBetween(source: Ts.SourceFile, start: number, end: number): Span {
  const last = positionAt(source, end);
  return { file: source.fileName, ...positionAt(source, start), endLine: last.line, endColumn: last.column };
}

export function spanOf(node: Ts.Node): Span {
  const source = node.getSourceFile();
  return spanBetween(source, node.getStart(source), node.end);
}

export function startOf(node: Ts.Node): Position {
  return positionAt(node.getSourceFile(), node.getStart());
}

/** Goes by the order of declarations where it can, so that it stays the same while the file's outline does. */
export function idOf(node: Ts.Node): DeclarationId {
  const source = node.getSourceFile();
  const ordinals = ensure(
    ordinalTables,
    source,
    () => new Map(source.statements.map((statement, index) => [statement, index])),
  );
  const ordinal = ordinals.get(node);
  return ordinal === undefined ? `${source.fileName}:@${node.pos}` : `${source.fileName}:${ordinal}`;
}

const ordinalTables = new WeakMap<Ts.SourceFile, Map<Ts.Node, number>>();

/** Looks through parentheses, casts, `!` and `await`, which leave the value as it is. */
export function unwrap(expression: Ts.Expression): Ts.Expression {
  let inner = expression;
  while (isWrapper(inner)) inner = inner.expression;
  return inner;
}

/** The outermost of the wrappers around an expression. */
export function withWrappers(expression: Ts.Node): Ts.Node {
  let outer = expression;
  while (isWrapper(outer.parent)) outer = outer.parent;
  return outer;
}

function isWrapper(node: Ts.Node): node is Ts.Expression & { expression: Ts.Expression } {
  return (
    ts.isParenthesizedExpression(node) ||
    ts.isAssertionExpression(node) ||
    ts.isNonNullExpression(node) ||
    ts.isSatisfiesExpression(node) ||
    ts.isAwaitExpression(node)
  );
}

export function hasModifier(node: Ts.Node, kind: Ts.SyntaxKind): boolean {
  return ts.canHaveModifiers(node) && (node.modifiers?.some((modifier) => modifier.kind === kind) ?? false);
}

export function isStatic(node: Ts.Node): boolean {
  return hasModifier(node, ts.SyntaxKind.StaticKeyword);
}

/** Known only by its declaration. */
export function isAmbient(node: Ts.Node): boolean {
  const isDeclared = (outer: Ts.Node): boolean => hasModifier(outer, ts.SyntaxKind.DeclareKeyword);
  return node.getSourceFile().isDeclarationFile || ts.findAncestor(node, isDeclared) !== undefined;
}

/** The text of a name, unless it is computed. */
export function nameText(name: Ts.Node | undefined): string | undefined {
  if (!name) return undefined;
  if (ts.isMemberName(name) || ts.isStringLiteralLike(name) || ts.isNumericLiteral(name)) return name.text;
  return ts.isComputedPropertyName(name) && ts.isStringLiteralLike(name.expression) ? name.expression.text : undefined;
}

export interface Access {
  target: Ts.Expression;
  name: string;
  nameNode: Ts.Node;
}

/** Reads `a.b` and `a["b"]` alike. */
export function accessOf(node: Ts.Node): Access | undefined {
  if (ts.isPropertyAccessExpression(node)) {
    return { target: unwrap(node.expression), name: node.name.text, nameNode: node.name };
  }
  if (ts.isElementAccessExpression(node) && ts.isStringLiteralLike(node.argumentExpression)) {
    return { target: unwrap(node.expression), name: node.argumentExpression.text, nameNode: node.argumentExpression };
  }
  return undefined;
}

/** The last name of `a`, `x.a` or `x["a"]`. */
export function lastName(expression: Ts.Expression): string | undefined {
  const inner = unwrap(expression);
  return ts.isIdentifier(inner) ? inner.text : accessOf(inner)?.name;
}

export function isThis(node: Ts.Node): boolean {
  return node.kind === ts.SyntaxKind.ThisKeyword;
}

export function isAssignment(node: Ts.Node): node is Ts.BinaryExpression {
  if (!ts.isBinaryExpression(node)) return false;
  const { kind } = node.operatorToken;
  return kind >= ts.SyntaxKind.FirstAssignment && kind <= ts.SyntaxKind.LastAssignment;
}

export function isIncrement(node: Ts.Node): node is Ts.PrefixUnaryExpression | Ts.PostfixUnaryExpression {
  return (
    (ts.isPrefixUnaryExpression(node) || ts.isPostfixUnaryExpression(node)) &&
    (node.operator === ts.SyntaxKind.PlusPlusToken || node.operator === ts.SyntaxKind.MinusMinusToken)
  );
}

export function isInlineFunction(node: Ts.Node): node is Ts.ArrowFunction | Ts.FunctionExpression {
  return ts.isArrowFunction(node) || ts.isFunctionExpression(node);
}

/** The function that a declaration has or holds: a function, a method, or a variable or property set to one. */
export function functionOf(node: Ts.Node): FunctionNode | undefined {
  if (ts.isFunctionLike(node)) return "body" in node && node.body ? (node as FunctionNode) : undefined;
  const held = heldExpression(node);
  return held && isInlineFunction(held) ? held : undefined;
}

/** The expression that a variable, property or default export is declared with. */
export function heldExpression(node: Ts.Node): Ts.Expression | undefined {
  if (ts.isExportAssignment(node)) return unwrap(node.expression);
  if (ts.isShorthandPropertyAssignment(node)) return node.name;
  const holds = ts.isVariableDeclaration(node) || ts.isPropertyDeclaration(node) || ts.isPropertyAssignment(node);
  return holds && node.initializer ? unwrap(node.initializer) : undefined;
}

/** Visits the nodes below `root`, in order; `visit` returns false to skip what lies below a node. */
export function walk(root: Ts.Node, visit: (node: Ts.Node) => boolean | void): void {
  const { FirstNode } = ts.SyntaxKind;
  const step = (node: Ts.Node): void => {
    if (visit(node) !== false && node.kind >= FirstNode) ts.forEachChild(node, step);
  };
  ts.forEachChild(root, step);
}

/** Visits the code below `root` in which `this` keeps its meaning. */
export function walkSameThis(root: Ts.Node, visit: (node: Ts.Node) => void): void {
  walk(root, (node) => {
    visit(node);
    return ts.isArrowFunction(node) || !(ts.isFunctionLike(node) || ts.isClassLike(node));
  });
}

export function returnedExpressions(fn: FunctionNode): Ts.Expression[] {
  if (!ts.isBlock(fn.body)) return [fn.body];
  const returned: Ts.Expression[] = [];
  walk(fn.body, (node) => {
    if (ts.isReturnStatement(node) && node.expression) returned.push(node.expression);
    return !ts.isFunctionLike(node) && !ts.isExpression(node);
  });
  return returned;
}

/** The parameters that take arguments, so not a `this` annotation. */
export function parametersOf(fn: Ts.SignatureDeclarationBase): readonly Ts.ParameterDeclaration[] {
  return fn.parameters.filter((parameter) => nameText(parameter.name) !== "this");
}

export function isOptionalParameter(parameter: Ts.ParameterDeclaration): boolean {
  return Boolean(parameter.questionToken ?? parameter.initializer ?? parameter.dotDotDotToken);
}

export function constructorOf(cls: Ts.ClassLikeDeclaration): (Ts.ConstructorDeclaration & FunctionNode) | undefined {
  return cls.members.find(
    (member): member is Ts.ConstructorDeclaration & FunctionNode =>
      ts.isConstructorDeclaration(member) && member.body !== undefined,
  );
}

export function parameterProperties(cls: Ts.ClassLikeDeclaration): Ts.ParameterPropertyDeclaration[] {
  const parameters: readonly Ts.Node[] = constructorOf(cls)?.parameters ?? [];
  return parameters.filter((parameter) => ts.isParameterPropertyDeclaration(parameter, parameter.parent));
}

export function extendsClause(cls: Ts.ClassLikeDeclaration): Ts.ExpressionWithTypeArguments | undefined {
  return cls.heritageClauses?.find((clause) => clause.token === ts.SyntaxKind.ExtendsKeyword)?.types[0];
}

/** A class expression takes the name of its variable; one that a function returns, the function's. */
export function classNameNode(cls: Ts.ClassLikeDeclaration): Ts.Identifier | undefined {
  const { parent } = withWrappers(cls);
  return cls.name ?? (ts.isVariableDeclaration(parent) && ts.isIdentifier(parent.name) ? parent.name : undefined);
}

export function className(cls: Ts.ClassLikeDeclaration): string {
  const named = classNameNode(cls) ?? ts.findAncestor(cls, ts.isFunctionDeclaration)?.name;
  return named?.text ?? nameText(ts.findAncestor(cls, ts.isVariableDeclaration)?.name) ?? "default";
}

export function decoratorNodes(node: Ts.Node): readonly Ts.Decorator[] {
  return (ts.canHaveDecorators(node) ? ts.getDecorators(node) : undefined) ?? [];
}

const TAG = /(?<=^\/\*\*|\s|\*)@(serializable|nonSerialized|fixedWidth|typeIds)(?![\w(])[ \t]*(\w*)/g;

/** serlint's tags in the doc comments before a declaration, or between its decorators and its name. */
export function tagsOf(node: Ts.Node): Tags {
  const { text } = node.getSourceFile();
  const statement =
    ts.isClassExpression(node) && ts.isVariableDeclaration(node.parent) ? node.parent.parent.parent : node;
  const tags: Tags = {};
  for (const offset of [statement.pos, ...decoratorNodes(node).map((decorator) => decorator.end)]) {
    // A comment that ends the previous declaration's line belongs to that declaration.
    const sameLine = (ts.getTrailingCommentRanges(text, offset) ?? []).filter(
      ({ end }) => !/^[ \t]*[\r\n]/.test(text.slice(end, end + 80)) || offset !== statement.pos,
    );
    for (const { pos, end } of [...sameLine, ...(ts.getLeadingCommentRanges(text, offset) ?? [])]) {
      if (!text.startsWith("/**", pos)) continue;
      for (const [, name, argument] of text.slice(pos, end).matchAll(TAG)) tags[name as keyof Tags] = argument ?? "";
    }
  }
  return tags;
}

/** What an assignment's left side sets: itself, or the places that it destructures into. */
export function assignedPlaces(left: Ts.Node): Ts.Node[] {
  const node = ts.isExpression(left) ? unwrap(left) : left;
  if (ts.isArrayLiteralExpression(node)) return node.elements.flatMap(assignedPlaces);
  if (ts.isObjectLiteralExpression(node)) return node.properties.flatMap(assignedPlaces);
  if (ts.isPropertyAssignment(node)) return assignedPlaces(node.initializer);
  if (ts.isShorthandPropertyAssignment(node)) return [node.name];
  if (ts.isSpreadElement(node) || ts.isSpreadAssignment(node)) return assignedPlaces(node.expression);
  return isAssignment(node) ? assignedPlaces(node.left) : [node];
}
