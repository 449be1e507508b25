import { lookUp } from "../../support/collections.js";
import type { Guard, InstanceUse } from "../../model/crossings.js";
import { ts, type Ts } from "../../project/compiler.js";
import type { Context } from "../context.js";
import { optionsOf, type Held } from "../flow/held.js";
import { Holdings } from "../flow/holdings.js";
import { declarationsInScope } from "../resolver.js";
import {
  accessOf,
  className,
  decoratorNodes,
  heldExpression,
  isAssignment,
  lastName,
  nameText,
  spanOf,
  unwrap,
  walk,
  withWrappers,
} from "../syntax.js";
import type { PlainTrail } from "./plain-trail.js";
import { keysWrittenBy, writtenGetterOf } from "./written-getters.js";

type Operand = PlainTrail["operands"][number];
type Use = Pick<InstanceUse, "kind" | "name" | "owner" | "mayBeData">;

/** Each standard class, then what JSON may hold in its place. */
const STAND_INS: Record<string, [object, object]> = {
  Date: [Date.prototype, String.prototype],
  URL: [URL.prototype, String.prototype],
  RegExp: [RegExp.prototype, String.prototype],
  Map: [Map.prototype, Object.prototype],
  Set: [Set.prototype, Array.prototype],
  Buffer: [Buffer.prototype as object, Array.prototype],
};
const JSON_PROTOTYPES: object[] = [String.prototype, Number.prototype, Array.prototype];
const COMPARISONS = new Set(["<", "<=", ">", ">="]);

/** The uses that only an instance supports, and the signs that the code copes. */
export function instanceUsesOn(
  context: Context,
  trail: PlainTrail,
  known: Guard[],
): { uses: InstanceUse[]; guards: Guard[] } {
  const guards = [...known, ...trail.guards, ...trail.operands.flatMap((operand) => guardAt(context, operand) ?? [])];
  const uses = trail.operands.flatMap(({ node, path, mayBeUnset }): InstanceUse[] => {
    if (guards.some((guard) => guard.below && !guard.isOverDefaults && covers(guard, path))) return [];
    const use = useAt(context, node as Ts.Expression);
    if (!use) return [];
    if (guards.some((guard) => excuses(guard, use, path))) return [];
    // A method that is looked at before it is called may be missing.
    const isCall = use.kind === "method" || use.kind === "callback";
    const isProbed = isCall && trail.operands.some((other) => other.path.join(".") === [...path, use.name].join("."));
    return isProbed ? [] : [{ ...use, path, mayBeUnset, span: spanOf(accessOf(node.parent)?.nameNode ?? node.parent) }];
  });
  return { uses, guards };
}

function excuses(guard: Guard, { kind, name }: Use, path: string[]): boolean {
  if (guard.isOverDefaults && kind !== "callback") return false;
  // Filling an instance leaves a guard on the value, which must not excuse the filling itself.
  return covers(guard, [...path, name]) || (kind !== "assignment" && covers(guard, path));
}

export function covers({ path, below }: Guard, other: string[]): boolean {
  return (below === true || path.length === other.length) && path.every((key, index) => key === other[index]);
}

function guardAt(context: Context, { node, path }: Operand): Guard | undefined {
  const { parent } = node;
  if (ts.isTypeOfExpression(parent))
    return /["']object["']|undefined/.test(parent.parent.getText()) ? undefined : { path };
  if (ts.isDeleteExpression(parent)) return { path };
  if (!ts.isBinaryExpression(parent)) return undefined;
  const { kind } = parent.operatorToken;
  if (kind === ts.SyntaxKind.InKeyword && ts.isStringLiteralLike(parent.left))
    return { path: [...path, parent.left.text] };
  return kind === ts.SyntaxKind.InstanceOfKeyword && !vainTest(context, parent) ? { path, below: true } : undefined;
}

function useAt(context: Context, node: Ts.Expression): Use | undefined {
  const { parent } = node;
  const declared = (): Held[] => optionsOf(new Holdings(context, "declared").of(node));
  const access = accessOf(parent);
  if (access && (parent as Ts.AccessExpression).expression === node) {
    const user = withWrappers(parent).parent;
    const call = ts.isCallExpression(user) && unwrap(user.expression) === parent ? user : undefined;
    if (call?.questionDotToken || (isAssignment(user) && unwrap(user.left) === parent)) return undefined;
    const uses = declared().map((held) => memberUse(context, held, access.name, call !== undefined));
    return uses.every(Boolean) ? uses[0] : undefined;
  }
  if (isInstanceTest(parent)) return vainTest(context, parent);
  if (ts.isCallExpression(parent) && parent.expression === node) {
    const isLost = !parent.questionDotToken && isItem(unwrap(node)) && declared().every(isFunction);
    return isLost ? { kind: "callback", name: node.getText(), owner: { name: "Function" } } : undefined;
  }
  if (ts.isCallExpression(parent)) return refusedAssignment(context, node, parent);
  const name = arithmeticOn(context, node);
  const isDate = (held: Held): boolean => builtinOf(held) === "Date";
  return name !== undefined && declared().every(isDate)
    ? { kind: "arithmetic", name, owner: { name: "Date" } }
    : undefined;
}

function isInstanceTest(
  node: Ts.Node,
): node is Ts.BinaryExpression & { operatorToken: Ts.Token<Ts.SyntaxKind.InstanceOfKeyword> } {
  return ts.isBinaryExpression(node) && node.operatorToken.kind === ts.SyntaxKind.InstanceOfKeyword;
}

/** Unlike a member, an item of a list cannot be left over from a constructor or from defaults. */
function isItem(node: Ts.Expression): boolean {
  const [variable] = ts.isIdentifier(node) ? declarationsInScope(node) : [];
  return variable ? ts.isForOfStatement(variable.parent.parent) : ts.isElementAccessExpression(node);
}

function isFunction(held: Held): boolean {
  return held.kind === "function" || (held.kind === "value" && held.type.kind === "function");
}

function builtinOf(held: Held): string | undefined {
  return held.kind === "value" && held.type.kind === "builtin" ? held.type.name : undefined;
}

function memberUse(context: Context, held: Held, name: string, isCalled: boolean): Use | undefined {
  if (held.kind === "store") return held.entity && memberUse(context, held.entity, name, isCalled);
  const use =
    held.kind === "instance" ? classMemberUse(context, held, name, isCalled) : builtinUse(held, name, isCalled);
  if (use || !isCalled) return use;
  if (held.kind === "external" && !JSON_PROTOTYPES.some((prototype) => name in prototype))
    return { kind: "method", name, owner: { name: held.origin.name.replace(/^default$/, held.origin.package) } };
  const isCallback = optionsOf(new Holdings(context, "declared").memberOf(held, name)).every(isFunction);
  return isCallback ? { kind: "callback", name, owner: { name: "Function" } } : undefined;
}

function builtinUse(held: Held, name: string, isCalled: boolean): Use | undefined {
  // Whatever the data is said to be, it has none of the methods that only a Date has.
  const builtin = builtinOf(held) ?? (held.kind === "json" || held.kind === "unknown" ? "Date" : undefined);
  const [real, standIn] = lookUp(STAND_INS, builtin) ?? [];
  if (builtin === undefined || !real || !standIn) return undefined;
  const isLost = name in real && !(name in standIn);
  const isTelling = builtinOf(held) !== undefined || (isCalled && /^(?:get|to\w+String$)/.test(name));
  if (!isLost || !isTelling) return undefined;
  return { kind: isCalled ? "method" : "getter", name, owner: { name: builtin } };
}

function classMemberUse(
  context: Context,
  held: Held & { kind: "instance" },
  name: string,
  isCalled: boolean,
): Use | undefined {
  const { types } = new Holdings(context);
  const found = types.findMember(held, name);
  if (!found || !("nodes" in found)) return undefined;
  const use = (kind: Use["kind"]): Use => ({
    kind,
    name,
    owner: { name: className(held.cls), classId: context.refer(held.cls) },
  });
  if (found.nodes.some(ts.isMethodDeclaration)) return isCalled ? use("method") : undefined;
  if (!found.nodes.some(ts.isGetAccessor)) return undefined;
  const mayBeWritten = keysWrittenBy(context, held).some((key) => key === undefined || key === name);
  const isDecorated = found.nodes.some((node) => decoratorNodes(node).length > 0);
  const mayBeData = isDecorated || mayBeWritten || undefined;
  return { ...use(found.nodes.some(ts.isSetAccessor) ? "accessor" : "getter"), mayBeData };
}

/** `Object.assign(new Order(), data)`, where the data has a key that only a getter answers to. */
function refusedAssignment(context: Context, node: Ts.Expression, call: Ts.CallExpression): Use | undefined {
  const [target] = call.arguments;
  if (!target || target === node || call.expression.getText() !== "Object.assign") return undefined;
  // A rest element may have left the key behind.
  const value = unwrap(node);
  if (ts.isIdentifier(value) && declarationsInScope(value).some(ts.isBindingElement)) return undefined;
  const held = new Holdings(context).of(target);
  const name = writtenGetterOf(context, held);
  if (held.kind !== "instance" || name === undefined) return undefined;
  return { kind: "assignment", name, owner: { name: className(held.cls), classId: context.refer(held.cls) } };
}

/** An `instanceof` on what is said to be an instance, in a function that builds none in case the test fails. */
function vainTest(context: Context, test: Ts.BinaryExpression): Use | undefined {
  const name = lastName(test.right) ?? "";
  // Such a test tells a caught error from a result.
  if (/(?:Error|Exception)$/.test(name)) return undefined;
  let isRebuilt = false;
  walk(ts.findAncestor(test, ts.isFunctionLike) ?? test.getSourceFile(), (node) => {
    isRebuilt ||= ts.isIdentifier(node) && nameText(node) === name && !isInstanceTest(node.parent);
    return !ts.isTypeNode(node);
  });
  const isInstance = ({ kind }: Held): boolean => kind === "instance";
  if (isRebuilt || !optionsOf(new Holdings(context, "declared").of(test.left)).every(isInstance)) return undefined;
  const cls = context.resolver.declarationOf(unwrap(test.right), ts.isClassLike);
  return (
    cls && { kind: "instanceof", name: "instanceof", owner: { name: className(cls), classId: context.refer(cls) } }
  );
}

/** Two dates in text compare as they should, so a comparison counts only against a real one. */
function arithmeticOn(context: Context, node: Ts.Expression): string | undefined {
  const { parent } = node;
  if (ts.isPrefixUnaryExpression(parent)) return parent.operator === ts.SyntaxKind.PlusToken ? "+" : undefined;
  const operator = ts.isBinaryExpression(parent) ? parent.operatorToken.getText() : "";
  if (!ts.isBinaryExpression(parent) || !COMPARISONS.has(operator)) return operator === "-" ? operator : undefined;
  const other = unwrap(parent.left === node ? parent.right : parent.left);
  const variable = context.resolver.declarationOf(other, ts.isVariableDeclaration);
  return /^(?:new Date\b|Date\.now\()/.test(((variable && heldExpression(variable)) ?? other).getText())
    ? operator
    : undefined;
}
