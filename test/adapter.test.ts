import { expect, test } from "vitest";
import { Api, defineAdapter, JSON_LOSSES } from "../src/libraries/engine/index.js";
import { lintWorkspace } from "../src/pipeline/lint.js";
import { openWorkspace } from "../src/pipeline/workspace.js";
import { Scratch, TSCONFIG } from "./support/project.js";

const advice = (consequence: string) => ({ consequence, help: "mend it" });

/** A made-up library, stated with no hook. */
const wire = defineAdapter({
  name: "wire",
  api: new Api({ wire: ["Wire", "Text"] }),
  decorators: { members: ["Wire"] },
  args: { name: 0, type: 1, list: 2, optional: 3 },
  scalars: { table: { Text: "string" }, otherwise: (name, holds) => `${name} takes a ${holds}` },
  list: { name: "list" },
  wording: {
    bare: { lacks: "@Wire", ...advice("it is bare") },
    collision: "they collide",
    unset: advice("it is unset"),
    accessor: advice("it is an accessor"),
    schemaless: (name) => advice(`${name} is schemaless`),
    listUnderOne: (name) => advice(`the list is one ${name}`),
    staysPlain: (name, holds) => advice(`a ${holds} of ${name} stays plain`),
  },
  format: { layout: "keyed", loses: JSON_LOSSES },
});

const MEMBERS: [code: string, consequence?: string][] = [
  ['@Wire("a", Text) text = "";'],
  ['@Wire("b", Item, true) items: Item[] = [];'],
  ['@Wire("c", Item, false, true) item?: Item;'],
  ['@Unknown() @Wire("d", Text) doubtful = 0;'],
  ['bare = "";', "it is bare"],
  ['@Wire("a", Text) again = "";', "they collide"],
  ['@Wire("e", Text) count = 0;', "Text takes a string"],
  ['@Wire("f", Text) note?: string;', "it is unset"],
  ['@Wire("g", Text) get title(): string { return ""; }', "it is an accessor"],
  ['@Wire("h", Plain) plain = new Plain();', "Plain is schemaless"],
  ['@Wire("i", Item) single: Item[] = [];', "the list is one Item"],
  ['@Wire("j") untyped: Item[] = [];', "a list of Item stays plain"],
];

test("an adapter that states only facts finds each standard fault, in its own words", async () => {
  const head = `import { Text, Wire } from "wire";
import { Unknown } from "elsewhere";
export class Plain { size = 0; }
export class Item { @Wire("id", Text) id = ""; }
export class Order {`.split("\n");
  const project = new Scratch({
    "package.json": { dependencies: { wire: "1.0.0" } },
    "tsconfig.json": TSCONFIG,
    "main.ts": [...head, ...MEMBERS.map(([code]) => code), "}"].join("\n"),
  });
  const workspace = await openWorkspace({ cwd: project.root, paths: [] });
  const { report } = await lintWorkspace({ ...workspace, libraries: [wire] }, { usesBaseline: false });
  expect(report.diagnostics.map(({ line, message }) => [line, message])).toEqual(
    MEMBERS.flatMap(([, consequence], at) =>
      consequence ? [[head.length + at + 1, expect.stringContaining(consequence) as unknown]] : [],
    ),
  );
});
