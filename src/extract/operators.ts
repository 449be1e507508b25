import type { Literal, Value } from "../model/values.js";
import { ts, type Ts } from "../project/compiler.js";

export function literalValue(node: Ts.Node): Literal | undefined {
  if (ts.isStringLiteralLike(node)) return node.text;
  if (ts.isNumericLiteral(node)) return Number(node.text);
  if (node.kind === ts.SyntaxKind.TrueKeyword) return true;
  if (node.kind === ts.SyntaxKind.FalseKeyword) return false;
  return node.kind === ts.SyntaxKind.NullKeyword ? null : undefined;
}

export function truthOf(value: Value): boolean | undefined {
  if (value.kind === "literal") return Boolean(value.value);
  if (value.kind === "undefined") return false;
  return value.kind === "unknown" || value.kind === "call" || value.kind === "reference" ? undefined : true;
}

export function isNullish(value: Value): boolean {
  return value.kind === "undefined" || (value.kind === "literal" && value.value === null);
}

/** What `typeof` gives. */
export function typeNameOf(value: Value): string | undefined {
  if (value.kind === "literal") return typeof value.value;
  if (value.kind === "undefined") return "undefined";
  if (value.kind === "function" || value.kind === "class") return "function";
  return value.kind === "array" || value.kind === "object" || value.kind === "enum" ? "object" : undefined;
}

/** The outcome of a comparison or of `in`; undefined for another operator, and when it cannot be told. */
export function compare(operator: Ts.SyntaxKind, left: Value, right: Value): boolean | undefined {
  const kinds = ts.SyntaxKind;
  const isLoose = operator === kinds.EqualsEqualsToken || operator === kinds.ExclamationEqualsToken;
  const isNegated = operator === kinds.ExclamationEqualsToken || operator === kinds.ExclamationEqualsEqualsToken;
  if (isLoose || isNegated || operator === kinds.EqualsEqualsEqualsToken) {
    const equal = isLoose ? areLooselyEqual(left, right) : areEqual(left, right);
    return equal === undefined ? undefined : equal !== isNegated;
  }
  if (left.kind !== "literal") return undefined;
  if (operator === kinds.InKeyword && right.kind === "object")
    return right.entries.some(({ key }) => key === String(left.value)) || (right.open ? undefined : false);
  if (right.kind !== "literal" || typeof left.value !== "number" || typeof right.value !== "number") return undefined;
  if (operator === kinds.LessThanToken) return left.value < right.value;
  if (operator === kinds.LessThanEqualsToken) return left.value <= right.value;
  if (operator === kinds.GreaterThanToken) return left.value > right.value;
  return operator === kinds.GreaterThanEqualsToken ? left.value >= right.value : undefined;
}

export function areEqual(left: Value, right: Value): boolean | undefined {
  if (left.kind === "literal" && right.kind === "literal") return left.value === right.value;
  if (left.kind === "reference" && right.kind === "reference") {
    const [one, other] = [left.origin, right.origin];
    return (one.package === other.package && one.name === other.name) || undefined;
  }
  if (typeNameOf(left) === undefined || typeNameOf(right) === undefined) return undefined;
  if (left.kind === "undefined" || right.kind === "undefined") return left.kind === right.kind;
  return left.kind === "literal" || right.kind === "literal" ? false : undefined;
}

function areLooselyEqual(left: Value, right: Value): boolean | undefined {
  const [one, other] = [typeNameOf(left), typeNameOf(right)];
  if (one === undefined || other === undefined) return undefined;
  if (isNullish(left) || isNullish(right)) return isNullish(left) === isNullish(right);
  return one === other ? areEqual(left, right) : undefined;
}

export function compute(operator: Ts.SyntaxKind, left: Literal, right: Literal): Literal | undefined {
  const adds = operator === ts.SyntaxKind.PlusToken || operator === ts.SyntaxKind.PlusEqualsToken;
  if (adds && (typeof left === "string" || typeof right === "string")) return `${left}${right}`;
  if (typeof left !== "number" || typeof right !== "number") return undefined;
  if (adds) return left + right;
  if (operator === ts.SyntaxKind.MinusToken) return left - right;
  if (operator === ts.SyntaxKind.AsteriskToken) return left * right;
  if (operator === ts.SyntaxKind.LessThanLessThanToken) return left << right;
  return operator === ts.SyntaxKind.BarToken ? left | right : undefined;
}
