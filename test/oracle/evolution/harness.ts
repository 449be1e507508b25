import assert from "node:assert/strict";
import fs from "node:fs";
import { createRequire } from "node:module";
import path from "node:path";
import vm from "node:vm";
import { transformSync } from "esbuild";
import fc from "fast-check";
import { expect, vi } from "vitest";
import { Comparison } from "../../../src/contract/compare.js";
import { Snapshot } from "../../../src/contract/snapshot.js";
import { ensure, groupBy } from "../../../src/support/collections.js";
import { pathIn, type Contract } from "../../../src/model/contract.js";
import { loadModel } from "../../../src/pipeline/model.js";
import { openWorkspace } from "../../../src/pipeline/workspace.js";
import { compilerOptionsOf, transpile } from "../../support/execute.js";
import { propertySettings } from "../../support/oracle.js";
import { ROOT, Scratch, TSCONFIG } from "../../support/project.js";

/**
 * Two versions of one file. `before` exports `stored()`, which writes values that differ from the defaults. Each exports
 * `prove(stored)`, which throws unless they come back whole. Imports are `import { ... } from`; `assert` is in scope.
 */
export interface Edited {
  /** The kind of edit. */
  edit: string;
  before: string;
  after: string;
}

/** What follows this line in a source is JavaScript, which is run in its scope but neither compiled nor locked. */
export const SCRIPT = "\n// script\n";

export interface Subject {
  /** May give nothing, when the edit that it drew does not fit the classes. */
  generate(dice: Dice): Edited | undefined;
  /** The kinds of edit that may be a break although nothing is lost. docs/lock-file.md must list each. */
  cautious: string[];
  compilerOptions?: object;
  quickRuns?: number;
}

export class Dice {
  private rolls: number[] = [];

  constructor(private seed: number) {}

  below(limit: number) {
    if (this.rolls.length === 0) this.rolls = fc.sample(fc.noBias(fc.nat()), { seed: this.seed++, numRuns: 4096 });
    return this.rolls.pop()! % limit;
  }

  oneIn(odds: number) {
    return this.below(odds) === 0;
  }

  pick<Item>(items: readonly Item[]): Item {
    return items[this.below(items.length)];
  }
}

interface Loaded {
  stored(): unknown;
  prove(stored: unknown): unknown;
}

const BATCH = 250;

/** Requires that an edit that loses stored data is a break, and that no other is, unless its kind is documented. */
export async function expectSoundness(subject: Subject) {
  const { numRuns, seed } = propertySettings(subject.quickRuns ?? 40);
  const dice = new Dice(seed);
  const compilerOptions = { ...TSCONFIG.compilerOptions, ...subject.compilerOptions };
  const outcomes: Outcome[] = [];
  for (const method of ["error", "warn", "log"] as const) vi.spyOn(console, method).mockImplementation(() => undefined);
  while (outcomes.length < numRuns) {
    const batch: Edited[] = [];
    while (batch.length < Math.min(BATCH, numRuns - outcomes.length)) {
      const edited = subject.generate(dice);
      if (edited && edited.before !== edited.after) batch.push(edited);
    }
    const project = new Scratch({ "package.json": {}, "tsconfig.json": { compilerOptions } }).withLibraries();
    outcomes.push(...(await judge(project, batch)));
  }
  vi.restoreAllMocks();

  const faultOf = ({ edit, unfit, loss, breaks }: Outcome) => {
    if (unfit !== undefined) return "the first version does not read its own data";
    if (loss !== undefined) return breaks.length === 0 ? `silent loss: ${edit}` : undefined;
    return breaks.length > 0 && !subject.cautious.includes(edit) ? `break with no loss: ${edit}` : undefined;
  };
  const faults = [...groupBy(outcomes, faultOf)].filter(([fault]) => fault !== undefined);
  const examples = faults.map(([fault, all]) => {
    const [{ before, after, unfit, loss, breaks }] = all.sort((a, b) => a.before.length - b.before.length);
    return `${fault} (${all.length} times): ${unfit ?? loss ?? breaks[0]}\n${marked(before, after)}`;
  });
  if (examples.length > 0) expect.fail(examples.join("\n\n"));
  // A generator that makes only one kind of case would prove nothing.
  const lossy = outcomes.filter(({ loss }) => loss !== undefined).length;
  expect(Math.min(lossy, outcomes.length - lossy) / outcomes.length).toBeGreaterThan(0.1);
  const page = fs.readFileSync(path.join(ROOT, "docs/lock-file.md"), "utf8").toLowerCase();
  expect(subject.cautious.filter((kind) => !page.includes(kind.toLowerCase()))).toEqual([]);
}

interface Outcome extends Edited {
  unfit?: string;
  loss?: string;
  breaks: string[];
}

/** One model for each version of the whole batch, and one comparison for each file. */
async function judge(project: Scratch, batch: Edited[]): Promise<Outcome[]> {
  const filesOf = (version: "before" | "after") => batch.map((edited) => edited[version].split(SCRIPT)[0]);
  const snapshotOf = async (version: "before" | "after") => {
    const sources = filesOf(version);
    for (const source of new Set(sources)) project.write({ [`${version}/${sources.indexOf(source)}.ts`]: source });
    const model = await loadModel(await openWorkspace({ cwd: project.root, paths: [] }));
    project.remove(version);
    const fileOf = (index: number) => `${sources.indexOf(sources[index])}.ts`;
    return { snapshot: new Snapshot(model, project.path(version)), fileOf };
  };
  const locked = await snapshotOf("before");
  const today = await snapshotOf("after");
  const load = compileAll(
    project,
    batch.flatMap(({ before, after }) => [before, after]),
  );
  const written = new Map<string, unknown>();
  return batch.map((edited, index) => {
    const [old, now] = [locked.fileOf(index), today.fileOf(index)];
    const text = JSON.stringify(partOf(locked.snapshot.contract, old)).replaceAll(`"${old}#`, `"${now}#`);
    const contract = { value: partOf(today.snapshot.contract, now) };
    const snapshot = Object.create(today.snapshot, { contract }) as Snapshot;
    const { breaks } = new Comparison(JSON.parse(text) as Contract, snapshot, () => false);
    let stored: unknown;
    const unfit = failureOf(() => {
      stored = ensure(written, edited.before, () => {
        const first = load(edited.before);
        const data = first.stored();
        first.prove(data);
        return data;
      });
    });
    const loss = failureOf(() => load(edited.after).prove(stored));
    return { ...edited, unfit, loss, breaks: breaks.map(({ message }) => message) };
  });
}

function partOf({ classes, enums }: Contract, file: string): Contract {
  const within = <Item>(all: Record<string, Item>) =>
    Object.fromEntries(Object.entries(all).filter(([id]) => pathIn(id) === file));
  return { classes: within(classes), enums: within(enums) };
}

/** Each source becomes a function of one file, since starting the compiler costs more than compiling. */
function compileAll(project: Scratch, sources: string[]) {
  const distinct = [...new Set(sources.map((source) => source.split(SCRIPT)[0]))];
  const functions = distinct.map((source) => {
    const body = source
      .replace(/^import (\{[^}]*\}) from ("[^"]*");/gm, "const $1 = require($2);")
      .replace(/^import ("[^"]*");/gm, "require($1);")
      .replace(/^import assert .*/gm, "")
      .replace(/\bexport /g, "");
    return `(script: string) => {\n${body}\nreturn eval(script + ";({ stored: () => stored(), prove })");\n}`;
  });
  const [text, options] = [`modules.push(${functions.join(",\n")});`, compilerOptionsOf(project)];
  const { experimentalDecorators, useDefineForClassFields, emitDecoratorMetadata } = options;
  const tsconfigRaw = { compilerOptions: { experimentalDecorators, useDefineForClassFields } };
  // esbuild is far quicker, but emits no metadata.
  const code = emitDecoratorMetadata
    ? transpile(text, options)
    : transformSync(text, { loader: "ts", target: "es2022", keepNames: true, tsconfigRaw }).code;
  const modules: ((script: string) => Loaded)[] = [];
  const run = vm.compileFunction(code, ["require", "assert", "modules"]) as (...args: unknown[]) => void;
  run(createRequire(project.path("main.js")), assert, modules);
  return (source: string) => {
    const [compiled, script = ""] = source.split(SCRIPT);
    return modules[distinct.indexOf(compiled)](script);
  };
}

function failureOf(action: () => unknown) {
  try {
    action();
    return undefined;
  } catch (error) {
    return String(error);
  }
}

/** The first version, with the lines that the edit takes away and adds. */
function marked(before: string, after: string) {
  const [old, now] = [before, after].map((source) => source.split(SCRIPT)[0].split("\n"));
  const added = now.filter((line) => !old.includes(line)).map((line) => `+ ${line}`);
  return [...old.map((line) => `${now.includes(line) ? " " : "-"} ${line}`), ...added].join("\n");
}
