import type { ClassInfo } from "../model/classes.js";
import type { Model } from "../model/model.js";
import { ensure } from "../support/collections.js";
import { Usages, usagesInCalls } from "../usage/usages.js";
import { stylesByName, type NamedStyle } from "./by-name.js";
import { antelope } from "./antelope/index.js";
import { asn1Schema } from "./asn1-schema/index.js";
import { borsh } from "./borsh/index.js";
import { classTransformer } from "./class-transformer/index.js";
import { colyseus } from "./colyseus/index.js";
import { json2typescript } from "./json2typescript/index.js";
import { peculiarJsonSchema } from "./peculiar-json-schema/index.js";
import { protobufjs } from "./protobufjs/index.js";
import { serializr } from "./serializr/index.js";
import { typedjson } from "./typedjson/index.js";
import { typescriptJsonSerializer } from "./typescript-json-serializer/index.js";
import type { Library, SchemaFacts } from "./library.js";

/** The libraries that are recognised by the package that they come from. */
const ADAPTERS: readonly Library[] = [
  classTransformer,
  asn1Schema,
  peculiarJsonSchema,
  protobufjs,
  json2typescript,
  typedjson,
  serializr,
  typescriptJsonSerializer,
  colyseus,
  borsh,
  antelope,
];

export function allLibraries(configured: NamedStyle[]): Library[] {
  const known = new Set(ADAPTERS.flatMap((library) => Object.keys(library.packages)));
  return [...ADAPTERS, ...stylesByName(configured, (name) => known.has(name))];
}

function librariesInUse(model: Model, libraries: readonly Library[]): Library[] {
  const used = new Set([...model.calls.map(({ origin }) => origin.package), ...model.classes.flatMap(packagesOf)]);
  return libraries.filter(
    ({ packages }) => Object.keys(packages).length === 0 || Object.keys(packages).some((name) => used.has(name)),
  );
}

/** Adds to the model what each library in use does with each class. */
export function describeClasses(model: Model, libraries: readonly Library[]): void {
  for (const library of librariesInUse(model, libraries)) {
    const { format } = library;
    const calls = model.calls.filter(({ origin }) => Object.hasOwn(library.packages, origin.package));
    const found = [...usagesInCalls(model, calls, library.usage ?? {}), ...(library.entryPoints?.(model) ?? [])];
    const usages = new Usages(model, found);
    const describe = library.read(model, usages);
    model.sites.push(...(library.sites?.(model, usages) ?? []));
    for (const crossing of library.crossings?.(model) ?? []) model.crossings.push(crossing);
    for (const cls of model.classes) {
      const facts = describe(cls, model.schemaOf(model.baseOf(cls), format.library));
      if (facts) model.addSchema(cls, { ...facts, dropped: graded(facts, cls, usages), format, classId: cls.id });
    }
  }
}

/** A member that the project's own code fills after every read is left out on purpose. */
function graded({ dropped }: SchemaFacts, cls: ClassInfo, usages: Usages): SchemaFacts["dropped"] {
  return dropped?.map((entry) =>
    usages.isFilledAfterReading(cls, entry.member.name) ? { ...entry, grade: "warning" } : entry,
  );
}

/** A class outlives its run while its file is unchanged. */
const packagesByClass = new WeakMap<ClassInfo, string[]>();

function packagesOf(cls: ClassInfo): string[] {
  return ensure(packagesByClass, cls, () => [...new Set(packagesNamedIn(cls))]);
}

function packagesNamedIn(cls: ClassInfo): string[] {
  const parameters = cls.methods.flatMap((method) => method.signature?.parameters ?? []);
  const decorators = [cls, ...cls.members, ...cls.methods, ...parameters].flatMap((target) => target.decorators);
  const base = cls.heritage?.kind === "external" ? [cls.heritage] : [];
  return [...decorators, ...base].map(({ origin }) => origin.package);
}
