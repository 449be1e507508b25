import { expect, test } from "vitest";
import { loadModel } from "../src/pipeline/model.js";
import { openWorkspace } from "../src/pipeline/workspace.js";
import { BASE, FAULTY, Scratch, subclassFrom } from "./support/project.js";

const alias = (target: string) => ({ compilerOptions: { paths: { "@base": [target] } } });

test("paths select what is reported, not the evidence", async () => {
  const project = new Scratch({ "lib/table.ts": BASE, "src/a.ts": subclassFrom("../lib/table"), "src/b.mts": FAULTY });
  expect(await project.findings(["src/a.ts"])).toEqual(["src/a.ts:3 no-base-member-access"]);
  expect(await project.findings(["**/*.mts"])).toEqual(["src/b.mts:3 fixed-width-fields"]);
  expect(await project.findings(["lib"])).toEqual([]);
});

test("node_modules, declarations and what .gitignore lists are skipped", async () => {
  const project = new Scratch({
    ".gitignore": "build/\n*.gen.ts",
    "src/.gitignore": "!kept.gen.ts",
    ...Object.fromEntries(
      ["node_modules/x/a.ts", "build/a.ts", "src/a.d.ts", "src/a.gen.ts", "src/kept.gen.ts", "src/view.tsx"].map(
        (file) => [file, FAULTY],
      ),
    ),
  });
  expect(await project.findings()).toEqual([
    "src/kept.gen.ts:3 fixed-width-fields",
    "src/view.tsx:3 fixed-width-fields",
  ]);
  expect(await project.findings(["build/a.ts"])).toEqual([]);
});

test("each file has its own tsconfig, with extends", async () => {
  const project = new Scratch({
    "shared.json": alias("./one/table.ts"),
    "one/tsconfig.json": { extends: "../shared.json" },
    "one/table.ts": BASE,
    "one/a.ts": subclassFrom("@base"),
    "two/tsconfig.json": alias("./other.ts"),
    "two/other.ts": "export class Table { rows = [] }",
    "two/a.ts": subclassFrom("@base"),
  });
  expect(await project.findings()).toEqual(["one/a.ts:3 no-base-member-access"]);
  expect(project.run(["--project", "one"]).stdout).toContain("two/a.ts:3");
});

test("a referenced package is read from its source, built or not", async () => {
  const project = new Scratch({
    "core/package.json": { name: "@shop/core", types: "out/index.d.ts" },
    "core/tsconfig.json": { compilerOptions: { rootDir: "code", outDir: "out" } },
    "core/code/index.ts": 'export * from "./table.js";',
    "core/code/table.ts": BASE,
    "app/tsconfig.json": { references: [{ path: "../core" }] },
    "app/a.ts": subclassFrom("@shop/core"),
  });
  expect(await project.findings(["app"])).toEqual(["app/a.ts:3 no-base-member-access"]);
  project
    .write({ "core/out/index.d.ts": "export declare class Table {}" })
    .link("node_modules/@shop/core", "../../core");
  expect(await project.findings(["app"])).toEqual(["app/a.ts:3 no-base-member-access"]);
});

test("a base that is not installed gives no finding", async () => {
  expect(await new Scratch({ "a.ts": subclassFrom("gone") }).findings()).toEqual([]);
});

test("a file that does not parse is one finding, and the run goes on", async () => {
  const project = new Scratch({ "a.ts": "\nexport class A { x = ; y = ; }", "b.ts": FAULTY });
  expect(await project.findings()).toEqual(["a.ts:2 parse-error", "b.ts:3 fixed-width-fields"]);
});

test("a tsconfig that does not parse is named", async () => {
  await expect(new Scratch({ "tsconfig.json": "{ nope", "a.ts": FAULTY }).findings()).rejects.toThrow(
    "tsconfig.json: ",
  );
});

test("only files that can matter are extracted, and the model is plain data", async () => {
  const project = new Scratch({
    "a.ts": subclassFrom("./b"),
    "b.ts": BASE,
    "c.ts": "// no class here\nexport const c = 1;",
  });
  const files = [...(await loadModel(await openWorkspace({ cwd: project.root, paths: [] }))).files.values()];
  expect(files.map((file) => file.path)).toEqual([project.path("a.ts"), project.path("b.ts")]);
  expect(JSON.parse(JSON.stringify(files))).toEqual(files);
});
