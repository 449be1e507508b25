import { isField, type ClassInfo, type Member } from "../../model/classes.js";
import { OPAQUE, type Omission, type Quirk, type Schema, type WireMember } from "../../model/schema.js";
import { admits } from "../../model/types.js";
import { flagOf, literalOf, optionOf, stringOf } from "../../model/values.js";
import { code } from "../../support/wording.js";
import {
  addsField,
  defineAdapter,
  GIVE_DEFAULT,
  isFixedLiteral,
  isOpaque,
  lineageFields,
  mismatch,
  needsMetadata,
  NEVER_DATA,
  onPlainField,
} from "../engine/index.js";
import type { ClassSite, Reading, Standard } from "../engine/index.js";
import type { SchemaFacts } from "../library.js";
import { EVOLUTION, knownSubtypes } from "./evolution.js";
import { decoratorFor, registrationFault, TypeCheck } from "./faults.js";
import { api, classesNamedBy, declarationOf, MEMBER_DECORATORS, readArguments, wireTypeOf } from "./members.js";
import { remedies } from "./remedies.js";
import { CALLS, classOption, isMarked, USAGE, Usage } from "./usage.js";

const LIBRARY = "typedjson";

const NEEDS_METADATA = needsMetadata(
  "typedjson logs an error and leaves out each member whose @jsonMember names no type",
  "name the types, as in @jsonMember(String)",
);

export const typedjson = defineAdapter<Usage>({
  name: LIBRARY,
  api,
  decorators: { markers: ["jsonObject"], members: MEMBER_DECORATORS },
  trustsDecorator: true,
  args: { name: (decorator) => optionOf(readArguments(decorator).options, "name") },
  wording: {
    bare: (member, { project, cls }) => ({
      lacks: "@jsonMember",
      consequence: "typedjson leaves it out and it comes back as its default",
      help: onPlainField(member, `add ${decoratorFor(member.type)}`),
      forgotten: !isRestored(cls, member) && !isHandRead(project, cls, member),
    }),
    collision: "typedjson keeps only the later member and loses the other",
    constructs: {
      consequence: "typedjson calls it with no arguments when it reads, so the parse fails",
      help: `${GIVE_DEFAULT}, or give @jsonObject an \`initializer\``,
    },
  },
  format: {
    layout: "keyed",
    evolution: EVOLUTION,
    roundTrip: {
      package: "typedjson",
      imports: ["TypedJSON"],
      write: ["new TypedJSON($Class, { errorHandler: rethrow }).toPlainJson(value)"],
      read: ["new TypedJSON($Class, { errorHandler: rethrow }).parse(stored)"],
      usesReflection: true,
    },
    loses: { ...NEVER_DATA, class: "typedjson reads a class without @jsonObject back as a plain object" },
  },
  remedies,
  usage: USAGE,
  calls: CALLS,

  study: (model, usages) => new Usage(model, usages),
  concerns: ({ project, cls, inherited, isDecorated }) => isDecorated || !!inherited || project.roots.has(cls.id),
  member: wireMember,
  fields: lineageFields,
  describe,
});

function describe({ project: usage, cls, inherited, isDecorated }: ClassSite<Usage>, schema: Standard): SchemaFacts {
  const declarations = usage.declarations.get(cls) ?? [];
  // With a converter for reading, a member needs no type.
  const usesMetadata = declarations.some(
    ({ isReflected, options }) => isReflected && !optionOf(options, "deserializer"),
  );
  const mayBeRoot = usage.roots.has(cls.id) || (!usage.holders.has(cls.id) && !!classOption(cls, "knownTypes"));
  const isConstructed = isMarked(cls) && !classOption(cls, "initializer") && usage.constructed.has(cls);
  return {
    ...schema,
    missingMarker: missingMarkerOf(usage, cls, isDecorated),
    constructs: isConstructed ? schema.constructs : undefined,
    needs: [...schema.needs, ...(usesMetadata ? [NEEDS_METADATA] : [])],
    ...(isMarked(cls) && inherited ? typeHint(usage, cls) : {}),
    facts: mayBeRoot ? knownSubtypes(usage, cls, [cls.id]) : undefined,
  };
}

/** The marker is not inherited, and only a class that is written as itself needs one. */
function missingMarkerOf(usage: Usage, cls: ClassInfo, isDecorated: boolean): Omission | undefined {
  const { model, roots, holders, listed } = usage;
  if (isMarked(cls) || isOpaque(cls) || isBypassed(usage, cls)) return undefined;
  const omission = { lacks: "@jsonObject", help: "add @jsonObject to the class" };
  if (roots.has(cls.id)) return { ...omission, consequence: "TypedJSON throws when it is given the class" };
  if (cls.abstract) return undefined;
  const addsState = isDecorated || addsField(model, cls);
  const isNeeded = holders.has(cls.id) || listed.has(cls.id) || (addsState && model.subclassesOf(cls).length === 0);
  const consequence = "typedjson refuses it as a root, and as a member copies it raw and does not restore its class";
  if (!isNeeded) return undefined;
  return listed.has(cls.id) ? { ...omission, consequence } : usage.calls.graded(cls, { ...omission, consequence });
}

function isBypassed({ bypassed }: Usage, cls: ClassInfo): boolean {
  return bypassed.read.has(cls) && bypassed.write.has(cls);
}

function typeHint(usage: Usage, cls: ClassInfo): Pick<Schema, "tag" | "claims"> {
  const name = classOption(cls, "name");
  const value = name ? stringOf(name) : cls.name;
  const root = usage.model.rootOf(cls);
  if (value === undefined || cls.abstract || [cls, root].some((owner) => classOption(owner, "typeHintEmitter")))
    return {};
  const claim = {
    label: `__type ${JSON.stringify(value)}`,
    scope: root.id,
    consequence: "typedjson reads both back as the same class",
    help: "give one of the two another @jsonObject({ name })",
  };
  return { tag: { value }, claims: usage.listed.has(cls.id) ? [claim] : [] };
}

/** A constant, or a field that one of the class's hooks may work out. */
function isRestored(cls: ClassInfo, member: Member): boolean {
  if (isFixedLiteral(member)) return true;
  if (member.reassigned && classOption(cls, "onDeserialized")) return true;
  return member.constructed === "other" && classOption(cls, "initializer") !== undefined;
}

/**
 * Where hand-written code reads the class, that code decides what comes back. A public field among decorated ones still
 * looks forgotten, unless it keeps the result of a parse of its own.
 */
function isHandRead({ bypassed, constructed, declarations, roots }: Usage, cls: ClassInfo, member: Member): boolean {
  // A class that typedjson meets only as a base is handed its state by the subclass's constructor.
  if (!bypassed.read.has(cls))
    return !constructed.has(cls) && member.visibility !== "public" && member.constructed === "argument";
  if (member.visibility !== "public" || declarations.get(cls)?.length === 0) return true;
  return member.optional && member.type.kind === "class" && roots.has(member.type.id);
}

function wireMember({ model, project: usage, cls, member, decorator, wire: keyed }: Reading<Usage>): WireMember {
  const declaration = declarationOf(member, decorator, model.optionsOf(cls));
  const { options, descriptor, isReflected } = declaration;
  const wire: WireMember = { ...keyed, type: OPAQUE, required: flagOf(optionOf(options, "isRequired")) };
  if (isBypassed(usage, cls)) return { ...wire, claims: [] };
  const { emitDecoratorMetadata, experimentalDecorators } = usage.model.optionsOf(cls);
  // The options are the fault, and are reported on the class.
  if (experimentalDecorators === false || (isReflected && emitDecoratorMetadata === false)) return wire;
  wire.quirk = registrationFault(usage, cls, declaration);
  if (optionOf(options, "serializer") || optionOf(options, "deserializer")) return wire;
  const check = new TypeCheck(usage, cls, declaration);
  return {
    ...wire,
    type: wireTypeOf(descriptor, usage.isMapped),
    facts: knownSubtypes(usage, cls, classesNamedBy(descriptor)),
    quirk: wire.quirk ?? getterFault(usage, cls, member) ?? check.fault(),
    // `preserveNull: false` says that the null is dropped on purpose.
    rejects: check.keepsNull || optionOf(options, "preserveNull") ? undefined : nullFault(member),
  };
}

function getterFault(usage: Usage, cls: ClassInfo, { accessor, name }: Member): Quirk | undefined {
  if (!accessor || accessor.set || usage.bypassed.read.has(cls)) return undefined;
  const consequence = "it has no setter, so typedjson fails when it assigns the value and the parse gives undefined";
  return mismatch(consequence, `add a setter for ${code(name)}`);
}

/** A null is not written, which does no harm where the member starts as null, or may as well be undefined. */
function nullFault(member: Member): WireMember["rejects"] {
  const { initializer, constructed, optional, type } = member;
  if (!isField(member) || constructed || literalOf(initializer) === null || initializer?.kind === "unknown")
    return undefined;
  const isUnset = !initializer || initializer.kind === "undefined";
  if (isUnset && (optional || admits(type, "undefined"))) return undefined;
  return {
    values: ["null"],
    consequence: `typedjson does not write a null, so it comes back as ${isUnset ? "undefined" : "the initial value"}`,
    help: "add { preserveNull: true } to its decorator",
  };
}
