import type { ClassInfo, Decorator } from "../../model/classes.js";
import type { Model } from "../../model/model.js";
import type { Omission } from "../../model/schema.js";
import { literalOf } from "../../model/values.js";
import { code } from "../../support/wording.js";
import { GIVE_DEFAULT, isOpaque } from "../engine/index.js";
import type { SchemaFacts } from "../library.js";
import { api, type Tables } from "./tables.js";
import { peel, type Project, type Standing } from "./types.js";

type ClassFacts = Pick<SchemaFacts, "missingMarker" | "mismatch" | "constructs" | "tag" | "claims">;

export function standingsOf(model: Model, tables: Tables): Map<ClassInfo, Standing> {
  return model.inherit<Standing>((cls, base) => {
    const own = tables.of(cls);
    const isUncertain = tables.isUncertain(cls);
    const isHidden = isUncertain || cls.members.some(isOpaque) || (!base && cls.heritage !== undefined);
    const hasOwn = own.length > 0 || tables.starOf(cls) !== undefined;
    const inherited = base ? base.hasSchema : tables.hasStrays ? undefined : false;
    const mayIdentify = own.some(
      ({ open, rows }) => open || rows.some(({ value }) => (peel(value).name ?? "identifier") === "identifier"),
    );
    return {
      hasSchema: hasOwn || (isHidden && !inherited ? undefined : inherited),
      mayHaveIdentifier: isHidden || tables.hasStrays || mayIdentify || base?.mayHaveIdentifier === true,
      mayHaveFactory: isUncertain || (hasOwn ? own.some((table) => table.hasFactory) : base?.mayHaveFactory === true),
      isTagged: api.decorator(cls, "subSchema") !== undefined || base?.isTagged === true,
    };
  });
}

/** Gives the function that says how a class is built and told apart from its relatives. */
export function classFacts(project: Project): (cls: ClassInfo, isOwn: boolean) => ClassFacts {
  const { model, tables, traffic, standings } = project;
  // The class whose schema each class uses.
  const owners = model.inherit<ClassInfo | undefined>((cls, owner) =>
    tables.of(cls).length > 0 || (!owner && tables.starOf(cls)) ? cls : owner,
  );
  const ownerAbove = (cls: ClassInfo): ClassInfo | undefined => {
    const base = model.baseOf(cls);
    return base && owners.get(base);
  };
  const parentOf = (cls: ClassInfo): ClassInfo | undefined => {
    const named = tagOf(cls)?.args[1];
    return named ? tables.classOf(named) : ownerAbove(cls);
  };
  const dispatchers = new Set(model.classes.filter(tagOf).map(parentOf));
  // A reader goes down from the class that it is given, through tagged classes only.
  const scopes = new Map<ClassInfo, ClassInfo | undefined>();
  for (const cls of model.classes.filter(tagOf)) {
    const parent = parentOf(cls);
    scopes.set(cls, parent && (scopes.get(parent) ?? parent));
  }
  // The nearest class that is read and is meant to stand for its subclasses.
  const slots = model.inherit<ClassInfo | undefined>((cls, slot) => {
    const isPolymorphic = owners.get(cls) === cls && (cls.abstract || dispatchers.has(cls));
    return traffic.read.has(cls) && isPolymorphic && !standings.get(cls)?.mayHaveFactory ? cls : slot;
  });

  return (cls, isOwn) => {
    if (!isOwn) {
      const missingMarker = missingSchema(project, cls, ownerAbove(cls));
      // These decorators do their harm as the class is defined.
      const isDecorated = tagOf(cls) ?? tables.starOf(cls);
      return { missingMarker: isDecorated ? missingMarker : traffic.reach.graded(cls, missingMarker) };
    }
    const [tag, base] = [tagOf(cls), model.baseOf(cls)];
    const slot = base && slots.get(base);
    const facts = { ...construction(project, cls), ...tagFacts(tag, scopes.get(cls)) };
    if (!slot || cls.abstract || tables.hasStrayTags || tables.isUncertain(cls)) return facts;
    const consequence = `serializr reads it back as a ${code(slot.name)} wherever that class is expected`;
    if (!tag) {
      // A class that is read under its own name may never stand for its base.
      if (traffic.read.has(cls)) return facts;
      const help = `add @subSchema(${JSON.stringify(cls.name)}) to the class`;
      return { ...facts, missingMarker: { lacks: "@subSchema", consequence, help } };
    }
    const scope = scopes.get(cls);
    if (!scope || model.isA(slot, scope)) return facts;
    const help = `pass ${code(slot.name)} as the second argument of @subSchema`;
    return { ...facts, mismatch: { consequence: `${code(scope.name)} has no @subSchema, so ${consequence}`, help } };
  };
}

function tagOf(cls: ClassInfo): Decorator | undefined {
  return api.decorator(cls, "subSchema");
}

function tagFacts(tag: Decorator | undefined, scope: ClassInfo | undefined): ClassFacts {
  const value = literalOf(tag?.args[0]);
  if (value === undefined) return {};
  const claim = {
    label: `the _type ${JSON.stringify(value)}`,
    consequence: "serializr reads both back as the one that was defined first",
    help: "give one of the two another @subSchema value",
  };
  return { tag: { value: String(value) }, claims: scope ? [{ ...claim, scope: scope.id }] : [] };
}

function construction(project: Project, cls: ClassInfo): ClassFacts {
  const { tables, traffic, standings } = project;
  if (standings.get(cls)?.mayHaveFactory) return {};
  const decorated = cls.members.filter((member) => api.decorator(member, "serializable"));
  const [table] = tables.of(cls);
  // The factory for parameters is installed only if no decorated field has made the schema already.
  if (decorated.length > 0 && decorated.every(({ kind }) => kind === "parameter")) {
    const isAliased = table?.rows.every(({ value }) => peel(value).key !== undefined);
    const consequence = "with decorated constructor parameters, deserialize returns a function, not an instance";
    const help = "declare them as fields, or use createModelSchema with a factory";
    return isAliased && (table?.major ?? 3) >= 2 ? { mismatch: { consequence, help } } : {};
  }
  if (traffic.written.has(cls) && !traffic.read.has(cls)) return {};
  if (isOnlyReferenced(project, cls)) return {};
  const consequence = "serializr calls it with no arguments when it reads";
  const constructs = { consequence, help: `${GIVE_DEFAULT}, or give createModelSchema a factory` };
  if (!isOnlyBase(project, cls)) return { constructs };
  return traffic.reach.isOpen("read") ? { constructs: { ...constructs, grade: "warning" } } : {};
}

/** Only its subclasses are read, each with a factory of its own, so their constructors supply its arguments. */
function isOnlyBase({ model, tables, traffic }: Project, cls: ClassInfo): boolean {
  if (traffic.read.has(cls) || tagOf(cls)) return false;
  const read = model.descendantsOf(cls).filter((other) => traffic.read.has(other));
  const schemaOwner = (other: ClassInfo): ClassInfo | undefined =>
    [...model.lineage(other)].find((owner) => tables.of(owner).length > 0);
  return read.length > 0 && read.every((other) => schemaOwner(other) !== cls);
}

/** Its schema, with those of its bases, holds nothing but an identifier. */
export function isOnlyIdentified({ model, tables }: Project, cls: ClassInfo): boolean {
  const lineage = [...model.lineage(cls)];
  const rows = lineage.flatMap((owner) => tables.of(owner)).flatMap((table) => table.rows);
  const isStarred = lineage.some((owner) => tables.starOf(owner));
  return !isStarred && rows.length > 0 && rows.every(({ value }) => peel(value).name === "identifier");
}

/** Only its identifier is ever written, and a lookup supplies the instance. */
export function isOnlyReferenced(project: Project, cls: ClassInfo): boolean {
  const { traffic } = project;
  if (!traffic.lookedUp.has(cls) || !traffic.isUnnamed(cls)) return false;
  // A fuller schema is there to be used, unless every call is known to go elsewhere.
  const isAccounted = traffic.hasCalls && !traffic.reach.isOpen("read") && !traffic.reach.isOpen("write");
  return isAccounted || isOnlyIdentified(project, cls);
}

/** A class with no schema of its own finds its base's, factory included. */
function missingSchema(
  { tables, traffic, standings }: Project,
  cls: ClassInfo,
  owner?: ClassInfo,
): Omission | undefined {
  if (tables.hasStrays || tables.isUncertain(cls) || cls.members.some(isOpaque)) return undefined;
  const omission = (consequence: string): Omission => ({
    lacks: "serializr schema of its own",
    consequence,
    help: `mark one of its members @serializable, or call createModelSchema(${cls.name}, {})`,
  });
  if (tagOf(cls)) {
    if (!owner && standings.get(cls)?.hasSchema === undefined) return undefined;
    return omission("@subSchema throws when the class is defined, or retags the schema of its base");
  }
  if (!owner) return undefined;
  const readAsBase = `serializr reads it back as a ${code(owner.name)}`;
  if (tables.starOf(cls)) return omission(`@serializeAll changes the schema of its base, and ${readAsBase}`);
  if (cls.abstract || standings.get(cls)?.mayHaveFactory) return undefined;
  // Beside tables, a subclass is often handled by other code; only a call shows that serializr gets it.
  const isReached =
    traffic.read.has(cls) || traffic.written.has(cls) || tables.of(owner).every((table) => table.decorated);
  return isReached ? omission(readAsBase) : undefined;
}
