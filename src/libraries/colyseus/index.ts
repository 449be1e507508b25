import type { ClassInfo, Member } from "../../model/classes.js";
import { LINEAGE } from "../../model/schema.js";
import type { Claim, DroppedMember, Omission, OptionNeed, Quirk, Schema, WireMember } from "../../model/schema.js";
import type { Value } from "../../model/values.js";
import { code } from "../../support/wording.js";
import {
  droppedFields,
  holdsClass,
  isOpaque,
  mismatch,
  needsAssignedFields,
  needsLegacyDecorators,
  NEVER_DATA,
  opaqueMembers,
  OPT_OUT,
} from "../engine/index.js";
import type { Library, SchemaFacts } from "../library.js";
import { CLIENTS, constructions, METHODS, USAGE } from "./construction.js";
import { api, CALLS, MODIFIERS, Project, type Field } from "./project.js";
import { remedies } from "./remedies.js";
import { TYPE_IDS, typeIdsIn } from "./type-ids.js";
import { collectionQuirk, PACKAGE, typingOf, withItemLast } from "./types.js";

const LIBRARY = "colyseus";
const NEWEST = 5;

export const colyseus: Library = {
  format: {
    library: LIBRARY,
    layout: "positional",
    evolution: { framed: true, numbersSubclasses: true, facts: { typeIds: TYPE_IDS } },
    roundTrip: {
      package: "@colyseus/schema",
      imports: ["Decoder", "Encoder"],
      write: ["new Encoder(value).encodeAll()"],
      read: ["const copy = $blank;", "new Decoder(copy).decode(stored);", "copy"],
      tables: ["defineTypes"],
      values: [
        ["ArraySchema", "new $Type($item, $item)"],
        ["MapSchema", "new $Type({ key: $item })"],
        ["SetSchema|CollectionSchema", "new $Type([$item])"],
      ],
    },
    loses: NEVER_DATA,
    optOut: OPT_OUT,
    valuePackages: [PACKAGE],
  },
  remedies,
  packages: { ...api.packages, ...CLIENTS },
  usage: USAGE,
  methods: METHODS,
  calls: CALLS,
  read(model, usages) {
    const project = new Project(model);
    const reader = new Reader(project, constructions(project, usages));
    const typeIdsOf = typeIdsIn(project);
    const written = new Set(usages.all.map(({ cls }) => cls));
    return (cls, inherited) => {
      const schema = reader.describe(cls, inherited);
      const mayBeRoot = !cls.abstract && (written.has(cls) || !project.isHeld(cls));
      return schema && mayBeRoot ? { ...schema, facts: { typeIds: typeIdsOf(cls) } } : schema;
    };
  },
};

/** What a class passes on to its subclasses. */
interface Lineage {
  major: number;
  /** How many field slots are known to be taken. */
  slots: number;
  /** The fields of a base that `schema()` made. */
  built: readonly string[];
}

class Reader {
  private readonly lineages = new Map<ClassInfo | undefined, Lineage>();

  constructor(
    private readonly project: Project,
    private readonly constructionOf: ReturnType<typeof constructions>,
  ) {}

  describe(cls: ClassInfo, inherited: Schema | undefined): SchemaFacts | undefined {
    const { project } = this;
    const { model } = project;
    const isSchema = api.extendedBy(model, cls, "Schema", "schema");
    const decorators = api.decoratorsIn(cls);
    const [mention] = [...decorators, ...project.callsOn(cls)];
    if (!isSchema && !inherited && !mention) return undefined;

    const base = model.baseOf(cls);
    const lineage = { ...(this.lineages.get(base) ?? this.lineageAbove(cls, mention?.origin.major)) };
    this.lineages.set(cls, lineage);
    // Declaring a deprecated field again is ignored.
    const fields = project.fieldsOf(cls).filter(({ member }) => {
      const earlier = model.findWritten(base, LIBRARY, member.name);
      return !earlier || !api.decorator(earlier.member, "deprecated");
    });
    const members = fields.map((field) => this.written(cls, field, lineage));
    const unregistered = this.unregistered(cls, lineage.major);
    // `Metadata.setFields` is meant for classes that cannot extend Schema.
    const lacksBase = isSchema === false && !inherited && project.callsOn(cls, "Metadata.setFields").length === 0;
    const isDecorated = decorators.some((decorator) => !project.handApplied.has(decorator));
    const hasUnseenBase = !inherited && isSchema !== false && !api.extendedBy(model, cls, "Schema");
    return {
      members,
      dropped: droppedFields(cls, members, (member) => this.dropped(base, member, lineage)),
      missingMarker: lacksBase && !isOpaque(cls) ? missingBase(cls, model.rootOf(cls)) : unregistered,
      constructs: unregistered ? undefined : this.constructionOf(cls, lineage.major),
      needs: [...(isDecorated ? [needsLegacyDecorators(LIBRARY)] : []), ...this.fieldNeeds(cls, fields, lineage)],
      unjudged: opaqueMembers(cls.members.filter(isOpaque)),
      incomplete: project.mayHaveMore(cls) || hasUnseenBase || inherited?.incomplete,
    };
  }

  private lineageAbove(cls: ClassInfo, major: number | undefined): Lineage {
    const base = this.project.model.outsideBase(cls);
    const own = base?.kind === "external" && api.owns(base.origin) ? base : undefined;
    const table = own?.call?.args[0];
    const built = table?.kind === "object" ? table.entries.filter(({ value }) => isSynced(value)) : [];
    return { major: own?.origin.major ?? major ?? NEWEST, slots: built.length, built: built.map(({ key }) => key) };
  }

  private written(cls: ClassInfo, field: Field, lineage: Lineage): WireMember {
    const { project } = this;
    const { member } = field;
    const { major } = lineage;
    const isPlain = (nested: ClassInfo): boolean => project.isPlain(nested);
    const scope = { model: project.model, major, hasCustomTypes: project.hasCustomTypes(cls), isPlain };
    const { type, quirk } = typingOf(scope, field.definition);
    return {
      member: withItemLast(member),
      type,
      required: false,
      claims: [nameClaim(field, lineage), ...slotClaims(++lineage.slots, major)],
      loses: holdsClass(type) ? {} : undefined,
      quirk: quirk ?? this.orderQuirk(member, major) ?? accessorQuirk(field, major) ?? collectionQuirk(member, type),
    };
  }

  /** Decorators run from the last to the first. The order within a wrapper is not known. */
  private orderQuirk({ decorators }: Member, major: number): Quirk | undefined {
    if (major < 3 || decorators.some((one) => !api.owns(one.origin) || this.project.handApplied.has(one))) return;
    const names = decorators.map(({ origin }) => origin.name);
    const early = names.find((name, at) => MODIFIERS.includes(name) && names.slice(0, at).includes("type"));
    if (early === undefined) return;
    const consequence = `@${early} runs before @type has made the field, and throws when the class is defined`;
    return mismatch(consequence, `write @${early} before @type`);
  }

  private dropped(base: ClassInfo | undefined, member: Member, lineage: Lineage): Omit<DroppedMember, "member"> {
    const omission = { lacks: "@type", consequence: "it is never sent to clients", help: "add @type(...)" };
    const modifier = api.decorator(member, ...MODIFIERS)?.origin.name;
    const isInherited =
      this.project.model.findWritten(base, LIBRARY, member.name) ?? lineage.built.includes(member.name);
    // A bare member is how a room keeps state from its clients; a modifier shows that this one is not meant so.
    if (modifier === undefined || isInherited) return { ...omission, forgotten: false };
    if (lineage.major < 3)
      return { ...omission, forgotten: modifier !== "deprecated", intended: modifier !== "deprecated" };
    const consequence = `its @${modifier} throws when the class is defined`;
    return { lacks: "@type", consequence, help: `add @type(...) after @${modifier}`, forgotten: true, intended: true };
  }

  private unregistered(cls: ClassInfo, major: number): Omission | undefined {
    const { project } = this;
    const isRegistered = project.fieldsOf(cls).length > 0 || api.decorator(cls, "entity") || project.callsOn(cls)[0];
    if (isRegistered || !project.needsRegistering(cls) || project.mayHaveMore(cls)) return undefined;
    if (major < 3) {
      const consequence = "it is never registered, and arrives as the class that the field holding it names";
      return cls.abstract ? undefined : { lacks: "@type field", consequence, help: "give it a @type field of its own" };
    }
    const consequence = cls.abstract
      ? "colyseus never finds its subclasses, which arrive as a base class without their own fields"
      : "it is never registered, and arrives as the class that the field holding it names";
    return { lacks: "@entity or @type field of its own", consequence, help: `add @entity to ${code(cls.name)}` };
  }

  /** A native field hides the accessor that tracks changes, also when it only redeclares an inherited field. */
  private fieldNeeds(cls: ClassInfo, fields: Field[], { major, built }: Lineage): OptionNeed[] {
    const { model } = this.project;
    const own = new Map(fields.map((field) => [field.member, field]));
    const isTracked = (member: Member): boolean => {
      const field = own.get(member);
      if (field) return !field.manual && !api.decorator(member, "deprecated");
      const earlier = model.findWritten(model.baseOf(cls), LIBRARY, member.name);
      return earlier ? earlier.member.ambient : built.includes(member.name);
    };
    const hidden = cls.members.find(
      (member) => !member.ambient && (member.kind === "field" || member.kind === "parameter") && isTracked(member),
    );
    if (!hidden || this.project.mayReinitialize(cls)) return [];
    const outcome = major >= 5 ? "its changes are never sent" : "it is never sent";
    const consequence = `the native field ${code(hidden.name)} hides the accessor that colyseus tracks it with, and ${outcome}`;
    const help =
      'set "useDefineForClassFields": false in the tsconfig, or mark the fields `declare` and set them in the constructor';
    return [needsAssignedFields(consequence, help)];
  }
}

function missingBase(cls: ClassInfo, root: ClassInfo): Omission {
  return {
    lacks: "`Schema` base class",
    consequence: "the first assignment to one of its @type fields throws",
    help: `make ${root === cls ? "it" : `its base ${code(root.name)}`} extend Schema`,
  };
}

/** Whether an entry of `schema({ ... })` certainly takes a slot: not a method, and not marked `.noSync()`. */
function isSynced(value: Value): boolean {
  if (value.kind === "call") return api.owns(value.origin) && !value.origin.name.includes("#noSync");
  return ["literal", "array", "class"].includes(value.kind);
}

function nameClaim({ member: { name }, unchecked }: Field, { built }: Lineage): Claim {
  const exhausted = !unchecked && built.includes(name);
  return {
    label: `field name ${JSON.stringify(name)}${exhausted ? ", which its base already has" : ""}`,
    scope: LINEAGE,
    evenIfRedeclared: !unchecked,
    exhausted,
    consequence: "colyseus throws when the class is defined",
    help: "remove this @type; a subclass can override the initializer without it",
  };
}

/** Only the first field past the limit is a fault; the later ones follow from it. */
function slotClaims(slot: number, major: number): Claim[] {
  const limit = major >= 5 ? 63 : 64;
  if (slot !== limit + 1) return [];
  return [
    {
      label: `field slot ${slot} of ${limit}, counting inherited fields`,
      scope: LINEAGE,
      exhausted: true,
      consequence: major >= 5 ? "colyseus throws when the class is defined" : "it overwrites the first field",
      help: "move some of the fields into a nested Schema class",
    },
  ];
}

/** Version 5 lets the accessor win; earlier ones shadow it on each instance, which only a getter with a setter survives. */
function accessorQuirk({ member, manual }: Field, major: number): Quirk | undefined {
  const isAccessor = member.kind === "accessor" || member.kind === "auto-accessor";
  const isBypassed = member.accessor?.set === false || (member.kind === "auto-accessor" && member.initializer);
  if (!isAccessor || manual || (major < 5 && !isBypassed)) return undefined;
  const consequence =
    major >= 5
      ? "colyseus cannot track an accessor, so its changes are never sent"
      : "colyseus hides the accessor behind one of its own, so its value is missing from the snapshot";
  return mismatch(consequence, "make it a plain field, and assign to it when the value changes");
}
