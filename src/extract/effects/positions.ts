import { ts, type Ts } from "../../project/compiler.js";
import { accessOf, isAssignment, unwrap, withWrappers } from "../syntax.js";

/** The result is not used. */
export function isStatement(node: Ts.Node): boolean {
  const { parent } = withWrappers(node);
  return ts.isExpressionStatement(parent) || ts.isArrowFunction(parent) || ts.isVoidExpression(parent);
}

/** The result is thrown away, or kept in a variable that nothing mentions again. */
export function isDiscarded(node: Ts.Node): boolean {
  const { parent } = withWrappers(node);
  if (ts.isExpressionStatement(parent) || ts.isVoidExpression(parent)) return true;
  if (!ts.isVariableDeclaration(parent) || !ts.isIdentifier(parent.name)) return false;
  const { name } = parent;
  const mentions = (inner: Ts.Node): boolean =>
    (inner !== name && ts.isIdentifier(inner) && inner.text === name.text) || ts.forEachChild(inner, mentions) === true;
  return !mentions(ts.findAncestor(parent, ts.isFunctionLike) ?? parent.getSourceFile());
}

/** The result is stored in a variable. */
export function isStored(node: Ts.Node): boolean {
  const { parent } = withWrappers(node);
  return ts.isVariableDeclaration(parent) || (isAssignment(parent) && ts.isIdentifier(parent.left));
}

/** The result is returned or moves a cursor, as with `offset = writeName(buffer, offset, name)`. */
export function isPassedOn(node: Ts.Node): boolean {
  const { parent } = withWrappers(node);
  return ts.isBinaryExpression(parent) && /offset|pos|cursor|index/i.test(parent.left.getText());
}

/** The result is a part of some other value. */
export function isOperand(node: Ts.Node): boolean {
  const outer = withWrappers(node);
  const { parent } = outer;
  const isArgument = (ts.isCallExpression(parent) || ts.isNewExpression(parent)) && parent.expression !== outer;
  return (
    isArgument ||
    ts.isPropertyAssignment(parent) ||
    ts.isArrayLiteralExpression(parent) ||
    ts.isTemplateSpan(parent) ||
    ts.isSpreadElement(parent) ||
    ts.isSpreadAssignment(parent)
  );
}

/** `new Writer().u8(a).u8(b)` fills a stream even where it stands as an argument. */
export function isWritingChain(node: Ts.CallExpression | Ts.NewExpression): boolean {
  const target = accessOf(unwrap(node.expression))?.target;
  return target !== undefined && (ts.isCallExpression(target) || ts.isNewExpression(target));
}
