import { isField, type ClassInfo, type Member } from "../../model/classes.js";
import { ensure } from "../../support/collections.js";
import type { Model } from "../../model/model.js";
import {
  OPAQUE,
  type Claim,
  type Losses,
  type Omission,
  type OptionNeed,
  type Quirk,
  type WireMember,
} from "../../model/schema.js";
import { presentTypes, runtimeKind, TYPED_ARRAYS } from "../../model/types.js";
import { optionOf, stringOf } from "../../model/values.js";
import { code } from "../../support/wording.js";
import { contentOf, partOf } from "../../usage/sources.js";
import type { Usages } from "../../usage/usages.js";
import type { Describe, Library } from "../library.js";
import { isOpaque, nameClaim, needsLegacyDecorators, NEVER_DATA, opaqueMembers } from "../engine/index.js";
import {
  decorationsOf,
  isInEntity,
  nest,
  ownStrategy,
  subTypesOf,
  transformer,
  validator,
  wireNameOf,
  type Subject,
} from "./api.js";
import { EVOLUTION, factsOf } from "./evolution.js";
import { frameworks } from "./hosts/index.js";
import { emptiedByStrategy, findOmission, isOptIn } from "./omissions.js";
import { findPasses } from "./reach.js";
import { typeMember } from "./types.js";
import { skips, USAGE, type Pass } from "./passes.js";
import { remedies } from "./remedies.js";
import { judgeValidation } from "./validation/index.js";
import { SAMPLE_LIMITS } from "./sample-limits.js";

const NAME = "class-transformer";

const NEVER_READ: Losses = {
  RegExp: `${NAME} writes a RegExp as \`{}\` and never builds one`,
  URL: `${NAME} writes a URL as \`{}\` and never builds one`,
  bigint: `${NAME} leaves a bigint as it is, which JSON cannot carry`,
  ...Object.fromEntries(
    TYPED_ARRAYS.map((name) => [name, `${NAME} writes a typed array as an object with index keys`]),
  ),
};

const LOSES: Losses = {
  ...NEVER_DATA,
  ...NEVER_READ,
  function: `${NAME} calls a function member and writes its result`,
};

const NEEDS_METADATA: OptionNeed = {
  option: "emitDecoratorMetadata",
  value: true,
  consequence: `${NAME} cannot see that a @Type member is a Set or Map, or what a bare @Type() stands for`,
  help: 'set "emitDecoratorMetadata": true in the tsconfig',
};

/** Members that are exposed only for some groups, versions or directions may share a name. */
const CONDITIONS = ["groups", "since", "until", "toClassOnly", "toPlainOnly"];

/** class-transformer together with class-validator and NestJS, which decide what reaches it. */
export const classTransformer: Library = {
  format: {
    library: NAME,
    layout: "keyed",
    evolution: EVOLUTION,
    roundTrip: {
      package: "class-transformer",
      imports: ["instanceToPlain", "plainToInstance"],
      write: ["instanceToPlain(value)"],
      read: ["plainToInstance($Class, stored as object$options)"],
      usesReflection: true,
      validators: SAMPLE_LIMITS,
    },
    loses: LOSES,
    optOut: "mark it @Exclude()",
  },
  remedies,
  packages: {
    ...Object.fromEntries(Object.keys(frameworks.hosts).map((name) => [name, []])),
    ...{ ...transformer.packages, ...validator.packages, ...nest.packages },
  },
  usage: USAGE,
  ...frameworks,
  read,
};

function read(model: Model, usages: Usages): Describe {
  const reached = findPasses(model, usages);
  const discriminators = findDiscriminators(model);
  const hidden = model.inherit<Member | undefined>((cls, inherited) => hiddenField(model, cls) ?? inherited);
  return (cls, inherited) => {
    const isDecorated = [cls, ...cls.members].some(
      (target) => transformer.decorator(target) ?? validator.decorator(target),
    );
    if (!isDecorated && !inherited && !reached.has(cls)) return undefined;
    const passes = reached.get(cls) ?? [];
    const own = passes.filter((pass) => pass.cls === cls);
    const isSkipped = ({ name }: Member): boolean => passes.length > 0 && passes.every((pass) => skips(pass, name));
    const subjects = cls.members
      .filter((member) => !isSkipped(member))
      .map((member): Subject => ({
        model,
        cls,
        member,
        usages,
        passes: passes.filter((pass) => !skips(pass, member.name)),
        decorations: decorationsOf(model, cls, member.name),
      }));
    const dropped = subjects.flatMap((subject) => findOmission(subject) ?? []);
    const written = subjects.filter(
      (subject) => isWritten(subject) && !dropped.some(({ member }) => member === subject.member),
    );
    const members = written.map(describeMember);
    const base = model.baseOf(cls);
    const [discriminator] = discriminators.get(cls.id) ?? [];
    return {
      members: members.map(({ wire }) => wire),
      dropped,
      isWriteOnly: own.length > 0 && own.every((pass) => pass.action === "write"),
      readOptions: readOptionsOf(own.find((pass) => pass.action === "read")),
      optedOut: subjects.filter(({ decorations }) => decorations.excluded).map(({ member }) => member.name),
      missingMarker: missingExclude(model, cls, base && hidden.get(base), own),
      constructs: own.some((pass) => pass.constructs)
        ? {
            consequence: `${NAME} calls it with no arguments when it reads`,
            help: "make the parameter optional, and guard its use",
          }
        : undefined,
      needs: [
        ...(isDecorated ? [needsLegacyDecorators(NAME)] : []),
        ...(members.some(({ needsMetadata }) => needsMetadata) ? [NEEDS_METADATA] : []),
      ],
      tag: discriminator && { value: discriminator.name },
      claims: discriminators.get(cls.id)?.map(({ claim }) => claim),
      unjudged: opaqueMembers(
        subjects.filter(({ decorations }) => decorations.opaque || decorations.mayConvert).map(({ member }) => member),
      ),
    };
  };
}

function readOptionsOf(pass: Pass | undefined): string | undefined {
  const options = [
    pass?.implicit ? "enableImplicitConversion: true" : [],
    pass?.extraneous ? "excludeExtraneousValues: true" : [],
    pass?.excludeAll ? 'strategy: "excludeAll"' : [],
  ].flat();
  return options.length > 0 ? `{ ${options.join(", ")} }` : undefined;
}

/** A function written in place is an own property, which is called and written like any other. */
function isWritten({ cls, member, decorations, passes }: Subject): boolean {
  if (decorations.excluded || member.tags.nonSerialized !== undefined) return false;
  if (decorations.expose) return true;
  if (member.accessor) return member.accessor.set && decorations.decorated;
  if (member.isFunction)
    return ownStrategy(cls) !== "excludeAll" && passes.some((pass) => pass.action === "write" && !isOptIn(pass));
  return member.kind !== "auto-accessor" || decorations.decorated;
}

function describeMember(subject: Subject): { wire: WireMember; needsMetadata?: boolean } {
  const { member, decorations, passes } = subject;
  const options = decorations.expose?.args[0];
  const renamed = optionOf(options, "name");
  const key = renamed ? stringOf(renamed) : member.name;
  const isConditional =
    CONDITIONS.some((condition) => optionOf(options, condition)) ||
    decorations.excludedOnRead ||
    decorations.excludedOnWrite;
  const isWrittenOut =
    !decorations.excludedOnWrite &&
    (passes.some((pass) => pass.action === "write") || (decorations.expose !== undefined && passes.length === 0));
  const isRead = passes.some((pass) => pass.action === "read" && !isGivenIntact(subject, pass));
  const { type, quirk, needsMetadata } = typeMember(subject);
  const wire: WireMember = {
    member,
    key,
    type: member.isFunction && decorations.expose ? OPAQUE : type,
    quirk:
      emptiedByStrategy(subject) ?? (isRead && type.kind !== "opaque" ? stringifiedKeys(member) : undefined) ?? quirk,
    loses: isWrittenOut ? LOSES : isRead && member.accessor?.set !== false ? NEVER_READ : {},
    facts: factsOf(subject),
    misvalidated: judgeValidation(subject),
    lossGrade: !isWrittenOut && isInEntity(subject) ? "warning" : undefined,
    claims:
      key === undefined || isConditional || decorations.opaque
        ? []
        : [nameClaim(key, `${NAME} writes only the later one and fills only the first`)],
  };
  return { wire, needsMetadata };
}

/** A read leaves a bigint as it is, so one that the source holds arrives. */
function isGivenIntact(subject: Subject, { source }: Pass): boolean {
  const kinds = presentTypes(subject.member.type).map(runtimeKind);
  const part = source && partOf(subject.model, source, wireNameOf(subject));
  return part !== undefined && kinds.every((kind) => kind === "bigint" && contentOf(part, kind) === "intact");
}

function stringifiedKeys({ type }: Member): Quirk | undefined {
  const key = presentTypes(type).map((option) =>
    option.kind === "builtin" && option.name === "Map" ? option.args[0] : undefined,
  )[0];
  if (!key || runtimeKind(key) !== "number") return undefined;
  return {
    kind: "unserializable",
    consequence: `${NAME} gives a Map's keys back as strings`,
    help: "use string keys, or convert them with @Transform",
  };
}

/** A field that a class-level @Exclude keeps off the wire. */
function hiddenField(model: Model, cls: ClassInfo): Member | undefined {
  return ownStrategy(cls) === "excludeAll" ? cls.members.find((member) => isBare(model, cls, member)) : undefined;
}

function isBare(model: Model, cls: ClassInfo, member: Member): boolean {
  const { expose, excludedOnWrite, opaque } = decorationsOf(model, cls, member.name);
  return isField(member) && member.visibility !== "#private" && !expose && !excludedOnWrite && !opaque;
}

function missingExclude(
  model: Model,
  cls: ClassInfo,
  hidden: Member | undefined,
  passes: Pass[],
): Omission | undefined {
  if (!hidden || cls.abstract || isOpaque(cls) || transformer.decorator(cls) || !isBare(model, cls, hidden))
    return undefined;
  if (passes.length > 0 && passes.every(isOptIn)) return undefined;
  return {
    lacks: "class-level @Exclude()",
    consequence: `${NAME} passes on ${code(hidden.name)}, which its base hides: the base's @Exclude is not inherited`,
    help: "add @Exclude() to the class",
  };
}

/** The names under which discriminators list each class. */
function findDiscriminators(model: Model): Map<string, { name: string; claim: Claim }[]> {
  const found = new Map<string, { name: string; claim: Claim }[]>();
  for (const cls of model.classes) {
    for (const member of cls.members) {
      for (const { name, id } of subTypesOf(transformer.decorator(member, "Type")) ?? []) {
        const claim: Claim = {
          label: `discriminator ${JSON.stringify(name)} of ${code(`${cls.name}.${member.name}`)}`,
          scope: cls.id,
          consequence: `${NAME} reads both as the one that is listed first`,
          help: "give each subtype its own name",
        };
        ensure(found, id, (): { name: string; claim: Claim }[] => []).push({ name, claim });
      }
    }
  }
  return found;
}
