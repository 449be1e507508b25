import fs from "node:fs";
import path from "node:path";
import { describe, expect, test } from "vitest";
import { lintWorkspace } from "../src/pipeline/lint.js";
import { lintStaged } from "../src/pipeline/staged.js";
import { openWorkspace } from "../src/pipeline/workspace.js";
import { ROOT, Scratch, TSCONFIG } from "./support/project.js";

const BEFORE = `import { Schema, type as synced } from "@colyseus/schema";
declare function watched(target: object, key: string): void;
export class Plain { old = 0; /*plain*/ }
export class Shelf extends Plain {
  width = 0; cache = 0; /*shelf*/
  toJSON() { return { width: this.width /*write*/ }; }
  static fromJSON(json: any) { const shelf = new Shelf(); shelf.width = json.width; /*read*/ return shelf; }
}
export class Corner extends Shelf { moved = 0; }
export class Receipt { total = 0; note = ""; /*receipt*/ toJSON() { return { total: this.total }; } }
export class Bag { size = 0; /*bag*/ toJSON() { return { ...this }; } }
export class Player extends Schema { @synced("number") x = 0; @synced("number") y = 0; speed = 0; /*player*/ }
`;

type Mode = "staged" | "against" | "lock";

async function findingsAfter(mode: Mode, edits: Record<string, string>, file = "a.ts") {
  const project = new Scratch({ "tsconfig.json": TSCONFIG, ".gitignore": "node_modules", "a.ts": BEFORE });
  if (mode === "lock") await project.lock();
  else project.commit();
  const after = Object.entries(edits).reduce((text, [from, to]) => text.replace(from, to), BEFORE);
  project.remove("a.ts").write({ [file]: after });
  if (mode !== "lock") project.git("add", "--all");
  const request = { cwd: project.root, paths: [] };
  const options = { usesBaseline: false, against: mode === "against" ? "HEAD" : undefined };
  const { report } =
    mode === "staged"
      ? (await lintStaged(request, options)).outcome
      : await lintWorkspace(await openWorkspace(request), options);
  return report.diagnostics.map(({ severity, rule, message }) => `${severity} ${rule} ${/`(.*?)`/.exec(message)?.[1]}`);
}

describe.each<Mode>(["staged", "against", "lock"])("%s", (mode) => {
  test("a new field that is left out is one warning, in every style", async () => {
    const edits = {
      "/*plain*/": "label = '';",
      "/*shelf*/": "depth = 0;",
      "/*receipt*/": "tax = 0;",
      "/*player*/": "health = 0;",
    };
    expect(await findingsAfter(mode, edits)).toEqual([
      "warning require-complete-serializer Shelf.label",
      "warning require-complete-serializer Shelf.depth",
      "warning require-complete-serializer Receipt.tax",
      "warning require-member-decorator Player.health",
    ]);
  });

  test("carried, opted-out, moved and old fields are quiet, and so is a new class", async () => {
    const edits = {
      "{ moved = 0; }": "{}\nexport class Fresh { a = 0; b = 0; toJSON() { return { a: this.a }; } }",
      "/*shelf*/": "depth = 0; moved = 0;\n/** @nonSerialized */\nisDirty = false;",
      "/*write*/": ", depth: this.depth",
      "/*read*/": "shelf.depth = json.depth;",
      "/*bag*/": "weight = 0;",
      "/*player*/": '@synced("number") z = 0;\n/** @nonSerialized */\ninput = 0;',
    };
    expect(await findingsAfter(mode, edits)).toEqual([]);
  });

  test("a class is followed into another file", async () => {
    expect(await findingsAfter(mode, { "/*receipt*/": "tax = 0;" }, "b.ts")).toEqual([
      "warning require-complete-serializer Receipt.tax",
    ]);
  });

  test("a deleted decorator is one finding", async () => {
    const rule = mode === "staged" ? "warning require-member-decorator" : "error no-breaking-change";
    expect(await findingsAfter(mode, { '@synced("number") x': "x" })).toEqual([`${rule} Player.x`]);
  });

  test("a field that is written and not restored is only the error", async () => {
    const edits = { "/*shelf*/": "depth = 0;", "/*write*/": ", depth: this.depth" };
    expect(await findingsAfter(mode, edits)).toEqual(["error require-complete-serializer Shelf.depth"]);
  });
});

test("`lock` records a new field, and `lock --check` does not ask for that", async () => {
  const project = new Scratch({ "tsconfig.json": TSCONFIG, "a.ts": BEFORE });
  await project.lock();
  project.write({ "a.ts": BEFORE.replace("/*shelf*/", "depth = 0;") });
  expect(project.run(["lock", "--check"]).status).toBe(0);
  expect(project.run([]).stdout).toContain("`Shelf.depth` is new");
  expect(project.run(["lock"]).stdout).toContain("Wrote");
  expect(project.run([]).stdout).not.toContain("is new");
});

test("under a version 1 lock file nothing is new, until `lock` migrates it", async () => {
  const read = (file: string) => fs.readFileSync(path.join(ROOT, "fixtures/stored/lock-v1-local-fields", file), "utf8");
  const [source, lock] = [read("main.ts"), read("serlint.lock.json")];
  const project = new Scratch({ "tsconfig.json": TSCONFIG, "main.ts": source, "serlint.lock.json": lock });
  expect(await project.findings()).toEqual([]);
  expect(project.run(["lock", "--check"]).status).toBe(0);
  expect(await project.write({ "main.ts": source.replace("speed = 0;", "$& health = 0;") }).findings()).toEqual([]);
  await project.write({ "main.ts": source }).lock();
  expect(await project.write({ "main.ts": source.replace("speed = 0;", "$& health = 0;") }).findings()).toHaveLength(1);
});
