import { isField, type ClassInfo, type Member } from "../../model/classes.js";
import { lookUp } from "../../support/collections.js";
import type { DroppedMember, Quirk } from "../../model/schema.js";
import { admits, innerTypes, presentTypes } from "../../model/types.js";
import { classesHeldBy, contentOf, partOf, type Content } from "../../usage/sources.js";
import { decorationsOf, isInEntity, nest, ownStrategy, transformer, validator, type Subject } from "./api.js";
import type { Pass } from "./passes.js";
import { kindsOf } from "./validation/kinds.js";

const NO_EXPOSE = { lacks: "@Expose", help: "add @Expose()" };

/** Whether the options that reach a class make it opt-in. The class's own decorator outranks `strategy`. */
export function isOptIn(pass: Pass): boolean {
  return pass.extraneous === true || (pass.excludeAll === true && ownStrategy(pass.cls) === undefined);
}

/** Why a field is left out, if it is. */
export function findOmission(subject: Subject): DroppedMember | undefined {
  const { cls, member, decorations, passes } = subject;
  if (!isField(member) || decorations.opaque) return undefined;
  if (decorations.excluded) {
    if (!transformer.decorator(member, "Expose") || transformer.decorator(member, "Exclude")) return undefined;
    const consequence = "it is dropped: the base's @Exclude outranks a subclass's @Expose";
    return {
      member,
      forgotten: true,
      intended: true,
      lacks: "@Expose that takes effect",
      consequence,
      help: "remove the base's @Exclude",
    };
  }
  if (member.visibility === "#private") {
    return {
      member,
      forgotten: false,
      lacks: "public name",
      consequence: "class-transformer skips it",
      help: "expose it through an accessor",
    };
  }
  const isConverted = decorations.type !== undefined || decorations.transforms.length > 0;
  const found = passes.flatMap((pass): DroppedMember[] => {
    const omission = omissionUnder(pass, subject);
    return omission ? [{ ...omission, related: [{ span: pass.span, message: "the option applies here" }] }] : [];
  });
  const hidden = ownStrategy(cls) === "excludeAll" && !decorations.expose;
  if (hidden) {
    return {
      member,
      ...NO_EXPOSE,
      forgotten: isConverted,
      intended: isConverted,
      consequence: "the class's @Exclude drops it both ways",
    };
  }
  const isDropped = found.length > 0 && found.length === passes.length;
  return (
    found.find(({ forgotten, grade }) => forgotten && !grade) ??
    found.find(({ forgotten }) => forgotten) ??
    (isDropped ? found[0] : undefined)
  );
}

function omissionUnder(pass: Pass, subject: Subject): DroppedMember | undefined {
  const { model, cls, member, decorations: own } = subject;
  // A subclass may decorate the member itself.
  const decorations = pass.cls === cls ? own : decorationsOf(model, pass.cls, member.name);
  if (decorations.opaque || (pass.action === "write" ? decorations.excludedOnWrite : decorations.excludedOnRead))
    return undefined;
  if (pass.whitelist && !decorations.mayValidate) {
    return {
      member,
      forgotten: true,
      intended: transformer.decorator(member) !== undefined || isDocumented(member) || isPlainlyData(member),
      grade: isInEntity(subject) || isKeptFromClients(cls, member) ? "warning" : undefined,
      lacks: "class-validator decorator",
      consequence: pass.forbids
        ? "`forbidNonWhitelisted` rejects every request in which it exists"
        : "`whitelist` deletes it from every request",
      help: `if clients may send it, add ${validatorHint(member)}; if they may not, take it out of the class`,
    };
  }
  if (decorations.expose || !isOptIn(pass) || ownStrategy(pass.cls) === "excludeAll") return undefined;
  const intended = decorations.type !== undefined || decorations.transforms.length > 0;
  if (!pass.extraneous)
    return { member, ...NO_EXPOSE, forgotten: true, intended, consequence: 'the "excludeAll" strategy drops it' };
  // Hiding a member on purpose looks the same, so only one that must be filled counts.
  const isRequired =
    !member.optional && !member.initializer && member.constructed !== "other" && member.visibility === "public";
  // What an entity does not expose is the database's own business.
  const isInternal = isInEntity(subject) && (pass.action === "write" || isFilter(pass));
  const forgotten = isRequired && isMissed(pass, subject) && !isInternal;
  return {
    member,
    ...NO_EXPOSE,
    forgotten,
    intended: forgotten && intended,
    grade: isFilter(pass) ? "warning" : undefined,
    consequence: "`excludeExtraneousValues` drops it",
  };
}

/** Whether there was a value to carry over: the source may have one, and what is made of the result has a place for it. */
function isMissed(pass: Pass, { model, member, passes }: Subject): boolean {
  if (pass.action === "write")
    return pass.feeds?.some((id) => decorationsOf(model, model.classById(id) ?? pass.cls, member.name).expose) ?? true;
  const contentIn = ({ source }: Pass): Content =>
    source ? contentOf(partOf(model, source, member.name), "") : "absent";
  const contents = passes.filter(({ action }) => action === "read").map(contentIn);
  return contentIn(pass) === "plain" || (contentIn(pass) === "unknown" && !contents.includes("absent"));
}

/** Reading a class from an instance of itself is a way to strip what it does not expose. */
function isFilter({ source, cls }: Pass): boolean {
  return source !== undefined && classesHeldBy(source).includes(cls.id);
}

function isDocumented(member: Member): boolean {
  return nest.decorator(member, "ApiProperty", "ApiPropertyOptional", "Field") !== undefined;
}

/** A public member of a request's class is data even when its type is not worked out. */
function isPlainlyData({ type, visibility, initializer, constructed }: Member): boolean {
  const isUnknown = presentTypes(type).some(({ kind }) => kind === "unresolved" || kind === "external");
  return isUnknown && visibility === "public" && !initializer && !constructed;
}

const VALIDATORS = {
  string: "IsString",
  number: "IsNumber",
  boolean: "IsBoolean",
  array: "IsArray",
  object: "IsObject",
};

/** Validators that pass every value of the declared type. */
function validatorHint({ type, optional }: Member): string {
  const [kind, ...others] = kindsOf(type) ?? [];
  const name = (others.length === 0 ? lookUp(VALIDATORS, kind) : undefined) ?? "IsDefined";
  const mayBeMissing = optional || admits(type, "undefined") || admits(type, "null");
  return mayBeMissing ? `@IsOptional()${name === "IsDefined" ? "" : ` @${name}()`}` : `@${name}()`;
}

/** The class documents all that clients may send, and this optional member has no decorator at all. */
function isKeptFromClients({ members }: ClassInfo, member: Member): boolean {
  const accepted = members.filter((other) => validator.decorator(other));
  return member.optional && member.decorators.length === 0 && accepted.length > 1 && accepted.every(isDocumented);
}

/** The "excludeAll" strategy reaches into plain objects, which have no way to expose anything. */
export function emptiedByStrategy({ member, decorations, passes }: Subject): Quirk | undefined {
  const values = presentTypes(member.type).flatMap((type) =>
    type.kind === "array" ? innerTypes(type).map((inner) => inner.type) : [type],
  );
  const isPlain = values.length > 0 && values.every((type) => type.kind === "record" || type.kind === "object");
  if (!isPlain || decorations.transforms.length > 0 || decorations.opaque || decorations.type) return undefined;
  // Implicit conversion reads it as the class Object, which exposes nothing.
  const isReadAsObject = (pass: Pass): boolean =>
    pass.action === "read" && pass.extraneous === true && pass.implicit === true && decorations.expose !== undefined;
  const cause = passes.some((pass) => pass.excludeAll)
    ? 'the "excludeAll" strategy'
    : passes.some(isReadAsObject) && "`excludeExtraneousValues` with implicit conversion";
  if (!cause) return undefined;
  return {
    kind: "unserializable",
    consequence: `class-transformer empties a plain object to \`{}\` under ${cause}`,
    help: "add @Transform(({ obj, key }) => obj[key]), or make its type a class",
  };
}
