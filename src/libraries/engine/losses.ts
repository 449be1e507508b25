import type { FactRule, Losses } from "../../model/schema.js";
import { TYPED_ARRAYS } from "../../model/types.js";

export const BINARY_DATA = [...TYPED_ARRAYS, "Buffer", "ArrayBuffer", "DataView"];

/** What no format can keep. */
export const NEVER_DATA: Losses = {
  function: "a function cannot be written as data",
  constructor: "a class reference cannot be written as data",
  symbol: "a symbol cannot be written as data",
  Promise: "a promise cannot be written as data",
  WeakMap: "a weak collection cannot be listed, so none of it is written",
  WeakSet: "a weak collection cannot be listed, so none of it is written",
  WeakRef: "a weak reference cannot be written as data",
};

/** What `JSON.stringify` loses. */
export const JSON_LOSSES: Losses = {
  ...NEVER_DATA,
  Map: "JSON writes a Map as `{}`",
  Set: "JSON writes a Set as `{}`",
  RegExp: "JSON writes a RegExp as `{}`",
  bigint: "JSON.stringify throws on a bigint",
};

/** The lock file notes this of each member that holds a class or a Date, and whose wire type is `INFERRED`. */
export const RAW: FactRule = {
  may: "shrink",
  ofSameType: true,
  change: "is no longer given a type to read it as, so its stored value comes back as plain data",
  help: "name its type again",
};
