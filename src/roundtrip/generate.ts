import { qualifiedName, type ClassInfo } from "../model/classes.js";
import type { Model } from "../model/model.js";
import { findPairs } from "../handwritten/pairs.js";
import { isChoiceClass, testedMembers } from "./fields.js";
import { dialectOf, libraryCode, pairCode, type FormatCode } from "./formats.js";
import { Imports, propertyName, Unbuildable } from "./imports.js";
import { RUNNERS, type Runner } from "./runners.js";
import { objectCode, Samples, type Dialect, type FieldValue } from "./values.js";

export interface TestSettings {
  runner: Runner;
  /** The comment that says what the file tests. */
  title: string;
  /** The specifier of the shared checks. */
  support: string;
  /** The folder of this class's samples, from the package's root. */
  samples: string;
  hasReflection: boolean;
  specifierOf(file: string): string;
}

interface Style {
  name: string;
  dialect?: Dialect;
  code(samples: Samples): FormatCode;
}

/** One class's test file, and the reasons why parts of it have to be filled in by hand. */
export function generateTest(
  model: Model,
  cls: ClassInfo,
  settings: TestSettings,
): { text: string; problems: string[] } {
  const imports = new Imports((file) => settings.specifierOf(file));
  const styles = stylesOf(model, cls, imports);
  imports.fixed(RUNNERS[settings.runner], "describe", "test");
  imports.fixed(settings.support, "build", "checkField", "checkSamples", "type Format");
  for (const { dialect } of styles) if (dialect) imports.fixed(dialect.specifier, ...dialect.recipe.imports);
  if (settings.hasReflection && styles.some(({ dialect }) => dialect?.recipe.usesReflection))
    imports.fixed("reflect-metadata");
  const problems: string[] = [];
  const suites = styles.map((style) => {
    const title = qualifiedName(cls) + (styles.length > 1 ? ` through ${style.name}` : "");
    // The folder is named after the style, so that gaining a second one does not orphan the samples.
    const folder = `${settings.samples}.${style.name.replace(/\W+/g, "-").replace(/^-|-$/g, "")}`;
    return suite(model, cls, style, imports, { title, folder, problems }).join("\n");
  });
  const body = suites.join("\n\n");
  return { text: `// ${oneLine(settings.title)}\n${imports.statements(body).join("\n")}\n\n${body}\n`, problems };
}

/** A writer with no reader is a view for logs wherever the class has another style. */
function stylesOf(model: Model, cls: ClassInfo, imports: Imports): Style[] {
  const libraries = model.schemasOf(cls).map((schema): Style => {
    const dialect = dialectOf(model, cls, schema);
    return {
      name: schema.format.library,
      dialect,
      code: (samples) => libraryCode(model, cls, schema, dialect, imports, samples),
    };
  });
  const pairs = model.derive(findPairs).get(cls) ?? [];
  const twoWay = pairs.filter(({ reader }) => reader);
  const chosen = libraries.length + twoWay.length > 0 ? twoWay : pairs.slice(0, 1);
  return [
    ...libraries,
    ...chosen.map((pair): Style => ({
      name: pair.writer.serializer.method,
      code: (samples) => pairCode(model, pair, imports, samples),
    })),
  ];
}

function suite(
  model: Model,
  cls: ClassInfo,
  style: Style,
  imports: Imports,
  { title, folder, problems }: { title: string; folder: string; problems: string[] },
): string[] {
  const samples = new Samples(model, imports, style.dialect);
  const own: string[] = [];
  const attempt = <Result>(make: () => Result): Result | undefined => {
    try {
      return make();
    } catch (error) {
      if (!(error instanceof Unbuildable)) throw error;
      own.push(error.message);
      return undefined;
    }
  };
  const type =
    imports.declaration(cls) +
    (cls.typeParameters.length > 0 ? `<${cls.typeParameters.map(() => "any").join(", ")}>` : "");
  const built = attempt(() => ({ construction: samples.construction(cls), fields: samples.fieldsOf(cls) }));
  const code = own.length > 0 ? silently(() => style.code(samples)) : attempt(() => style.code(samples));
  const fields =
    built?.fields ??
    testedMembers(model, cls).map(({ member }): FieldValue => ({ name: member.name, optional: false, code: "" }));
  const isReady = own.length === 0;
  const isChoice = fields.length > 1 && isChoiceClass(model, cls);
  const extras = fields.filter((field) => field.optional && field.code !== undefined);
  const sample = (values: FieldValue[]): string => `sample(${values.length > 0 ? objectCode(values) : ""})`;
  const test = (name: string, check: string): string[] => [
    `  test${isReady ? "" : ".skip"}(${JSON.stringify(name)}, () => {`,
    `    ${check};`,
    "  });",
    "",
  ];
  problems.push(...own);
  return [
    `describe(${JSON.stringify(title)}, () => {`,
    ...own.map((reason) => `  // TODO: ${oneLine(reason)}. Fill in the part that throws, and remove each \`.skip\`.`),
    `  const sample = (values: object = {}): ${type} =>${built ? "" : " {"}`,
    ...(built
      ? [
          `    build(${built.construction}, {`,
          ...fields
            .filter((field) => !field.optional && field.code !== undefined)
            .map((field) => `      ${propertyName(field.name)}: ${field.code},`),
          "      ...values,",
          "    });",
        ]
      : [
          `    throw new Error(\`Return build(instance, { ...fields, ...values }) with a telling value in each field. \${JSON.stringify(values)}\`);`,
          "  };",
        ]),
    "",
    `  const format: Format<${type}> = {`,
    ...arrow("write", "value", code?.write),
    ...arrow("read", "stored", code?.read),
    "  };",
    "",
    ...fields.flatMap((field) =>
      field.code === undefined
        ? [
            `  // TODO: ${oneLine(field.problem ?? "")}.`,
            `  test.skip(${JSON.stringify(field.name)}, () => {`,
            `    checkField(format, sample({ ${propertyName(field.name)}: undefined }), ${JSON.stringify(field.name)});`,
            "  });",
            "",
          ]
        : test(
            field.name,
            `checkField(format, ${sample(field.optional ? [field] : [])}, ${JSON.stringify(field.name)})`,
          ),
    ),
    ...test(
      "stored samples",
      `checkSamples(format, ${sample(isChoice || hasExclusiveMembers(model, cls) ? extras.slice(0, 1) : extras)}, ${JSON.stringify(folder)})`,
    ).slice(0, -1),
    "});",
  ];
}

/** A virtual member, such as a oneof, shows that some optional members exclude each other. */
function hasExclusiveMembers(model: Model, cls: ClassInfo): boolean {
  return model
    .schemasOf(cls)
    .some(({ format, members }) => format.layout === "numbered" && members.some(({ key }) => key === undefined));
}

function silently<Result>(make: () => Result): Result | undefined {
  try {
    return make();
  } catch (error) {
    if (error instanceof Unbuildable) return undefined;
    throw error;
  }
}

function arrow(name: string, parameter: string, lines: string[] | undefined): string[] {
  if (!lines) return [`    ${name}: () => {`, `      throw new Error("Fill in how to ${name} it.");`, "    },"];
  if (lines.length === 1) return [`    ${name}: (${parameter}) => ${lines[0]},`];
  return [
    `    ${name}: (${parameter}) => {`,
    ...lines.slice(0, -1).map((line) => `      ${line}`),
    `      return ${lines.at(-1)};`,
    "    },",
  ];
}

/** Text from the user's code must not end the comment that it stands in. */
function oneLine(text: string): string {
  return text.replace(/[\r\n\u2028\u2029]+/g, " ");
}
