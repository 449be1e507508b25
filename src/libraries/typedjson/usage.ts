import type { ClassInfo } from "../../model/classes.js";
import type { Model } from "../../model/model.js";
import { classesIn } from "../../model/types.js";
import { flagOf, optionOf, type DeclarationId, type Value } from "../../model/values.js";
import { ensure } from "../../support/collections.js";
import type { CallShape, CallTable } from "../../usage/calls.js";
import { decoratorArguments, Reach } from "../../usage/reach.js";
import type { Usages } from "../../usage/usages.js";
import { api, classesNamedBy, declarationOf, descriptorOf, MEMBER_DECORATORS } from "./members.js";
import type { Declaration, Descriptor } from "./members.js";

const CONVERSIONS = [
  ...["parse", "stringify"].flatMap((verb) => ["", "AsArray", "AsSet", "AsMap"].map((shape) => verb + shape)),
  ...["Json", "Array", "Set", "Map"].map((shape) => `toPlain${shape}`),
];
const METADATA_ACCESS = ["getFromConstructor", "ensurePresentInPrototype"];

/** Each conversion is both a method of `new TypedJSON(T)` and a static one that takes the class after the value. */
export const USAGE: CallTable = Object.fromEntries(
  CONVERSIONS.flatMap((name): [string, CallShape][] => {
    const shape = name.startsWith("parse") ? ({ action: "read", source: 0 } as const) : ({ action: "write" } as const);
    return [
      [`TypedJSON#${name}`, { ...shape, subject: "receiver" }],
      [`TypedJSON.${name}`, { ...shape, subject: name.endsWith("Map") ? [2, 1] : 1 }],
    ];
  }),
);

export const CALLS = ["TypedJSON", ...METADATA_ACCESS, "setGlobalConfig", "config", "mapType"];

/** The methods that show that a class has a hand-written JSON form. */
const OWN_METHODS = ["toJSON", "fromJSON"];

/** How the project as a whole uses typedjson. */
export class Usage {
  readonly declarations = new Map<ClassInfo, Declaration[]>();
  /** The classes that are handed to `TypedJSON`. */
  readonly roots = new Set<DeclarationId>();
  /** The classes in any `knownTypes` list. */
  readonly listed = new Set<DeclarationId>();
  /** For each class, those with a member that typedjson itself converts as that class. */
  readonly holders = new Map<DeclarationId, ClassInfo[]>();
  /** The classes that only hand-written code writes, or reads. */
  readonly bypassed: { write: Set<ClassInfo>; read: Set<ClassInfo> };
  /** The classes that typedjson may construct: those that it reads, less any that it meets only as a base. */
  readonly constructed: Set<ClassInfo>;
  readonly calls: Reach;
  private readonly settings: Value[] = [];
  private readonly mapped = new Set<string>();
  private mapsUnknownTypes = false;
  private readonly nullKeepers = new Set<ClassInfo>();
  private readonly keepsAllNulls: boolean;
  private readonly known = new Map<ClassInfo, Set<DeclarationId> | undefined>();

  constructor(
    readonly model: Model,
    usages: Usages,
  ) {
    this.calls = new Reach(model, usages, {
      calls: api.calls(model),
      table: USAGE,
      definitions: decoratorArguments(model),
    });
    for (const cls of [...usages.all.map((usage) => usage.cls), ...selfWriting(model)]) this.roots.add(cls.id);
    this.readCalls();
    for (const cls of model.classes) {
      const declarations = cls.members.flatMap((member) => {
        const decorator = api.decorator(member, ...MEMBER_DECORATORS);
        return decorator ? declarationOf(member, decorator, model.optionsOf(cls)) : [];
      });
      this.declarations.set(cls, declarations);
      for (const { descriptor, options } of declarations) {
        if (optionOf(options, "deserializer")) continue;
        for (const id of classesNamedBy(descriptor)) ensure(this.holders, id, (): ClassInfo[] => []).push(cls);
      }
      if (flagOf(classOption(cls, "preserveNull")) !== false) this.nullKeepers.add(model.rootOf(cls));
    }
    const lists = [
      ...model.classes.map((cls) => classOption(cls, "knownTypes")),
      ...this.settings.map((settings) => optionOf(settings, "knownTypes")),
    ];
    for (const list of lists) for (const id of listedIn(list) ?? []) this.listed.add(id);
    this.keepsAllNulls = this.settings.some((settings) => flagOf(optionOf(settings, "preserveNull")) !== false);
    const [write, read] = [this.reach("serializer"), this.reach("deserializer")];
    this.bypassed = { write: write.bypassed, read: read.bypassed };
    this.constructed = read.direct;
  }

  /** Whether `mapType` or `mappedTypes` may give the type converters. */
  readonly isMapped = (type: Descriptor): boolean => {
    if (type.kind === "global") return this.mapped.has(type.name) || (this.mapsUnknownTypes && !BASIC.has(type.name));
    if (type.kind !== "class") return false;
    const cls = this.model.classById(type.id);
    return this.mapped.has(type.id) || (this.mapsUnknownTypes && !(cls && isMarked(cls)));
  };

  /** Whether `preserveNull` may be on for a class's members. The option of the concrete class is what counts. */
  keepsNull(cls: ClassInfo): boolean {
    return this.keepsAllNulls || this.nullKeepers.has(this.model.rootOf(cls));
  }

  /**
   * The classes that `__type` can name while a member of `owner` is read, or undefined when that cannot be told.
   * Each class on the way from the root adds its `knownTypes` and the types of its own members.
   */
  knownWithin(owner: ClassInfo): Set<DeclarationId> | undefined {
    return ensure(this.known, owner, () => {
      const lists = this.settings.map((settings) => resolvable((key) => optionOf(settings, key)));
      const path = new Set([owner]);
      const ancestors = new Set<ClassInfo>();
      for (const cls of path) {
        const named = (this.declarations.get(cls) ?? []).flatMap(({ descriptor }) => classesNamedBy(descriptor));
        lists.push(this.roots.has(cls.id) ? [cls.id, ...named] : named);
        for (const subclass of this.model.subclassesOf(cls)) path.add(subclass);
        // A base passes on its `knownTypes`, but not the types of its members.
        for (const ancestor of this.model.lineage(cls)) {
          if (ancestors.has(ancestor)) break;
          ancestors.add(ancestor);
          lists.push(knownBy(ancestor));
          for (const holder of this.holders.get(ancestor.id) ?? []) path.add(holder);
        }
      }
      return lists.includes(undefined) ? undefined : new Set(lists.flatMap((list) => list ?? []));
    });
  }

  private readCalls(): void {
    for (const { origin, args } of api.calls(this.model)) {
      const name = origin.name.replace(/.*[.#]/, "");
      if (name === "mapType") this.map(args[0]);
      // Metadata that is edited by hand may know any subtype.
      else if (METADATA_ACCESS.includes(name)) this.settings.push(EDITED_METADATA);
      else if (!CONVERSIONS.includes(name) || !origin.name.includes("#")) {
        const rest = CONVERSIONS.includes(name) ? args.slice(1) : args;
        const types = name === "TypedJSON" || CONVERSIONS.includes(name) ? (name.endsWith("Map") ? 2 : 1) : 0;
        // A serializer that is only made, and the class of a map's keys, are roots that no usage names.
        for (const type of rest.slice(0, Math.min(types, 1))) if (type.kind === "class") this.roots.add(type.id);
        this.settings.push(...rest.slice(types).filter(({ kind }) => kind !== "literal"));
      }
    }
    for (const settings of this.settings) {
      const table = optionOf(settings, "mappedTypes");
      const entries = table?.kind === "call" ? table.args[0] : undefined;
      if (entries?.kind === "array")
        for (const entry of entries.items) this.map(entry.kind === "array" ? entry.items[0] : undefined);
      else if (table) this.map(undefined);
    }
  }

  private map(value: Value | undefined): void {
    const type = descriptorOf(value);
    if ("name" in type) this.mapped.add(type.kind === "class" ? type.id : type.name);
    else if (value?.kind !== "reference") this.mapsUnknownTypes = true;
  }

  /** In one direction: a class that has a way round typedjson is bypassed unless a root or another class leads to it. */
  private reach(converter: "serializer" | "deserializer"): { direct: Set<ClassInfo>; bypassed: Set<ClassInfo> } {
    const { model } = this;
    const converted = new Set<DeclarationId>();
    for (const { member, options } of [...this.declarations.values()].flat())
      if (optionOf(options, converter)) for (const id of classesIn(member.type)) converted.add(id);
    const hasMethod = model.inherit<boolean>(
      (cls, inherited = false) =>
        inherited || [...cls.methods, ...cls.statics].some(({ name }) => OWN_METHODS.includes(name)),
    );
    const hasWayRound = (cls: ClassInfo): boolean =>
      this.mapped.has(cls.id) ||
      ((hasMethod.get(cls) === true || converted.has(cls.id)) && !this.roots.has(cls.id) && !this.listed.has(cls.id));
    const direct = new Set(model.classes.filter((cls) => !hasWayRound(cls)));
    const reached = new Set(direct);
    for (const cls of reached) {
      const own = (this.declarations.get(cls) ?? []).filter(({ options }) => !optionOf(options, converter));
      const ids = own.flatMap(({ descriptor }) => classesNamedBy(descriptor)).filter((id) => !this.mapped.has(id));
      const held = ids.flatMap((id) => model.classById(id) ?? []);
      for (const next of held) direct.add(next);
      for (const next of [model.baseOf(cls), ...held]) if (next) reached.add(next);
    }
    return { direct, bypassed: new Set(model.classes.filter((cls) => !reached.has(cls))) };
  }
}

/** `@toJson` hands each instance to `TypedJSON` under its own class, so what counts is the classes that have instances. */
function selfWriting(model: Model): ClassInfo[] {
  const inherits = model.inherit<boolean>(
    (cls, above = false) =>
      api.decorator(cls, "toJson") !== undefined || (above && !cls.methods.some(({ name }) => name === "toJSON")),
  );
  const hasInstances = (cls: ClassInfo): boolean =>
    !cls.abstract && (isMarked(cls) || model.subclassesOf(cls).length === 0 || !!api.decorator(cls, "toJson"));
  return model.classes.filter((cls) => inherits.get(cls) && hasInstances(cls));
}

/** Types that nobody maps, since typedjson's own handling depends on them. */
const BASIC = new Set(["String", "Number", "Boolean", "Object", "Array", "Set", "Map"]);

const EDITED_METADATA: Value = {
  kind: "object",
  entries: [{ key: "knownTypes", value: { kind: "unknown" } }],
  open: false,
};

export function isMarked(cls: ClassInfo): boolean {
  return api.decorator(cls, "jsonObject") !== undefined;
}

export function classOption(cls: ClassInfo, key: string): Value | undefined {
  return optionOf(api.decorator(cls, "jsonObject")?.args[0], key);
}

/** The subtypes that a class's own options make known; undefined when they may be any. */
export function knownBy(cls: ClassInfo): DeclarationId[] | undefined {
  return resolvable((key) => classOption(cls, key));
}

function resolvable(option: (key: string) => Value | undefined): DeclarationId[] | undefined {
  return option("typeResolver") ? undefined : listedIn(option("knownTypes"));
}

/** An empty list is taken to be filled later. */
function listedIn(list: Value | undefined): DeclarationId[] | undefined {
  if (!list) return [];
  if (list.kind !== "array" || list.items.length === 0) return undefined;
  const ids = list.items.flatMap((item) => (item.kind === "class" ? [item.id] : []));
  return list.items.every(({ kind }) => kind === "class" || kind === "reference") ? ids : undefined;
}
