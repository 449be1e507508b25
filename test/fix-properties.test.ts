import fs from "node:fs";
import { createRequire } from "node:module";
import path from "node:path";
import vm from "node:vm";
import fc from "fast-check";
import ts from "typescript";
import { expect, test } from "vitest";
import { planFixes, writeChange } from "../src/pipeline/fix.js";
import { lintWorkspace } from "../src/pipeline/lint.js";
import { openWorkspace } from "../src/pipeline/workspace.js";
import { compile } from "./support/execute.js";
import { PROPERTY_TIMEOUT, propertySettings } from "./support/oracle.js";
import { Scratch, TSCONFIG } from "./support/project.js";

const MARKS = `export const DataContract = () => (..._: unknown[]) => {};
export const DataMember = () => (..._: unknown[]) => {};`;

/** Each style's import, class marker and decorator for a string. */
const STYLES = [
  ['import { DataContract, DataMember } from "../marks";', "@DataContract()", "@DataMember()"],
  ['import { jsonMember, jsonObject } from "typedjson";', "@jsonObject", "@jsonMember(String)"],
  ['import { Exclude, Expose } from "class-transformer";', "@Exclude()", "@Expose()"],
  ['import { serializable } from "serializr";', "", "@serializable"],
  ['import { JsonObject, JsonProperty } from "typescript-json-serializer";', "@JsonObject()", "@JsonProperty()"],
];

const TYPES = ["string", "Date", "Earlier", "Later", "Later[]", "(Later)", "Far", "Far[]", "Shape", "Label", "Hue"];

/** `%` is the member's name and `$` its type. */
const MEMBERS = [
  "%!: $;",
  "%?: $;",
  "// @ts-expect-error it is filled later\n  %: $;",
  "/** A note. */\n  // @ts-expect-error it is filled later\n  // Another.\n  %: $;",
  "// serlint-disable-next-line\n  %!: $;",
  "readonly/* serlint-disable-line no-wire-collision */ %?: $;",
];

const cases = fc.record({
  style: fc.constantFrom(...STYLES),
  members: fc.array(fc.tuple(fc.constantFrom(...MEMBERS), fc.constantFrom(...TYPES)), { minLength: 1, maxLength: 3 }),
  lacksMarker: fc.boolean(),
  parameter: fc.option(fc.constantFrom("Later", "Shape", "Far"), { freq: 2 }),
  hasCycle: fc.boolean(),
  newline: fc.constantFrom("\n", "\r\n"),
  gap: fc.constantFrom(" ", "\n  "),
});

type Case = typeof cases extends fc.Arbitrary<infer Value> ? Value : never;

function filesOf({ style: [head, marker, decorator], members, lacksMarker, parameter, hasCycle, newline, gap }: Case) {
  const whole = (name: string) => `${marker}\nexport class ${name} {\n  ${decorator} id: string = "";\n}\n`;
  const main = `${head}
import { Far, Hue, Label, Shape } from "./far";
${whole("Earlier")}${lacksMarker ? "" : marker}
export class Subject {
  ${decorator}${gap}name: string = "";
${members.map(([text, type], index) => `  ${text.replace("%", `m${index}`).replace("$", type)}\n`).join("")}
${parameter && lacksMarker ? `  constructor(seed?: ${parameter}) {}` : ""}
}
${whole("Later")}`;
  const far = `${head}
${hasCycle ? 'import { Earlier } from "./main";\nexport const first = new Earlier();' : ""}
export interface Shape { sides: number }
export type Label = string;
export enum Hue { Red }
${whole("Far")}`;
  return { "main.ts": main.replaceAll("\n", newline), "far.ts": far };
}

/** Runs the compiled module with a registry of its own, and gives what it throws. */
function failureOnLoad(entry: string) {
  const loaded = new Map<string, object>();
  const load = (file: string): object => {
    const known = loaded.get(file);
    if (known) return known;
    const exports = {};
    loaded.set(file, exports);
    const require = (name: string): unknown =>
      name.startsWith(".") ? load(path.join(path.dirname(file), `${name}.js`)) : createRequire(file)(name);
    const run = vm.compileFunction(fs.readFileSync(file, "utf8"), ["require", "exports"]);
    (run as (...args: unknown[]) => void)(require, exports);
    return exports;
  };
  try {
    createRequire(entry)("reflect-metadata");
    load(entry);
    return undefined;
  } catch (error) {
    return String(error);
  }
}

async function examine(project: Scratch, names: string[]) {
  const complaints = compile(project, { noEmit: true }).split("\n");
  compile(project, { module: ts.ModuleKind.CommonJS, noCheck: true });
  const { problems } = await lintWorkspace(await openWorkspace({ cwd: project.root, paths: [] }), {});
  return names.map((name) => ({
    source: project.read(`${name}/main.ts`),
    errors: complaints.filter((line) => line.includes(`/${name}/`)).map((line) => line.replace(/.*error /, "")),
    failures: ["main", "far"].flatMap((entry) => failureOnLoad(project.path(`${name}/${entry}.js`)) ?? []),
    findings: problems
      .filter(({ span }) => span.file.includes(`/${name}/`))
      .map(({ rule, message }) => `${rule} ${/`[^`]*`/.exec(message)?.[0] ?? ""}`),
  }));
}

test.for([false, true])(
  "after any fix a file compiles, loads, and has lost findings and gained none (isolatedModules: %s)",
  { timeout: PROPERTY_TIMEOUT },
  async (isolatedModules) => {
    const options = { isolatedModules, module: "ESNext", moduleResolution: "Bundler", types: [], lib: ["ES2022"] };
    const project = new Scratch({
      "package.json": {},
      "tsconfig.json": { compilerOptions: { ...TSCONFIG.compilerOptions, ...options } },
      "marks.ts": MARKS,
    }).withLibraries();
    const samples = fc.sample(cases, propertySettings(40));
    const names = samples.map((sample, index) => {
      for (const [file, text] of Object.entries(filesOf(sample))) project.write({ [`case${index}/${file}`]: text });
      return `case${index}`;
    });
    const before = await examine(project, names);
    const workspace = await openWorkspace({ cwd: project.root, paths: [] });
    const changes = await planFixes(workspace, {}, true);
    expect(changes.flatMap((change) => writeChange(workspace, change) ?? [])).toEqual([]);
    const after = await examine(project, names);
    for (const [index, now] of after.entries()) {
      const was = before[index];
      const story = `${was.source}\nbecame\n${now.source}`;
      expect.soft([was.errors, was.failures], was.source).toEqual([[], []]);
      expect.soft([now.errors, now.failures], story).toEqual([[], []]);
      // Bare members are judged only once their class has its marker.
      const isUncovered = (finding: string) =>
        finding.startsWith("require-member-decorator") && was.findings.join().includes("require-serializable-marker");
      const gained = now.findings.filter((finding) => !was.findings.includes(finding) && !isUncovered(finding));
      expect.soft(gained, story).toEqual([]);
      if (now.source !== was.source) expect.soft(now.findings, story).not.toEqual(expect.arrayContaining(was.findings));
    }
    // Refusing every fix would satisfy all of the above.
    expect(changes.length / samples.length).toBeGreaterThan(0.4);
  },
);
