import path from "node:path";
import { describe, expect, test } from "vitest";
import { lint } from "../src/index.js";
import { loadModel } from "../src/pipeline/model.js";
import { openWorkspace } from "../src/pipeline/workspace.js";
import { Scratch, TSCONFIG } from "./support/project.js";

const TRANSFORMER = `import { Expose, plainToInstance } from "class-transformer";`;

function projectOf(files: Record<string, string>) {
  return new Scratch({ "tsconfig.json": TSCONFIG, "package.json": {}, ...files });
}

async function gradesOf(files: Record<string, string>) {
  const { diagnostics } = await lint({ cwd: projectOf(files).root, paths: [] });
  return diagnostics.map(({ severity, file, rule }) => `${severity} ${file} ${rule}`);
}

const ERROR = "error loan.ts no-wire-type-mismatch";
const WARNING = "warning loan.ts no-wire-type-mismatch";

describe("a class that imports no library is read through", () => {
  const HELPERS = `${TRANSFORMER}
    export function parse<T>(cls: new () => T, text: string): T { return plainToInstance(cls, JSON.parse(text) as object); }
    export const load = <T>(cls: new () => T, text: string): T => parse(cls, text);
    export function make<T>(cls: new () => T, _text: string): T { return new cls(); }
    export class Entry {
      static from<T>(this: new () => T, text: string): T { return plainToInstance(this, JSON.parse(text) as object); }
    }
    export class Cabinet<T> {
      constructor(private readonly cls: new () => T) {}
      open(text: string): T { return plainToInstance(this.cls, JSON.parse(text) as object); }
    }`;

  test.each([
    ["a generic function", "parse(Loan, text)", [ERROR]],
    ["a helper that calls another", "load(Loan, text)", [ERROR]],
    ["a renamed import", "decode(Loan, text)", [ERROR]],
    ["a static factory that uses `this`", "Loan.from(text)", [ERROR]],
    ["a service that is handed the class", "new Cabinet(Loan).open(text)", [ERROR]],
    ["nothing, when the factory is called on its sibling", "Fine.from(text)", []],
    ["nothing, when the helper calls no library", "make(Loan, text)", []],
  ])("%s", async (_, read, expected) => {
    const grades = await gradesOf({
      "helpers.ts": HELPERS,
      "loan.ts": `import { Entry } from "./helpers";
        export class Loan extends Entry { dueAt!: Date; }
        export class Fine extends Entry { dueAt!: string; }`,
      "main.ts": `import { Cabinet, load, make, parse, parse as decode } from "./helpers";
        import { Fine, Loan } from "./loan";
        export const due = (text: string) => ${read}.dueAt.getTime();`,
    });
    expect(grades).toEqual(expected);
  });
});

describe("a Date without @Type is graded by what the read is given", () => {
  const ROW = "await rows.findOneByOrFail({})";

  test.each([
    ["an ORM row", `plainToInstance(Loan, ${ROW}).dueAt.getTime()`, []],
    ["a copy of a row", `plainToInstance(Loan, { ...(${ROW}) }).dueAt.getTime()`, []],
    ["JSON, used as a Date", "plainToInstance(Loan, JSON.parse(text) as object).dueAt.getTime()", [ERROR]],
    ["JSON, only passed on", "console.log(plainToInstance(Loan, JSON.parse(text) as object))", [WARNING]],
    ["a row with text over it", `plainToInstance(Loan, { ...(${ROW}), dueAt: text }).dueAt.getTime()`, [ERROR]],
    ["a source of unknown type", "plainToInstance(Loan, other).dueAt.getTime()", [WARNING]],
  ])("%s", async (_, statement, expected) => {
    const grades = await gradesOf({
      "loan.ts": `${TRANSFORMER}\nexport class Loan { @Expose() dueAt!: Date; }`,
      "main.ts": `${TRANSFORMER}
        import { Column, Entity, Repository } from "typeorm";
        import { Loan } from "./loan";
        @Entity() class LoanRow { @Column() dueAt!: Date; }
        export async function run(rows: Repository<LoanRow>, text: string, other: any) { ${statement}; }`,
    });
    expect(grades).toEqual(expected);
  });
});

test("only the files that reach a library, or that those lead to, are extracted", async () => {
  const project = projectOf({
    "loan.ts": `${TRANSFORMER}
      import { Entry } from "./entry";
      import { Book } from "./book";
      export class Loan extends Entry { @Expose() book!: Book; }`,
    "entry.ts": "export class Entry { id = 0; }",
    "book.ts": `export class Book { title = ""; }`,
    "renewal.ts": `import { Loan } from "./loan";\nexport class Renewal extends Loan { count = 0; }`,
    "clock.ts": "export class Clock { now = new Date(); }",
    "alarm.ts": `import { Clock } from "./clock";\nexport class Alarm extends Clock { rings = true; }`,
    "row.ts": `import { Column, Entity } from "typeorm";\n@Entity() export class Row { @Column() id = 0; }`,
  });
  const model = await loadModel(await openWorkspace({ cwd: project.root, paths: [] }));
  const extracted = [...model.files.keys()].map((file) => path.basename(file));
  expect(extracted).toEqual(["book.ts", "entry.ts", "loan.ts", "renewal.ts"]);
});
