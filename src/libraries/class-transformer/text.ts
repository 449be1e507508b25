import type { Quirk } from "../../model/schema.js";
import { runtimeKind } from "../../model/types.js";
import { mismatch } from "../engine/index.js";
import { isInEntity, type Subject } from "./api.js";
import { itemsOf } from "./collections.js";
import type { Pass } from "./passes.js";
import { conversionOf, kindsOf } from "./validation/kinds.js";
import { checksOf, type Check } from "./validation/validators.js";

const GIVE_TRANSFORM = "give the pipe `transform: true`";
// A pipe without `transform` runs it again on its own result, when it makes the plain copy.
const PARSE_BOOLEAN = 'convert it with @Transform(({ obj, key }) => String(obj[key]) === "true")';

/** What goes wrong when a member is read from a query string or a path, which hold only text. */
export function judgeText(subject: Subject, reads: Pass[]): Quirk | undefined {
  const { model, member } = subject;
  const isDeclaredHere = (pass: Pass): boolean => model.findMember(pass.cls, member.name)?.member === member;
  const textual = reads.filter((pass) => pass.source?.kind === "text" && isDeclaredHere(pass));
  // An optional member of a class that also arrives as JSON may never be sent in a query.
  const isShared = isInEntity(subject) || (member.optional && reads.some(({ source }) => source?.kind === "json"));
  const found = textual.flatMap((pass): Quirk[] => {
    const quirk = faultIn(subject, pass);
    const related = [{ span: pass.span, message: "it is read from text here" }];
    return quirk ? [{ ...quirk, grade: isShared ? "warning" : quirk.grade, related }] : [];
  });
  return found.find(({ grade }) => !grade) ?? found[0];
}

function faultIn(subject: Subject, pass: Pass): Quirk | undefined {
  const { model, cls, member, decorations } = subject;
  const [kind, ...others] = kindsOf(member.type) ?? [];
  const converted = conversionOf(subject, pass);
  if (others.length > 0 || converted === "unknown") return undefined;
  const checks = pass.validates && !pass.hasGroups ? checksOf(model, cls, member.name) : [];
  const contradicts = ({ passes, each, isOccasional }: Check): boolean =>
    passes?.includes("boolean") === false &&
    (converted !== undefined || !passes.includes("string")) &&
    each === false &&
    !isOccasional;
  // The validator is reported first, since the @Transform that is advised here would hide it.
  if (kind === "boolean" && !decorations.transformedOnRead && checks.some(contradicts)) return undefined;
  const andTransform = pass.handsOverOriginal ? `, and ${GIVE_TRANSFORM}` : "";
  if (kind === "boolean" && converted === "boolean" && !pass.handsOverOriginal && !looksAtOriginal(subject))
    return mismatch('class-transformer converts the text with Boolean(...), so "false" arrives as true', PARSE_BOOLEAN);
  if (decorations.transformedOnRead) return undefined;
  const refusingText = (ofItems: boolean): Check | undefined =>
    checks.find(
      ({ passes, each = false, isOccasional }) =>
        passes?.includes("string") === false && each === ofItems && !isOccasional,
    );
  const outcome = (check: Check | undefined): string => (check ? `, which @${check.name} then refuses` : "");
  const isList = kind === "array";
  const refusing = refusingText(isList);
  const isNumeric = itemsOf(member.type).every((item) => runtimeKind(item) === "number");
  if (!converted && (isNumeric || kind === "boolean")) {
    const stays = isList ? "nothing converts its items, so each stays text" : "nothing converts it, so it stays text";
    const help = (isNumeric ? "add @Type(() => Number)" : PARSE_BOOLEAN) + andTransform;
    return { ...mismatch(stays + outcome(refusing), help), grade: refusing ? undefined : "warning" };
  }
  if (!isList) return undefined;
  const single = `a query with one item gives a single value, not a list${outcome(refusingText(false))}`;
  return {
    ...mismatch(single, `wrap it with @Transform(({ value }) => [value].flat())${andTransform}`),
    grade: "warning",
  };
}

/** A member that arrives as text is converted, but only for validation. */
export function judgeDiscarded(subject: Subject, reads: Pass[]): Quirk | undefined {
  const { model, member, decorations } = subject;
  const [kind, ...others] = kindsOf(member.type) ?? [];
  const pass = reads.find((read) => {
    const { handsOverOriginal, source, cls } = read;
    const isText =
      source?.kind === "text" ? kind !== "string" && kind !== "object" : source?.kind === "json" && kind === "Date";
    const isConverted = decorations.transformedOnRead || conversionOf(subject, read) === kind;
    return handsOverOriginal && isText && isConverted && model.findMember(cls, member.name)?.member === member;
  });
  if (!pass || !kind || others.length > 0) return undefined;
  return {
    ...mismatch("the pipe converts it only to validate it, and hands the handler the text", GIVE_TRANSFORM),
    grade: "warning",
    related: [{ span: pass.span, message: "it is read here" }],
  };
}

/** `@Transform` runs after the conversion, so only one that goes back to the source object still sees the text. */
function looksAtOriginal({ decorations }: Subject): boolean {
  return decorations.transforms.some(
    ({ args: [transform] }) => transform?.kind !== "function" || transform.takes?.join() !== "value",
  );
}
