import { isDatabase } from "../libraries/bystanders.js";
import type { ClassInfo, Decorator, Member } from "../model/classes.js";
import { lookUp } from "../support/collections.js";
import type { Departure } from "../model/crossings.js";
import type { Source } from "../model/flow.js";
import { boundMembers } from "../model/generics.js";
import type { Model } from "../model/model.js";
import { GLOBAL, isTestFile, type Span } from "../model/source.js";
import { classesIn, presentTypes, runtimeKind, type TypeShape } from "../model/types.js";
import { MEDIA, type Fate, type MediumFacts } from "./media.js";

const MAX_DEPTH = 6;
const WITHOUT_TO_JSON = /^(?:<global>|typeorm|(?:node:)?events)$/;

/** The way from a value to one of its parts. */
interface Way {
  path: string[];
  /** The last member of a class on the way. */
  member?: { name: string; span: Span };
  /** The part may well be absent, or may not be meant to go along. */
  isDoubtful?: boolean;
  isPrivate?: boolean;
}

export interface Casualty extends Way {
  /** Its `runtimeKind`, "getter", or the name of its class. */
  what: string;
  fate: Fate;
}

/** The part of a value that fares worst on the way out, and one for each subclass that a method sends as `this`. */
export function casualtiesOf(model: Model, departure: Departure): Casualty[] {
  const { boundary, source, replaced, isThis } = departure;
  const weight = (casualty: Casualty): number => Number(isCertain(casualty)) * 2 + Number(casualty.fate.throws ?? 0);
  const worstIn = (value: Source): Casualty[] =>
    new Search(model, departure)
      .inSource(value, { path: [] }, new Set())
      .filter(({ path }) => !replaced?.includes(path[0] ?? ""))
      .filter((casualty) => !casualty.isDoubtful || !isEverDeleted(model, casualty))
      .sort((a, b) => weight(b) - weight(a))
      .slice(0, 1);
  const own = worstIn(source);
  // The method may never be called on a subclass that holds whole object graphs, so only its own fields count.
  const heirs = own.length === 0 && isThis ? heirsOf(model, departure) : [];
  const all = [...own, ...heirs.flatMap(worstIn).filter(({ path }) => path.length === 1)];
  return all.length > 0 && boundary.unless !== undefined && model.project.anySourceMatches(boundary.unless) ? [] : all;
}

/** A method that sends `this` sends every subclass that inherits it. */
function heirsOf(model: Model, { subject, span }: Departure): Source[] {
  const cls = model.classById(subject?.classId ?? "");
  const method = cls?.methods.findLast(({ start }) => start.line <= span.line);
  const overrides = (heir: ClassInfo): boolean =>
    [...model.lineage(heir)].find(({ methods }) => methods.some(({ name }) => name === method?.name)) !== cls;
  return (cls && method ? model.descendantsOf(cls) : [])
    .filter((heir) => !isTestFile(heir.span.file) && !overrides(heir))
    .map(({ id, name }) => ({ kind: "typed", type: { kind: "class", id, name, args: [] } }));
}

/** An optional part that some code deletes is probably gone by the time that the value leaves. */
function isEverDeleted(model: Model, { path }: Casualty): boolean {
  const keys = path.filter((key) => /^\w+$/.test(key));
  return keys.length > 0 && model.project.anySourceMatches(String.raw`\bdelete [^;\n]*\.(?:${keys.join("|")})\b(?!\.)`);
}

/** A private collection is often a cache, which nobody misses. */
export function isCertain({ isDoubtful, isPrivate, fate }: Casualty): boolean {
  return !isDoubtful && (!isPrivate || fate.throws === true);
}

class Search {
  private readonly medium: MediumFacts;
  private readonly seen = new Set<string>();

  constructor(
    private readonly model: Model,
    private readonly departure: Departure,
  ) {
    this.medium = MEDIA[departure.boundary.medium];
  }

  /** `replaced` has the keys that a literal sets after spreading the source; `isSpread` says that it does. */
  inSource(source: Source, way: Way, replaced: ReadonlySet<string>, isSpread = false): Casualty[] {
    const inner = (part: Source): Casualty[] => this.inSource(part, way, replaced, isSpread);
    switch (source.kind) {
      case "list":
        return inner(source.item);
      case "either":
        return inEvery(source.options, inner);
      case "literal":
        return this.inLiteral(source, way, replaced);
      case "typed":
        if (!isSpread) return this.inType(source.type, way);
        return source.type.kind === "class" ? this.inFields(source.type, way, replaced) : [];
      default:
        return [];
    }
  }

  private inLiteral({ parts }: Source & { kind: "literal" }, way: Way, replaced: ReadonlySet<string>): Casualty[] {
    if (this.medium.callsToJson && parts.some(({ key }) => key === "toJSON")) return [];
    const [casualties, taken] = [[] as Casualty[], new Set(replaced)];
    for (const { key, source, isOptional } of parts.toReversed()) {
      if (key === undefined) {
        casualties.push(...this.inSource(source, way, taken, true));
        const keys = this.keysOf(source);
        if (!keys) break;
        for (const spread of keys) taken.add(spread);
      } else if (!taken.has(key)) {
        taken.add(key);
        casualties.push(...this.inSource(source, step(way, key, isOptional), new Set()));
      }
    }
    return casualties;
  }

  /** Undefined when a spread of the source may set any key. */
  private keysOf(source: Source): string[] | undefined {
    if (source.kind === "literal") return source.parts.flatMap(({ key }) => key ?? []);
    const cls = source.kind === "typed" && source.type.kind === "class" && this.model.classById(source.type.id);
    return cls ? this.model.allMembers(cls).map(({ name }) => name) : undefined;
  }

  private inType(type: TypeShape, way: Way): Casualty[] {
    if (way.path.length > MAX_DEPTH) return [];
    const inner = (part: TypeShape): Casualty[] => this.inType(part, way);
    switch (type.kind) {
      case "union":
        return inEvery(presentTypes(type), inner);
      case "array":
        return inner(type.item);
      case "tuple":
        return type.items.flatMap(inner);
      case "record":
        return inner(type.value);
      case "object":
        if (type.hasMethods && this.medium.callsToJson) return [];
        return type.properties.flatMap(({ name, optional, type: held }) =>
          this.inType(held, step(way, name, optional)),
        );
      case "class":
        return this.inInstance(type, way);
      case "builtin":
        return this.befall(type.name, way) ?? (this.medium.keepsBuiltins ? type.args.flatMap(inner) : []);
      default:
        return this.befall(runtimeKind(type), way) ?? [];
    }
  }

  private inInstance(type: TypeShape & { kind: "class" }, way: Way): Casualty[] {
    const { model, medium } = this;
    const cls = model.classById(type.id);
    const visit = `${type.id} ${JSON.stringify(type.args)} ${way.isDoubtful} ${way.isPrivate}`;
    if (!cls || this.seen.has(visit)) return [];
    if (medium.callsToJson && mayHaveToJson(model, cls)) return [];
    this.seen.add(visit);
    const refusal = this.befall(
      "class",
      { ...way, isDoubtful: way.isDoubtful || mayBeOnlyShape(model, cls) },
      cls.name,
    );
    const base = model.outsideBase(cls);
    const standard = base?.kind === "external" && base.origin.package === GLOBAL ? base.origin.name : undefined;
    // Setting a message that is declared again makes it an ordinary field.
    const inherited = model.findMember(cls, "message") ? undefined : standard?.replace(/^\w+Error$/, "Error");
    const getters = model
      .allMembers(cls)
      .filter((member) => isWrittenGetter(model, cls, member))
      .flatMap((member) => this.befall("getter", this.into(way, cls, member)) ?? []);
    return refusal ?? [...(this.befall(inherited, way) ?? []), ...this.inFields(type, way, new Set()), ...getters];
  }

  private inFields({ id, args }: TypeShape & { kind: "class" }, way: Way, replaced: ReadonlySet<string>): Casualty[] {
    const cls = this.model.classById(id);
    return (cls ? boundMembers(this.model, cls, args) : []).flatMap(({ owner, member, type }) => {
      const isLeftOut = member.tags.nonSerialized !== undefined && this.medium.callsToJson;
      const isConverted =
        this.departure.isFlattened && member.decorators.some((decorator) => mayConvert(decorator, type));
      if (!isOwnProperty(member) || replaced.has(member.name) || isLeftOut || isConverted) return [];
      return this.inType(member.isFunction ? { kind: "function" } : type, this.into(way, owner, member));
    });
  }

  private into(way: Way, owner: ClassInfo, member: Member): Way {
    // A database may leave a relation unloaded, and hands most 64-bit columns over as text.
    const isMapped = member.decorators.some(({ origin }) => isDatabase(origin.package));
    const isUnsetHook = member.optional && presentTypes(member.type).every(({ kind }) => kind === "function");
    return {
      ...step(way, member.name, isMapped || isUnsetHook),
      member: { name: this.model.nameOf(owner, member), span: member.span },
      isPrivate: way.isPrivate || member.visibility !== "public" || member.name.startsWith("_"),
    };
  }

  private befall(kind: string | undefined, way: Way, what = kind ?? ""): Casualty[] | undefined {
    const { boundary, isFlattened } = this.departure;
    const fate = lookUp(this.medium.fates, kind);
    if (!fate) return undefined;
    const isSpared =
      (boundary.converts?.includes(what) && (way.path.length === 0 || what !== "Error")) ||
      (isFlattened && !fate.throws);
    const isPatched = this.medium.callsToJson && isGivenToJson(this.model, what);
    return isSpared || isPatched ? [] : [{ ...way, what, fate }];
  }
}

function step(way: Way, key: string, isDoubtful: boolean | undefined): Way {
  return { ...way, path: [...way.path, key], isDoubtful: way.isDoubtful || isDoubtful };
}

/** The code may have narrowed a union, so it fails only if each of its alternatives does. */
function inEvery<Option>(options: Option[], search: (option: Option) => Casualty[]): Casualty[] {
  const found = options.map(search);
  return found.every((casualties) => casualties.length > 0) ? found.flat() : [];
}

function isOwnProperty({ kind, visibility }: Member): boolean {
  return (kind === "field" || kind === "parameter") && visibility !== "#private";
}

function mayConvert({ origin, opaque }: Decorator, type: TypeShape): boolean {
  return (
    opaque || /^(?:Transform|Exclude)$/.test(origin.name) || (origin.name === "Type" && classesIn(type).length === 0)
  );
}

function isWrittenGetter(model: Model, cls: ClassInfo, member: Member): boolean {
  if (!member.accessor?.get || member.accessor.set || member.decorators.length === 0) return false;
  return model.schemasOf(cls).some(({ format }) => model.findWritten(cls, format.library, member.name));
}

/** Document mappers and unknown bases bring a `toJSON` of their own, and a subclass may be what is held. */
function mayHaveToJson(model: Model, cls: ClassInfo): boolean {
  const base = model.outsideBase(cls);
  const isPlainBase = base?.kind === "external" && WITHOUT_TO_JSON.test(base.origin.package);
  if (base && !isPlainBase) return true;
  return [...model.lineage(cls), ...(cls.abstract ? model.descendantsOf(cls) : [])].some(
    ({ methods, members, decorators }) =>
      [...methods, ...members].some(({ name }) => name === "toJSON") ||
      decorators.some(({ origin, opaque }) => opaque || /mikro-orm|goose/.test(origin.package)),
  );
}

/** A class with nothing but bare fields is often only the type of a literal. */
function mayBeOnlyShape(model: Model, cls: ClassInfo): boolean {
  return [...model.lineage(cls)].every(
    ({ methods, members, construction }) =>
      !construction && methods.length === 0 && !members.some(({ initializer }) => initializer),
  );
}

function isGivenToJson(model: Model, kind: string): boolean {
  const name = kind === "bigint" ? "BigInt" : kind;
  return (
    kind !== "getter" && model.project.anySourceMatches(String.raw`\b${name}\b[^\n;]{0,12}\.prototype[^;]{0,40}toJSON`)
  );
}
