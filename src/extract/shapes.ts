import {
  presentTypes,
  primitive,
  TYPED_ARRAYS,
  unionOf,
  UNRESOLVED,
  type PrimitiveName,
  type Property,
  type TypeShape,
} from "../model/types.js";
import { ts, type Ts } from "../project/compiler.js";
import type { Context } from "./context.js";
import { enumMemberValue, literalValue } from "./values.js";

const BUILTINS = new Set([
  ...["Date", "RegExp", "URL", "Map", "Set", "WeakMap", "WeakSet", "WeakRef", "Promise", "Error"],
  ...["Buffer", "ArrayBuffer", "DataView", ...TYPED_ARRAYS],
]);
const SYNONYMS = new Map([
  ["ReadonlyMap", "Map"],
  ["ReadonlySet", "Set"],
  ["PromiseLike", "Promise"],
  ["ReadonlyArray", "Array"],
  ["CallableFunction", "Function"],
]);
const BOXES = new Map<string, PrimitiveName>([
  ["String", "string"],
  ["Number", "number"],
  ["Boolean", "boolean"],
  ["BigInt", "bigint"],
  ["Symbol", "symbol"],
]);

/** A type of the standard library, by name. */
export function globalType(name: string, args: TypeShape[]): TypeShape | undefined {
  const known = SYNONYMS.get(name) ?? name;
  const box = BOXES.get(known);
  if (box) return primitive(box);
  if (known === "Array") return { kind: "array", item: args[0] ?? UNRESOLVED };
  if (known === "Function") return { kind: "function" };
  if (known === "Object") return { kind: "any" };
  return BUILTINS.has(known)
    ? { kind: "builtin", name: known, args: TYPED_ARRAYS.includes(known) ? [] : args }
    : undefined;
}

export function enumType(context: Context, node: Ts.EnumDeclaration): TypeShape {
  const written = node.members.filter((member) => member.initializer && !ts.isNumericLiteral(member.initializer));
  const strings = written.filter((member) => {
    const value = enumMemberValue(context, member);
    return value.kind === "literal" && typeof value.value === "string";
  });
  const holds = strings.length === 0 ? "number" : strings.length === node.members.length ? "string" : "mixed";
  return { kind: "enum", id: context.refer(node), name: node.name.text, holds };
}

export function literalType(node: Ts.Node): TypeShape {
  const literal = literalValue(node);
  if (literal === null) return primitive("null");
  if (literal !== undefined) return { kind: "primitive", name: typeof literal as PrimitiveName, literal };
  return primitive(ts.isBigIntLiteral(ts.isPrefixUnaryExpression(node) ? node.operand : node) ? "bigint" : "number");
}

/** A brand leaves a value as it is, so the part that is no plain object decides. */
export function intersect(parts: TypeShape[]): TypeShape {
  const deciding =
    parts.find((part) => part.kind === "primitive" || part.kind === "enum") ??
    parts.find((part) => part.kind !== "object");
  if (deciding) return deciding.kind === "class" ? { kind: "unresolved", text: deciding.name } : deciding;
  const objects = parts.filter((part) => part.kind === "object");
  const properties = new Map(objects.flatMap((part) => part.properties).map((property) => [property.name, property]));
  return { kind: "object", properties: [...properties.values()], hasMethods: objects.some((part) => part.hasMethods) };
}

function literalKeys(type: TypeShape): string[] | undefined {
  const keys = presentTypes(type).map((option) => (option.kind === "primitive" ? option.literal : undefined));
  return keys.every((key) => key !== undefined) ? keys.map(String) : undefined;
}

export function indexInto(whole: TypeShape, index: TypeShape): TypeShape | undefined {
  if (whole.kind === "array") return whole.item;
  if (whole.kind === "external") return { kind: "unresolved", text: whole.origin.name };
  const [key, ...others] = literalKeys(index) ?? [];
  const property = whole.kind === "object" && others.length === 0 && whole.properties.find(({ name }) => name === key);
  if (!property) return undefined;
  return property.optional ? unionOf([property.type, primitive("undefined")]) : property.type;
}

export function utilityType(name: string, [first, second]: TypeShape[]): TypeShape | undefined {
  if (!first) return undefined;
  if (name === "Readonly") return first;
  if (name === "NonNullable") return unionOf(presentTypes(first));
  if (name === "Record" && second) {
    const properties = literalKeys(first)?.map((key) => ({ name: key, optional: false, type: second }));
    return properties
      ? { kind: "object", properties, hasMethods: false }
      : { kind: "record", key: first, value: second };
  }
  if (first.kind === "record" && name === "Partial") return first;
  if (first.kind !== "object") return undefined;
  const reshape = (properties: Property[]): TypeShape => ({ kind: "object", properties, hasMethods: first.hasMethods });
  if (name === "Partial" || name === "Required") {
    return reshape(first.properties.map((property) => ({ ...property, optional: name === "Partial" })));
  }
  const keys = second && (name === "Pick" || name === "Omit") ? literalKeys(second) : undefined;
  return keys && reshape(first.properties.filter((property) => keys.includes(property.name) === (name === "Pick")));
}
