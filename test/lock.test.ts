import fs from "node:fs";
import path from "node:path";
import { expect, test } from "vitest";
import { ROOT, Scratch, TSCONFIG } from "./support/project.js";

const LOCK = "serlint.lock.json";
const record = (name: string, body: string) => `/** @serializable */\nexport class ${name} {\n  ${body}\n}\n`;
const shop = () =>
  new Scratch({ "src/a.ts": record("Order", "id = 0; total = 0;"), "src/b.ts": record("User", 'name = "";') });

function version1() {
  const read = (file: string) => fs.readFileSync(path.join(ROOT, "fixtures/stored/lock-v1", file), "utf8");
  return new Scratch({ "tsconfig.json": TSCONFIG, "main.ts": read("main.ts"), [LOCK]: read(LOCK) }).withLibraries();
}

test("a version 1 lock file opens whole", async () => {
  const project = version1();
  expect(project.run(["lock", "--check"]).status).toBe(0);
  project.write({
    "main.ts": project.read("main.ts").replace("station!: string;", '$& @Field.d(2, "bool") on!: boolean;'),
  });
  expect(await project.findings()).toEqual(["main.ts:16 no-breaking-change"]);
});

test("lock records safe edits, and refuses breaking ones until they are accepted", () => {
  const project = shop();
  expect(project.run(["lock", "--check"])).toMatchObject({
    status: 1,
    stderr: expect.stringContaining("does not exist") as string,
  });
  expect(project.run(["lock"]).stdout).toBe("Wrote serlint.lock.json (2 classes protected).\n");
  project.write({ "src/b.ts": record("User", 'name = ""; age = 0;') });
  expect([["src"], ["lock", "--check"], ["lock"], ["lock", "--check"]].map((args) => project.run(args).status)).toEqual(
    [0, 1, 0, 0],
  );

  const locked = project.read(LOCK);
  project.write({ "src/a.ts": record("Order", "id = 0; sum = 0;"), "src/b.ts": record("User", 'name = "";') });
  const refused = project.run(["lock", "--accept", "User.age"]);
  expect([refused.status, project.read(LOCK)]).toEqual([1, locked]);
  expect(refused.stdout).toContain("serlint lock --accept Order.sum");
  expect(project.run(["lock", "--accept", "User", "--accept", "Order.total"]).status).toBe(0);
  expect(project.read(LOCK)).toContain('"@Serializable key \\"total\\""');
});

test("a moved and renamed class is matched, and a removed one is reported in the lock file", async () => {
  const project = shop();
  await project.lock();
  project.remove("src/a.ts").write({ "src/sales/purchase.ts": record("Purchase", "total = 0; id = 0;") });
  expect(await project.findings()).toEqual([]);
  project.remove("src/b.ts");
  expect(await project.findings(["src"])).toEqual([expect.stringMatching(/^serlint.lock.json:\d+ no-breaking-change/)]);
  expect(await project.findings(["src/sales"])).toEqual([]);
});

test("locking or linting some files leaves the others alone", async () => {
  const project = shop();
  await project.lock();
  const locked = project.read(LOCK);
  project.write({ "src/b.ts": record("User", 'nick = "";') });
  expect(await project.findings(["src/a.ts"])).toEqual([]);
  expect([project.run(["lock", "a.ts"], { cwd: "src" }).status, project.read(LOCK)]).toEqual([0, locked]);
});

test("a file that does not parse never makes its classes look removed", async () => {
  const project = shop();
  await project.lock();
  expect(await project.write({ "src/b.ts": "export class User {" }).findings()).toEqual(["src/b.ts:1 parse-error"]);
  expect(project.run(["lock", "--accept-all"]).status).toBe(2);
});

test.for([
  ['{ "version": 1, "classes": {', "is damaged"],
  ['{ "version": 1, "classes": { "a.ts#A": { "formats": 3 } }, "enums": {} }', "is damaged: at classes.a.ts#A.formats"],
  ["{\n<<<<<<< ours\n=======\n>>>>>>> theirs\n}", "serlint.lock.json:2 has an unresolved merge conflict"],
  ['{ "version": 3 }', "format version 3"],
])("%j is refused and left as it is", ([text, cause]) => {
  const project = shop().write({ [LOCK]: text });
  for (const args of [[], ["lock", "--accept-all"]]) {
    const { status, stderr } = project.run(args);
    expect([status, project.read(LOCK)]).toEqual([2, text]);
    expect(stderr).toContain(cause);
  }
});

test("--against compares with a commit", () => {
  const project = shop().commit();
  project
    .write({ "src/a.ts": record("Order", 'id = ""; total = 0;'), "src/new.ts": record("Fresh", "on = true;") })
    .commit()
    .remove("src/b.ts");
  const { status, stdout } = project.run(["--against", "HEAD~1"], { cwd: "src" });
  expect(status).toBe(1);
  expect(stdout.match(/^error.*?`.*?`/gm)).toEqual([
    "error[no-breaking-change]: `Order.id`",
    "error[no-breaking-change]: `User`",
  ]);
  expect(project.run(["--against", "nowhere"])).toMatchObject({
    status: 2,
    stderr: expect.stringContaining("not a commit") as string,
  });
});

test.for(["tree", "json", "mermaid"])("inspect as %s", async (format) => {
  const narrowing = format === "json" ? ["--class", "Jump"] : [];
  await expect(version1().run(["inspect", "--format", format, ...narrowing]).stdout).toMatchFileSnapshot(
    `__snapshots__/inspect.${format}.txt`,
  );
});

test("inspect suggests a class for a wrong name", () => {
  expect(shop().run(["inspect", "--class", "Ordre"])).toMatchObject({
    status: 2,
    stderr: expect.stringContaining('"Order"') as string,
  });
});
