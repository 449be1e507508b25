import type { Origin } from "./source.js";

/** Identifies a class or enum declaration within one run. */
export type DeclarationId = string;

export function fileOf(id: DeclarationId): string {
  return id.slice(0, id.lastIndexOf(":"));
}

export type Literal = string | number | boolean | null;

/** What an expression is known to hold without running it: a decorator argument, an option, an initializer. */
export type Value =
  | { kind: "literal"; value: Literal }
  | { kind: "undefined" }
  | { kind: "array"; items: Value[] }
  | ObjectValue
  | { kind: "class"; id: DeclarationId; name: string }
  | { kind: "instance"; id: DeclarationId; name: string }
  | { kind: "enum"; id: DeclarationId; name: string }
  /** A name from a package or the global scope: `String`, `AsnPropTypes.Integer`. */
  | { kind: "reference"; origin: Origin }
  | CallValue
  /** `takes` lists the keys that it destructures from its first argument. */
  | { kind: "function"; parameters: number; returns: Value; takes?: string[] }
  | { kind: "unknown" };

export interface ObjectValue {
  kind: "object";
  entries: { key: string; value: Value }[];
  /** A spread or computed key may add entries that are not listed. */
  open: boolean;
}

/** A call or `new` of something from a package or the global scope. */
export interface CallValue {
  kind: "call";
  origin: Origin;
  args: Value[];
  /** The call that made the object whose method this is: `new Pipe(options)` in `pipe.transform(...)`. */
  receiver?: CallValue;
}

export const UNKNOWN: Value = { kind: "unknown" };

/** One property of an options object: `undefined` when it is certainly absent, `UNKNOWN` when that cannot be told. */
export function optionOf(options: Value | undefined, key: string): Value | undefined {
  if (!options || options.kind === "undefined") return undefined;
  if (options.kind === "unknown" || options.kind === "call") return UNKNOWN;
  if (options.kind !== "object") return undefined;
  const found = options.entries.findLast((entry) => entry.key === key)?.value;
  if (found?.kind === "undefined") return undefined;
  return found ?? (options.open ? UNKNOWN : undefined);
}

export function literalOf(value: Value | undefined): Literal | undefined {
  return value?.kind === "literal" ? value.value : undefined;
}

export function stringOf(value: Value | undefined): string | undefined {
  const literal = literalOf(value);
  return typeof literal === "string" ? literal : undefined;
}

export function numberOf(value: Value | undefined): number | undefined {
  const literal = literalOf(value);
  return typeof literal === "number" ? literal : undefined;
}

/** Whether a flag is on: false when absent, `undefined` when it cannot be told. */
export function flagOf(value: Value | undefined): boolean | undefined {
  if (!value || value.kind === "undefined") return false;
  return value.kind === "literal" ? Boolean(value.value) : undefined;
}

/** Looks through a thunk: `() => Date` gives `Date`. */
export function unthunk(value: Value): Value {
  return value.kind === "function" ? value.returns : value;
}
