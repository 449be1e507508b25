import type { ClassInfo, Member } from "../../model/classes.js";
import type { Model } from "../../model/model.js";
import { INFERRED, OPAQUE, type Losses, type WireMember, type WireType } from "../../model/schema.js";
import { admits, presentTypes, runtimeKind } from "../../model/types.js";
import { stringOf, type Value } from "../../model/values.js";
import { code } from "../../support/wording.js";
import { classType, declaredClasses, JSON_LOSSES, mismatch, NEVER_DATA, unserializable } from "../engine/index.js";
import { api, type Tables } from "./tables.js";
import type { Traffic } from "./usage.js";

/** What is true of a class once its bases are taken into account. */
export interface Standing {
  /** It has a schema, its own or a base's. Undefined when that cannot be told. */
  hasSchema: boolean | undefined;
  mayHaveIdentifier: boolean;
  mayHaveFactory: boolean;
  /** It or a base is marked `@subSchema`. */
  isTagged: boolean;
}

export interface Project {
  model: Model;
  tables: Tables;
  traffic: Traffic;
  standings: ReadonlyMap<ClassInfo, Standing>;
}

type Facts = Omit<WireMember, "member" | "key">;

export const PRIMITIVES: readonly string[] = ["string", "number", "boolean", "bigint"];

export const LOSSES: Losses = { ...NEVER_DATA, bigint: JSON_LOSSES.bigint };

const RAW_LOSSES: Losses = { ...JSON_LOSSES, Date: "raw() leaves it to JSON, which gives back a string" };

const PRIMITIVE: WireType = {
  kind: "scalar",
  name: "primitive",
  holds: PRIMITIVES,
  otherwise: "its schema is primitive(), so serializr throws when it writes one and never builds one when it reads",
};

const DATE: WireType = {
  kind: "scalar",
  name: "date",
  holds: ["Date"],
  otherwise: 'its schema is date(), so serializr throws "Expected Date object" when it writes',
};

const REFERENCE: WireType = {
  kind: "scalar",
  name: "reference",
  holds: ["class", "object"],
  otherwise: "its schema is reference(), which writes the identifier of one object",
};

function callOf(value: Value | undefined): { name?: string; args: Value[] } {
  return value?.kind === "call" ? { name: api.nameOf(value), args: value.args } : { args: [] };
}

/** A prop schema without its `alias()` and `optional()`. A `key` of false stands for one that cannot be told. */
export function peel(value: Value | undefined): { name?: string; args: Value[]; key?: string | false } {
  if (!value || value.kind === "undefined" || value.kind === "literal") return { name: "primitive", args: [] };
  const { name, args } = callOf(value);
  if (name === "alias") return { ...peel(args[1]), key: stringOf(args[0]) ?? false };
  if (name === "optional") return peel(args[0]);
  return { name, args, key: name === undefined ? false : undefined };
}

/** The prop schema inside any collections. */
function leafOf(value: Value | undefined): ReturnType<typeof peel> {
  const schema = peel(value);
  return ["list", "map", "mapAsArray"].includes(schema.name ?? "") ? leafOf(schema.args[0]) : schema;
}

/** A `custom()` serializer's third parameter is the whole object, so it may write any field. */
export function seesOwner(value: Value): boolean {
  const { name, args } = peel(value);
  return name === "custom" && args[0]?.kind === "function" && args[0].parameters > 2;
}

function wireTypeOf(tables: Tables, value: Value | undefined, isItem = false): WireType {
  const { name, args } = callOf(value);
  if (!value || value.kind === "undefined" || value.kind === "literal") return PRIMITIVE;
  // The hook may turn what was read into anything.
  if (args.some((arg) => arg.kind === "object" && arg.entries.some(({ key }) => key === "afterDeserialize")))
    return OPAQUE;
  const collection = (holds: string[], otherwise: string): WireType => {
    return { kind: "collection", name: name ?? "", holds, item: wireTypeOf(tables, args[0], true), otherwise };
  };
  switch (name) {
    case "alias":
      return wireTypeOf(tables, args[1], isItem);
    case "optional":
      return { kind: "optional", item: wireTypeOf(tables, args[0], isItem) };
    case "primitive":
    case "identifier":
      return PRIMITIVE;
    case "date":
      return DATE;
    case "reference":
      return REFERENCE;
    case "raw":
      return INFERRED;
    case "list":
      return collection(["array"], "its schema is list(), which writes and reads only arrays");
    case "map":
    case "mapAsArray":
      // A Map is only ever refilled, and an item has no old value to refill.
      return collection(isItem ? ["object"] : ["object", "Map"], `${name}() reads it back as a plain object`);
    case "object": {
      const cls = tables.classOf(args[0]);
      if (!cls) return OPAQUE;
      return classType(cls, `its schema is object(${cls.name}), so serializr reads it as one ${code(cls.name)}`);
    }
    default:
      return OPAQUE;
  }
}

/** What a prop schema does with a member. */
export function factsOf(project: Project, member: Member, value: Value): Facts {
  const type = wireTypeOf(project.tables, value);
  if ((type.kind === "optional" ? type.item : type).kind === "opaque") return { type };
  const facts = { type, ...leafFacts(project, member, value), ...mapFacts(member, value) };
  if (!member.accessor || member.accessor.set) return facts;
  const consequence = "it has no setter, so serializr throws when it reads the member back";
  return { type, quirk: mismatch(consequence, "add a setter, or read it with custom() and SKIP") };
}

function mapFacts(member: Member, value: Value): Partial<Facts> {
  const { name } = peel(value);
  if (name !== "map" && name !== "mapAsArray") return {};
  const rejects: Facts["rejects"] = {
    values: ["undefined", "null"],
    consequence: `${name}() throws when it writes an unset value, even inside optional()`,
    help: "make the member always hold a value, or write it with custom()",
  };
  const types = presentTypes(member.type);
  const [first] = types;
  if (first?.kind !== "builtin" || !types.every((type) => runtimeKind(type) === "Map")) return { rejects };
  if (name === "map" && first.args[0] && ["number", "boolean", "class"].includes(runtimeKind(first.args[0]) ?? "")) {
    const consequence = "map() gives its keys back as strings";
    return { quirk: unserializable(consequence, "use string keys, mapAsArray() or custom()") };
  }
  const mayBeUnset = member.optional || admits(member.type, "undefined") || admits(member.type, "null");
  if (mayBeUnset || member.kind === "accessor") return { rejects };
  const consequence = `${name}() reads it back as a plain object, not a Map`;
  return { needsInitializer: { consequence, help: "initialize it with `new Map()`" } };
}

function leafFacts({ model, tables, standings }: Project, member: Member, value: Value): Partial<Facts> {
  const { name, args } = leafOf(value);
  const declared = declaredClasses(model, member.type);
  const fault = (consequence: string, help: string): Partial<Facts> => ({ quirk: mismatch(consequence, help) });
  if (name === "raw") {
    const rich = declared.find((cls) => cls.methods.length > 0);
    return rich
      ? fault(`raw() reads a plain object, without the methods of ${code(rich.name)}`, `use object(${rich.name})`)
      : { loses: RAW_LOSSES };
  }
  const named = name === "object" || name === "reference" ? tables.classOf(args[0]) : undefined;
  const standing = named && standings.get(named);
  if (!named || !standing) return name === "reference" ? { loses: {} } : {};
  if (standing.hasSchema === false) {
    const consequence = `${name}(${named.name}) throws, because that class has no schema`;
    const help = `give ${code(named.name)} a @serializable member or a createModelSchema table`;
    // As a loss, it is reported once however many members hold the class.
    if (declared.includes(named) && !named.abstract) return { loses: { class: consequence } };
    return { quirk: unserializable(consequence, help) };
  }
  if (name === "reference" && !standing.mayHaveIdentifier) {
    const consequence = `reference(${named.name}) throws, because that class has no identifier()`;
    return fault(consequence, `mark the key of ${code(named.name)} as identifier()`);
  }
  const mayDispatch = name === "reference" || standing.mayHaveFactory || tables.hasStrayTags;
  const narrower = declared.find((cls) => cls !== named && model.isA(cls, named) && !cls.abstract);
  if (mayDispatch || !narrower || standings.get(narrower)?.isTagged || tables.isUncertain(narrower))
    return { loses: {} };
  return fault(
    `object(${named.name}) reads it back as a ${code(named.name)}`,
    `use object(${narrower.name}), or mark ${code(narrower.name)} with @subSchema`,
  );
}
