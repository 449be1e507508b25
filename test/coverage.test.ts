import { expect, test } from "vitest";
import { lintWorkspace } from "../src/pipeline/lint.js";
import { openWorkspace } from "../src/pipeline/workspace.js";
import type { Report } from "../src/index.js";
import { FAULTY, Scratch, TSCONFIG } from "./support/project.js";

const IMPORTS = `import { Expose } from "class-transformer";
import { PartialType } from "@nestjs/mapped-types";
import { Schema, type } from "@colyseus/schema";
import { JsonProp } from "@peculiar/json-schema";
import { EventEmitter } from "node:events";
import { Odd, Foreign } from "elsewhere";
import { Missing } from "./missing";
`;
const WRITER = "toJSON() { return { a: this.a }; }";
const READER = "fromJSON(data: { a: number }) { this.a = data.a; }";

/** Classes judged fully, in part and not at all; members judged and unjudged; the causes. */
test.for<[string, string, number[], number[], string[]]>([
  ["no doubt", "class A { @Expose() a = 0; b = 0; run = () => 0 }", [1, 0, 0], [2, 0], []],
  ["one member", "class A { @Expose() a = 0; @Odd() b = 0 }", [0, 1, 0], [1, 1], ["unknown decorator"]],
  [
    "a mapped type's copies",
    "class A { @Expose() a = 0; @Odd() b = 0 } class B extends PartialType(A) { c = 0 }",
    [1, 1, 0],
    [2, 1],
    ["unknown decorator"],
  ],
  [
    "a mixin's copies",
    `const Mix = (Base: any) => class extends Base { @Expose() a = 0 };
     class Root {} class A extends Mix(Root) {} class B extends Mix(Root) {}`,
    [3, 0, 0],
    [1, 0],
    [],
  ],
  ["an unresolved base", "class A extends Missing { @Expose() a = 0 }", [0, 1, 0], [1, 0], ["unknown base"]],
  ["a mapped unknown", "class A extends PartialType(Missing) { @Expose() a = 0 }", [0, 1, 0], [1, 0], ["unknown base"]],
  ["a package's base", `class A extends Foreign { a = 0; ${WRITER} ${READER} }`, [0, 1, 0], [1, 0], ["unknown base"]],
  ["a library's base", 'class A extends Schema { @type("number") a = 0 }', [1, 0, 0], [1, 0], []],
  [
    "standard bases",
    "class A extends Error { @JsonProp() a = 0 } class B extends EventEmitter { @Expose() b = 0 }",
    [2, 0, 0],
    [2, 0],
    [],
  ],
  ["a plain class's base", "class A extends Missing { a = 0 }", [0, 0, 0], [0, 0], []],
  ["no reader", `class A { a = 0; b = 0; ${WRITER} }`, [0, 0, 1], [0, 2], ["no reader"]],
  [
    "no reader beside a pair",
    `class A { a = 0; ${WRITER} ${READER} encode() { return [this.a]; } }`,
    [0, 1, 0],
    [1, 0],
    ["no reader"],
  ],
  [
    "no reader below an abstract base",
    `abstract class A { a = 0; ${WRITER} } class B extends A { b = 0 }`,
    [0, 0, 2],
    [0, 2],
    ["no reader"],
  ],
  [
    "an incomplete schema",
    "/** @serializable */ class A { @Odd() a = 0; b = 0 }",
    [0, 0, 1],
    [0, 2],
    ["unknown schema", "unknown decorator"],
  ],
])("coverage: %s", async ([, source, [full, partial, none], [judged, unjudged], causes]) => {
  const { root } = new Scratch({
    "a.ts": IMPORTS + source,
    "tsconfig.json": { compilerOptions: TSCONFIG.compilerOptions },
  });
  const { report, doubts } = await lintWorkspace(await openWorkspace({ cwd: root, paths: [] }), {
    usesBaseline: false,
  });
  expect(doubts.map(({ cause }) => cause)).toEqual(causes);
  expect(report.summary.coverage).toEqual({ classes: { full, partial, none }, members: { judged, unjudged } });
});

test("the summary, --verbose and --statistics say what was checked, also when replayed", () => {
  const project = new Scratch({ "a.ts": `${FAULTY}class A { a = 0; ${WRITER} }` });
  const tables = `
errors  warnings  rule
     1         0  fixed-width-fields

places  cause of doubt
     1  no reader
`;
  const readable = project.run(["--statistics", "--verbose"]);
  expect(readable.stdout).toContain(
    `Judged 1 class fully, 0 in part and 1 not at all (1 of 2 members); --verbose says why.\n${tables}`,
  );
  expect(readable.stderr).toBe("not judged: a.ts:5:7: `A` has no reader to compare `A.toJSON` with\n");
  const args = ["--statistics", "--format", "json", "--cache-location", "cache"];
  const first = project.run(args);
  expect((JSON.parse(first.stdout) as Report).summary.errors).toBe(1);
  expect(first.stderr).toBe(tables);
  expect(project.run(args)).toEqual(first);
});
