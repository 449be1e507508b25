import fc from "fast-check";
import { test } from "vitest";
import { expectAgreement, PROPERTY_TIMEOUT } from "../support/oracle.js";

/** A member's type and value, a use that needs it to be what it was, and a way to get that back from plain data. */
interface Kind {
  type: string;
  value: string;
  use: (part: string) => string;
  revive?: (part: string) => string;
}

const equals = (part: string, value: string) => `same(${part}, ${value});`;
const plain = (type: string, value: string): Kind => ({ type, value, use: (part) => equals(part, value) });
const date = (use: Kind["use"]): Kind => ({
  type: "Date",
  value: "new Date(5)",
  use,
  revive: (part) => `new Date(${part})`,
});
const SIMPLE = [plain("number", "7"), plain("string", '"a"'), plain("boolean", "true"), plain("number[]", "[1, 2]")];
const DATES = [
  date((part) => equals(`${part}.getTime()`, "5")),
  date((part) => equals(`+${part}`, "5")),
  date((part) => equals(`new Date(${part}).getTime()`, "5")),
];
const INNER: Kind[] = ["total()", "double", "count * 2"].map((use) => ({
  type: "Inner",
  value: "new Inner()",
  use: (part) => equals(`${part}.${use}`, "6"),
  revive: (part) => `Object.assign(new Inner(), ${part})`,
}));
const URL_KIND: Kind = { type: "URL", value: 'new URL("a:b")', use: (part) => equals(`${part}.protocol`, '"a:"') };
/** JSON empties or refuses these, whatever is done with the copy. */
const RICH: Kind[] = [
  plain("bigint", "5n"),
  { type: "Map<string, number>", value: 'new Map([["a", 1]])', use: (part) => equals(`${part}.get("a")`, "1") },
  { type: "Set<number>", value: "new Set([1])", use: (part) => equals(`${part}.size`, "1") },
  { type: "RegExp", value: "/a/", use: (part) => equals(`${part}.source`, '"a"') },
  { type: "Error", value: 'new Error("a")', use: (part) => equals(`${part}.message`, '"a"') },
];
/** A clone refuses these. */
const UNCLONABLE: Kind[] = [
  { type: "() => number", value: "() => 1", use: () => "" },
  { type: "symbol", value: 'Symbol("a")', use: () => "" },
  { type: "WeakMap<object, number>", value: "new WeakMap<object, number>()", use: () => "" },
];
const CALLBACK: Kind = { type: "() => number", value: "() => 1", use: (part) => equals(`${part}()`, "1") };

const WRAPPERS: ((kind: Kind) => Kind)[] = [
  ({ type, value, use }) => ({ type: `(${type})[]`, value: `[${value}]`, use: (part) => use(`${part}[0]`) }),
  ({ type, value, use }) => ({
    type: `Array<${type}>`,
    value: `[${value}]`,
    use: (part) => `for (const item of ${part}) { ${use("item")} }`,
  }),
  ({ type, value, use }) => ({ type: `{ k: ${type} }`, value: `{ k: ${value} }`, use: (part) => use(`${part}.k`) }),
  ({ type, value, use }) => ({ type: `(${type}) | null`, value, use: (part) => use(`${part}!`) }),
  ({ type, value, use }) => ({ type: `Box<${type}>`, value: `new Box(${value})`, use: (part) => use(`${part}.k`) }),
  ({ type, value, use }) => ({ type: `Slot<${type}>`, value: `{ k: ${value} }`, use: (part) => use(`${part}.k`) }),
  ({ type, value, use }) => ({ type: `[${type}]`, value: `[${value}]`, use: (part) => use(`${part}[0]`) }),
  ({ type, value, use }) => ({
    type: `Record<string, ${type}>`,
    value: `{ k: ${value} }`,
    use: (part) => use(`${part}["k"]`),
  }),
];

const kinds = fc.oneof(
  { weight: 8, arbitrary: fc.constantFrom(...SIMPLE) },
  { weight: 5, arbitrary: fc.constantFrom(...DATES, ...INNER) },
  { weight: 3, arbitrary: fc.constantFrom(...RICH, ...UNCLONABLE, CALLBACK, URL_KIND) },
);
const members = fc.record({
  kind: kinds,
  wrapper: fc.option(fc.constantFrom(...WRAPPERS), { freq: 2, nil: undefined }),
  place: fc.constantFrom("own", "own", "inherited", "nested", "parameter"),
  isRevived: fc.boolean(),
});

const COPIES = {
  json: ["JSON.parse(JSON.stringify(value)) as Item", "parse<Item>(write(value))", "await load<Item>(write(value))"],
  clone: ["structuredClone(value)", "duplicate(value)", "await Promise.resolve(structuredClone(value))"],
};
const HELPERS = `
function write(value: unknown) { return JSON.stringify(value); }
function parse<T>(text: string): T { return JSON.parse(text); }
async function load<T>(text: string): Promise<T> { return parse<T>(text); }
function duplicate<T>(value: T): T { return structuredClone(value); }`;

const ROUTES: ((copy: string, uses: string) => string)[] = [
  (copy, uses) => `const copy = ${copy}; ${uses}`,
  (copy, uses) => `function take(copy: Item) { ${uses} }\n take(${copy});`,
  (copy, uses) => `async function give() { return ${copy}; }\n const copy = await give(); ${uses}`,
  (copy, uses) => `const copy = Object.assign(new Item(), ${copy}); ${uses}`,
  (copy, uses) => `const first = ${copy}; const copy = { ...first } as Item; ${uses}`,
  (copy, uses) => `const box = { copy: ${copy} }; const { copy } = box; ${uses}`,
];
const OWN_USES = [
  "",
  "",
  "",
  equals("copy.method()", "1"),
  equals("copy.getter", "2"),
  equals("copy.inherited()", "3"),
];

const sources = fc
  .record({
    all: fc.array(members, { minLength: 1, maxLength: 4 }),
    medium: fc.constantFrom("json", "clone"),
    spelling: fc.nat(2),
    route: fc.constantFrom(...ROUTES),
    ownUse: fc.constantFrom(...OWN_USES),
    toJson: fc.constantFrom("none", "none", "none", "own", "inherited"),
    extraKey: fc.constantFrom("", "getter: 2,"),
  })
  .map(({ all, medium, spelling, route, ownUse, toJson, extraKey }) => {
    const fields = all.map(({ kind, wrapper, place, isRevived }, index) => {
      const { type, value, use, revive } = wrapper?.(kind) ?? kind;
      const part = `copy.${place === "nested" ? "nested." : ""}m${index}`;
      const revival = isRevived && revive ? `${part} = ${revive(part)};` : "";
      // The `toJSON` leaves out what JSON cannot hold, so the code does not ask for that.
      const isLeftOut = toJson !== "none" && medium === "json" && RICH.includes(kind);
      return { place, name: `m${index}`, text: `m${index}: ${type} = ${value}`, isLeftOut, use: revival + use(part) };
    });
    const at = (place: string) => fields.filter((field) => field.place === place);
    const declare = (place: string) => at(place).map(({ text }) => `${text};`);
    const leftOut = fields.filter(({ isLeftOut }) => isLeftOut).map(({ name }) => `${name}: undefined`);
    const writer = (place: string) =>
      toJson === place || (place === "nested" && toJson !== "none")
        ? `toJSON() { return { ...this, ${extraKey} ${leftOut.join(", ")} }; }`
        : "";
    const parameters = at("parameter").map(({ text }) => `public ${text}`);
    const uses = [...fields.flatMap(({ isLeftOut, use }) => (isLeftOut ? [] : use)), ownUse].join("\n");
    return `import { deepStrictEqual as same } from "node:assert";
class Inner { count = 3; total() { return 6; } get double() { return 6; } }
class Box<T> { constructor(public k: T) {} }
interface Slot<T> { k: T }
class Nested { ${declare("nested").join(" ")} ${writer("nested")} }
class Base { ${declare("inherited").join(" ")} inherited() { return 3; } ${writer("inherited")} }
class Item extends Base {
  nested = new Nested(); ${declare("own").join(" ")}
  constructor(${parameters.join(", ")}) { super(); }
  method() { return 1; } get getter() { return 2; } ${writer("own")}
}${spelling > 0 ? HELPERS : ""}
export async function prove() {
  const value = new Item();
  ${route(COPIES[medium][spelling], uses)}
}`;
  });

// Left out: what the rule grades by intent (private, optional and logged members), unions other than with
// null, replacers and revivers, Buffers, a second file, a `toJSON` that itself loses data, and members that JSON
// empties but the code never reads.
test("agrees with JSON and structuredClone", { timeout: PROPERTY_TIMEOUT }, async () => {
  await expectAgreement(sources);
});
