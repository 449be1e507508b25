import type { ClassInfo, Decorator, Member } from "../../model/classes.js";
import { LINEAGE, OPAQUE } from "../../model/schema.js";
import type { Advice, Claim, OptionNeed, Quirk, WireMember } from "../../model/schema.js";
import { numberOf, stringOf } from "../../model/values.js";
import { code } from "../../support/wording.js";
import {
  defineAdapter,
  handApplied,
  holdsClass,
  isDoubtful,
  isOpaque,
  mismatch,
  needsAssignedFields,
  needsLegacyDecorators,
  NEVER_DATA,
  opaqueMembers,
} from "../engine/index.js";
import type { ClassSite, MemberSite, Reading, Standard } from "../engine/index.js";
import type { SchemaFacts } from "../library.js";
import { defaultOf, EVOLUTION, oneofsOf } from "./evolution.js";
import { api, Project, REFLECTION, typeNameOf } from "./project.js";
import { remedies } from "./remedies.js";
import { typingOf } from "./types.js";

const LIBRARY = "protobufjs";
const MAX_NUMBER = 2 ** 29 - 1;
const THROWS = "protobufjs throws when the class is defined";

export const protobufjs = defineAdapter<Project>({
  name: LIBRARY,
  api,
  decorators: { members: ["Field.d", "MapField.d"] },
  trustsDecorator: true,
  args: { name: 0 },
  wording: {
    bare: (_, { cls }) => ({
      lacks: "@Field.d",
      consequence: "protobufjs never encodes it",
      help: "add @Field.d with a free field number and its type",
      forgotten: !isOpaque(cls),
    }),
    accessor: {
      consequence: "it is an accessor, and protobufjs encodes only an instance's own properties",
      help: "make it a plain field",
    },
    constructs: {
      consequence: "protobufjs calls it with no arguments when it decodes",
      help: "make the parameter optional",
    },
  },
  format: {
    layout: "numbered",
    evolution: EVOLUTION,
    roundTrip: {
      package: "protobufjs",
      imports: [],
      write: ["$Class.encode(value).finish()"],
      read: ["$Class.decode(stored)"],
      values: [["Long", "$number"]],
    },
    loses: NEVER_DATA,
    valuePackages: ["long", "@types/long"],
  },
  remedies,
  calls: REFLECTION,

  study: (model) => new Project(model),
  // A message with no decorator at all gets its fields from reflection.
  concerns: ({ project, cls }) => project.owners.get(cls) !== undefined,
  member: written,
  fields: ({ project, cls }) =>
    cls.members.filter((member) => !isOneof(member) && !project.mayBeReflected(cls, member)),
  describe,
});

function isOneof(member: Member): boolean {
  return api.decorator(member, "OneOf.d") !== undefined;
}

function describe(site: ClassSite<Project>, schema: Standard): SchemaFacts {
  const { model, project, cls } = site;
  const [owner, fields] = [project.owners.get(cls) ?? cls, schema.members];
  const [oneofs, unknown] = [cls.members.filter(isOneof), cls.members.filter(isOpaque)];
  const lacksBase = owner === cls && api.extendedBy(model, cls, "Message") === false;
  const isDecorated = api.decoratorsIn(cls).some((decorator) => !model.derive(handApplied).has(decorator));
  return {
    ...schema,
    members: [
      ...fields.toSorted((a, b) => Number(a.key ?? MAX_NUMBER) - Number(b.key ?? MAX_NUMBER)),
      ...(project.isReflective(cls) ? [] : oneofs.flatMap((member) => misspeltOneof(site, owner, member))),
    ],
    facts: oneofsOf(model, cls, fields, oneofs),
    optedOut: oneofs.map(({ name }) => name),
    missingMarker: lacksBase
      ? { lacks: "`Message` base class", consequence: THROWS, help: `make it extend Message<${cls.name}>` }
      : undefined,
    unmarked: false,
    constructs: owner === cls ? schema.constructs : undefined,
    needs: [...(isDecorated ? [needsLegacyDecorators(LIBRARY)] : []), ...fieldNeeds(site, fields, oneofs)],
    claims: typeClaims(site, owner),
    unjudged: opaqueMembers(unknown),
    incomplete:
      unknown.length > 0 || isOpaque(cls) || cls.members.some((member) => project.mayBeReflected(cls, member)),
  };
}

function written(reading: Reading<Project>): WireMember | undefined {
  const { project, cls, decorator, args, wire, faults } = reading;
  if (isDoubtful(decorator)) return undefined;
  const owner = project.owners.get(cls) ?? cls;
  const { type, quirk } = typingOf(reading);
  const rule = decorator.origin.name === "Field.d" ? stringOf(decorator.args[2]) : undefined;
  return {
    ...wire,
    type,
    // Version 7 lets a message without its required field pass.
    required: rule === "required" && (decorator.origin.major ?? 8) >= 8,
    facts: defaultOf(decorator),
    claims: memberClaims(reading, owner, numberOf(args.name)),
    loses: holdsClass(type) ? {} : undefined,
    rejects: rule === "required" && type.kind === "class" ? UNSET_MESSAGE : undefined,
    clobberedBy: clobbering(reading, rule === "repeated"),
    quirk: faults.accessor ?? renameQuirk(cls, owner, decorator) ?? quirk,
  };
}

/** An ancestor is always loaded with the class; a sibling only within the same program. */
function memberClaims({ model, cls, member: { name } }: MemberSite, owner: ClassInfo, id: number | undefined): Claim[] {
  const shared = owner === cls ? "" : `; all subclasses of ${code(owner.name)} share its one type`;
  const scopes = owner === cls ? [LINEAGE] : [LINEAGE, `${owner.id} ${model.programOf(cls.span.file) ?? ""}`];
  const claim = (label: string, help: string): Claim[] =>
    scopes.map((scope) => ({ label, scope, evenIfRedeclared: true, consequence: THROWS, help: help + shared }));
  const named = claim(`field name ${JSON.stringify(name)}`, "declare the field once, or rename one of the two");
  if (id === undefined) return named;
  if (Number.isInteger(id) && id >= 0 && id <= MAX_NUMBER)
    return [...claim(`field number ${id}`, "give it a free number"), ...named];
  const label = `field number ${id}, which no tag can hold`;
  const help = `use a number from 1 to ${MAX_NUMBER}`;
  return [{ label, scope: LINEAGE, exhausted: true, consequence: "protobufjs throws or reads another field", help }];
}

/** All decorated types share one root. */
function typeClaims({ model, cls }: ClassSite, owner: ClassInfo): Claim[] {
  const name = owner === cls && !isOpaque(cls) ? typeNameOf(cls) : undefined;
  if (name === undefined) return [];
  return [
    {
      label: `type name ${JSON.stringify(name)}`,
      scope: `types ${model.programOf(cls.span.file) ?? ""}`,
      consequence: "protobufjs throws when the second of them is defined",
      // Member decorators run first, and register the type under the name of the class.
      help: "give one of the two another class name, and another name in @Type.d if it has one",
    },
  ];
}

function clobbering({ project, cls, member }: MemberSite<Project>, isRepeated: boolean): Advice | undefined {
  const isDoubled = isRepeated && member.initializer?.kind === "array" && member.initializer.items.length > 0;
  const faults = [
    ...(project.reliesOnBase(cls, member) ? ["the value given to the constructor or to create() is overwritten"] : []),
    ...(isDoubled && !member.constructed ? ["decode() appends to the initial items"] : []),
  ];
  const help = `remove the initializer${isRepeated ? "" : "; a default goes in the fourth argument of @Field.d"}`;
  return faults.length > 0 ? { consequence: faults.join(", and "), help } : undefined;
}

function fieldNeeds({ model, project, cls }: ClassSite<Project>, fields: WireMember[], oneofs: Member[]): OptionNeed[] {
  const isNative = (member: Member): boolean => member.kind === "field" && !member.ambient && !member.initializer;
  const own = new Set(fields.map(({ member }) => member));
  const isWritten = (member: Member): boolean =>
    own.has(member) || model.findWritten(model.baseOf(cls), LIBRARY, member.name)?.member.ambient === true;
  const wiped = cls.members.find(
    (member) => isNative(member) && isWritten(member) && project.reliesOnBase(cls, member),
  );
  const hidden = wiped ?? oneofs.find(isNative);
  if (!hidden) return [];
  const effect = wiped ? "wipes the value given to the constructor or to create()" : "hides the getter of its oneof";
  const help = 'set "useDefineForClassFields": false in the tsconfig, or mark the fields `declare`';
  return [needsAssignedFields(`the native field ${code(hidden.name)} ${effect}`, help)];
}

/** A oneof is not written, so it is listed only to carry this fault. */
function misspeltOneof({ model, cls }: ClassSite, owner: ClassInfo, member: Member): WireMember[] {
  const isDeclared = (name: string): boolean =>
    model.findMember(cls, name) !== undefined ||
    [...model.declarationsOf(name).keys()].some((other) => model.isA(other, owner));
  const names = api.decorator(member, "OneOf.d")?.args.map(stringOf) ?? [];
  const stray = names.find((name) => name !== undefined && !isDeclared(name));
  if (stray === undefined || !api.extendedBy(model, cls, "Message")) return [];
  const consequence = `its oneof lists "${stray}", which is no field, so protobufjs ignores that alternative`;
  return [{ member, type: OPAQUE, quirk: mismatch(consequence, `correct "${stray}" in @OneOf.d`) }];
}

const UNSET_MESSAGE: WireMember["rejects"] = {
  values: ["undefined", "null"],
  consequence: 'its field is "required", so encoding throws when it is unset',
  help: 'change "required" to "optional"',
};

/** A field keeps the name that its type has at the time, and the class's own `@Type.d` runs after its fields'. */
function renameQuirk(cls: ClassInfo, owner: ClassInfo, { args }: Decorator): Quirk | undefined {
  const name = typeNameOf(cls) ?? cls.name;
  if (owner !== cls || name === cls.name || !args.some((arg) => arg.kind === "class" && arg.id === cls.id)) return;
  const consequence = `@Type.d renames its type to "${name}" after the field has noted "${cls.name}", so first use throws`;
  return mismatch(consequence, "remove the name from @Type.d, or give the class that name");
}
