import { lookUp } from "../../model/collections.js";
import type { Guard, InstanceUse } from "../../model/crossings.js";
import { ts, type Ts } from "../../project/compiler.js";
import type { Context } from "../context.js";
import { optionsOf, type Held } from "../flow/held.js";
import { Holdings } from "../flow/holdings.js";
import {
  accessOf,
  className,
  decoratorNodes,
  functionOf,
  heldExpression,
  isAssignment,
  nameText,
  spanOf,
  unwrap,
  walk,
  withWrappers,
} from "../syntax.js";
import type { PlainTrail } from "./plain-trail.js";

type Operand = PlainTrail["operands"][number];
type Use = Pick<InstanceUse, "kind" | "name" | "owner">;

/** Each standard class, then what JSON may hold in its place. */
const STAND_INS: Record<string, [object, object]> = {
  Date: [Date.prototype, String.prototype],
  URL: [URL.prototype, String.prototype],
  RegExp: [RegExp.prototype, String.prototype],
  Map: [Map.prototype, Object.prototype],
  Set: [Set.prototype, Array.prototype],
  Buffer: [Buffer.prototype as object, Array.prototype],
};
const COMPARISONS = new Set(["<", "<=", ">", ">="]);

/** The uses that only an instance supports, and the signs that the code copes. */
export function instanceUsesOn(
  context: Context,
  trail: PlainTrail,
  known: Guard[],
): { uses: InstanceUse[]; guards: Guard[] } {
  const guards = [...known, ...trail.guards, ...trail.operands.flatMap((operand) => guardAt(context, operand) ?? [])];
  const uses = trail.operands.flatMap(({ node, path }): InstanceUse[] => {
    const use = guards.some((guard) => covers(guard, path)) ? undefined : useAt(context, node as Ts.Expression);
    if (!use || guards.some((guard) => covers(guard, [...path, use.name]))) return [];
    // A method that is looked at before it is called may be missing.
    const isProbed =
      use.kind === "method" && trail.operands.some((other) => other.path.join(".") === [...path, use.name].join("."));
    return isProbed ? [] : [{ ...use, path, span: spanOf(accessOf(node.parent)?.nameNode ?? node.parent) }];
  });
  return { uses, guards };
}

export function covers({ path, below }: Guard, other: string[]): boolean {
  return (below === true || path.length === other.length) && path.every((key, index) => key === other[index]);
}

function guardAt(context: Context, { node, path }: Operand): Guard | undefined {
  const { parent } = node;
  if (ts.isTypeOfExpression(parent))
    return /["']object["']|undefined/.test(parent.parent.getText()) ? undefined : { path };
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
  if (ts.isBinaryExpression(parent) && parent.operatorToken.kind === ts.SyntaxKind.InstanceOfKeyword)
    return vainTest(context, parent);
  const name = arithmeticOn(context, node);
  const isDate = (held: Held): boolean => builtinOf(held) === "Date";
  return name !== undefined && declared().every(isDate)
    ? { kind: "arithmetic", name, owner: { name: "Date" } }
    : undefined;
}

function builtinOf(held: Held): string | undefined {
  return held.kind === "value" && held.type.kind === "builtin" ? held.type.name : undefined;
}

function memberUse(context: Context, held: Held, name: string, isCalled: boolean): Use | undefined {
  if (held.kind === "store") return held.entity && memberUse(context, held.entity, name, isCalled);
  if (held.kind === "instance") return classMemberUse(context, held, name, isCalled);
  // Whatever the data is said to be, it has none of the methods that only a Date has.
  const builtin = builtinOf(held) ?? (held.kind === "json" || held.kind === "unknown" ? "Date" : undefined);
  const [real, standIn] = lookUp(STAND_INS, builtin) ?? [];
  if (builtin === undefined || !real || !standIn || !(name in real) || name in standIn) return undefined;
  if (builtinOf(held) === undefined && !(isCalled && /^(?:get|to\w+String$)/.test(name))) return undefined;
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
  const isMethod = found.nodes.some(
    (node) => ts.isMethodDeclaration(node) || (!ts.isAccessor(node) && functionOf(node)),
  );
  if (isMethod) return isCalled ? use("method") : undefined;
  // A `toJSON` or a library may have written the getter's value as data.
  const mayBeData =
    types.findMember(held, "toJSON") !== undefined || found.nodes.some((node) => decoratorNodes(node).length > 0);
  if (!found.nodes.some(ts.isGetAccessor) || mayBeData) return undefined;
  return use(found.nodes.some(ts.isSetAccessor) ? "accessor" : "getter");
}

/** An `instanceof` on what is said to be an instance, in a function that builds none in case the test fails. */
function vainTest(context: Context, test: Ts.BinaryExpression): Use | undefined {
  const cls = context.resolver.declarationOf(unwrap(test.right), ts.isClassLike);
  const isInstance = ({ kind }: Held): boolean => kind === "instance";
  if (!cls || !optionsOf(new Holdings(context, "declared").of(test.left)).every(isInstance)) return undefined;
  const name = className(cls);
  let isRebuilt = false;
  walk(ts.findAncestor(test, ts.isFunctionLike) ?? test.getSourceFile(), (node) => {
    const isTested =
      ts.isBinaryExpression(node.parent) && node.parent.operatorToken.kind === ts.SyntaxKind.InstanceOfKeyword;
    isRebuilt ||= ts.isIdentifier(node) && nameText(node) === name && !isTested;
    return !ts.isTypeNode(node);
  });
  return isRebuilt
    ? undefined
    : { kind: "instanceof", name: "instanceof", owner: { name, classId: context.refer(cls) } };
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
