import { ensure, groupBy } from "../../support/collections.js";
import { ts, type Ts } from "../../project/compiler.js";
import { declarationsInScope } from "../resolver.js";
import { accessOf, isAssignment, walk } from "../syntax.js";

const mentions = new WeakMap<Ts.Node, Map<string, Ts.Identifier[]>>();

/** Where a variable or parameter is mentioned, apart from its declaration. */
export function referencesTo(declaration: Ts.NamedDeclaration): Ts.Identifier[] {
  const { name } = declaration;
  if (!name || !ts.isIdentifier(name)) return [];
  const scope = ts.findAncestor(declaration.parent, ts.isFunctionLike) ?? declaration.getSourceFile();
  const named = ensure(mentions, scope, () => groupBy(namesIn(scope), ({ text }) => text)).get(name.text) ?? [];
  return named.filter((node) => node !== name && declarationsInScope(node).includes(declaration));
}

function namesIn(scope: Ts.Node): Ts.Identifier[] {
  const names: Ts.Identifier[] = [];
  walk(scope, (node) => {
    if (!ts.isIdentifier(node)) return;
    const isKey = (node.parent as Ts.NamedDeclaration).name === node && !ts.isShorthandPropertyAssignment(node.parent);
    if (!isKey) names.push(node);
  });
  return names;
}

/** What is assigned to a variable after its declaration, and what is pushed onto it. */
export function laterValuesOf(declaration: Ts.NamedDeclaration): {
  assigned: Ts.Expression[];
  pushed: Ts.Expression[];
} {
  const values: ReturnType<typeof laterValuesOf> = { assigned: [], pushed: [] };
  for (const reference of referencesTo(declaration)) {
    const { parent } = reference;
    if (isAssignment(parent) && parent.left === reference) values.assigned.push(parent.right);
    else if (accessOf(parent)?.name === "push" && ts.isCallExpression(parent.parent))
      values.pushed.push(...parent.parent.arguments);
  }
  return values;
}

/** The function or class member whose `this` a node sees. */
export function thisOwnerOf(node: Ts.Node): Ts.Node | undefined {
  return ts.findAncestor(
    node.parent,
    (outer) => (ts.isFunctionLike(outer) && !ts.isArrowFunction(outer)) || ts.isClassElement(outer),
  );
}

/** The `table` of `for (const [key, value] of Object.entries(table))`, given the `value`. */
export function tableOfEntry(element: Ts.BindingElement): Ts.Expression | undefined {
  const { parent: pattern } = element;
  const loop = pattern.parent.parent.parent;
  if (!ts.isArrayBindingPattern(pattern) || pattern.elements[1] !== element || !ts.isForOfStatement(loop))
    return undefined;
  const call = loop.expression;
  return ts.isCallExpression(call) && call.expression.getText() === "Object.entries" ? call.arguments[0] : undefined;
}
