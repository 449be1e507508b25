import type { Medium } from "../model/crossings.js";

/** What happens to a value on its way out. */
export interface Fate {
  /** Follows the boundary's name. */
  consequence: string;
  help: string;
  throws?: boolean;
}

export interface MediumFacts {
  /** By `runtimeKind`. "class" stands for an instance of one of the project's classes. */
  fates: Readonly<Partial<Record<string, Fate>>>;
  callsToJson?: boolean;
  /** Whether instances of standard classes, such as Date and Map, come back as such. */
  keepsBuiltins: boolean;
  /** How to get an instance back. */
  revival: string;
}

const each = (kinds: string[], fate: Fate): Record<string, Fate> =>
  Object.fromEntries(kinds.map((kind) => [kind, fate]));
const converted = (example: string): string => `convert it first (${example}), in a toJSON method or a replacer`;
const refused = (help: string): Fate => ({ consequence: "refuses it and throws", help, throws: true });

const NOT_PLAIN = ["class", "Map", "Set", "RegExp", "Error", "URL", "Promise", "function", "symbol"];

export const MEDIA: Readonly<Record<Medium, MediumFacts>> = {
  json: {
    callsToJson: true,
    keepsBuiltins: false,
    revival: "rebuild it after parsing, or give JSON.parse a reviver",
    fates: {
      bigint: { consequence: "throws a TypeError on it", help: converted("String(value)"), throws: true },
      Map: { consequence: "gets {} without its entries", help: converted("Object.fromEntries(map)") },
      Set: { consequence: "gets {} without its items", help: converted("[...set]") },
      RegExp: { consequence: "gets {} without its pattern", help: converted("pattern.source") },
      Error: { consequence: "gets it without its message", help: converted("{ message: error.message }") },
      getter: {
        consequence: "leaves it out, since only its library calls the getter",
        help: "convert the instance with its library first, or give the class a toJSON method",
      },
    },
  },
  clone: {
    keepsBuiltins: true,
    revival: "rebuild the instance from the copy, which is a plain object",
    fates: {
      ...each(["function", "constructor", "symbol", "WeakMap", "WeakSet", "WeakRef", "Promise"], {
        consequence: "throws a DataCloneError on it",
        help: "send a copy without it; a method, unlike a function in a field, is left out silently",
        throws: true,
      }),
      URL: { consequence: "throws a DataCloneError on it or, in Node 20, gets {}", help: "send its href" },
    },
  },
  document: {
    keepsBuiltins: false,
    revival: "read it through a converter",
    fates: each(NOT_PLAIN, refused("store plain data, or use withConverter")),
  },
  props: {
    keepsBuiltins: false,
    revival: "rebuild it in the component",
    fates: each(
      [...NOT_PLAIN, "Date", "Buffer", "bigint"],
      refused("return plain data, and rebuild the value in the component"),
    ),
  },
};
