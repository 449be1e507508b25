import { ts, type Ts } from "../../project/compiler.js";
import { referencesTo } from "../flow/variables.js";
import { isAssignment, lastName, nameText, withWrappers } from "../syntax.js";

const MAX_DEPTH = 12;
/** Methods whose result is meant for a log. */
const DESCRIBES = /^(?:get|to|format)Log|^inspect$/;
const LOGGER = /(?:^|\.|_)(?:console|log|logger|debug|stderr)\b|Logger\b/i;
const LOGS =
  /^(?:log[A-Z]\w*|warn(?:ing)?|error|info|debug|trace|verbose|fatal|assert|invariant|fail|reject)$|(?:Error|Exception)$/;

/** Whether a text goes nowhere but to a log or into an error message. */
export function isOnlyLogged(expression: Ts.Node, depth = 0): boolean {
  if (depth > MAX_DEPTH) return false;
  const node = withWrappers(expression);
  const { parent } = node;
  if (ts.isThrowStatement(parent)) return true;
  if (ts.isReturnStatement(parent))
    return DESCRIBES.test(nameText(ts.findAncestor(parent, ts.isMethodDeclaration)?.name) ?? "");
  if (ts.isVariableDeclaration(parent)) {
    const references = referencesTo(parent);
    return references.length > 0 && references.every((reference) => isOnlyLogged(reference, depth + 1));
  }
  if ((ts.isCallExpression(parent) || ts.isNewExpression(parent)) && parent.expression !== node)
    return isLogCall(parent) || isOnlyLogged(parent, depth + 1);
  const isPart = ts.isExpression(parent) || ts.isTemplateSpan(parent) || ts.isObjectLiteralElement(parent);
  return isPart && !ts.isFunctionLike(parent) && !isAssignment(parent) && isOnlyLogged(parent, depth + 1);
}

function isLogCall({ expression }: Ts.CallExpression | Ts.NewExpression): boolean {
  if (expression.kind === ts.SyntaxKind.SuperKeyword)
    return /(?:Error|Exception)$/.test(ts.findAncestor(expression, ts.isClassLike)?.name?.text ?? "");
  return LOGS.test(lastName(expression) ?? "") || LOGGER.test(expression.getText().replace(/\([^]*/, ""));
}
