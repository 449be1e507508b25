import type { Quirk } from "../../model/schema.js";
import { mismatch } from "../support.js";
import { isInEntity, type Subject } from "./api.js";
import type { Pass } from "./passes.js";
import { conversionOf, kindsOf } from "./validation/kinds.js";
import { checksOf } from "./validation/validators.js";

const PARSE_BOOLEAN = 'convert it with @Transform(({ obj, key }) => obj[key] === "true")';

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
  if (kind === "boolean" && converted === "boolean" && !pass.handsOverPlain && !looksAtOriginal(subject))
    return mismatch('class-transformer converts the text with Boolean(...), so "false" arrives as true', PARSE_BOOLEAN);
  if (decorations.transformedOnRead) return undefined;
  const checks = pass.validates && !pass.hasGroups ? checksOf(model, cls, member.name) : [];
  const refusing = checks.find(
    ({ passes, each, isOccasional }) => passes?.includes("string") === false && !each && !isOccasional,
  );
  const outcome = refusing ? `, which @${refusing.name} then refuses` : "";
  if (kind === "array") {
    const help = "wrap it with @Transform(({ value }) => [value].flat())";
    return { ...mismatch(`a query with one item gives a single value, not a list${outcome}`, help), grade: "warning" };
  }
  if ((kind !== "number" && kind !== "boolean") || converted) return undefined;
  // Text that no validator looks at, under a pipe that hands on the plain object anyway, was never to be converted.
  if (!refusing && (pass.handsOverPlain || checks.length === 0)) return undefined;
  const conversion = kind === "number" ? "add @Type(() => Number)" : PARSE_BOOLEAN;
  const help = conversion + (pass.handsOverPlain ? ", and give the pipe `transform: true`" : "");
  return {
    ...mismatch(`nothing converts it, so it stays text${outcome}`, help),
    grade: refusing ? undefined : "warning",
  };
}

/** `@Transform` runs after the conversion, so only one that goes back to the source object still sees the text. */
function looksAtOriginal({ decorations }: Subject): boolean {
  return decorations.transforms.some(
    ({ args: [transform] }) => transform?.kind !== "function" || transform.takes?.join() !== "value",
  );
}
