import { isField, type ClassInfo, type Member } from "../../model/classes.js";
import type { Model } from "../../model/model.js";
import { INFERRED, OPAQUE, type DroppedMember, type Quirk, type Schema, type WireMember } from "../../model/schema.js";
import { presentTypes, runtimeKind } from "../../model/types.js";
import { flagOf, stringOf, type Value } from "../../model/values.js";
import { code } from "../../support/wording.js";
import {
  isOpaque,
  mismatch,
  nameClaim,
  needsLegacyDecorators,
  onPlainField,
  opaqueMembers,
  OPT_OUT,
  RAW,
} from "../engine/index.js";
import type { Library, SchemaFacts } from "../library.js";
import { classFacts, isOnlyIdentified, isOnlyReferenced, standingsOf } from "./classes.js";
import { remedies } from "./remedies.js";
import { api, CALLS, PACKAGES, STAR, Tables, type Row, type Table } from "./tables.js";
import { factsOf, LOSSES, peel, PRIMITIVES, seesOwner, type Project } from "./types.js";
import { Traffic, USAGE } from "./usage.js";

const NAME = "serializr";

export const serializr: Library = {
  format: {
    library: NAME,
    layout: "keyed",
    evolution: { facts: { raw: RAW } },
    roundTrip: {
      package: "serializr",
      imports: ["deserialize", "serialize"],
      write: ["serialize(value)"],
      read: ["deserialize($Class, stored as object)"],
      tables: ["createModelSchema", "setDefaultModelSchema"],
    },
    loses: LOSSES,
    optOut: OPT_OUT,
  },
  remedies,
  packages: PACKAGES,
  usage: USAGE,
  calls: CALLS,
  statics: ["serializeInfo"],
  read(model, usages) {
    const tables = new Tables(model);
    const traffic = new Traffic(model, tables, usages);
    const reader = new Reader({ model, tables, traffic, standings: standingsOf(model, tables) });
    return (cls, inherited) => reader.describe(cls, inherited);
  },
};

/** What a class with a schema of its own passes on to its subclasses. */
interface Legacy {
  /** The class whose `*` row takes every primitive field. */
  star?: ClassInfo;
  /** The fields that an abstract class leaves to its subclasses' tables. */
  left: Member[];
}

class Reader {
  private readonly model: Model;
  private readonly legacies = new Map<ClassInfo, Legacy>();
  private readonly classFacts: ReturnType<typeof classFacts>;

  constructor(private readonly project: Project) {
    this.model = project.model;
    this.classFacts = classFacts(project);
  }

  describe(cls: ClassInfo, inherited: Schema | undefined): SchemaFacts | undefined {
    const { model, tables: all, traffic } = this.project;
    const tables = all.of(cls);
    // `serializeAll` makes a schema only where it finds none, not even a base's.
    const isOwn = tables.length > 0 || (!inherited && all.starOf(cls) !== undefined);
    if (!isOwn && !inherited && !api.decorator(cls, "subSchema")) return undefined;
    const isDecorated = tables.some((table) => table.decorated);
    const needs = isDecorated ? [needsLegacyDecorators(NAME)] : [];
    const facts = { needs, ...this.classFacts(cls, isOwn) };
    if (!isOwn) {
      const incomplete = inherited?.incomplete === true || all.isUncertain(cls) || cls.members.some(isOpaque);
      return { members: [], unmarked: !facts.missingMarker, incomplete, ...facts };
    }
    const rows = tables.flatMap((table) => table.rows);
    const stars = [...rows.filter(({ key }) => key === STAR).map(({ value }) => value), all.starOf(cls) ?? []].flat();
    const { fields, star: baseStar } = this.fieldsOf(cls);
    const star = stars.some((value) => flagOf(value) === true) ? cls : baseStar;
    const isOpen =
      tables.some((table) => table.open) ||
      rows.some(({ value }) => seesOwner(value)) ||
      stars.some((value) => flagOf(value) === undefined);
    const incomplete = isOpen || all.isUncertain(cls) || inherited?.incomplete === true;
    const members = this.listedMembers(cls, tables, baseStar);
    const listed = new Set(rows.map(({ key }) => key));
    const unlisted = fields.filter(({ name }) => !listed.has(name) && !model.findWritten(cls, NAME, name));
    const starred = star ? unlisted.filter(mayBeStarred) : [];
    const rest = incomplete ? [] : unlisted.filter((member) => !starred.includes(member) && !isOpaque(member));
    const defers = cls.abstract && tables.some((table) => !table.decorated) && model.subclassesOf(cls).length > 0;
    this.legacies.set(cls, { star, left: defers ? rest : [] });
    const written = new Set(members.map(({ member }) => member.name));
    // A table that is only read, beside a field for raw data, picks a few values out of a payload that other code keeps.
    const isView = !isDecorated && traffic.read.has(cls) && !traffic.written.has(cls) && rest.some(mayHoldPayload);
    const dropped = (defers ? [] : rest).map((member) => droppedMember(cls, member, tables, star !== undefined));
    return {
      members: [...members, ...starred.map((member) => starredMember(member, tables))],
      dropped: this.graded(cls, dropped, isView),
      optedOut: rows.filter((row) => isOff(row) && !written.has(row.key)).map(({ key }) => key),
      incomplete,
      unjudged: [
        ...(incomplete
          ? [{ cause: "unknown schema" as const, reason: "its schema may write members that serlint cannot list" }]
          : []),
        ...opaqueMembers(unlisted.filter(isOpaque)),
      ],
      ...facts,
    };
  }

  /** A bare field loses nothing in a class that is not written whole. */
  private graded(cls: ClassInfo, dropped: DroppedMember[], isView: boolean): DroppedMember[] {
    const { project } = this;
    if (dropped.length === 0) return dropped;
    if (isView || isOnlyReferenced(project, cls)) return dropped.map((entry) => ({ ...entry, forgotten: false }));
    const isIdle = project.traffic.hasCalls && isOnlyIdentified(project, cls) && project.traffic.isUnnamed(cls);
    if (!isIdle) return dropped;
    const note = "the schema holds only an identifier, and no call names the class";
    return dropped.map((entry) => ({ ...entry, grade: "warning", consequence: `${entry.consequence}; ${note}` }));
  }

  /** The fields that the class answers for: its own, and those for which no base's schema does. */
  private fieldsOf(cls: ClassInfo): { fields: Member[]; star?: ClassInfo } {
    const groups: Member[][] = [];
    let legacy: Legacy | undefined;
    for (const owner of this.model.lineage(cls)) {
      legacy = this.legacies.get(owner);
      groups.push(legacy?.left ?? owner.members);
      if (legacy) break;
    }
    const members = groups.reverse().flat();
    const fields = [...new Map(members.map((member) => [member.name, member])).values()].filter(isField);
    return { fields, star: legacy?.star };
  }

  /** A member counts as written if any table has it, and its type is judged only if they all agree. */
  private listedMembers(cls: ClassInfo, tables: Table[], baseStar: ClassInfo | undefined): WireMember[] {
    const members = new Map<string, WireMember>();
    for (const table of tables) {
      const stop = stopOf(table);
      for (const [index, row] of table.rows.entries()) {
        const member = isOff(row) ? undefined : this.model.findMember(cls, row.key)?.member;
        if (!member) continue;
        const wire = this.wireMember(member, row.value, tables.length === 1);
        const isReadByBase = this.model.findWritten(this.model.baseOf(cls), NAME, member.name) !== undefined;
        if (stop && index > stop.index && !isReadByBase) wire.quirk = stop.quirk;
        else if (baseStar && !isReadByBase) wire.quirk ??= refusedByStar(baseStar, row.value);
        const earlier = members.get(member.name);
        if (!earlier) members.set(member.name, wire);
        else if (JSON.stringify(earlier.type) !== JSON.stringify(wire.type))
          members.set(member.name, { member, key: earlier.key, type: OPAQUE });
      }
    }
    return [...members.values()];
  }

  private wireMember(member: Member, value: Value, isOnlyTable: boolean): WireMember {
    const { name, key: alias } = peel(value);
    const key = alias === false ? undefined : (alias ?? member.name);
    const wire: WireMember = { member, key, required: false, ...factsOf(this.project, member, value) };
    // Two converters may share a name on purpose, each giving SKIP when the other applies.
    if (key !== undefined && isOnlyTable && name !== undefined && name !== "custom")
      wire.claims = [nameClaim(key, "serializr writes only the later one and reads that value into both")];
    if (member.kind === "parameter" && alias === undefined && api.decorator(member, "serializable")) {
      const consequence = "serializr throws at a decorated constructor parameter that has no alias()";
      wire.quirk = mismatch(consequence, "declare it as a field and decorate that");
    }
    return wire;
  }
}

/** Every instance gets the same value, so none is lost. A collection, or the result of a call, may differ. */
function isConstant({ readonly, initializer, constructed }: Member): boolean {
  if (!readonly || !initializer || constructed) return false;
  return !["call", "array", "object"].includes(initializer.kind);
}

/** It starts as the name of its class and the class never changes it, so a new instance has the same value. */
function isLabel(cls: ClassInfo, { initializer, constructed, reassigned }: Member): boolean {
  return !constructed && !reassigned && stringOf(initializer)?.toLowerCase() === cls.name.toLowerCase();
}

function isOff({ value }: Row): boolean {
  return flagOf(value) === false;
}

/** Since version 2, the reader leaves its loop over the rows where it means to go on to the next one. */
function stopOf({ rows, major = 3 }: Table): { index: number; quirk: Quirk | undefined } | undefined {
  const index = major < 2 ? -1 : rows.findIndex((row) => isOff(row) || row.key === STAR);
  const row = rows[index];
  if (!row) return undefined;
  const text = code(row.key === STAR ? '"*"' : `${row.key}: false`);
  const consequence = `serializr stops reading its table at ${text}, so it is written and never read back`;
  return { index, quirk: mismatch(consequence, `move ${text} to the end of the table`) };
}

/** A base's `*` row meets every key that the base does not list, and insists on a primitive. */
function refusedByStar(base: ClassInfo, value: Value): Quirk | undefined {
  if (!["list", "map", "mapAsArray", "object"].includes(peel(value).name ?? "")) return undefined;
  return mismatch(
    `${code(base.name)} takes all other keys as primitives, so serializr throws when it reads this one`,
    `list the members of ${code(base.name)} one by one, in place of @serializeAll or "*"`,
  );
}

/** The `*` row takes the object's own keys that hold a primitive. */
function mayBeStarred({ kind, visibility, type }: Member): boolean {
  if (kind === "auto-accessor" || visibility === "#private") return false;
  const kinds = presentTypes(type).map(runtimeKind);
  return kinds.length === 0 || kinds.some((found) => found === undefined || PRIMITIVES.includes(found));
}

function starredMember(member: Member, tables: Table[]): WireMember {
  const [only] = tables.length === 1 ? tables : [];
  const stop = only && stopOf(only);
  const isUnread = stop && only.rows[stop.index]?.key !== STAR;
  return { member, key: member.name, type: INFERRED, required: false, quirk: isUnread ? stop.quirk : undefined };
}

function mayHoldPayload({ type, initializer, optional }: Member): boolean {
  return !initializer && !optional && ["any", "record", "external", "unresolved"].includes(type.kind);
}

function droppedMember(cls: ClassInfo, member: Member, tables: Table[], hasStar: boolean): DroppedMember {
  const isTabled = tables.some((table) => !table.decorated);
  // A factory may hand the constructor what the data does not hold.
  const isInjected = member.constructed === "argument" && tables.some((table) => table.hasFactory);
  return {
    member,
    forgotten: !isInjected && !isConstant(member),
    grade: isLabel(cls, member) ? "warning" : undefined,
    lacks: isTabled ? "row in its model schema" : "@serializable",
    consequence: hasStar
      ? 'it is silently skipped: @serializeAll and "*" take only primitives'
      : "serializr neither writes nor reads it",
    help: isTabled
      ? `add ${code(member.name)} to the schema of ${code(cls.name)}`
      : onPlainField(member, "add @serializable with its schema"),
  };
}
