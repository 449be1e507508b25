import type { Origin } from "../../model/source.js";
import type { TypeShape } from "../../model/types.js";
import type { Ts } from "../../project/compiler.js";
import type { FunctionNode } from "../syntax.js";
import type { Bindings } from "../values.js";

/** What an expression holds. It points into the syntax, so that only the parts that are asked about get resolved. */
export type Held =
  | { kind: "unknown" }
  /** `null` or `undefined`. */
  | { kind: "absent" }
  | { kind: "json" }
  /** A database's client, query or rows. `entity` is what its rows are, where its type says so. */
  | { kind: "store"; entity?: Held }
  | { kind: "class"; cls: Ts.ClassLikeDeclaration }
  | { kind: "instance"; cls: Ts.ClassLikeDeclaration; types: TypeArguments }
  /** An interface or an object type. */
  | { kind: "shape"; declarations: readonly (Ts.InterfaceDeclaration | Ts.TypeLiteralNode)[]; types: TypeArguments }
  /** A primitive, or an instance of a standard class. */
  | { kind: "value"; type: TypeShape }
  /** A value of a package's type, or what such a value gives. */
  | { kind: "external"; origin: Origin; args: Held[] }
  | { kind: "list"; item: Held }
  /** Only in the `declared` view. */
  | { kind: "record"; value: Held }
  | { kind: "literal"; node: Ts.ObjectLiteralExpression; bindings: Bindings }
  /** A deep copy without classes, in which Dates remain. */
  | { kind: "flattened"; original: Held }
  | { kind: "function"; fn: FunctionNode; bindings: Bindings }
  | { kind: "either"; options: Held[] };

/**
 * Which question is asked of an expression. `held` is what it has at run time. `declared` is what the code takes it
 * for, even if it is parsed JSON. `whole` is `held`, but not known where members may have been left out.
 */
export type View = "held" | "declared" | "whole";

/** What each type parameter stands for. */
export type TypeArguments = ReadonlyMap<Ts.Node, Held>;

export const NO_TYPES: TypeArguments = new Map();
export const NOT_KNOWN: Held = { kind: "unknown" };
export const ABSENT: Held = { kind: "absent" };
export const PARSED: Held = { kind: "json" };

const MAX_OPTIONS = 8;

export function either(all: Held[]): Held {
  const options = [...new Set(all.flatMap(optionsOf))].filter(({ kind }) => kind !== "absent");
  if (options.length > MAX_OPTIONS) return NOT_KNOWN;
  return options.length > 1 ? { kind: "either", options } : (options[0] ?? ABSENT);
}

export function optionsOf(held: Held): Held[] {
  return held.kind === "either" ? held.options : [held];
}

export function listOf(item: Held): Held {
  return { kind: "list", item };
}

export function itemOf(held: Held): Held {
  if (held.kind === "either") return either(held.options.map(itemOf));
  if (held.kind === "flattened") return { ...held, original: itemOf(held.original) };
  if (held.kind === "list") return held.item;
  if (held.kind === "record") return held.value;
  return held.kind === "json" || held.kind === "store" || held.kind === "absent" ? held : NOT_KNOWN;
}

export function instanceOf(held: Held): Held {
  if (held.kind === "either") return either(held.options.map(instanceOf));
  if (held.kind === "class") return { kind: "instance", cls: held.cls, types: NO_TYPES };
  return held.kind === "instance" ? held : NOT_KNOWN;
}

export function isKnown(held: Held): boolean {
  return held.kind === "list" ? isKnown(held.item) : held.kind !== "unknown";
}

export function isParsed(held: Held): boolean {
  return optionsOf(held).some((option) => option.kind === "json" || (option.kind === "list" && isParsed(option.item)));
}
