import { qualifiedName, type ClassInfo } from "../model/classes.js";
import type { Model } from "../model/model.js";
import { findPairs } from "../handwritten/pairs.js";
import { isChoiceClass, testedMembers } from "./fields.js";
import { dialectOf, libraryCode, openedTags, pairCode, type FormatCode } from "./formats.js";
import { isConditional } from "./guesses.js";
import { Imports, oneLine, propertyName, thunk, Unbuildable, type Sources } from "./imports.js";
import { Needs, type SampleKeys } from "./needs.js";
import { RUNNERS, type Runner } from "./runners.js";
import type { Need } from "./samples-file.js";
import { Samples, type Dialect, type FieldValue } from "./values.js";

export interface TestSettings {
  runner: Runner;
  /** The comment that says what the file tests. */
  title: string;
  /** The specifiers of the files that all tests share. */
  shared: Record<"support" | "suite" | "samples", string>;
  /** The folder of this class's samples, from the package's root. */
  samples: string;
  hasReflection: boolean;
  sources: Sources;
  keys: SampleKeys;
  /** The fields that earlier files test, each with the code that carries it. */
  covered: Set<string>;
}

export interface GeneratedTest {
  text: string;
  /** Why a format has to be filled in by hand. */
  problems: string[];
  /** For each test, what it asks of the samples file. */
  needs: Need[][];
}

interface Style {
  name: string;
  /** The same for all classes that the same code writes and reads. */
  carrier: string;
  dialect?: Dialect;
  isKeyed?: boolean;
  tags?: string[];
  tests(field: string): boolean;
  isConditional?(field: string): boolean;
  code(samples: Samples): FormatCode;
}

export function generateTest(model: Model, cls: ClassInfo, settings: TestSettings): GeneratedTest {
  const imports = new Imports(settings.sources);
  const styles = stylesOf(model, cls, imports);
  imports.fixed(RUNNERS[settings.runner], "describe", "test");
  imports.fixed(settings.shared.support, "build");
  imports.fixed(settings.shared.suite, "rethrow", "Sampler", "todo", "unwrap");
  imports.fixed(settings.shared.samples, "samples");
  for (const { dialect } of styles) if (dialect) imports.fixed(dialect.specifier, ...dialect.recipe.imports);
  if (settings.hasReflection && styles.some(({ dialect }) => dialect?.recipe.usesReflection))
    imports.fixed("reflect-metadata");
  const suites = styles.map((style) => suite(model, cls, style, imports, settings, styles.length > 1));
  const code = suites.map(({ text }) => text).join("\n\n");
  const helpers = ["given", "guess"].filter((name) => code.includes(`${name}("`));
  const body = `const { ${[...helpers, "suite"].join(", ")} } = new Sampler(samples, test);\n\n${code}`;
  return {
    text: `// ${oneLine(settings.title)}\n${imports.statements(body).join("\n")}\n\n${body}\n`,
    problems: suites.flatMap(({ problems }) => problems),
    needs: suites.flatMap(({ needs }) => needs),
  };
}

/** A writer with no reader is a view for logs wherever the class has another style. */
function stylesOf(model: Model, cls: ClassInfo, imports: Imports): Style[] {
  const pairs = model.derive(findPairs).get(cls) ?? [];
  const twoWay = pairs.filter(({ reader }) => reader);
  const libraries = model.schemasOf(cls).map((schema): Style => {
    const dialect = dialectOf(model, cls, schema);
    const { library, layout } = schema.format;
    return {
      name: library,
      carrier: library,
      dialect,
      isKeyed: layout === "keyed",
      // Beside a pair of the class's own, a bare member is that pair's to carry.
      tests: (field) => twoWay.length === 0 || model.findWritten(cls, library, field) !== undefined,
      code: (samples) => libraryCode(model, cls, schema, dialect, imports, samples),
    };
  });
  const chosen = libraries.length + twoWay.length > 0 ? twoWay : pairs.slice(0, 1);
  return [
    ...libraries.filter((style) => twoWay.length === 0 || model.allMembers(cls).some(({ name }) => style.tests(name))),
    ...chosen.map((pair): Style => ({
      name: pair.writer.serializer.method,
      carrier: [pair.writer.serializer.method, pair.writer.owner.id, pair.reader?.owner.id].join(" "),
      isKeyed: pair.writer.serializer.steps.some(({ key }) => key !== undefined),
      tags: openedTags(model, cls),
      tests: () => true,
      isConditional: (field) => isConditional(model, pair, field),
      code: (samples) => pairCode(model, pair, imports, samples),
    })),
  ];
}

function suite(
  model: Model,
  cls: ClassInfo,
  style: Style,
  imports: Imports,
  settings: TestSettings,
  namesStyle: boolean,
): GeneratedTest {
  const needs = new Needs(settings.keys);
  const samples = new Samples(model, imports, needs, style.dialect);
  const key = needs.keyOf(cls);
  const type =
    imports.declaration(cls) +
    (cls.typeParameters.length > 0 ? `<${cls.typeParameters.map(() => "any").join(", ")}>` : "");
  const creation = needs.collect(() => {
    needs.noteGuess(cls);
    return needs.orGiven(key, () => samples.construction(cls));
  });
  const fields = samples.fieldsOf(cls);
  const format = needs.collect(() => formatOf(style, samples));
  const { problem, write, read } = format.code;
  const isReady = problem === undefined && creation.needs.every(({ reason }) => reason === undefined);
  const tested = testedMembers(model, cls).flatMap(({ owner, member, type: held }) => {
    const identity = JSON.stringify([owner.id, member.name, held, style.carrier]);
    if (!style.tests(member.name) || settings.covered.has(identity)) return [];
    if (isReady) settings.covered.add(identity);
    return fields.filter(({ name }) => name === member.name);
  });
  const required = fields.filter(({ optional }) => !optional);
  const optional = fields.filter((field) => field.optional);
  const isChoice = isChoiceClass(model, cls) || hasExclusiveMembers(model, cls);
  const stored = (isChoice ? optional.slice(0, 1) : optional).map(({ name }) => JSON.stringify(name));
  const conditional = tested.filter(({ name }) => style.isConditional?.(name)).map(({ name }) => JSON.stringify(name));
  // The folder is named after the style, so that gaining a second one does not orphan the samples.
  const folder = `${settings.samples}.${style.name.replace(/\W+/g, "-").replace(/^-|-$/g, "")}`;
  const lines = [
    `describe(${JSON.stringify(qualifiedName(cls) + (namesStyle ? ` through ${style.name}` : ""))}, () => {`,
    `  const check = suite<${type}>({`,
    `    type: ${JSON.stringify(key)},`,
    `    create: () => ${creation.code},`,
    ...table("fields", required),
    ...(optional.length > 0 ? table("optional", optional) : []),
    ...(conditional.length > 0 ? [`    conditional: [${conditional.join(", ")}],`] : []),
    ...(style.isKeyed ? ["    isKeyed: true,"] : []),
    ...(style.tags?.length ? [`    tags: ${JSON.stringify(style.tags)},`] : []),
    ...arrow("write", problem === undefined ? "value" : "", write),
    ...arrow("read", problem === undefined ? "stored" : "", read),
    "  });",
    "",
    ...tested.map(({ name }) => `  check.field(${JSON.stringify(name)});`),
    `  check.storedSamples(${JSON.stringify(folder)}${stored.length > 0 ? `, [${stored.join(", ")}]` : ""});`,
    "});",
  ];
  const tests = [...tested.map((field) => field.needs), required.flatMap((field) => field.needs)];
  return {
    text: lines.join("\n"),
    problems: problem === undefined ? [] : [problem],
    needs: problem === undefined ? tests.map((own) => [...creation.needs, ...format.needs, ...own]) : [],
  };
}

function formatOf(style: Style, samples: Samples): FormatCode & { problem?: string } {
  try {
    return style.code(samples);
  } catch (error) {
    if (!(error instanceof Unbuildable)) throw error;
    const lines = [`todo(${JSON.stringify(`fill in write and read: ${error.message}`)})`];
    return { write: lines, read: lines, problem: error.message };
  }
}

function table(name: string, fields: FieldValue[]): string[] {
  const rows = fields.map(({ name: field, code }) => `      ${propertyName(field)}: ${thunk(code)},`);
  return rows.length > 0 ? [`    ${name}: {`, ...rows, "    },"] : [`    ${name}: {},`];
}

/** A virtual member, such as a oneof, shows that some optional members exclude each other. */
function hasExclusiveMembers(model: Model, cls: ClassInfo): boolean {
  return model
    .schemasOf(cls)
    .some(({ format, members }) => format.layout === "numbered" && members.some(({ key }) => key === undefined));
}

function arrow(name: string, parameter: string, lines: string[]): string[] {
  if (lines.length === 1) return [`    ${name}: (${parameter}) => ${lines[0]},`];
  return [
    `    ${name}: (${parameter}) => {`,
    ...lines.slice(0, -1).map((line) => `      ${line}`),
    `      return ${lines.at(-1)};`,
    "    },",
  ];
}
