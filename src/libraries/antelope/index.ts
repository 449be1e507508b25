import type { ClassInfo, Member } from "../../model/classes.js";
import type { Model } from "../../model/model.js";
import type { Advice, Losses, Omission, Quirk, Schema, WireMember } from "../../model/schema.js";
import { classesIn } from "../../model/types.js";
import { lookUp } from "../../support/collections.js";
import { code } from "../../support/wording.js";
import {
  defineAdapter,
  globalName,
  isOpaque,
  isRedeclaredBelow,
  mismatch,
  needsAssignedFields,
  NEVER_DATA,
  unserializable,
} from "../engine/index.js";
import type { Bare, ClassSite, Standard } from "../engine/index.js";
import type { SchemaFacts } from "../library.js";
import { EVOLUTION, heldVariant, variantFacts } from "./evolution.js";
import { TypeGraph } from "./graph.js";
import { remedies } from "./remedies.js";
import { api, isStruct, libraryBase, PACKAGE, staticOf, VALUE_TYPES, wireTypeOf, type Field } from "./types.js";

const LIBRARY = "antelope";

const COLLECTIONS: Losses = { Map: "antelope has no type for a Map", Set: "antelope has no type for a Set" };

export const antelope = defineAdapter<TypeGraph>({
  name: LIBRARY,
  api,
  decorators: { members: ["Struct.field"] },
  trustsDecorator: true,
  wording: { bare: describeBare },
  format: {
    layout: "positional",
    evolution: EVOLUTION,
    roundTrip: {
      package: "@wharfkit/antelope",
      imports: ["Serializer"],
      write: ["Serializer.encode({ object: value }).array"],
      read: ["Serializer.decode({ data: stored, type: $Class })"],
      construct: "Object.create($Class.prototype) as $Class",
      values: [
        ["(?:Var)?U?Int\\d*|Float(?:32|64)|TimePoint(?:Sec)?|BlockTimestamp", "$Type.from($number)"],
        ["Name", '$Type.from("name$letter")'],
        ["Asset", '$Type.from("$number.0000 EOS")'],
        ["Bytes", "$Type.from([$number, 1])"],
        ["Checksum\\d+", "$Type.hash([$number])"],
      ],
    },
    loses: { ...NEVER_DATA, ...COLLECTIONS },
    valuePackages: [PACKAGE],
  },
  remedies,
  usage: {
    "Serializer.encode": {
      action: "write",
      subject: [
        { position: 0, key: "type" },
        { position: 0, key: "object" },
      ],
      options: 0,
    },
    "Serializer.decode": { action: "read", subject: { position: 0, key: "type" }, options: 0 },
  },
  statics: ["abiName", "abiFields", "abiVariant"],

  study: (model, usages) => new TypeGraph(model, usages),
  concerns: (site) => hasFields(site) || libraryBase(site.model, site.cls) === "Variant",
  members: ({ model, project, cls }) =>
    project.of(cls).fields.flatMap((field) => {
      const member = field.key === undefined ? undefined : model.findMember(cls, field.key)?.member;
      return member ? [describeField(model, project, cls, member, field)] : [];
    }),
  fields: ({ cls }) => (isOpaque(cls) ? [] : cls.members),
  describe: (site, schema) => (hasFields(site) ? describeStruct(site, schema) : describeVariant(site)),
});

/** The constructor of `Struct` stores the values, and the subclass's own fields are set up after it. */
const CLOBBERED: Advice = {
  consequence: "it overwrites the value that the constructor of `Struct` has stored",
  help: "remove the initializer and mark the member `declare`",
};

const NEEDS_ASSIGNED_FIELDS = needsAssignedFields(
  "its fields are reset to undefined after the constructor of `Struct` has stored them",
  'mark the fields `declare`, or set "useDefineForClassFields": false in the tsconfig',
);

const REJECTS: WireMember["rejects"] = {
  values: ["undefined", "null"],
  consequence: "antelope throws when a member that is not optional is absent",
  help: "add { optional: true } to its type, or make the member required",
};

function hasFields({ model, cls, isDecorated }: ClassSite): boolean {
  return isDecorated || isStruct(model, cls);
}

/** A variant has no members: it is an index and one of its types. */
function describeVariant({ model, project: graph, cls }: ClassSite<TypeGraph>): SchemaFacts {
  const isAlone = !model.baseOf(cls) && model.subclassesOf(cls).length === 0;
  const isUnnamed = !graph.of(cls).name && isAlone && !cls.abstract && !isOpaque(cls);
  const help = "add @Variant.type(name, types) to the class";
  return {
    members: [],
    unmarked: false,
    incomplete: true,
    facts: variantFacts(model, graph, cls),
    claims: graph.claimsOf(cls),
    missingMarker: isUnnamed
      ? { lacks: "@Variant.type", consequence: "antelope throws when it is used", help }
      : undefined,
  };
}

function describeStruct(
  { model, project: graph, cls, inherited }: ClassSite<TypeGraph>,
  schema: Standard,
): SchemaFacts {
  const { name, fields } = graph.of(cls);
  const { members, unjudged } = schema;
  const isListed = fields.every(({ key }) => key !== undefined);
  const isWritten = (member: Member): boolean =>
    members.some((wire) => wire.member === member) ||
    model.findWritten(model.baseOf(cls), LIBRARY, member.name) !== undefined;
  const isReset = cls.members.some(
    (member) => member.kind === "field" && !member.ambient && !member.initializer && isWritten(member),
  );
  const hasUnseenFields = libraryBase(model, cls) !== "Struct";
  return {
    members,
    dropped: isListed ? schema.dropped : [],
    missingMarker:
      fields.length === 0 || isOpaque(cls) ? undefined : missingMarker(model, cls, name !== undefined, inherited),
    unmarked: !name && fields.length === 0,
    needs: [...schema.needs, ...(isReset ? [NEEDS_ASSIGNED_FIELDS] : [])],
    claims: graph.claimsOf(cls),
    mismatch: positionalConstructor(cls) ?? (isListed ? unlinkedBase(model, graph, cls) : undefined),
    unjudged: [
      ...unjudged,
      ...(isListed ? [] : [{ cause: "unknown schema" as const, reason: "its `abiFields` cannot be read" }]),
    ],
    incomplete:
      members.length < fields.length ||
      unjudged.length > 0 ||
      hasUnseenFields ||
      staticOf(cls, "fromABI") !== undefined,
  };
}

function missingMarker(
  model: Model,
  cls: ClassInfo,
  isNamed: boolean,
  inherited: Schema | undefined,
): Omission | undefined {
  if (!model.outsideBase(cls)) {
    const consequence = "antelope has no `from` to build it with and throws";
    // A class with a factory of its own needs no base, and a subclass is mended with its base.
    if (inherited || [...model.lineage(cls)].some((owner) => staticOf(owner, "from"))) return undefined;
    return { lacks: "`Struct` base class", consequence, help: "make it extend Struct" };
  }
  if (isNamed || !isStruct(model, cls)) return undefined;
  const inheritsName =
    (inherited && !inherited.unmarked && !inherited.missingMarker) ?? libraryBase(model, cls) !== "Struct";
  return {
    lacks: "@Struct.type",
    consequence: inheritsName
      ? "it takes the name of its base, is built as that class and loses its own fields"
      : "antelope throws when it is used",
    help: 'add @Struct.type("name") to the class',
  };
}

function describeField(model: Model, graph: TypeGraph, cls: ClassInfo, member: Member, field: Field): WireMember {
  const known = lookUp(VALUE_TYPES, field.name);
  const isLookedUp = field.value.kind === "literal" && field.name !== "any" && (!known || known.extra);
  const named = isLookedUp && field.name !== undefined ? graph.resolve(cls, field.name) : undefined;
  const target = field.cls ?? (named === "nothing" ? undefined : named);
  const isWrittenByHand = staticOf(cls, "fromABI") !== undefined;
  return {
    member,
    type: wireTypeOf(model, member, field, target),
    required: field.extension === false,
    facts: heldVariant(model, field, target),
    // The declared type may be an interface that describes the class, whose methods are no loss.
    loses: target !== undefined || field.value.kind !== "literal" ? COLLECTIONS : undefined,
    rejects: field.optional === false && field.extension === false ? REJECTS : undefined,
    clobberedBy: CLOBBERED,
    quirk:
      named === "nothing"
        ? unknownName(field.name ?? "")
        : (fieldQuirk(field, graph.isBinary(cls) && !isWrittenByHand) ??
          classQuirk(model, graph, member, field, target)),
  };
}

function unknownName(name: string): Quirk | undefined {
  const meant = lookUp({ boolean: '"bool"', number: 'a sized type such as "uint32"' }, name);
  return mismatch(
    `antelope finds no type named ${code(name)} among those that the class leads to, and throws "Unknown type"`,
    meant ? `use ${meant}` : "pass the class itself, or the name of a built-in type",
  );
}

function fieldQuirk({ name, value, suffixed, array, sized }: Field, isBinary: boolean): Quirk | undefined {
  // The constructor skips any falsy value under `?`; it does not see the option on a type that is given by name.
  const falsy = suffixed && array === false ? lookUp({ bool: "false", string: '""' }, name) : undefined;
  if (falsy)
    return mismatch(`antelope drops ${code(falsy)} under ${code(`${name}?`)}`, `write ("${name}", { optional: true })`);
  if (sized)
    return mismatch("antelope writes an array of fixed size with no length and reads it with one", "remove the size");
  const global = globalName(value);
  if (global !== undefined)
    return unserializable(`${code(global)} is no ABI type, so antelope throws`, "use a built-in type or a Struct");
  if (name !== "any" || !isBinary) return undefined;
  return unserializable("the class is used as bytes, where antelope throws on `any`", "give it a concrete type");
}

function classQuirk(
  model: Model,
  graph: TypeGraph,
  member: Member,
  field: Field,
  target: ClassInfo | undefined,
): Quirk | undefined {
  if (!target) return undefined;
  const isPlain = (owner: ClassInfo): boolean =>
    !graph.of(owner).name && graph.of(owner).fields.length === 0 && !isOpaque(owner);
  if (field.cls && !model.outsideBase(target) && [...model.lineage(target)].every(isPlain)) {
    const help = `make ${code(target.name)} extend Struct, with @Struct.type and @Struct.field`;
    return unserializable(`${code(target.name)} is no ABI type, so antelope throws`, help);
  }
  const [declared, ...others] = classesIn(member.type).map((id) => model.classById(id));
  if (!declared || others.length > 0 || declared === target || !model.isA(declared, target)) return undefined;
  if (graph.of(declared).fields.length === 0 || staticOf(target, "from")) return undefined;
  return mismatch(
    `antelope writes it as ${code(target.name)}, without the fields that the subclass adds`,
    `use ${code(declared.name)} as its type`,
  );
}

/** antelope calls `new T(values)`. */
function positionalConstructor(cls: ClassInfo): Advice | undefined {
  const [first, ...rest] = cls.construction?.parameters ?? [];
  const isPositional = first?.type.kind === "primitive" || rest.some(({ optional }) => !optional);
  if (!first || !isPositional || cls.abstract || staticOf(cls, "from")) return undefined;
  return {
    consequence: `antelope gives its constructor one object with all the values, which ${code(first.name)} receives whole`,
    help: "take one object and pass it to super(...), and move this signature to a static factory",
  };
}

/** Decorators link a struct to a decorated base; a static table on either side leaves that to `abiBase`. */
function unlinkedBase(model: Model, graph: TypeGraph, cls: ClassInfo): Advice | undefined {
  const base = model.baseOf(cls);
  if (!base || staticOf(cls, "abiBase") || !(staticOf(cls, "abiFields") ?? staticOf(base, "abiFields")))
    return undefined;
  const own = new Set(graph.of(cls).fields.map(({ key }) => key));
  const lost = own.size > 0 ? graph.of(base).fields.find(({ key }) => !own.has(key))?.key : undefined;
  if (lost === undefined) return undefined;
  return {
    consequence: `its fields replace those of ${code(base.name)}, so ${code(lost)} is dropped`,
    help: staticOf(cls, "abiFields")
      ? `add \`static abiBase = ${base.name}\``
      : `declare the fields of ${code(base.name)} with @Struct.field`,
  };
}

function describeBare(member: Member, { model, cls }: ClassSite): Bare {
  const { name, visibility, optional, constructed, reassigned, ambient } = member;
  const isCache = reassigned && (optional || visibility !== "public" || name.startsWith("_"));
  // An overridden `from` may attach something to the instance that it returns.
  const isAttached = optional && !ambient && staticOf(cls, "from") !== undefined;
  const mayRedeclare = ambient && libraryBase(model, cls) !== "Struct";
  const isWrittenBelow = isRedeclaredBelow(model, cls, name, (other) => api.decorator(other, "Struct.field"));
  return {
    lacks: "@Struct.field",
    consequence: "`from` drops it and it is never written",
    help: "add @Struct.field(type)",
    forgotten: !constructed && !isCache && !isAttached && !mayRedeclare && !isWrittenBelow,
  };
}
