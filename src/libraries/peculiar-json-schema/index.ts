import type { ClassInfo, Member } from "../../model/classes.js";
import { ensure, lookUp } from "../../support/collections.js";
import type { Model } from "../../model/model.js";
import { INFERRED, OPAQUE, type Quirk } from "../../model/schema.js";
import type { Claim, Losses, Schema, WireMember, WireType } from "../../model/schema.js";
import { admits, classesIn, TYPED_ARRAYS } from "../../model/types.js";
import { flagOf, literalOf, optionOf, stringOf, type Value } from "../../model/values.js";
import { code } from "../../support/wording.js";
import type { Usages } from "../../usage/usages.js";
import { RAW } from "../facts.js";
import type { Library, SchemaFacts } from "../library.js";
import { bareFields, constructedBy, havingMethods, isList, itemTypes, lostDefault } from "../peculiar-support.js";
import { mayBeArrayClass, packageClass } from "../peculiar-support.js";
import { globalName } from "../reflection.js";
import {
  Api,
  isOpaque,
  JSON_LOSSES,
  mismatch,
  nameClaim,
  needsLegacyDecorators,
  opaqueMembers,
  OPT_OUT,
} from "../support.js";
import { remedies } from "./remedies.js";

const LIBRARY = "@peculiar/json-schema";
const DEFAULT_SCHEMA = "default";

const api = new Api({ [LIBRARY]: ["JsonProp", "JsonPropTypes", "JsonParser", "JsonSerializer"] });

const PRIMITIVES = {
  "JsonPropTypes.Boolean": "boolean",
  "JsonPropTypes.Number": "number",
  "JsonPropTypes.String": "string",
};

/** With no `type` and no `converter`, the value goes to `JSON.stringify` as it is, and nothing revives it. */
const RAW_LOSSES: Losses = {
  ...JSON_LOSSES,
  ...Object.fromEntries(TYPED_ARRAYS.map((name) => [name, "without a `converter` it comes back as a plain object"])),
  ArrayBuffer: "JSON writes an ArrayBuffer as `{}`",
  Date: "without a `converter` it comes back as a string",
  URL: "without a `converter` it comes back as a string",
  class: "that class has no @JsonProp member, so it comes back as a plain object",
};

/** The options of each `@JsonProp` on a member; there may be one for each named schema. */
function propsOf(member: Member): (Value | undefined)[] {
  return api.decorators(member, "JsonProp").map(({ args }) => args[0]);
}

function isDecorated(member: Member): boolean {
  return propsOf(member).length > 0;
}

/** The named schemas that a decorator applies to, with `undefined` for one that is not known. */
function schemaNames(options: Value | undefined): (string | undefined)[] {
  const schema = optionOf(options, "schema");
  if (!schema) return [DEFAULT_SCHEMA];
  return schema.kind === "array" ? schema.items.map(stringOf) : [stringOf(schema)];
}

function keyOf(member: Member, options: Value | undefined): string | undefined {
  const name = optionOf(options, "name");
  return flagOf(name) === false ? member.name : stringOf(name);
}

class Reader {
  private readonly isConvertible: (cls: ClassInfo) => boolean;
  private readonly hasSchema: Map<ClassInfo, boolean | undefined>;
  /** The named schemas of each hierarchy, by its root. */
  private readonly named = new Map<ClassInfo, Set<string>>();

  constructor(
    private readonly model: Model,
    private readonly usages: Usages,
  ) {
    this.isConvertible = havingMethods(model, "toJSON", "fromJSON");
    this.hasSchema = model.inherit<boolean | undefined>((cls, inherited) => {
      if (inherited || cls.members.some(isDecorated)) return true;
      if (model.outsideBase(cls) || isOpaque(cls) || cls.members.some(isOpaque)) return undefined;
      return model.baseOf(cls) ? inherited : false;
    });
    for (const cls of model.classes) {
      for (const name of cls.members.flatMap(propsOf).flatMap(schemaNames))
        if (name !== undefined) ensure(this.named, model.rootOf(cls), () => new Set([DEFAULT_SCHEMA])).add(name);
    }
  }

  describe(cls: ClassInfo, inherited: Schema | undefined): SchemaFacts | undefined {
    const decorated = cls.members.filter(isDecorated);
    if (decorated.length === 0 && !inherited) return undefined;
    const needs = decorated.length > 0 ? [needsLegacyDecorators(LIBRARY)] : [];
    const constructs = constructedBy(LIBRARY);
    // A class with both methods converts itself, and its decorators are never consulted.
    if (this.isConvertible(cls)) return { members: [], incomplete: true, needs, constructs };
    const unknown = cls.members.filter(isOpaque);
    return {
      members: decorated.map((member) => this.wireMember(cls, member)),
      dropped: isOpaque(cls) ? [] : bareFields(this.model, cls, inherited, "@JsonProp()", isDecorated),
      unmarked: decorated.length === 0,
      incomplete: unknown.length > 0 || isOpaque(cls) || this.model.outsideBase(cls) !== undefined,
      unjudged: opaqueMembers(unknown),
      needs,
      constructs,
    };
  }

  private wireMember(cls: ClassInfo, member: Member): WireMember {
    if (isOpaque(member)) return { member, type: OPAQUE };
    const props = propsOf(member);
    const main = props.find((options) => schemaNames(options).includes(DEFAULT_SCHEMA)) ?? props[0];
    const variants = props.map((options) => this.variant(cls, member, options));
    return {
      ...this.variant(cls, member, main),
      quirk: variants.find(({ quirk }) => quirk)?.quirk,
      claims: this.claims(cls, member),
    };
  }

  private variant(cls: ClassInfo, member: Member, options: Value | undefined): WireMember {
    const [optional, repeated] = ["optional", "repeated"].map((name) => flagOf(optionOf(options, name)));
    const defaultValue = optionOf(options, "defaultValue");
    const item = repeated === undefined ? OPAQUE : this.itemType(member, options);
    // The check of a primitive looks into an array by itself.
    const isArray = repeated === true || (isList(member.type) && api.nameOf(optionOf(options, "type")) !== undefined);
    const otherwise = `${LIBRARY} throws unless a \`repeated\` member is an array`;
    const holds = mayBeArrayClass(this.model, member) ? ["array", "class"] : ["array"];
    const type: WireType =
      isArray && (repeated || item.kind === "scalar")
        ? { kind: "collection", name: "Array", holds, item, otherwise }
        : item;
    const refusesNull = type.kind !== "inferred" && type.kind !== "opaque" && !defaultValue;
    return {
      member,
      key: keyOf(member, options),
      type: optional ? { kind: "optional", item: type } : type,
      omittedValue: literalOf(defaultValue),
      required: optional === false && !defaultValue,
      loses: item.kind === "inferred" ? RAW_LOSSES : item.kind === "class" ? {} : undefined,
      quirk:
        this.nestingFault(member, options, item) ?? lostDefault(this.model, this.usages, cls, member, defaultValue),
      rejects: refusesNull && admits(member.type, "null") ? REFUSES_NULL : optional === false ? REQUIRED : undefined,
    };
  }

  private itemType(member: Member, options: Value | undefined): WireType {
    const type = optionOf(options, "type");
    // A converter is consulted only beside a primitive type.
    if (type?.kind === "class") {
      return { kind: "class", id: type.id, name: type.name, otherwise: `${LIBRARY} reads it as ${code(type.name)}` };
    }
    if (optionOf(options, "converter")) return OPAQUE;
    const name = api.nameOf(type);
    if (!type || name === "JsonPropTypes.Any") return INFERRED;
    const held = lookUp(PRIMITIVES, name);
    if (!name || !held) return packageClass(type, member.type) ?? OPAQUE;
    const otherwise = `${LIBRARY} throws on anything but a ${held} under ${code(name)}`;
    return { kind: "scalar", name: name.replace(/.*\./, ""), holds: [held], otherwise };
  }

  private nestingFault(member: Member, options: Value | undefined, item: WireType): Quirk | undefined {
    const named = item.kind === "class" ? this.model.classById(item.id) : undefined;
    const bare = named && this.isReadable(named) === false ? named.name : globalName(optionOf(options, "type"));
    if (bare !== undefined) {
      return {
        kind: "unserializable",
        consequence: `${code(bare)} has no schema, so @JsonProp throws when the class is defined`,
        help: named ? `add @JsonProp() to the members of ${code(bare)}` : "use one of JsonPropTypes, or a `converter`",
      };
    }
    if (named && isList(member.type) && flagOf(optionOf(options, "repeated")) === false) {
      // A class that converts itself, or that is a list, may well stand for the whole array.
      const holdsItems = itemTypes(member.type).some((type) => type.kind === "class" && type.id === named.id);
      if (holdsItems || !(this.isConvertible(named) || this.model.outsideBase(named)))
        return mismatch(`${LIBRARY} reads the whole array as one ${code(named.name)}`, "add `repeated: true`");
    }
    if (item.kind !== "inferred") return undefined;
    const nested = classesIn(member.type)
      .map((id) => this.model.classById(id))
      .find((cls) => cls && this.isReadable(cls));
    if (!nested) return undefined;
    const isDirect = itemTypes(member.type).every((type) => type.kind === "class" && type.id === nested.id);
    const flags = `type: ${nested.name}${isList(member.type) ? ", repeated: true" : ""}`;
    return mismatch(
      `without a \`type\` each ${code(nested.name)} comes back as plain data, not as an instance`,
      isDirect ? `add ${code(flags)}` : "add a `converter`",
    );
  }

  /** Undefined when that cannot be told. */
  private isReadable(cls: ClassInfo): boolean | undefined {
    return this.isConvertible(cls) || this.hasSchema.get(cls);
  }

  /** A named schema is laid over the default one, so a member with no decorator for it keeps its default name there. */
  private claims(cls: ClassInfo, member: Member): Claim[] {
    const props = propsOf(member);
    if (props.flatMap(schemaNames).includes(undefined)) return [];
    const indexOf = (schema: string): number => props.findIndex((options) => schemaNames(options).includes(schema));
    return [...(this.named.get(this.model.rootOf(cls)) ?? [])].flatMap((schema) => {
      const index = indexOf(schema) >= 0 ? indexOf(schema) : indexOf(DEFAULT_SCHEMA);
      const key = index >= 0 ? keyOf(member, props[index]) : undefined;
      if (key === undefined) return [];
      const claim = nameClaim(key, "the last one written overwrites the other, and both read its value");
      return schema === DEFAULT_SCHEMA ? claim : { ...claim, label: `${claim.label} in schema "${schema}"` };
    });
  }
}

const REQUIRED: WireMember["rejects"] = {
  values: ["undefined"],
  consequence: `${LIBRARY} throws when it writes an unset member that is not \`optional\``,
  help: "add `optional: true`",
};

const REFUSES_NULL: WireMember["rejects"] = {
  values: ["null"],
  consequence: `${LIBRARY} throws on \`null\` in a typed member`,
  help: "use `undefined` with `optional: true`, or add a `converter` in place of `type`",
};

export const peculiarJsonSchema: Library = {
  format: {
    library: LIBRARY,
    layout: "keyed",
    evolution: { facts: { raw: RAW } },
    roundTrip: {
      package: "@peculiar/json-schema",
      imports: ["JsonParser", "JsonSerializer"],
      write: ["JsonSerializer.toJSON(value)"],
      read: ["JsonParser.fromJSON(stored, { targetSchema: $Class as never })"],
    },
    loses: JSON_LOSSES,
    optOut: OPT_OUT,
  },
  remedies,
  packages: api.packages,
  usage: {
    "JsonParser.parse": {
      action: "read",
      subject: { position: 1, key: "targetSchema" },
      source: 0,
      parses: true,
      options: 1,
    },
    "JsonParser.fromJSON": { action: "read", subject: { position: 1, key: "targetSchema" }, source: 0, options: 1 },
    "JsonSerializer.serialize": { action: "write", subject: [{ position: 1, key: "targetSchema" }, 0], options: 1 },
    "JsonSerializer.toJSON": { action: "write", subject: [{ position: 1, key: "targetSchema" }, 0], options: 1 },
  },
  read(model, usages) {
    const reader = new Reader(model, usages);
    return (cls, inherited) => reader.describe(cls, inherited);
  },
};
