import fs from "node:fs";
import path from "node:path";
import { expect, test } from "vitest";
import { breaksNamed, withClearNames } from "../src/contract/acceptance.js";
import { diffByKey } from "../src/contract/edits.js";
import type { Contract } from "../src/model/contract.js";
import { lint } from "../src/index.js";
import { planLocks } from "../src/pipeline/lock-plan.js";
import { openWorkspace } from "../src/pipeline/workspace.js";
import { FAULTY, ROOT, Scratch, TSCONFIG } from "./support/project.js";

const LOCK = "serlint.lock.json";
const record = (name: string, body: string) => `/** @serializable */\nexport class ${name} {\n  ${body}\n}\n`;
const stored = (file: string) => fs.readFileSync(path.join(ROOT, "fixtures/stored/lock-v1-bodies", file), "utf8");
const BADGES = stored("main.ts");
const idsIn = (text: string) => Object.keys((JSON.parse(text) as Contract).classes);

async function plans(project: Scratch, cwd = ".", onlyChecks = false) {
  return planLocks(await openWorkspace({ cwd: project.path(cwd), paths: [] }), onlyChecks);
}

async function lockAll(project: Scratch, cwd = ".") {
  const all = await plans(project, cwd);
  for (const { file, text } of all) fs.writeFileSync(file, text);
  return all;
}

async function check(project: Scratch, cwd = ".") {
  return (await plans(project, cwd, true)).map(({ isUpToDate, breaks }) => (breaks.length > 0 ? "broken" : isUpToDate));
}

test("a new lock leaves out services and bodies, and speaks of clients when it is asked for a body", async () => {
  const project = new Scratch({ "tsconfig.json": TSCONFIG, "main.ts": BADGES });
  const plan = await project.lock();
  expect([idsIn(plan.text), plan.leftOut]).toEqual([["main.ts#BadgeRow", "main.ts#Ribbon"], ["main.ts#NewBadge"]]);
  project.write({ ".serlintrc.json": { lock: { include: ["main.ts"], exclude: ["*Row"] } } });
  const asked = await project.lock();
  expect(idsIn(asked.text)).toEqual(["main.ts#NewBadge", "main.ts#Ribbon"]);
  expect(asked.released).toEqual(["main.ts#BadgeRow"]);
  project.remove(".serlintrc.json").write({ "main.ts": BADGES.replace("@IsString() label", "@IsString() title") });
  const [found] = (await lint({ cwd: project.root, paths: [] })).diagnostics.filter(
    ({ rule }) => rule === "no-breaking-change",
  );
  expect(`${found?.message} ${found?.help}`).toMatch(/^(?!.*stored).*NewBadge.*clients/);
});

test("an included class with no format is locked by its fields", async () => {
  const source = "class Job { id = 0; }\nexport class Mail extends Job { to = ''; }\n";
  const project = new Scratch({ "a.ts": source, ".serlintrc.json": { lock: { include: ["a.ts#Mail", "Male"] } } });
  const { text, notes } = await project.lock();
  expect([idsIn(text), notes]).toEqual([["a.ts#Mail"], ['lock.include: "Male" matches no class']]);
  project.remove(".serlintrc.json").write({ "a.ts": source.replace("id = 0", "id = ''") });
  expect(await project.findings()).toEqual(["a.ts:1 no-breaking-change"]);
  project.write({ ".serlintrc.json": { rules: { "no-breaking-change": "off" } } });
  expect((await project.lock()).breaks).toEqual([]);
});

test("losing protection is a break, and what is not protected is named", async () => {
  const project = new Scratch({ "tsconfig.json": TSCONFIG, "main.ts": BADGES });
  await project.lock();
  const hidden = BADGES.replace("return { colour: this.colour }", "return pack(this)");
  project.write({ "main.ts": `import { pack } from "packer";\n${hidden}` });
  expect((await plans(project))[0]?.breaks.map(({ message }) => message)).toEqual([
    expect.stringContaining("`Ribbon` is no longer protected"),
  ]);
  expect(project.run(["lock", "--accept", "main.ts#Ribbon"]).stdout).toMatch(
    /\(1 class protected, 1 not\)\.\nNot protected:\n {2}Ribbon \(toJSON\(\): .+\)\n/,
  );
});

test("--accept tells namesakes apart by their file", async () => {
  const vats = (body: string) => ({ "web/vat.ts": record("Vat", body), "store/vat.ts": record("Vat", body) });
  const project = new Scratch(vats("id = 0; litres = 0;"));
  await project.lock();
  const { breaks } = await project.write(vats("id = 0;")).lock();
  expect(() => breaksNamed("Vat.litres", breaks, project.root)).toThrow("ambiguous");
  expect(withClearNames(breaks).map(({ names }) => names[0])).toEqual([
    "store/vat.ts#Vat.litres",
    "web/vat.ts#Vat.litres",
  ]);
  expect(breaksNamed("./web/vat.ts#Vat", breaks, project.root)).toEqual([breaks[1]]);
});

test("each file is held to its nearest lock, under that lock's configuration, wherever the run starts", async () => {
  const packet = (member: string) => `declare const Packet: any;\n@Packet\nexport class Ping {\n  ${member} = 0;\n}\n`;
  const project = new Scratch({
    "package.json": {},
    "api/package.json": { serlint: { libraries: [{ name: "wire", markers: ["Packet"] }] } },
    "api/ping.ts": packet("seq"),
    "web/package.json": { serlint: {} },
    "web/tab.ts": record("Tab", "id = 0;"),
  });
  await lockAll(project, "api");
  await lockAll(project);
  expect([idsIn(project.read(LOCK)), await check(project)]).toEqual([["web/tab.ts#Tab"], [true, true]]);
  project.write({ "api/ping.ts": packet("count"), "web/tab.ts": record("Tab", "id = '';") });
  expect(await project.findings()).toEqual(["api/ping.ts:4 no-breaking-change", "web/tab.ts:3 no-breaking-change"]);
  expect(await check(project, "web")).toEqual(["broken"]);
  // A package's first lock takes over from the one above it.
  expect((await lockAll(project, "web")).map(({ breaks }) => breaks.length)).toEqual([1]);
  project.remove("api/ping.ts");
  expect(await project.findings()).toEqual([`api/${LOCK}:4 no-breaking-change`]);
  await lockAll(project);
  expect([idsIn(project.read(LOCK)), await check(project)]).toEqual([[], [true, true, true]]);
});

test("each file is held to its nearest baseline", async () => {
  const empty = { version: 1, findings: [] };
  const project = new Scratch({ "api/serlint.baseline.json": empty, "api/a.ts": FAULTY, "web/a.ts": FAULTY });
  expect(project.run(["baseline"]).stdout).toBe(
    "Recorded 1 finding in serlint.baseline.json.\nRecorded 1 finding in api/serlint.baseline.json.\n",
  );
  for (const [cwd, baselined] of [
    [".", 2],
    ["api", 1],
    ["web", 1],
  ] as const)
    expect((await lint({ cwd: project.path(cwd), paths: [] })).summary).toMatchObject({ errors: 0, baselined });
});

test("a sparse checkout removes no class and no inherited member", async () => {
  const project = new Scratch({
    "yard/crate.ts": record("Crate", "weight = 0;"),
    "office/box.ts": `import { Crate } from "../yard/crate";\n${record("Box extends Crate", "lid = true;")}`,
    "office/memo.ts": record("Memo", "text = '';"),
  });
  const { text } = await project.lock();
  project.commit().git("sparse-checkout", "set", "--cone", "office");
  expect(await plans(project)).toMatchObject([{ text, breaks: [], notes: [expect.stringContaining("2 classes")] }]);
  expect(await project.remove("office/memo.ts").write({ "office/memo.ts": "" }).findings()).toHaveLength(1);
});

async function merged(ours: Record<string, string>, theirs: Record<string, string>, style = "merge") {
  const project = new Scratch({ "b.ts": record("B", "x = 0; y = 0; z = 0;"), "m.ts": record("M", "id = 0;") });
  await project.lock();
  project.commit().git("checkout", "-b", "theirs");
  await project.write(theirs).lock();
  project.commit().git("checkout", "-b", "ours", "HEAD~1");
  await project.write(ours).lock();
  project.commit();
  try {
    project.git("-c", `merge.conflictStyle=${style}`, "merge", "theirs");
    return { project, hasConflict: false };
  } catch {
    return { project, hasConflict: true };
  }
}

test("two branches that each add a class merge", async () => {
  const { project, hasConflict } = await merged({ "c.ts": record("C", "c = 0;") }, { "z.ts": record("Z", "z = 0;") });
  expect([hasConflict, await check(project)]).toEqual([false, [true]]);
});

test.for(["merge", "diff3"])(
  "lock resolves a conflict in the %s style, and holds the sources to both sides",
  async (style) => {
    const { project, hasConflict } = await merged(
      { "x.ts": record("X", "a = 0;") },
      { "y.ts": record("Y", "b = '';") },
      style,
    );
    expect(hasConflict).toBe(true);
    await expect(check(project)).rejects.toThrow("unresolved merge conflict");
    const [resolved] = await plans(project);
    expect([idsIn(resolved?.text ?? ""), resolved?.breaks]).toEqual([["b.ts#B", "m.ts#M", "x.ts#X", "y.ts#Y"], []]);
    project.write({ "x.ts": record("X", "a = '';"), "y.ts": record("Y", "b = 0;") });
    expect((await plans(project))[0]?.breaks.map(({ names }) => names[0])).toEqual(["X.a", "Y.b"]);
  },
);

test("a resolved conflict keeps what each side retired", async () => {
  const project = new Scratch({ "a.ts": record("A", "id = 0;") });
  const { text } = await project.lock();
  const side = (key: string) => `"otherFields": [], "retired": [${JSON.stringify(`@Serializable key "${key}"`)}]\r\n`;
  project.write({
    [LOCK]: text.replace(/ *"otherFields".*\n/, `<<<<<<< a\r\n${side("x")}=======\r\n${side("y")}>>>>>>> b\r\n`),
  });
  await project.lock();
  expect(await project.write({ "a.ts": record("A", "id = 0; x = 0; y = 0;") }).findings()).toHaveLength(2);
});

test("a version 1 file passes the check until a class that it lists changes, and lock migrates it", async () => {
  const project = new Scratch({ "tsconfig.json": TSCONFIG, "main.ts": BADGES, [LOCK]: stored(LOCK) });
  const after = (from: string, to: string) =>
    check(project.write({ "main.ts": `import { pack } from "packer";\n${BADGES.replace(from, to)}` }));
  expect(await check(project)).toEqual([true]);
  expect(await after("limit = 8;", "")).toEqual([true]);
  expect(await after("@IsString() label!: string;", "$& @IsString() note?: string;")).toEqual([false]);
  expect(await after("@IsString() label!: string;", "@IsString() label!: string | number;")).toEqual([false]);
  expect(await after("@IsString() label", "@IsString() title")).toEqual(["broken"]);
  expect(await after("return { colour: this.colour }", "return pack(this)")).toEqual(["broken"]);
  const { needsWriting, text } = await project.write({ "main.ts": BADGES }).lock();
  expect([needsWriting, idsIn(text)]).toEqual([true, ["main.ts#BadgeRow", "main.ts#NewBadge", "main.ts#Ribbon"]]);
  expect([JSON.parse(text), await check(project)]).toMatchObject([{ version: 2 }, [true]]);
});

test("members that fall back on the same key each keep it", () => {
  const slots = ["first", "last"].map((name) => ({
    owner: "a.ts#A",
    member: { name, key: name, accepts: ["names"], type: "string" },
  }));
  expect(new Set(diffByKey(slots, slots, false).map(({ kind }) => kind))).toEqual(new Set(["kept"]));
});

test("a new lock holds an entity's columns, and no environment variables", async () => {
  const source = `import { Column } from "typeorm";
import { Expose, instanceToPlain, plainToInstance } from "class-transformer";
export class Tenant {
  @Column() @Expose() email!: string;
  @Expose() greeting?: string;
}
class Settings { @Expose() HTTP_PORT!: string; }
export const send = (tenant: Tenant) => instanceToPlain(tenant);
export const settings = plainToInstance(Settings, process.env);`;
  const project = new Scratch({ "tsconfig.json": TSCONFIG, "main.ts": source });
  expect(idsIn((await project.lock()).text)).toEqual(["main.ts#Tenant"]);
  project.write({ "main.ts": source.replace("greeting", "welcome").replace("() email", "({ groups: ['me'] }) email") });
  expect(await project.findings()).toEqual([]);
  project.write({ "main.ts": source.replace("email", "mail") });
  expect(await project.findings()).toEqual(["main.ts:4 no-breaking-change"]);
});
