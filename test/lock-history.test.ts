import { expect, test } from "vitest";
import type { Contract } from "../src/model/contract.js";
import { Scratch, TSCONFIG } from "./support/project.js";

const idsIn = (text: string) => Object.keys((JSON.parse(text) as Contract).classes);

/** Locks each version in turn but the last, and counts the breaks of that one. */
async function breaksAfter(...versions: Record<string, string>[]) {
  const project = new Scratch({ "tsconfig.json": TSCONFIG });
  for (const files of versions.slice(0, -1)) await project.write(files).lock();
  const findings = await project.write(versions.at(-1)!).findings();
  return findings.filter((finding) => finding.endsWith("no-breaking-change")).length;
}

const basket = (field: string, write: string, read: string) => ({
  "main.ts": `export class Basket {
  owner = "";
  ${field}
  toJSON() { const json: any = { owner: this.owner }; ${write} return json; }
  static fromJSON(json: any) { const basket = new Basket(); basket.owner = json.owner; ${read} return basket; }
}`,
});
const [ITEMS, WRITES] = ["items: string[] = [];", "json.items = this.items;"];
const [TAKES, DEMANDS] = ["basket.items = json.items ?? [];", "basket.items = json.items.map(String);"];
const [PLAIN, DEMANDING] = [basket(ITEMS, WRITES, TAKES), basket(ITEMS, WRITES, DEMANDS)];
const SPARSE = basket(ITEMS, `if (this.items.length > 0) ${WRITES}`, TAKES);

test.for<[string, Record<string, string>[], number]>([
  ["has always been written", [PLAIN], 0],
  ["was a conversion of a field", [basket(ITEMS, "json.items = this.items.map(String);", TAKES)], 0],
  ["was a list written in place", [basket(ITEMS, "json.items = [this.items[0], this.items[1]];", TAKES)], 0],
  ["was there before any reader", [{ "main.ts": PLAIN["main.ts"].replace(/static .*/, "") }], 0],
  ["was one arm of a choice", [basket(ITEMS, "json.items = this.owner ? this.items : undefined;", TAKES)], 1],
  [
    "was a list in one arm of a choice",
    [basket(ITEMS, "json.items = this.owner ? [this.items[0], this.items[1]] : null;", TAKES)],
    1,
  ],
  ["was written on some paths", [SPARSE], 1],
  ["was once written on some paths", [SPARSE, PLAIN], 1],
  ["came after the first lock", [basket("", "", ""), PLAIN, PLAIN], 1],
  ["came from an optional field", [basket("items?: string[] = [];", WRITES, TAKES)], 1],
  ["came from a field that may be null", [basket("items: string[] | null = null;", WRITES, TAKES)], 1],
  ["came from a field that nothing sets", [basket("items!: string[];", WRITES, TAKES)], 1],
])("a reader that comes to rely on a key that %s", async ([, history, breaks]) => {
  expect(await breaksAfter(...history, DEMANDING)).toBe(breaks);
});

test("correcting a tag that names a relative is no break, and taking one on is", async () => {
  const shape = (name: string, tag: string) => `export class ${name} extends Shape {
  size = 0;
  static getType() { return "${name.toLowerCase()}"; }
  toJSON() { return { type: "${tag}", size: this.size }; }
  static fromJSON(json: any) { const shape = new ${name}(); shape.size = json.size; return shape; }
}`;
  const shapes = (tag: string) => ({
    "main.ts": `export abstract class Shape {}\n${shape("Disc", "disc")}\n${shape("Ring", tag)}`,
  });
  expect(await breaksAfter(shapes("disc"), shapes("ring"))).toBe(0);
  expect(await breaksAfter(shapes("ring"), shapes("disc"))).toBe(1);
  expect(await breaksAfter(shapes("hoop"), shapes("ring"))).toBe(1);
});

test("a written key that the reader hands to code out of sight stays guarded", async () => {
  const imported = (version: Record<string, string>) => ({
    "main.ts": `import { remember } from "store";\n${version["main.ts"]}`,
  });
  const handsOn = imported(basket(ITEMS, WRITES, "remember(json.items);"));
  expect(await breaksAfter(imported(PLAIN), handsOn)).toBe(0);
  expect(await breaksAfter(handsOn, imported(basket("", "", "")))).toBe(1);
});

test("a class that moves under a new name is not taken for the newcomer with its old one", async () => {
  const record = (name: string, body: string) => `/** @serializable */\nexport class ${name} { ${body} }\n`;
  const fields = "id = 0; email = ''; age = 0;";
  const after = {
    "a/user.entity.ts": "",
    "b/user.entity.ts": record("UserEntity", fields),
    "b/user.ts": record("User", "id = ''; email = '';"),
  };
  expect(await breaksAfter({ "a/user.entity.ts": record("User", fields) }, after)).toBe(0);
});

test("a Mongoose schema is locked by its stored fields, and a reference by its key alone", async () => {
  const schema = (members: string) => ({
    "main.ts": `import { Prop } from "@nestjs/mongoose";
import { Expose, Type } from "class-transformer";
export class Photo { @Prop() @Expose() url!: string; }
export class Visit { @Prop() @Expose() page!: string; ${members} }`,
  });
  const before = schema(
    `@Prop({ ref: "Photo" }) cover!: Photo; @Prop() @Type(() => Photo) photo!: Photo; hint?: string;`,
  );
  expect(await breaksAfter(before, schema(`@Prop({ ref: "Photo" }) cover!: string; @Prop() photo!: Photo;`))).toBe(0);
  expect(await breaksAfter(before, schema(`@Prop() photo!: Photo;`))).toBe(1);
});

test("a new lock leaves out tests' classes, and a body that no handler takes yet", async () => {
  const project = new Scratch({
    "tsconfig.json": TSCONFIG,
    "basket.ts": PLAIN["main.ts"],
    "basket.test.ts": PLAIN["main.ts"],
    "api.ts": `import { Body, Controller, Post } from "@nestjs/common";
import { IsString } from "class-validator";
export class Login { @IsString() name!: string; }
export class Logout { @IsString() reason!: string; }
@Controller() export class Api { @Post() login(@Body() body: Login) {} }`,
  });
  expect(idsIn((await project.lock()).text)).toEqual(["basket.ts#Basket"]);
});

test("a record that a utility library merges is the record that a spread gives", async () => {
  const model = (record: string) => ({
    "main.ts": `import * as _ from "lodash";
export class Base {
  id = "";
  serialize() { return { id: this.id }; }
  deserialize(json: any) { this.id = json.id; }
}
export class Link extends Base {
  width = 0;
  color = "";
  serialize() { return ${record}; }
  deserialize(json: any) { super.deserialize(json); this.width = json.width; this.color = json.color; }
}`,
  });
  const spread = model("{ ...super.serialize(), width: this.width, color: this.color }");
  for (const merge of ["_.merge", "Object.assign"]) {
    const merged = (keys: string) => model(`${merge}(super.serialize(), { ${keys} })`);
    expect(await breaksAfter(merged("color: this.color, width: this.width"), spread)).toBe(0);
  }
});

test("a reader that takes its record out of an envelope needs the record's keys alone", async () => {
  const reading = (parameter: string, record: string) => ({
    "main.ts": `export class Basket {
  owner = "";
  items: string[] = [];
  serialize() { return { owner: this.owner, items: this.items }; }
  deserialize(${parameter}: any) { this.owner = ${record}.owner; this.items = ${record}.items.map(String); }
}`,
  });
  expect(await breaksAfter(reading("json", "json"), reading("event", "event.data"))).toBe(0);
});

test("a base that goes out of sight is one break, on the class that lost it", async () => {
  const files = (from: string) => ({
    "base.ts": `export class Base {
  id = "";
  name = "";
  serialize() { return { id: this.id, name: this.name }; }
  deserialize(json: any) { this.id = json.id; this.name = json.name; }
}`,
    "link.ts": `import { Base } from "${from}";
export class Link extends Base {
  width = 0;
  serialize() { return { ...super.serialize(), width: this.width }; }
  deserialize(json: any) { super.deserialize(json); this.width = json.width; }
}`,
  });
  const project = new Scratch({ "tsconfig.json": TSCONFIG, ...files("./base") });
  await project.lock();
  for (const from of ["./moved", "shapes"])
    expect(await project.write(files(from)).findings()).toEqual(["link.ts:2 no-breaking-change"]);
});

test("a test's class does not stand in for one that is gone", async () => {
  const copy = { "basket.test.ts": PLAIN["main.ts"].replaceAll("Basket", "FakeBasket") };
  expect(await breaksAfter({ ...PLAIN, ...copy }, { "main.ts": "export {};" })).toBe(1);
});

test.for([
  ["{ x: this.at.x }", 0],
  ["this.name ? { x: this.at.x } : undefined", 1],
] as const)("a reader that comes to look into %s", async ([written, breaks]) => {
  const pin = (read: string) => ({
    "main.ts": `export class Pin {
  name = "";
  at = { x: 0 };
  toJSON() { return { name: this.name, at: ${written} }; }
  static fromJSON(json: any) { const pin = new Pin(); pin.name = json.name; pin.at = ${read}; return pin; }
}`,
  });
  expect(await breaksAfter(pin("json.at"), pin("{ x: json.at.x }"))).toBe(breaks);
});

test.for([
  ["names its keys", "return { extras: this.all };", 0],
  ["may give any key", "return { ...this.all };", 1],
] as const)("no longer handing on a key that is never named, beside a spread that %s", async ([, body, breaks]) => {
  const poll = (read: string) => ({
    "main.ts": `import { remember } from "store";
class State { all: Record<string, string> = {}; toJSON() { ${body} } }
export class Poll {
  title = "";
  state = new State();
  toJSON() { return { title: this.title, ...this.state.toJSON() }; }
  static fromJSON(json: any) { const poll = new Poll(); poll.title = json.title; ${read} return poll; }
}`,
  });
  expect(await breaksAfter(poll("remember(json.question);"), poll(""))).toBe(breaks);
});

test.for<[string, Record<string, string | object>, boolean]>([
  ["nothing imports", {}, false],
  ["only a test imports", { "shapes/ring.test.ts": 'import "./ring";' }, false],
  ["the application imports", { "more.ts": 'import "./shapes/ring";' }, true],
  ["a glob may load", { "more.ts": 'import.meta.glob("./shapes/*.ts");' }, true],
  ["a computed import may load", { "more.ts": "export const load = (name: string) => import(name);" }, true],
  ["is in a published package", { "package.json": { name: "shapes", exports: "./main.ts" } }, true],
])("a new lock and a subclass that %s", async ([, files, isLocked]) => {
  const shape = (name: string) => `import { Basket } from "../basket";\nexport class ${name} extends Basket {}`;
  const used = ["disc", "box", "star"];
  const project = new Scratch({
    "package.json": { private: true },
    "tsconfig.json": TSCONFIG,
    "basket.ts": PLAIN["main.ts"],
    "main.ts": used.map((name) => `import "./shapes/${name}";`).join("\n"),
    ...Object.fromEntries([...used, "ring"].map((name) => [`shapes/${name}.ts`, shape(name.toUpperCase())])),
    ...files,
  });
  const ids = idsIn((await project.lock()).text);
  expect(ids).toContain("shapes/disc.ts#DISC");
  expect(ids.includes("shapes/ring.ts#RING")).toBe(isLocked);
});

test("a key that was once written stays guarded while the reader hands it on", async () => {
  const version = (write: string, read: string) => ({
    "main.ts": `import { recall, remember } from "store";\n${basket(write && "tags: string[] = [];", write, read)["main.ts"]}`,
  });
  const [writes, handsOn] = [
    version("json.items = this.tags;", "basket.tags = json.items;"),
    version("", "remember(json.items);"),
  ];
  expect(await breaksAfter(writes, handsOn)).toBe(0);
  expect(await breaksAfter(writes, handsOn, version("", ""))).toBe(1);
  expect(await breaksAfter(handsOn, version("", ""))).toBe(0);
});
