import type { ClassInfo, Member } from "../../model/classes.js";
import type { Model } from "../../model/model.js";
import type { OptionNeed, Quirk, WireMember } from "../../model/schema.js";
import { admits } from "../../model/types.js";
import { numberOf, optionOf } from "../../model/values.js";
import type { Usages } from "../../usage/usages.js";
import {
  defineAdapter,
  isOpaque,
  isRedeclaredBelow,
  mismatch,
  needsLegacyDecorators,
  ownFields,
} from "../engine/index.js";
import type { Bare, ClassSite, Standard } from "../engine/index.js";
import type { SchemaFacts } from "../library.js";
import { CALLS, reachOf, type Reach } from "./reach.js";
import { remedies } from "./remedies.js";
import { api, FieldTypes, LOSSES, writesItself } from "./types.js";
import { Families, hasFields, isDecorated, isVersion5 } from "./variants.js";

interface Project {
  /** Whether each class or a base of it is decorated. */
  decorated: Map<ClassInfo, boolean>;
  /** The ancestors of the decorated classes. */
  bases: Set<ClassInfo>;
  types: FieldTypes;
  families: Families;
  reach: Reach;
}

export const borsh = defineAdapter<Project>({
  name: "borsh",
  api,
  decorators: { markers: ["variant"], members: ["field"] },
  trustsDecorator: true,
  wording: {
    bare: describeBare,
    constructs: {
      consequence: "`deserialize` with { construct: true } calls it with no arguments",
      help: "make the parameter optional, or drop { construct: true }",
    },
  },
  format: {
    layout: "positional",
    evolution: { readsOnlySubclasses: true },
    roundTrip: {
      package: "@dao-xyz/borsh",
      imports: ["deserialize", "serialize"],
      write: ["serialize(value)"],
      read: ["deserialize(stored, $Class)"],
    },
    loses: LOSSES,
  },
  remedies,
  usage: CALLS,

  study,
  concerns: ({ project, cls }) =>
    project.decorated.get(cls) === true || project.bases.has(cls) || !!variantFacts(project, cls).missingMarker,
  member({ project, cls, member, decorator }) {
    const wire = project.types.describe(member, decorator.args[0]);
    // A `@serializer()` method replaces the writing only; the reader still goes by the fields.
    if (writesItself(cls)) return { ...wire, rejects: undefined, loses: {}, quirk: undefined };
    return { ...wire, quirk: unassignable(member, mayBeConstructed(project, cls)) ?? wire.quirk };
  },
  fields: ownFields,
  describe,
});

/** A class with no base works under either kind of decorator. */
const NEEDS_STANDARD: OptionNeed = {
  option: "experimentalDecorators",
  value: false,
  consequence: 'borsh 6 throws "missing a @variant" on a subclass with a field, even one that has it',
  help: 'remove "experimentalDecorators" from the tsconfig, or use borsh 5',
};

function study(model: Model, usages: Usages): Project {
  const decorated = model.inherit<boolean>((cls, inherited) => inherited === true || isDecorated(cls));
  const bases = ancestorsOf(model, model.classes.filter(isDecorated));
  const hidden = model.classes.filter((cls) => isOpaque(cls) || cls.members.some(isOpaque));
  const open = new Set(hidden.map((cls) => model.rootOf(cls)));
  const mayHaveSchema = (cls: ClassInfo): boolean =>
    decorated.get(cls) === true ||
    bases.has(cls) ||
    [...model.lineage(cls)].some(writesItself) ||
    open.has(model.rootOf(cls)) ||
    model.outsideBase(cls) !== undefined;
  const types = new FieldTypes(model, mayHaveSchema);
  return { decorated, bases, types, families: new Families(model), reach: reachOf(model, usages) };
}

function variantFacts({ decorated, families, reach }: Project, cls: ClassInfo): Partial<SchemaFacts> {
  const isRead = decorated.get(cls) === true || reach.read.get(cls) === true;
  return families.describe(cls, { isRead, isBuilt: reach.built.has(cls) });
}

/** Some call may read it with `{ construct: true }`. */
function mayBeConstructed({ reach }: Project, cls: ClassInfo): boolean {
  return reach.constructed.has(cls) || reach.constructsUnknown;
}

function describe({ model, project, cls, isDecorated }: ClassSite<Project>, schema: Standard): SchemaFacts {
  const variant = variantFacts(project, cls);
  const { members, mismatch, incomplete } = inWireOrder(model, cls, schema.members, schema.unjudged.length > 0);
  return {
    ...schema,
    ...variant,
    members,
    mismatch: variant.mismatch ?? mismatch,
    unmarked: !isDecorated,
    constructs: project.reach.constructed.has(cls) && !project.bases.has(cls) ? schema.constructs : undefined,
    needs: needsOf(cls),
    incomplete: incomplete === true || writesItself(cls) || (cls.heritage !== undefined && !model.baseOf(cls)),
  };
}

function ancestorsOf(model: Model, classes: ClassInfo[]): Set<ClassInfo> {
  const found = new Set<ClassInfo>();
  for (const cls of classes)
    for (let base = model.baseOf(cls); base && !found.has(base); base = model.baseOf(base)) found.add(base);
  return found;
}

function needsOf(cls: ClassInfo): OptionNeed[] {
  if (!hasFields(cls)) return [];
  if (isVersion5(cls)) return [needsLegacyDecorators("borsh 5")];
  return cls.heritage ? [NEEDS_STANDARD] : [];
}

/** The writer reads `object[name]`, and the reader assigns it on an `Object.create` of the prototype. */
function unassignable({ kind, accessor, visibility }: Member, mayConstruct: boolean): Quirk | undefined {
  if (visibility === "#private")
    return mismatch("borsh cannot reach a #private member", "declare it `private` instead");
  if (accessor && !accessor.set) return mismatch("it has no setter, so borsh throws when it reads", "add a setter");
  if (accessor && !accessor.get) return mismatch("it has no getter, so borsh finds nothing to write", "add a getter");
  if (kind !== "auto-accessor" || mayConstruct) return undefined;
  return mismatch(
    "borsh runs no constructor, so the storage of an `accessor` is missing and reading throws",
    "make it a plain field",
  );
}

/** A field takes the slot that its `index` names, else the one after the last. */
function inWireOrder(model: Model, cls: ClassInfo, fields: WireMember[], hasUnknown: boolean): SchemaFacts {
  // Standard decorators are applied to accessors before fields.
  const rank = ({ member }: WireMember): number => Number(!member.kind.endsWith("accessor"));
  const applied =
    model.optionsOf(cls).experimentalDecorators === false ? fields.toSorted((a, b) => rank(a) - rank(b)) : fields;
  const indexes = applied.map(({ member }) => optionOf(api.decorator(member, "field")?.args[0], "index"));
  if (hasUnknown || indexes.some((index) => index && numberOf(index) === undefined)) {
    // Options that cannot be read at all are nearly always a shared codec, which has no index.
    const isCertain = applied.every(({ type }, at) => !indexes[at] || type.kind === "opaque");
    return { members: applied, incomplete: hasUnknown || !isCertain };
  }
  if (!indexes.some(Boolean)) return { members: applied };
  let length = 0;
  const slots = applied.map((wire, at) => {
    const index = numberOf(indexes[at]) ?? length;
    length = Math.max(length, index + 1);
    return { wire, index };
  });
  const consequence = "borsh drops that field and all later ones, or throws under legacy decorators";
  const members = slots
    .sort((a, b) => a.index - b.index)
    .map(({ wire, index }) => ({
      ...wire,
      claims: [{ label: `index ${index}`, scope: cls.id, consequence, help: "give one of the two another index" }],
    }));
  const gap = slots.findIndex(({ index }, at) => index !== at);
  if (gap < 0 || new Set(slots.map(({ index }) => index)).size < slots.length) return { members };
  const help = "number the fields from 0 with no gaps";
  return { members, mismatch: { consequence: `no field has index ${gap}, so borsh throws when it writes`, help } };
}

/** A bare member is how borsh classes keep caches and services, so only one that looks like data counts as forgotten. */
function describeBare(member: Member, { model, project, cls, isDecorated }: ClassSite<Project>): Bare {
  // A subclass with no decorator at all may be a local extension that is never written.
  const isWritten = isDecorated || project.bases.has(cls);
  const mayConstruct = mayBeConstructed(project, cls);
  if (member.visibility === "#private" && isWritten && !mayConstruct) {
    const consequence = "any use of it on a decoded instance throws: borsh runs no constructor to create it";
    return { lacks: "@field", consequence, help: "declare it `private` instead", forgotten: true, intended: true };
  }
  const { name, visibility, optional, type, constructed, initializer, reassigned, ambient } = member;
  const isLocal = visibility !== "public" || name.startsWith("_") || optional || admits(type, "undefined");
  const isSetOnce = !mayConstruct && !reassigned && (initializer !== undefined || constructed !== undefined);
  const isRecord = cls.methods.length === 0 && !reassigned && !ambient && !mayConstruct && !model.outsideBase(cls);
  const looksLikeData = !isLocal && (constructed === "argument" || isSetOnce || isRecord);
  return {
    lacks: "@field",
    consequence: `it is not written and comes back ${mayConstruct ? "as the constructor leaves it" : "undefined"}`,
    help: "add @field({ type: ... })",
    forgotten:
      isWritten && looksLikeData && !isRedeclaredBelow(model, cls, name, (other) => api.decorator(other, "field")),
  };
}
