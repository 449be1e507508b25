import { expect, test } from "vitest";
import { lint } from "../src/index.js";
import { expectMarked, layOut } from "./support/boundaries.js";
import { Scratch } from "./support/project.js";

test("a package's class comes back from JSON without its methods", async () => {
  await expectMarked({
    main: `import type Big from "big.js";
      import type { Id } from "ids";
      interface Line { price: Big; id: Id }
      export const sum = (text: string) => (JSON.parse(text) as Line).price.plus(1); // !
      export const key = (text: string) => (JSON.parse(text) as Line).id.toUpperCase();
      export const copy = (line: Line) => structuredClone(line).price.plus(1);`,
  });
});

test("a default export is followed under its file's name", async () => {
  await expectMarked({
    load: `export default function loadAny<T>(text: string): T { return JSON.parse(text); }`,
    barrel: `export { default as load } from "./load";`,
    direct: `import load from "./load";
      load<Order>("").total(); // !`,
    indirect: `import { load } from "./barrel";
      load<Order>("").total(); // !`,
  });
});

test("the number of arguments picks the overload that types a result", async () => {
  await expectMarked({
    main: `type Class<T> = new () => T;
      function make<T>(type: Class<T>): T;
      function make<T>(owner: Ledger, type: Class<T>): T;
      function make<T>(first: Ledger | Class<T>, second?: Class<T>): T { return undefined as never; }
      JSON.stringify(make(new Ledger(), Order));
      JSON.stringify(make(new Ledger(), Tagged)); // !`,
  });
});

test("a part that a constructor puts into an optional field is a warning", async () => {
  const revival = (mark: string) => `export class Run {
      private started${mark}: Date;
      constructor(saved: { started${mark}: Date }) { this.started = saved.started; }
      year() { return this.started!.getFullYear(); }
    }
    export const revive = (text: string) => new Run(JSON.parse(text));`;
  const { project } = layOut({ optional: revival("?"), required: revival("") });
  const { diagnostics } = await lint({ cwd: project.root, paths: [] });
  expect(diagnostics.map(({ file, severity }) => `${file} ${severity}`)).toEqual([
    "optional.ts warning",
    "required.ts error",
  ]);
});

test("a branch for one tag counts only where the parameter's type says that the value may have it", async () => {
  const presenter = (type: string, mark: string) => `function present(data: ${type}) {
      switch (data.kind) { case "order": return (data.order as Order).total(); }
      if (data.kind === "draft") return (data.order as Order).total();
    }
    present(JSON.parse("")); ${mark}`;
  await expectMarked({
    open: presenter("Record<string, any>", ""),
    untyped: presenter("any", ""),
    typed: presenter("{ kind: string; order: Order }", "// !"),
  });
});

test("a partial value may lack what would fail", async () => {
  await expectMarked({
    main: `export const some = (fields: Partial<Tagged>) => JSON.stringify({ ...fields });
      export const all = (fields: Readonly<Tagged>) => JSON.stringify({ ...fields }); // !`,
  });
});

const LOAD = "export const load = <T>(text: string): T => JSON.parse(text);";
const ORDER = "export class Order { total() { return 1; } }";
const using = (from: string) => `import { load } from "${from}";\n${ORDER}\nload<Order>("").total();`;

test.for<[string, Record<string, string | object>]>([
  ["a relative import", { "app/main.ts": using("../other/index"), "other/index.ts": LOAD }],
  ["a package's name", { "app/main.ts": using("@shop/other"), "other/index.ts": LOAD }],
  [
    "an alias",
    {
      "tsconfig.json": { compilerOptions: { paths: { "~tools": ["./other/index.ts"] } } },
      "app/main.ts": using("~tools"),
      "other/index.ts": LOAD,
    },
  ],
  [
    "a base URL",
    {
      "tsconfig.json": { compilerOptions: { baseUrl: "." } },
      "app/main.ts": using("other/index"),
      "other/index.ts": LOAD,
    },
  ],
  [
    "an interface that it implements",
    {
      "app/main.ts": `export interface Store { load<T>(): T }\n${ORDER}\nexport const sum = (store: Store) => store.load<Order>().total();`,
      "other/index.ts": `import type { Store } from "../app/main";
        export class Disk implements Store { load<T>(): T { return JSON.parse(""); } }`,
    },
  ],
  [
    "a queue",
    {
      "app/main.ts": `import type { Queue } from "bullmq";\n${ORDER}\nexport const send = (queue: Queue) => queue.add("a", new Order());`,
      "other/index.ts": `import type { Job } from "bullmq";
        import type { Order } from "../app/main";
        export const work = (job: Job<Order>) => job.data.total();`,
    },
  ],
])("one package that is linted alone meets another through %s", async ([, files]) => {
  const project = new Scratch({
    "package.json": { workspaces: ["app", "other"] },
    "app/package.json": { name: "@shop/app" },
    "other/package.json": { name: "@shop/other", main: "index.ts" },
    ...files,
  });
  expect(await project.findings(["app"])).toEqual(["app/main.ts:3 no-lossy-boundary"]);
});
