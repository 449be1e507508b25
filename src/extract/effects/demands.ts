import { ts, type Ts } from "../../project/compiler.js";
import { declarationsInScope } from "../resolver.js";
import { unwrap } from "../syntax.js";
import type { Machine } from "./machine.js";
import type { Term } from "./terms.js";

/** Notes that a reader looks into a stored value, which throws where the data lacks it. `use` is the access or loop. */
export function noteDemand(machine: Machine, value: Term, source: Ts.Expression, use: Ts.Node): void {
  if (value.kind !== "input" || value.key.length === 0 || machine.branch !== "") return;
  const isGuarded = ts.isOptionalChain(use) || ts.findAncestor(use, ts.isTryStatement) !== undefined;
  if (!isGuarded && hasNoFallback(source)) machine.demands.push(value.key);
}

/** A term does not remember a default such as `?? []`, so the syntax has to show that there is none. */
function hasNoFallback(source: Ts.Expression): boolean {
  const node = unwrap(source);
  if (ts.isPropertyAccessExpression(node) || ts.isElementAccessExpression(node)) return hasNoFallback(node.expression);
  const [declaration] = ts.isIdentifier(node) ? declarationsInScope(node) : [];
  if (!declaration) return false;
  if (ts.isBindingElement(declaration) || ts.isParameter(declaration)) return !declaration.initializer;
  const isConstant = ts.isVariableDeclaration(declaration) && (declaration.parent.flags & ts.NodeFlags.Const) !== 0;
  return (
    isConstant &&
    declaration.initializer !== undefined &&
    ts.isPropertyAccessExpression(unwrap(declaration.initializer))
  );
}
