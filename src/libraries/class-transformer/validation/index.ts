import type { ClassInfo, Decorator } from "../../../model/classes.js";
import type { Model } from "../../../model/model.js";
import type { Advice } from "../../../model/schema.js";
import { admits, classesIn, presentTypes, typeText } from "../../../model/types.js";
import { flagOf, optionOf } from "../../../model/values.js";
import { code } from "../../../support/wording.js";
import { isInEntity, type Decorations, type Subject } from "../api.js";
import { itemsOf, typeHint } from "../collections.js";
import type { Pass } from "../passes.js";
import { conversionOf, kindsOf } from "./kinds.js";
import { CONDITIONS, MARKERS, type Kind } from "./table.js";
import { checksOf, hasValidators, type Check } from "./validators.js";

type Judge = (subject: Subject, checks: Check[], pass: Pass) => Advice | undefined;

const NOUNS: Record<Kind, string> = {
  string: "a string",
  number: "a number",
  boolean: "a boolean",
  Date: "a Date",
  array: "a list",
  object: "an object",
};

/** How what validation accepts differs from what a member declares. */
export function judgeValidation(subject: Subject): Advice | undefined {
  const { model, cls, member, decorations, passes } = subject;
  if (decorations.opaque || member.accessor || decorations.excludedOnRead) return undefined;
  const isDeclaredHere = (pass: Pass): boolean => model.findMember(pass.cls, member.name)?.member === member;
  const validating = passes.filter(
    (pass) => pass.validates && !pass.remapped && !pass.hasGroups && isDeclaredHere(pass),
  );
  const checks = validating.length > 0 ? checksOf(model, cls, member.name) : [];
  for (const judge of [refusesEveryValue, demandsOptional, skipsNested, admitsAbsence]) {
    const found = validating.flatMap((pass) => {
      const advice = judge(subject, checks, pass);
      // Where nothing shows that the instance came from outside, the compiler has checked it already.
      const grade = advice?.grade ?? (isInEntity(subject) || isOwnData(pass) ? "warning" : undefined);
      return advice ? { ...advice, grade, related: [{ span: pass.span, message: "it is validated here" }] } : [];
    });
    const gravest = found.find(({ grade }) => !grade) ?? found[0];
    if (gravest) return gravest;
  }
  return undefined;
}

function isOwnData({ action, source }: Pass): boolean {
  return action === "validate" && source?.kind !== "graphql";
}

const refusesEveryValue: Judge = (subject, checks, pass) => {
  const { member, decorations } = subject;
  const converted = conversionOf(subject, pass);
  if (decorations.transformedOnRead || decorations.mayConvert || converted === "unknown") return undefined;
  const declared = kindsOf(member.type);
  const lists = presentTypes(member.type).flatMap((type) => (type.kind === "array" ? type.item : []));
  const isList = declared?.join() === "array";
  const isText = pass.source?.kind === "text";
  const arriving = (kinds: Kind[] | undefined): Kind[] | undefined => {
    if (converted) return [converted];
    // Unconverted text, and a Date that JSON has left as text, are faults of the wire type.
    return kinds && (isText || kinds.includes("Date")) ? [...kinds, "string"] : kinds;
  };
  const [item] = lists.length === 1 ? lists.map(kindsOf) : [];
  const items = item?.includes("array") ? undefined : arriving(item);
  const whole = isList ? declared : declared?.includes("array") ? undefined : declared && arriving(declared);
  for (const { name, passes, each, isOccasional } of checks) {
    const seen = each && isList ? items : whole;
    if (!passes || isOccasional || each === undefined || !seen || seen.some((kind) => passes.includes(kind))) continue;
    if (isList && !each) {
      return {
        consequence: `is a list, but @${name} checks one value, so every list is refused`,
        help: `give @${name} the option { each: true }`,
      };
    }
    const wanted = passes.map((kind) => NOUNS[kind]).join(" or ");
    const isAsDeclared = !converted || (converted !== "Date" && declared?.join() === converted);
    const what = isAsDeclared
      ? `is ${code(typeText(member.type))}`
      : `is converted to ${NOUNS[converted]} before validation`;
    return {
      consequence: `${what}, but @${name} passes only ${wanted}, so every such value is refused`,
      help:
        converted === "Date"
          ? `use @IsDate() in the place of @${name}`
          : "make the validator and the declared type agree",
    };
  }
  return undefined;
};

const demandsOptional: Judge = ({ member, decorations }, checks, pass) => {
  if (checks.some(({ name }) => CONDITIONS.includes(name))) return undefined;
  const demanding = (isSkipped: boolean | undefined): Check | undefined =>
    checks.find(
      ({ name, passes, isOccasional }) => passes && !isOccasional && (isSkipped === false || name === "IsDefined"),
    );
  const isFilled = member.initializer !== undefined || member.constructed === "other" || mayFillAbsent(decorations);
  const absent = (member.optional || admits(member.type, "undefined")) && !isFilled && demanding(pass.skipsUndefined);
  // @ValidateNested passes over undefined, but not over null.
  const descending = checks.find(({ name, isOccasional }) => name === "ValidateNested" && !isOccasional);
  const refusingNull = demanding(pass.skipsNull) ?? (pass.skipsNull === false ? descending : undefined);
  const check = absent || (admits(member.type, "null") && !decorations.transformedOnRead && refusingNull);
  if (!check) return undefined;
  const isMeant =
    checks.some(({ name }) => name === "IsDefined" || name === "IsNotEmpty") || member.decorators.some(saysRequired);
  const isCalledOptional = member.decorators.some(saysOptional);
  return {
    consequence: absent
      ? `is optional, but @${check.name} refuses a value that is absent`
      : `may be null, but @${check.name} refuses null`,
    help: absent
      ? "add @IsOptional(), or declare the member as required"
      : "add @ValidateIf((_, value) => value !== null), or take null out of its type",
    grade: isMeant && !isCalledOptional ? "warning" : undefined,
  };
};

/** `@Transform` runs on an absent member only if that is exposed. */
function mayFillAbsent({ transformedOnRead, expose }: Decorations): boolean {
  return transformedOnRead && expose !== undefined;
}

/** The published schema has the member as required. */
function saysRequired(decorator: Decorator): boolean {
  return /^(?:ApiProperty|Field)$/.test(decorator.origin.name) && !saysOptional(decorator);
}

function saysOptional({ origin, args }: Decorator): boolean {
  const isSet = (key: string, to: boolean): boolean =>
    args.some((arg) => arg.kind === "object" && optionOf(arg, key) !== undefined && flagOf(optionOf(arg, key)) === to);
  return origin.name === "ApiPropertyOptional" || isSet("required", false) || isSet("nullable", true);
}

const skipsNested: Judge = ({ model, member, decorations }, checks) => {
  const classes = itemsOf(member.type).flatMap((type) =>
    type.kind === "class" ? (model.classById(type.id) ?? []) : [],
  );
  const nested = classes.find((cls) => hasValidators(model, cls));
  const mayDescend = ({ name, passes }: Check): boolean =>
    name === "ValidateNested" || (!passes && !MARKERS.includes(name));
  if (!nested || checks.some(mayDescend) || decorations.transformedOnRead) return undefined;
  const lacksType = decorations.type === undefined;
  // A member with no decorator at all is not offered to clients.
  if (lacksType && checks.length === 0) return undefined;
  return {
    consequence: `has no @ValidateNested, so the validators of ${code(nested.name)} never run`,
    help: `add @ValidateNested()${lacksType ? ` and ${typeHint(member.type)}` : ""}`,
    grade: lacksType || isStricterThanDeclared(model, nested) ? "warning" : undefined,
  };
};

/** Its validators refuse some of what its members declare, so running them could refuse requests that work today. */
function isStricterThanDeclared(model: Model, cls: ClassInfo): boolean {
  return model.allMembers(cls).some(({ name, type }) => {
    const kinds = kindsOf(type) ?? [];
    return checksOf(model, cls, name).some(
      ({ passes, each }) => passes && !each && !kinds.every((kind) => passes.includes(kind)),
    );
  });
}

const admitsAbsence: Judge = ({ member, decorations, usages }, checks, pass) => {
  if (pass.delivered?.includes(member.name)) return undefined;
  const isRequired =
    !member.optional && !admits(member.type, "undefined") && !member.initializer && member.constructed !== "other";
  const isUnchecked = checks.length > 0 && checks.every(({ name }) => name === "ValidateNested" || name === "Allow");
  const isNested = checks.some(({ name }) => name === "ValidateNested") && classesIn(member.type).length > 0;
  if (!isRequired || !isUnchecked || !isNested || pass.skipsUndefined !== false || mayFillAbsent(decorations))
    return undefined;
  const isList = kindsOf(member.type)?.join() === "array";
  const isSchemaBound =
    pass.source?.kind === "graphql" || member.decorators.some(({ origin }) => origin.name === "Field");
  return {
    consequence: "is required, but @ValidateNested alone lets it be absent",
    help: member.decorators.some(saysOptional)
      ? "declare the member as optional"
      : `add ${isList ? "@IsArray()" : "@IsObject()"}`,
    grade:
      isSchemaBound ||
      usages.isTested(member) ||
      member.decorators.some(saysOptional) ||
      /generated|\.gen\./i.test(member.span.file.split("/").slice(-4).join("/"))
        ? "warning"
        : undefined,
  };
};
