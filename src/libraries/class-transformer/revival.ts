import { isField, type ClassInfo, type CompilerFacts, type Member } from "../../model/classes.js";
import { lookUp } from "../../support/collections.js";
import type { Source } from "../../model/flow.js";
import type { Model } from "../../model/model.js";
import type { Advice, Quirk } from "../../model/schema.js";
import { classesIn, innerTypes, presentTypes, runtimeKind, type TypeShape } from "../../model/types.js";
import { code } from "../../support/wording.js";
import { contentOf, partOf, strongest, type Content } from "../../usage/sources.js";
import { globalName, isOpaque, mismatch, reflectedType } from "../engine/index.js";
import { transformer, validator, wireNameOf, type Subject } from "./api.js";
import { itemsOf, soleType, typeHint } from "./collections.js";
import type { Pass } from "./passes.js";

/** What each kind of value is left as, when nothing revives it. */
const LEFT_AS = {
  Date: "a string",
  Buffer: "a plain object",
  class: "a plain object",
  Set: "an array",
  Map: "a plain object",
};
const NEEDS_DATE = ["IsDate", "MinDate", "MaxDate"];
const NEEDS_TEXT = ["IsDateString", "IsISO8601", "IsString"];

/** A value that a read does not build. `path` leads to it from the member, through plain objects. */
interface Unrevived {
  kind: string;
  path: string[];
  text: string;
}

type Evidence = Pick<Advice, "grade" | "related"> & { clause?: string };

/** What goes wrong when a member without `@Type` is read, judged by what the reads are given and what follows them. */
export function judgeUntyped(subject: Subject, reads: Pass[]): Quirk | undefined {
  const { model, cls, member } = subject;
  const options = model.optionsOf(cls);
  const garbled = reads.map((pass) => garbledImplicitly(subject, pass, options)).find(Boolean);
  if (garbled) return garbled;
  const lost = unrevivedIn(member);
  const unhelped = lost ? reads.filter((pass) => pass.source && !isRevivedImplicitly(subject, pass, options)) : [];
  if (!lost || unhelped.length === 0 || (lost.kind === "class" && isOnlyShape(model, member.type))) return undefined;
  const contents = unhelped.map((pass) => contentAt(subject, pass.source as Source, lost));
  const content = strongest(contents);
  if (content === "intact") return undefined;
  const culprits = unhelped.filter((_, index) => contents[index] === content);
  const evidence: Evidence = content === "plain" ? weigh(subject, culprits, lost) : { grade: "warning" };
  // A handler that is handed plain objects anyway needs a nested class only for its validators.
  if (lost.kind === "class" && !evidence.clause && culprits.every((pass) => pass.handsOverPlain)) return undefined;
  // The type of a related record often has Dates that no request carries.
  if (lost.path.length > 0 && evidence.grade && isLarge(member.type)) return undefined;
  const when = content === "plain" ? "when it reads" : "if it is read from JSON";
  const read = { span: (culprits[0] as Pass).span, message: "it is read here" };
  return {
    kind: "mismatch",
    consequence: `class-transformer leaves ${lost.text} ${lookUp(LEFT_AS, lost.kind)} ${when}${evidence.clause ?? ""}`,
    grade: evidence.grade,
    related: [...(evidence.related ?? []), ...(read.span === cls.span ? [] : [read])],
    ...remedyFor(subject, culprits, lost),
  };
}

const FEW_PARTS = 12;

function isLarge(type: TypeShape): boolean {
  const parts = innerTypes(type);
  for (const part of parts) if (parts.push(...innerTypes(part.type)) > FEW_PARTS) return true;
  return false;
}

function contentAt(subject: Subject, source: Source, { kind, path }: Unrevived): Content {
  const part = [wireNameOf(subject), ...path].reduce((whole, key) => partOf(subject.model, whole, key), source);
  return contentOf(part, kind);
}

function unrevivedIn({ name, type }: Member): Unrevived | undefined {
  const container = runtimeKind(soleType(type) ?? type) ?? "";
  if (lookUp(LEFT_AS, container)) return { kind: container, path: [], text: code(name) };
  const items = itemsOf(type).map((item) => runtimeKind(item) ?? "");
  if (items[0] !== undefined && items.every((kind) => lookUp(LEFT_AS, kind)))
    return { kind: items[0], path: [], text: container === "array" ? `each item of ${code(name)}` : code(name) };
  const steps = hiddenDate(type);
  const path = steps?.filter((step) => step.startsWith(".")).map((step) => step.slice(1));
  return steps && path && { kind: "Date", path, text: code(name + steps.join("")) };
}

/** The way to a Date inside a plain object, where no @Type can reach. */
function hiddenDate(type: TypeShape): string[] | undefined {
  if (presentTypes(type).length > 1 || type.kind === "external") return undefined;
  if (runtimeKind(type) === "Date") return [];
  for (const inner of innerTypes(type)) {
    const rest = hiddenDate(inner.type);
    if (rest) return [inner.step, ...rest];
  }
  return undefined;
}

function reflectionOf({ member, decorations }: Subject, options: CompilerFacts): string | undefined {
  if (!decorations.decorated || options.emitDecoratorMetadata === false) return "nothing";
  const reflected = reflectedType(member, options);
  return reflected?.kind === "class" ? "class" : globalName(reflected);
}

/** Implicit conversion builds whatever the member is reflected as, whatever the source holds. */
function garbledImplicitly(subject: Subject, pass: Pass, options: CompilerFacts): Quirk | undefined {
  const { name, type } = subject.member;
  const reflected = pass.implicit ? reflectionOf(subject, options) : undefined;
  if (reflected === "Function" && subject.member.erasedTo) {
    return mismatch(
      `class-transformer builds a function in the place of ${code(name)}, whose class comes by \`import type\``,
      `import the class as a value, and add ${typeHint(type)}`,
    );
  }
  const holdsObjects = itemsOf(type).every((item) => ["class", "object"].includes(runtimeKind(item) ?? ""));
  if (reflected !== "Array" || !holdsObjects) return undefined;
  const consequence = `class-transformer turns each item of ${code(name)} into an empty array under implicit conversion`;
  return { ...mismatch(consequence, `add ${typeHint(type)}`), lacks: "@Type" };
}

function isRevivedImplicitly(subject: Subject, pass: Pass, options: CompilerFacts): boolean {
  const reflected = reflectionOf(subject, options);
  const isFlat = itemsOf(subject.member.type).every((item) => {
    const kind = runtimeKind(item);
    return !lookUp(LEFT_AS, kind) && kind !== "object";
  });
  const revives = [undefined, "class", "Date", "Buffer", ...(isFlat ? ["Map"] : [])].includes(reflected);
  return pass.implicit !== false && revives;
}

/** The classes in a type, and those that they hold. */
function classesBelow(model: Model, type: TypeShape): ClassInfo[] {
  const inType = (part: TypeShape): ClassInfo[] => classesIn(part).flatMap((id) => model.classById(id) ?? []);
  const found = new Set(inType(type));
  for (const cls of found)
    for (const other of model.allMembers(cls).flatMap((member) => inType(member.type))) found.add(other);
  return [...found];
}

/** A plain object is all that an instance would be: no methods, initial values, validators or conversions. */
function isOnlyShape(model: Model, type: TypeShape): boolean {
  const isInert = (member: Member): boolean =>
    isField(member) &&
    !member.initializer &&
    !isOpaque(member) &&
    !validator.decorator(member) &&
    transformer.decorators(member).every(({ origin, args }) => origin.name === "Expose" && args.length === 0) &&
    itemsOf(member.type).every((item) => item.kind !== "builtin");
  return classesBelow(model, type).every(
    (cls) => !model.outsideBase(cls) && !hasMethods(model, cls) && model.allMembers(cls).every(isInert),
  );
}

function hasMethods(model: Model, cls: ClassInfo): boolean {
  return [...model.lineage(cls)].some(({ methods }) => methods.length > 0);
}

/** Whether a value that does stay plain does harm, or the project shows that it copes. */
function weigh(subject: Subject, culprits: Pass[], { kind, path }: Unrevived): Evidence {
  const { model, member, decorations, passes, usages } = subject;
  const isValidated = culprits.some((pass) => pass.validates) || passes.some(({ action }) => action === "validate");
  const validators = isValidated && path.length === 0 ? decorations.validators : [];
  const refusing = validators.find((name) => name === "IsInstance" || (kind === "Date" && NEEDS_DATE.includes(name)));
  if (refusing) return { clause: `, which @${refusing} then refuses` };
  const nested = kind === "class" ? classesIn(member.type).flatMap((id) => model.classById(id) ?? []) : [];
  if (validators.includes("ValidateNested") && nested.length > 0)
    return { clause: ", which @ValidateNested cannot check" };
  const isLost = (method: string): boolean =>
    kind === "Date"
      ? method in Date.prototype && !(method in String.prototype)
      : kind !== "class" || nested.some((cls) => [...model.lineage(cls)].some(declares(method)));
  const call = usages.unguardedCalls(member, path).find((use) => isLost(use.path.at(-1) ?? ""));
  if (call) {
    const method = code(call.path.at(-1) ?? "");
    return { clause: `, which has no ${method}`, related: [{ span: call.span, message: `${method} is called here` }] };
  }
  const escapes = culprits.some((pass) => pass.escapes);
  // A call on a member of the same name is evidence only while no other class has that name.
  const name = path.at(-1) ?? member.name;
  const isCalled = model.declarationsOf(name).size === 1 && model.project.callsDateMethodOn(name);
  if (kind === "Date") return escapes && isCalled ? {} : { grade: "warning" };
  const losesBehaviour = (cls: ClassInfo): boolean =>
    (escapes && hasMethods(model, cls)) || model.allMembers(cls).some(losesDefault);
  return kind !== "class" || nested.some(losesBehaviour) ? {} : { grade: "warning" };
}

function declares(method: string): (cls: ClassInfo) => boolean {
  return ({ methods }) => methods.some(({ name }) => name === method);
}

/** A member that is declared as always there, and is so only through its initial value. */
function losesDefault({ initializer, optional }: Member): boolean {
  return initializer !== undefined && !optional;
}

function remedyFor(
  { model, member, decorations }: Subject,
  culprits: Pass[],
  lost: Unrevived,
): Pick<Quirk, "help" | "lacks"> {
  const items = itemsOf(member.type);
  if (
    lost.kind === "Date" &&
    items.some((item) => runtimeKind(item) !== "Date") &&
    !lookUp(LEFT_AS, runtimeKind(member.type))
  )
    return { help: "make the nested type a class with @Type, or convert it with @Transform" };
  const needsText = lost.kind === "Date" ? decorations.validators.find((name) => NEEDS_TEXT.includes(name)) : undefined;
  if (needsText)
    return { help: `declare it a string, or use @Type(() => Date) with @IsDate() in the place of @${needsText}` };
  const isPolymorphic =
    items.length > 1 || items.some((item) => item.kind === "class" && model.classById(item.id)?.abstract);
  if (lost.kind === "class" && isPolymorphic)
    return { help: "add @Type with a `discriminator` that lists its classes" };
  const needsTransform = lost.kind !== "class" && culprits.some((pass) => pass.handsOverPlain);
  return {
    help: `add ${typeHint(member.type)}${needsTransform ? ", and give the pipe `transform: true`" : ""}`,
    lacks: "@Type",
  };
}
