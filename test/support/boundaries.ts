import { parseFixture } from "./fixtures.js";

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
