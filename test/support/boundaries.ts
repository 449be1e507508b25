import { expect } from "vitest";
import type { Config } from "../../src/index.js";
import { parseFixture } from "./fixtures.js";
import { Scratch, TSCONFIG } from "./project.js";

const CLASSES = `export class Order { at = new Date(); total() { return 1; } }
export class Ledger { sum = 0n; }
export class Tagged { tags = new Set<string>(); }
export class Task { run = () => 1; }
export class Note { text = ""; }
`;

/** Files that all see the classes above. A line that must be reported ends in `// !`. */
export function boundaryFixture(sources: Record<string, string>) {
  const prelude = 'import { Ledger, Note, Order, Tagged, Task } from "./classes";\n';
  const files = Object.entries(sources).map(([name, text]): [string, string] => [
    `${name}.ts`,
    `${prelude}${text.replace(/\/\/ !$/gm, "// expect: no-lossy-boundary")}\n`,
  ]);
  return parseFixture("boundaries", { "classes.ts": CLASSES, ...Object.fromEntries(files) });
}

export function layOut(sources: Record<string, string>) {
  const { files, expected } = boundaryFixture(sources);
  return { project: new Scratch({ "package.json": {}, "tsconfig.json": TSCONFIG, ...files }), expected };
}

export async function expectMarked(sources: Record<string, string>, config?: Config) {
  const { project, expected } = layOut(sources);
  expect((await project.findings([], config)).sort()).toEqual(expected.sort());
}
