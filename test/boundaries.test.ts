import { expect, test } from "vitest";
import { lint } from "../src/index.js";
import { inspectModel } from "../src/pipeline/inspect.js";
import { lintWorkspace } from "../src/pipeline/lint.js";
import { loadModel } from "../src/pipeline/model.js";
import { openWorkspace, saveWorkspace } from "../src/pipeline/workspace.js";
import { expectMarked, layOut } from "./support/boundaries.js";

const CACHE = `declare const redis: { get(key: string): Promise<string>; set(key: string, text: string): Promise<void> };
export class Cache {
  async get<T>(key: string): Promise<T | undefined> { return JSON.parse(await redis.get(key)); }
  async set<T>(key: string, value: T) { await redis.set(key, JSON.stringify(value)); }
}
export const cache = new Cache();`;
const READER = `import { cache } from "./cache";
export const total = async () => (await cache.get<Order>("a"))?.total(); // !`;

test("follows a value through the project's helpers", async () => {
  await expectMarked({
    cache: CACHE,
    reader: READER,
    service: `import { Cache } from "./cache";
      export class Service {
        constructor(private readonly store: Cache) {}
        async wrong() {
          await this.store.set("a", new Ledger()); // !
          const order = await this.store.get<Order>("a"); // !
          return order!.at.getTime();
        }
        async right() {
          await this.store.set("a", new Order());
          const order = await this.store.get<Order>("a");
          return Object.assign(new Order(), order).total() + new Date(order!.at).getTime();
        }
        later() { return this.store.get<Order>("a").then((order) => order?.total()); } // !
      }`,
    barrel: 'export * from "./cache"; export { write } from "./text";',
    text: `export function write(value: unknown) { return JSON.stringify({ value }); }
      export default function read<T>(text: string) { return JSON.parse(text) as T; }`,
    throughBarrel: `import { cache, write } from "./barrel";
      cache.set("a", new Tagged()); // !
      write(new Tagged()); // !`,
    renamed: `import { write as encode } from "./text";
      encode(new Tagged()); // !`,
    namespace: `import * as text from "./text";
      text.write(new Tagged()); // !`,
    byDefault: `import read from "./text";
      read<Order>("").total(); // !`,
    namesake: `import { Cache } from "./cache";
      const memory = { get<T>(key: string) { return new Order() as T; } };
      memory.get<Order>("a").total();`,
    session: `export class Session {
        get order(): Order { return JSON.parse(localStorage.order); } // !
        get spare(): Order { return JSON.parse(localStorage.spare); }
      }`,
    page: `import { Session } from "./session";
      export const show = (session: Session) => [session.order.total(), session.spare.at];`,
  });
});

test("a function does not come back from JSON, but one from defaults remains", async () => {
  await expectMarked({
    main: `class Settings { size = 1; onDone = () => 1; }
      interface Options { onDone: () => number }
      declare const defaults: Options;
      (JSON.parse("") as Settings).onDone(); // !
      (JSON.parse("") as Options).onDone(); // !
      (JSON.parse("") as Options).onDone?.();
      ({ ...new Settings(), ...JSON.parse("") } as Settings).onDone();
      ({ ...defaults, ...JSON.parse("") } as Options).onDone();
      Object.assign(new Settings(), JSON.parse("")).onDone();`,
  });
});

test("a type argument decides what a generic class holds", async () => {
  await expectMarked({
    main: `class Page<T> { items: T[] = []; }
      JSON.stringify(new Page<Ledger>()); // !
      JSON.stringify(new Page<Note>());
      JSON.stringify({ a: new Page<Ledger>(), b: new Page<Note>() }); // !`,
  });
});

test("a getter that toJSON writes can be read, but not assigned back", async () => {
  await expectMarked({
    main: `class Cart { get sum() { return 1; } get tax() { return 1; } toJSON() { return { sum: this.sum }; } }
      const text = JSON.stringify(new Cart());
      (JSON.parse(text) as Cart).sum;
      (JSON.parse(text) as Cart).tax; // !
      structuredClone(new Cart()).sum; // !
      Object.assign(new Cart(), JSON.parse(text)); // !
      const { sum, ...rest } = JSON.parse(text);
      Object.assign(new Cart(), rest);
      const data = JSON.parse(text);
      delete data.sum;
      Object.assign(new Cart(), data);`,
  });
});

test("Array.from gives a list, whatever it is given", async () => {
  await expectMarked({
    main: `JSON.stringify(Array.from(new Set(["a"])).sort());
      JSON.stringify(Array.from([new Ledger()], () => new Note()));
      JSON.stringify(Array.from([new Ledger()])); // !`,
  });
});

test("stops after three helpers, and reads neither tests nor assertions", async () => {
  await expectMarked({
    chain: `const one = (value: unknown) => JSON.stringify(value);
      const two = (value: unknown) => one(value);
      const three = (value: unknown) => two(value);
      const four = (value: unknown) => three(value);
      three(new Ledger()); // !
      four(new Ledger());`,
    "order.test": "JSON.stringify(new Ledger());",
    order_test: "JSON.stringify(new Ledger());",
    latest: "JSON.stringify(new Ledger()); // !",
    checked: 'import assert from "node:assert"; assert.throws(() => JSON.stringify(new Ledger()));',
  });
});

test("`boundaries` names calls that are out of sight", async () => {
  const store = (mark: string) => ({
    store: `import { Store, publish } from "some-store";
      export async function use(shelf: Store) {
        shelf.save("a", new Tagged()); ${mark}
        shelf.save("a", new Order());
        (await shelf.load<Order>("a")).total(); ${mark}
        (await shelf.load<Order>("a")).at;
        publish(new Task()); ${mark}
        publish(new Tagged());
      }`,
  });
  await expectMarked(store(""));
  await expectMarked(store("// !"), {
    boundaries: [
      { format: "json", read: "Store.load", write: "Store.save" },
      { format: "clone", write: "publish", argument: 0 },
    ],
  });
});

test.for([
  ["express", 'import e from "express"; e().set("json replacer", String).get("/", (_, r) => r.json(new Ledger()));'],
  ["fastify", 'import f from "fastify"; f().setReplySerializer(String); f().get("/", () => new Ledger());'],
  ["superjson", 'import "superjson"; export const getStaticProps = () => ({ props: { at: new Date() } });'],
])("a conversion for the whole project is respected: %s", async ([, main]) => {
  await expectMarked({ main });
});

test("text for a log and private members are warnings, unless writing throws", async () => {
  const { project } = layOut({
    main: `console.log(\`got \${JSON.stringify(new Tagged())}\`);
      export const fail = () => { throw new Error(JSON.stringify(new Tagged())); };
      console.log(JSON.stringify(new Ledger()));
      class Memo { private seen = new Set<string>(); }
      JSON.stringify(new Memo());
      class Counter { private count = 0n; }
      JSON.stringify(new Counter());
      class Hidden { #count = 0n; }
      JSON.stringify(new Hidden());
      const trace = (value: unknown) => console.log(JSON.stringify(value));
      trace(new Tagged());
      JSON.stringify(new Tagged());`,
  });
  const { diagnostics } = await lint({ cwd: project.root, paths: [] });
  expect(diagnostics.map(({ line, severity }) => `${line} ${severity}`).join(", ")).toBe(
    "2 warning, 3 warning, 4 error, 6 warning, 8 error, 12 warning, 13 error",
  );
  expect(diagnostics.at(-1)).toMatchObject({
    message: "`Tagged.tags` is a Set, and JSON.stringify gets {} without its items",
    related: [{ file: "classes.ts", line: 3 }],
  });
});

test("a class that crosses is counted and inspected, but locked only through `lock.include`", async () => {
  const { project } = layOut({ main: "JSON.stringify(new Order()); structuredClone(new Note());" });
  expect((await lint({ cwd: project.root, paths: [] })).summary).toMatchObject({ classes: 2, errors: 0 });
  const workspace = await openWorkspace({ cwd: project.root, paths: [] });
  const inspected = inspectModel(workspace, await loadModel(workspace));
  expect(inspected.map(({ name, styles }) => `${name}.${styles[0].members[0].name}`).sort()).toEqual([
    "Note.text",
    "Order.at",
  ]);
  expect((await project.lock()).text).not.toMatch(/Order|Note/);
  const { text } = await project.write({ ".serlintrc.json": { lock: { include: ["Order"] } } }).lock();
  expect([text.includes("Order"), text.includes("Note")]).toEqual([true, false]);
  project.write({ "classes.ts": project.read("classes.ts").replace("at = new Date()", "at = true") });
  expect(await project.findings()).toEqual(["classes.ts:1 no-breaking-change"]);
});

test("a comment suppresses a finding, also in a file that only calls a helper", async () => {
  const { project } = layOut({
    cache: CACHE,
    main: `import { cache } from "./cache";
      // serlint-disable-next-line no-lossy-boundary -- the tags are rebuilt
      cache.set("a", new Tagged());
      cache.set("a", new Note()); // serlint-disable-line no-lossy-boundary`,
  });
  expect(await project.findings()).toEqual(["main.ts:5 unused-suppression"]);
});

test("a file gets the same findings alone", async () => {
  const { project, expected } = layOut({ cache: CACHE, reader: READER });
  expect(await project.findings(["reader.ts"])).toEqual(expected);
  expect(await project.findings(["cache.ts", "classes.ts"])).toEqual([]);
});

test("a cached run follows edits to a helper, to a class and to a function that is given the value", async () => {
  const { project } = layOut({
    cache: CACHE,
    show: "export function show(order: Order) { return order.total(); }",
    main: `import { cache } from "./cache"; import { show } from "./show";
      cache.get<Order>("a").then((order) => show(order!));
      cache.set("a", new Tagged());`,
  });
  const linesAfter = async (file: string, old: string, replacement: string) => {
    project.write({ [file]: project.read(file).replace(old, replacement) });
    const workspace = await openWorkspace({ cwd: project.root, paths: [], cacheFolder: "cached" });
    const { report } = await lintWorkspace(workspace, { usesBaseline: true });
    saveWorkspace(workspace);
    expect(report.diagnostics).toEqual((await lint({ cwd: project.root, paths: [] })).diagnostics);
    return report.diagnostics.map(({ line }) => line);
  };
  expect(await linesAfter("cache.ts", "", "")).toEqual([3, 4]);
  expect(await linesAfter("cache.ts", "get(key));", "get(key), revive);")).toEqual([4]);
  expect(await linesAfter("cache.ts", ", revive", "")).toEqual([3, 4]);
  expect(await linesAfter("show.ts", "export", "\nexport")).toEqual([3, 4]);
  expect(await linesAfter("show.ts", "total()", "at")).toEqual([4]);
  expect(await linesAfter("cache.ts", "JSON.stringify", "String")).toEqual([]);
  expect(await linesAfter("cache.ts", "String(", "JSON.stringify(")).toEqual([4]);
  expect(await linesAfter("classes.ts", "new Set<string>()", '[""]')).toEqual([]);
});

test("sees what leaves through records, copies, subclasses and a flattening helper", async () => {
  await expectMarked({
    shapes: `declare const byId: Record<string, Ledger>;
      declare const indexed: { [id: string]: Ledger };
      export const all = () => JSON.stringify(byId); // !
      export const listed = () => JSON.stringify(Object.values(indexed)); // !
      export function each() {
        for (const [id, ledger] of Object.entries(byId)) {
          JSON.stringify(id);
          JSON.stringify(ledger); // !
        }
      }
      export const copied = (ledger: Ledger) => JSON.stringify(Object.assign({}, ledger)); // !
      export function cached(hit: string) {
        let ledger: Ledger = JSON.parse(hit);
        if (!hit) ledger = new Ledger();
        return JSON.stringify(ledger); // !
      }`,
    heirs: `export class Form {
        text() { return JSON.stringify(this); } // !
      }
      export class Poll extends Form { votes = 1n; }
      export class Survey extends Form { votes = 1n; override text() { return ""; } }`,
    stable: `import { instanceToPlain } from "class-transformer";
      import stringify from "fast-json-stable-stringify";
      const write = (value: unknown) => stringify(instanceToPlain(value));
      export const wrong = () => write({ count: 1n }); // !
      export const right = () => write({ tags: new Set(["a"]) });`,
    wrapped: `declare function run(): void;
      async function retry<T>(work: () => Promise<T>): Promise<T> { run(); return work(); }
      export const total = async (text: string) => (await retry(async () => JSON.parse(text) as Order)).total(); // !`,
  });
});

test("takes only an interceptor that may convert a result for one that does", async () => {
  const application = (mapping: string, mark: string) => ({
    interceptor: `import { map } from "rxjs";
      export class Wrap { intercept(_: unknown, next: any) { return next.handle().pipe(map((data) => ${mapping})); } }`,
    controller: `import { Controller, Get, UseInterceptors } from "@nestjs/common";
      import { Wrap } from "./interceptor";
      @Controller() @UseInterceptors(Wrap)
      export class Tags { @Get() list() { return { tags: new Set<string>() }; } } ${mark}`,
  });
  await expectMarked(application("({ data })", "// !"));
  await expectMarked(application("serialize(data)", ""));
});
