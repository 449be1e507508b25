import { execFile } from "node:child_process";
import fs from "node:fs";
import fc from "fast-check";
import { expect, test, vi } from "vitest";
import { lintWorkspace } from "../src/pipeline/lint.js";
import { openWorkspace, saveWorkspace, type WorkspaceRequest } from "../src/pipeline/workspace.js";
import { PROPERTY_TIMEOUT, propertySettings } from "./support/oracle.js";
import { BASE, BIN, demo, FAULTY, Scratch, subclassFrom } from "./support/project.js";

const manifest = (version: string) => JSON.stringify({ name: "@dao-xyz/borsh", version });
const tsconfig = (options: object) => JSON.stringify({ compilerOptions: options });

/** Each file's possible contents. Together they cover every kind of thing that a file's model depends on. */
const VARIANTS: Record<string, string[]> = {
  "base.ts": [
    BASE,
    `\n\n${BASE}`,
    "export class Table { rows: string[] = []; serialize() {} }",
    "export class Table {{",
    'export * from "./other";',
  ],
  "base/index.ts": ["export class Table { rows = [] }", BASE],
  "other.ts": [BASE.replace("serialize", "pack"), BASE, "export const nothing = 1;"],
  "barrel.ts": ['export * from "./types"; export * from "./base";', 'export { Table } from "./other";'],
  "sub.ts": ["./barrel", "@base", "./base"].flatMap((specifier) => [
    subclassFrom(specifier),
    subclassFrom(specifier).replace("serialize", "pack"),
  ]),
  "types.ts": [
    "export type Unit = string;",
    "export type Unit = number;",
    'import { make } from "./make"; export type Unit = ReturnType<typeof make>;',
    "export enum Unit { A = 'a' }",
  ],
  "make.ts": ["export const make = () => 1;", 'export const make = () => "";'],
  "record.ts": ['import type { Unit } from "./barrel";\n/** @fixedWidth */ class R { unit!: Unit }', FAULTY],
  "wrap.ts": [
    'import { Type } from "class-transformer"; export const Day = () => Type(() => Date);',
    'import { Expose } from "class-transformer"; export const Day = () => Expose();',
  ],
  "dto.ts": ['import { Day } from "./wrap"; export class Dto { @Day() at!: Date; name!: string }'],
  "relay.ts": ["{}", "{ excludeExtraneousValues: true }"].map(
    (options) =>
      `import { plainToInstance } from "class-transformer"; export const parse = (type: any) => plainToInstance(type, {}, ${options});`,
  ),
  "caller.ts": ['import { parse } from "./relay"; import { Dto } from "./dto"; parse(Dto);', "export {};"],
  "wire.ts": [
    'import { field, variant } from "@dao-xyz/borsh"; class A {} @variant(0) class B extends A { @field({ type: "u8" }) n = 0 }',
  ],
  "node_modules/@dao-xyz/borsh/package.json": [manifest("5.0.0"), manifest("6.0.0")],
  "tsconfig.json": [
    '{ "extends": "./shared.json" }',
    tsconfig({ experimentalDecorators: true, paths: { "@base": ["./other.ts"] } }),
  ],
  "shared.json": [tsconfig({ experimentalDecorators: true, paths: { "@base": ["./base.ts"] } }), tsconfig({})],
  ".serlintrc.json": ['{ "methods": [{ "write": "pack" }] }', '{ "ignore": ["caller.ts"] }'],
};

const file = fc.constantFrom(...Object.keys(VARIANTS));
const source = file.filter((name) => name.endsWith(".ts"));
const write = fc
  .tuple(file, fc.nat())
  .map(([name, pick]) => ({ write: name, text: VARIANTS[name][pick % VARIANTS[name].length] }));
const edit = fc.oneof(
  { arbitrary: write, weight: 5 },
  fc.record({ remove: file }),
  fc.record({ rename: source, to: source }),
);

async function reportOf(request: WorkspaceRequest) {
  const workspace = await openWorkspace(request);
  const { report, notes } = await lintWorkspace(workspace, { usesBaseline: true });
  saveWorkspace(workspace);
  return { report, notes, cache: workspace.cache };
}

test(
  "after any edits, renames and deletions the cached report is the uncached one",
  async () => {
    // A clock that runs ahead makes every file count as settled, so that unchanged ones are trusted by their times.
    const now = Date.now.bind(Date);
    vi.spyOn(Date, "now").mockImplementation(() => now() + 60_000);
    const property = fc.asyncProperty(fc.array(edit, { minLength: 6, maxLength: 10 }), async (edits) => {
      const project = new Scratch({
        "package.json": {},
        ...Object.fromEntries(Object.entries(VARIANTS).map(([name, [first]]) => [name, first])),
      });
      const request = { cwd: project.root, paths: [] };
      const { cache } = await reportOf({ ...request, cacheFolder: "cache" });
      for (const step of edits) {
        if ("write" in step) project.write({ [step.write]: step.text });
        else if ("remove" in step) fs.rmSync(project.path(step.remove), { force: true });
        else if (fs.existsSync(project.path(step.rename)))
          fs.renameSync(project.path(step.rename), project.path(step.to));
        const { report, notes } = await reportOf(request);
        for (const cached of [
          await reportOf({ ...request, cacheFolder: "cache" }),
          await reportOf({ ...request, cache }),
        ]) {
          expect([cached.report, cached.notes]).toEqual([report, notes]);
        }
      }
    });
    await fc.assert(property, propertySettings(25));
    vi.restoreAllMocks();
  },
  PROPERTY_TIMEOUT,
);

const CACHE = "node_modules/.cache/serlint";

test("a run with nothing changed never loads the compiler", () => {
  const probe =
    "process.on('exit', () => console.error(Object.keys(require.cache).filter((file) => /ts-morph/.test(file)).length))";
  const project = demo().write({ "probe.cjs": probe });
  const run = (...args: string[]) => project.run(args, { env: { NODE_OPTIONS: "--require ./probe.cjs" } });
  const [first, second] = [run(), run()];
  expect([Number(first.stderr) > 0, second.stderr, second.stdout]).toEqual([true, "0\n", first.stdout]);
  expect(Number(run("--no-cache").stderr)).toBeGreaterThan(0);
});

test("--no-cache writes nothing, and --cache-location moves the cache", () => {
  const project = demo();
  project.run(["--no-cache"]);
  project.run(["--cache-location", "elsewhere"]);
  expect([fs.existsSync(project.path("node_modules")), fs.readdirSync(project.path("elsewhere")).length]).toEqual([
    false,
    3,
  ]);
});

test("a damaged or unwritable cache, or several runs at once, change no result", async () => {
  const project = demo();
  const expected = project.run([]);
  const [name] = fs.readdirSync(project.path(CACHE)).filter((entry) => entry.endsWith(".models"));
  const text = project.read(`${CACHE}/${name}`);
  for (const damaged of [text.slice(0, 900), text.replaceAll("balance", "bounced"), ""]) {
    const both = [name, name.replace(".models", ".last-run")].map((entry) => [`${CACHE}/${entry}`, damaged] as const);
    expect(project.write(Object.fromEntries(both)).run([])).toEqual(expected);
  }
  expect(project.run(["--cache-location", "table.ts/below-a-file"])).toEqual(expected);
  project.remove(CACHE);
  const start = () =>
    new Promise((resolve) =>
      execFile(process.execPath, [BIN], { cwd: project.root, env: { NO_COLOR: "1" } }, (_, stdout) => resolve(stdout)),
    );
  expect(await Promise.all([start(), start(), start()])).toEqual(Array(3).fill(expected.stdout));
  expect(project.run([])).toEqual(expected);
});

test("an edit in a large project leaves the main cache file as it is, and still shows", async () => {
  const others = Array.from(
    { length: 60 },
    (_, at) => [`other${at}.ts`, `export class C${at} { toJSON() {} }`] as const,
  );
  const project = demo().write(Object.fromEntries(others));
  const stored = (extension: string) =>
    fs
      .readdirSync(project.path(CACHE))
      .flatMap((name) => (name.endsWith(extension) ? project.read(`${CACHE}/${name}`) : []));
  const lintInProcess = async () => {
    const workspace = await openWorkspace({ cwd: project.root, paths: [], cacheFolder: true });
    const { report } = await lintWorkspace(workspace, { usesBaseline: true });
    // Whether a file is old enough to get a fingerprint depends on the clock.
    workspace.cache.fingerprints.clear();
    saveWorkspace(workspace);
    return report.diagnostics.filter(({ file }) => file === "other0.ts").length;
  };
  expect(await lintInProcess()).toBe(0);
  const main = stored(".models");
  project.write({ "other0.ts": "export const text = JSON.stringify(1n);" });
  expect([await lintInProcess(), await lintInProcess()]).toEqual([1, 1]);
  expect([stored(".models"), stored(".recent").length]).toEqual([main, 1]);
});
