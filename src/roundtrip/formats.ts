import type { ClassInfo } from "../model/classes.js";
import type { Serializer } from "../model/effects.js";
import type { Model } from "../model/model.js";
import { consumedTags, findDispatchers, type Pair } from "../handwritten/pairs.js";
import type { Schema } from "../model/schema.js";
import { presentTypes, typeText } from "../model/types.js";
import { code } from "../support/wording.js";
import { access, Unbuildable, type Imports } from "./imports.js";
import type { Dialect, Samples } from "./values.js";

/** The bodies of a test's `write(value)` and `read(stored)`: statements, the last of them the result. */
export interface FormatCode {
  write: string[];
  read: string[];
}

/** How a stream class gives up what was written to it. */
const DRAINS = [
  "toBytes",
  "toBuffer",
  "toUint8Array",
  "toByteArray",
  "getBytes",
  "getBuffer",
  "finish",
  "bytes",
  "buffer",
  "data",
];

export function dialectOf(model: Model, cls: ClassInfo, { format }: Schema): Dialect | undefined {
  const recipe = format.roundTrip;
  if (!recipe) return undefined;
  const decorators = [...model.lineage(cls)]
    .flatMap((owner) => [owner, ...owner.members])
    .flatMap((target) => target.decorators);
  const alias = decorators.find(({ origin }) => origin.package === recipe.package)?.origin.alias;
  return { library: format.library, recipe, specifier: alias ?? recipe.package };
}

export function libraryCode(
  model: Model,
  cls: ClassInfo,
  schema: Schema,
  dialect: Dialect | undefined,
  imports: Imports,
  samples: Samples,
): FormatCode {
  if (!dialect)
    throw new Unbuildable(`the functions that write and read ${schema.format.library} classes are the project's own`);
  if (schema.isWriteOnly) throw new Unbuildable("the project only ever writes it");
  const { recipe, specifier } = dialect;
  imports.fixed(specifier, ...recipe.imports);
  const lineage = [...model.lineage(cls)];
  for (const { origin, args, span } of model.calls) {
    const isTable =
      recipe.tables?.includes(origin.name) && lineage.some(({ id }) => args[0]?.kind === "class" && args[0].id === id);
    if (isTable && !lineage.some((owner) => owner.span.file === span.file)) imports.run(span.file);
  }
  const parts: Record<string, () => string> = {
    $Class: () => imports.declaration(cls),
    $blank: () => samples.construction(cls),
    $options: () => (schema.readOptions ? `, ${schema.readOptions}` : ""),
  };
  const fill = (lines: readonly string[]): string[] =>
    lines.map((line) => line.replace(/\$\w+/g, (part) => parts[part]?.() ?? part));
  return { write: fill(recipe.write), read: fill(recipe.read) };
}

export function pairCode(model: Model, pair: Pair, imports: Imports, samples: Samples): FormatCode {
  const { cls, writer, reader } = pair;
  if (!reader) throw new Unbuildable(`${code(writer.serializer.method)} has no reader`);
  const name = imports.declaration(cls);
  const streams = new Streams(model, imports);
  const { method, isStatic, parameters } = writer.serializer;
  const [stream, ...others] = parameters.filter(
    ({ optional, type }) => !optional && !(isStatic && type.kind === "class" && type.id === writer.owner.id),
  );
  if (others.length > 0) throw new Unbuildable(`${code(method)} takes more than a stream`);
  const args = isStatic
    ? parameters.filter(({ optional }) => !optional).map((parameter) => (parameter === stream ? "stream" : "value"))
    : stream
      ? ["stream"]
      : [];
  const call = `${access(isStatic ? name : "value", method)}(${args.join(", ")})`;
  const write = stream ? streams.writing(stream, call) : [call];

  // A tag that the writer puts first is taken off by the base's dispatcher, so reading starts there.
  const dispatcher = consumedTags(model, pair).length > 0 ? model.derive(findDispatchers).get(cls.id)?.[0] : undefined;
  const entry = dispatcher?.serializer ?? reader.serializer;
  const taken = entry.parameters.slice(0, Math.max(1, entry.parameters.findLastIndex(({ optional }) => !optional) + 1));
  const input = inputOf(taken);
  if (!input) throw new Unbuildable(`${code(entry.method)} takes no input`);
  const source = taken
    .map((parameter) => {
      if (parameter === input) return streams.reading(input);
      const { type } = parameter;
      const key =
        type.kind === "class" || type.kind === "external" ? typeText(type) : `${entry.method}(${parameter.name})`;
      return samples.needs.missing(key, `${code(entry.method)} takes ${code(parameter.name)} beside its input`);
    })
    .join(", ");
  const target = dispatcher ? imports.declaration(dispatcher.owner) : name;
  if (entry.isStatic) return { write, read: [`unwrap(${access(target, entry.method)}(${source}), ${name})`] };
  return {
    write,
    read: [`const copy = ${samples.construction(cls)};`, `${access("copy", entry.method)}(${source});`, "copy"],
  };
}

/** The tags under which a dispatcher hands the class's reader only a part of its input. */
export function openedTags(model: Model, cls: ClassInfo): string[] {
  const branches = [...model.files.values()]
    .flatMap(({ dispatches }) => dispatches)
    .flatMap((dispatch) => (dispatch.handsOnPart && dispatch.owner !== cls.id ? dispatch.branches : []));
  return [...new Set(branches.filter(({ classes }) => classes.includes(cls.id)).map(({ tag }) => tag))];
}

/** A reader's other parameters are its context, such as a schema or a version. */
function inputOf(parameters: Parameter[]): Parameter | undefined {
  return (
    parameters.find(({ name }) => /json|data|bytes|buf|input|reader|stream|serial|raw|source/i.test(name)) ??
    parameters.find(({ type }) => type.kind !== "class" && type.kind !== "external") ??
    parameters[0]
  );
}

type Parameter = Serializer["parameters"][number];

/** Makes the stream objects that hand-written methods take. */
class Streams {
  constructor(
    private readonly model: Model,
    private readonly imports: Imports,
  ) {}

  writing(parameter: Parameter, call: string): string[] {
    const { type, name } = parameter;
    if (type.kind === "array" || type.kind === "record")
      return [`const stream = ${type.kind === "array" ? "[]" : "{}"} as never;`, `${call};`, "stream"];
    const cls = this.classOf(parameter);
    if (!cls || requiredParameters(this.model, cls).length > 0)
      throw new Unbuildable(`serlint cannot make the stream ${code(name)}`);
    const drain = this.drainOf(cls);
    const output = drain.isMethod
      ? `${access("stream", drain.name)}()`
      : `Reflect.get(stream, ${JSON.stringify(drain.name)})`;
    return [`const stream = new ${this.imports.declaration(cls)}();`, `${call};`, `Buffer.from(${output})`];
  }

  reading(parameter: Parameter): string {
    const cls = this.classOf(parameter);
    if (!cls) {
      if (parameter.type.kind === "external")
        throw new Unbuildable(`serlint cannot make the stream ${code(parameter.name)}`);
      return "stored";
    }
    const name = this.imports.declaration(cls);
    const [first] = this.model.constructorOwnerOf(cls)?.construction?.parameters ?? [];
    if (requiredParameters(this.model, cls).length > 1)
      throw new Unbuildable(`serlint cannot make the stream ${code(parameter.name)}`);
    if (first) return `new ${name}(${first.type.kind === "array" ? "Array.from(stored) as never" : "stored"})`;
    const store = this.model.allMembers(cls).find((member) => DRAINS.includes(member.name) && member.kind === "field");
    if (!store) throw new Unbuildable(`serlint cannot see how to fill a ${code(cls.name)}`);
    return `build(new ${name}(), { ${store.name}: ${store.type.kind === "array" ? "Array.from(stored)" : "stored"} })`;
  }

  /** A parameter that also takes plain bytes needs no stream. */
  private classOf({ type }: Parameter): ClassInfo | undefined {
    const [only, ...others] = presentTypes(type);
    return only?.kind === "class" && others.length === 0 ? this.model.classById(only.id) : undefined;
  }

  private drainOf(cls: ClassInfo): { name: string; isMethod: boolean } {
    const methods = [...this.model.lineage(cls)].flatMap((owner) => owner.methods.map(({ name }) => name));
    const name = DRAINS.find((candidate) => methods.includes(candidate) || this.model.findMember(cls, candidate));
    if (name === undefined) throw new Unbuildable(`serlint cannot see how to get the bytes out of a ${code(cls.name)}`);
    return { name, isMethod: methods.includes(name) };
  }
}

function requiredParameters(model: Model, cls: ClassInfo): unknown[] {
  const owner = model.constructorOwnerOf(cls);
  return owner?.construction?.parameters.filter(({ optional }) => !optional) ?? [];
}
