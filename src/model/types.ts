import type { Origin } from "./source.js";
import type { DeclarationId, Literal } from "./values.js";
import { ensure } from "../support/collections.js";

export type PrimitiveName = "string" | "number" | "boolean" | "bigint" | "symbol" | "null" | "undefined";

/** A member's type, with aliases and interfaces resolved. `aliases` lists the names passed on the way, outermost first. */
export type TypeShape = { aliases?: string[] } & (
  | { kind: "primitive"; name: PrimitiveName; literal?: Literal }
  /** A written `any`, `unknown` or `object`. */
  | { kind: "any" }
  /** A type that serlint could not work out; nothing may be concluded from it. */
  | { kind: "unresolved"; text: string }
  | { kind: "array"; item: TypeShape }
  | { kind: "tuple"; items: TypeShape[]; variable: boolean }
  | { kind: "record"; key: TypeShape; value: TypeShape }
  | { kind: "object"; properties: Property[]; hasMethods: boolean }
  | { kind: "union"; options: TypeShape[] }
  | { kind: "class"; id: DeclarationId; name: string; args: TypeShape[] }
  | { kind: "enum"; id: DeclarationId; name: string; holds: "number" | "string" | "mixed" }
  /** A class of the standard library: `Date`, `Map`, `Uint8Array`. */
  | { kind: "builtin"; name: string; args: TypeShape[] }
  /** A type from a package, or a class known only by its declaration. */
  | { kind: "external"; origin: Origin; args: TypeShape[] }
  | { kind: "function" }
  | { kind: "constructor" }
  | { kind: "parameter"; name: string }
  /** An interface or alias met again inside itself. */
  | { kind: "recursive"; name: string }
);

export interface Property {
  name: string;
  optional: boolean;
  type: TypeShape;
}

export const TYPED_ARRAYS: readonly string[] = [
  ...["Int8", "Uint8", "Uint8Clamped", "Int16", "Uint16", "Int32", "Uint32"],
  ...["Float32", "Float64", "BigInt64", "BigUint64"],
].map((name) => `${name}Array`);

export const UNRESOLVED: TypeShape = { kind: "unresolved", text: "unknown" };

export function primitive(name: PrimitiveName): TypeShape {
  return { kind: "primitive", name };
}

export function unionOf(types: TypeShape[]): TypeShape {
  const flat = types.flatMap((type) => (type.kind === "union" ? type.options : [type]));
  const options = [...new Map(flat.map((type) => [JSON.stringify(type), type])).values()];
  return options.length === 1 && options[0] ? options[0] : { kind: "union", options };
}

function alternatives(type: TypeShape): TypeShape[] {
  return type.kind === "union" ? type.options : [type];
}

export function admits(type: TypeShape, name: "null" | "undefined"): boolean {
  return alternatives(type).some((option) => option.kind === "primitive" && option.name === name);
}

/** The alternatives of a type, without `null` and `undefined`. */
export function presentTypes(type: TypeShape): TypeShape[] {
  const isPresent = (option: TypeShape): boolean => !admits(option, "null") && !admits(option, "undefined");
  if (type.kind !== "union") return isPresent(type) ? [type] : [];
  return alternatives(type).filter(isPresent);
}

/** The types directly inside a type, each with the path step that leads to it. A class's members are not included. */
export function innerTypes(type: TypeShape): { step: string; type: TypeShape }[] {
  switch (type.kind) {
    case "array":
      return [{ step: "[]", type: type.item }];
    case "tuple":
      return type.items.map((item, index) => ({ step: `[${index}]`, type: item }));
    case "record":
      return [{ step: "[]", type: type.value }];
    case "object":
      return type.properties.map((property) => ({ step: `.${property.name}`, type: property.type }));
    case "union":
      return type.options.map((option) => ({ step: "", type: option }));
    case "builtin":
    case "external":
      return type.args.map((arg) => ({ step: "[]", type: arg }));
    default:
      return [];
  }
}

/** The project's classes that a type mentions, at any depth. */
export function classesIn(type: TypeShape): readonly DeclarationId[] {
  if (type.kind === "primitive") return [];
  return ensure(classesByType, type, () =>
    type.kind === "class"
      ? [type.id, ...type.args.flatMap(classesIn)]
      : innerTypes(type).flatMap((inner) => classesIn(inner.type)),
  );
}

const classesByType = new WeakMap<TypeShape, DeclarationId[]>();

export type TypeBindings = ReadonlyMap<string, TypeShape>;

export function bindParameters(names: string[], args: TypeShape[]): TypeBindings {
  return new Map(names.map((name, index) => [name, args[index] ?? { kind: "unresolved", text: name }]));
}

export function substitute(type: TypeShape, bindings: TypeBindings): TypeShape {
  if (bindings.size === 0) return type;
  const inner = (child: TypeShape): TypeShape => substitute(child, bindings);
  switch (type.kind) {
    case "parameter":
      return bindings.get(type.name) ?? type;
    case "array":
      return { ...type, item: inner(type.item) };
    case "tuple":
      return { ...type, items: type.items.map(inner) };
    case "record":
      return { ...type, value: inner(type.value) };
    case "object":
      return { ...type, properties: type.properties.map((entry) => ({ ...entry, type: inner(entry.type) })) };
    case "union":
      return { ...type, ...unionOf(type.options.map(inner)) };
    case "class":
    case "builtin":
    case "external":
      return { ...type, args: type.args.map(inner) };
    default:
      return type;
  }
}

/** The type as a message shows it. */
export function typeText(type: TypeShape): string {
  if (type.aliases?.[0]) return type.aliases[0];
  const generic = (name: string, args: TypeShape[]): string =>
    args.length > 0 ? `${name}<${args.map(typeText).join(", ")}>` : name;
  switch (type.kind) {
    case "primitive":
      return type.literal === undefined ? type.name : JSON.stringify(type.literal);
    case "unresolved":
      return type.text;
    case "array":
      return type.item.kind === "union" && !type.item.aliases
        ? `(${typeText(type.item)})[]`
        : `${typeText(type.item)}[]`;
    case "tuple":
      return `[${[...type.items.map(typeText), ...(type.variable ? ["..."] : [])].join(", ")}]`;
    case "record":
      return generic("Record", [type.key, type.value]);
    case "object":
      return `{ ${type.properties.map((property) => property.name).join(", ")} }`;
    case "union":
      return type.options.map(typeText).join(" | ");
    case "class":
    case "builtin":
      return generic(type.name, type.args);
    case "external":
      return generic(type.origin.name, type.args);
    case "enum":
    case "parameter":
    case "recursive":
      return type.name;
    default:
      return type.kind;
  }
}

/**
 * What a value is at run time, as libraries tell values apart: a primitive's name (enums included), a builtin's name,
 * "array", "object", "class", "function" or "constructor". Undefined when the type does not say.
 */
export function runtimeKind(type: TypeShape): string | undefined {
  switch (type.kind) {
    case "primitive":
    case "builtin":
      return type.name;
    case "enum":
      return type.holds === "mixed" ? undefined : type.holds;
    case "array":
    case "tuple":
      return "array";
    case "record":
    case "object":
      return "object";
    case "class":
    case "function":
    case "constructor":
      return type.kind;
    default:
      return undefined;
  }
}
