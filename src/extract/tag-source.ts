import { ts, type Ts } from "../project/compiler.js";
import { accessOf, lastName, unwrap, walk } from "./syntax.js";

/** Whether the function that takes a tag from a record goes on to hand that whole record to a call. */
export function handsOnSource(tag: Ts.Node): boolean {
  const scope = ts.findAncestor(tag, ts.isFunctionLike) ?? tag.getSourceFile();
  const sources = sourcesOf(tag, scope);
  let found = false;
  walk(scope, (node) => {
    if (ts.isCallExpression(node) && node.end > tag.end && !isInspection(node))
      found ||= node.arguments.some((argument) => sources.has(unwrap(argument).getText()));
    return !ts.isThrowStatement(node);
  });
  return found;
}

/** As `Object.values(record)` is. */
function isInspection({ expression }: Ts.CallExpression): boolean {
  const target = accessOf(expression)?.target;
  return target !== undefined && /^(?:Object|Array|Reflect|JSON|console)$/.test(lastName(target) ?? "");
}

/** The names that a value is worked out from, through local variables. */
function sourcesOf(value: Ts.Node, scope: Ts.Node): Set<string> {
  const origins = new Map<string, Ts.Node>();
  walk(scope, (node) => {
    if (!ts.isVariableDeclaration(node)) return;
    const loop = node.parent.parent;
    const origin = ts.isForOfStatement(loop) || ts.isForInStatement(loop) ? loop.expression : node.initializer;
    if (origin) for (const name of namesIn(node.name)) origins.set(name, origin);
  });
  const names = new Set(namesIn(value));
  for (const name of names) for (const other of namesIn(origins.get(name))) names.add(other);
  names.delete(value.getText());
  return names;
}

function namesIn(root: Ts.Node | undefined): string[] {
  const names: string[] = [];
  const step = (node: Ts.Node): void => {
    if (ts.isIdentifier(node) && accessOf(node.parent)?.nameNode !== node) names.push(node.text);
  };
  if (!root) return names;
  step(root);
  walk(root, step);
  return names;
}
