import { ts, type Ts } from "../../project/compiler.js";
import { accessOf, unwrap, withWrappers } from "../syntax.js";

/** The result is not used. */
export function isStatement(node: Ts.Node): boolean {
  const { parent } = withWrappers(node);
  return ts.isExpressionStatement(parent) || ts.isArrowFunction(parent) || ts.isVoidExpression(parent);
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
