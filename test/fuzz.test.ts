import fs from "node:fs";
import path from "node:path";
import { Chalk } from "chalk";
import fc from "fast-check";
import { expect, test } from "vitest";
import { formatContext } from "../src/cli/output.js";
import { formatters } from "../src/formatters/index.js";
import { InputError } from "../src/support/errors.js";
import { planLock } from "../src/pipeline/contract.js";
import { planFixes } from "../src/pipeline/fix.js";
import { writeTests } from "../src/pipeline/gen-tests.js";
import { inspectModel } from "../src/pipeline/inspect.js";
import { lintWorkspace } from "../src/pipeline/lint.js";
import { openWorkspace } from "../src/pipeline/workspace.js";
import { fixturesOf } from "./support/fixtures.js";
import { PROPERTY_TIMEOUT, propertySettings } from "./support/oracle.js";
import { documented, ROOT, Scratch, TSCONFIG } from "./support/project.js";

const stored = (file: string) => fs.readFileSync(path.join(ROOT, "fixtures/stored", file), "utf8");

const SETTINGS = {
  "tsconfig.json": JSON.stringify({ ...TSCONFIG, include: ["**/*"], references: [{ path: "." }] }, null, 1),
  "package.json": '{\n"name": "shop",\n"version": "1.0.0"\n}',
  ".serlintrc.json": documented("docs/configuration.md", "Configuration", "jsonc"),
  "serlint.lock.json": stored("lock-v1/serlint.lock.json"),
  "serlint.baseline.json": stored("baseline-v1/serlint.baseline.json"),
};

const SOURCES = ["rules", "libraries", "contract", "fixes"].flatMap(fixturesOf).flatMap(({ files }) =>
  Object.keys(files)
    .filter((file) => file.endsWith(".ts"))
    .map((target) => ({ files, target })),
);
const OTHERS = Object.keys(SETTINGS).map((target) => ({
  files: { "main.ts": stored("lock-v1/main.ts"), ...SETTINGS },
  target,
}));

const WORDS = [
  "this",
  "super",
  "undefined",
  "null",
  "constructor",
  "__proto__",
  "any",
  "[]",
  "{}",
  "-1",
  "1e999",
  '""',
  "true",
  "static",
  "...x",
];
const TOKENS = /"(?:[^"\\\n]|\\.)*"|[\w$]+|\s+|[^]/g;

/** Most of these keep the syntax valid, so that the input gets past the parser. */
const MUTATIONS: ((text: string, a: number, b: number) => string)[] = [
  (text, a, b) => replaceWord(text, a, (words) => words[b % words.length]),
  (text, a, b) => replaceWord(text, a, (words) => words[b % words.length]),
  (text, a, b) => replaceWord(text, a, () => WORDS[b % WORDS.length]),
  (text, a) => editLines(text, (lines) => lines.toSpliced(a % lines.length, 1)),
  (text, a, b) => editLines(text, (lines) => lines.toSpliced(a % lines.length, 0, lines[b % lines.length])),
  (text, a) => text.replace(/\([^()]*\)/g, (group, offset: number) => (offset % 7 === a % 7 ? "()" : group)),
  (text, a, b) =>
    text.slice(0, a % text.length) + String.fromCharCode(b % 300) + text.slice((a % text.length) + (b % 3)),
];

function editLines(text: string, edit: (lines: string[]) => string[]) {
  return edit(text.split("\n")).join("\n");
}

function replaceWord(text: string, at: number, pick: (words: string[]) => string) {
  const tokens = text.match(TOKENS) ?? [""];
  const places = [...tokens.keys()].filter((index) => /^["\w]/.test(tokens[index]));
  return tokens.with(places[at % places.length] ?? 0, pick(places.map((index) => tokens[index])) ?? "").join("");
}

/** Puts a project through every stage. */
async function exercise(project: Scratch) {
  const workspace = await openWorkspace({ cwd: project.root, paths: [] });
  const { report, crashes, model } = await lintWorkspace(workspace, { usesBaseline: true });
  expect(crashes).toEqual([]);
  for (const format of ["stylish", "junit", "gitlab"] as const)
    formatters[format](report, formatContext(workspace, { colors: new Chalk() }));
  inspectModel(workspace, model);
  await planFixes(workspace, { usesBaseline: true }, true);
  await planLock(workspace, model);
  writeTests(workspace, model, project.path("generated"), "node");
}

test(
  "no mutation of a fixture, configuration, lock or baseline gives more than a clear error",
  async () => {
    const number = fc.noBias(fc.nat());
    const mutations = fc.array(fc.tuple(fc.constantFrom(...MUTATIONS), number, number), { minLength: 1, maxLength: 3 });
    const inputs = fc.oneof({ arbitrary: fc.constantFrom(...SOURCES), weight: 3 }, fc.constantFrom(...OTHERS));
    const property = fc.asyncProperty(inputs, mutations, async ({ files, target }, steps) => {
      const project = new Scratch({ "package.json": {}, "tsconfig.json": TSCONFIG, ...files });
      // Locking first makes the mutation an edit that the contract has to judge.
      if (target.endsWith(".ts")) await project.lock();
      const text = steps.reduce(
        (current, [mutate, a, b]) => mutate(current || " ", a, b),
        (files as Record<string, string>)[target],
      );
      await exercise(project.write({ [target]: text })).catch((error: unknown) => {
        if (!(error instanceof InputError)) throw new Error(`${target}:\n${text}`, { cause: error });
      });
      project.remove(".");
    });
    await fc.assert(property, { ...propertySettings(300), timeout: 20_000, endOnFailure: true });
  },
  PROPERTY_TIMEOUT,
);
