import type { Span } from "./source.js";
import type { TypeShape } from "./types.js";

/** What the value that a library is handed is known to hold. */
export type Source =
  /** Parsed JSON, such as a request's body: it has no Dates and no instances. */
  | { kind: "json" }
  /** A query string or path, which holds only text. */
  | { kind: "text" }
  /** A GraphQL argument: scalars have the schema's types, Dates included, and the rest is plain objects. */
  | { kind: "graphql" }
  /** A database's row, which holds real Dates. */
  | { kind: "row" }
  /** A copy without classes, in which Dates remain. */
  | { kind: "flattened"; original: Source }
  | { kind: "typed"; type: TypeShape }
  /** An object literal. A later part outranks an earlier one, and a part without a key is a spread.
   * With `isType` it is only known to have that shape. */
  | { kind: "literal"; parts: { key?: string; source: Source; isOptional?: boolean }[]; isType?: boolean }
  | { kind: "list"; item: Source }
  | { kind: "either"; options: Source[] }
  | { kind: "unknown" };

export const UNKNOWN_SOURCE: Source = { kind: "unknown" };

/** One thing that the project's code does with a value that it has read. */
export interface ResultUse {
  /** The members that lead from the value to what is used. A list and its items have the same path. */
  path: string[];
  /** `call` runs the method that ends the path, `assign` sets that member, and `test` is an `instanceof` or `typeof`. */
  kind: "call" | "assign" | "test";
  span: Span;
}

/** Where the data of a call comes from, and where its result goes. */
export interface Flow {
  source: Source;
  uses: ResultUse[];
  /** The result is returned or stored, so that code which is not followed may use it too. */
  escapes?: boolean;
}
