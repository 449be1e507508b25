import type { Rule } from "../src/engine/rule.js";
import { isWrittenByHand } from "../src/handwritten/additions.js";
import { isDeclaredAfter, type ClassInfo, type Member } from "../src/model/classes.js";
import { ensure } from "../src/support/collections.js";
import { InheritedIndex } from "../src/model/hierarchy.js";
import { findLoss } from "../src/wire/losses.js";
import type { Model } from "../src/model/model.js";
import type { Format } from "../src/model/schema.js";
import { spanKey } from "../src/model/source.js";
import { classesIn, innerTypes, presentTypes, typeText, type TypeShape } from "../src/model/types.js";
import { code } from "../src/support/wording.js";

interface Options {
  members?: "forgotten" | "all";
}

export const requireMemberDecorator: Rule<Options> = {
  id: "require-member-decorator",
  summary: "In an opt-in style, a field must have a member decorator or be opted out.",
  options: (z) => ({
    members: z.enum(["forgotten", "all"]).describe('"all" demands a decorator or an opt-out on every field'),
  }),

  check(cls, { model, options, newFieldsOf, report, skip }) {
    for (const { format, dropped = [], missingMarker } of model.schemasOf(cls)) {
      if (missingMarker) continue;
      for (const { member, forgotten, intended, lacks, consequence, help, grade, related } of dropped) {
        if (member.tags.nonSerialized !== undefined) continue;
        if (!intended && isAccountedFor(model, cls, format, member)) continue;
        const remedy = `${help}${orderingCaveat(model, cls, member)}, or ${format.optOut}`;
        const fault = `dropped ${spanKey(member.span)}`;
        const nature = intended || options.members === "all" ? "data" : natureOf(model, format, member, forgotten);
        if (nature !== "data") {
          if (newFieldsOf(cls).includes(member) && !isWrittenByHand(model, cls, member)) {
            const message = `${code(model.nameOf(cls, member))} is new or has lost a decorator: it has no ${lacks}, so ${consequence}`;
            report({ span: member.span, message, help: remedy, grade: "warning", related, fault });
          } else if (nature === "unknown") {
            skip(member.span, {
              cause: "unknown type",
              reason: `${code(member.name)} may be data or a service: its type ${code(typeText(member.type))} is not known`,
              member,
            });
          }
          continue;
        }
        report({
          span: member.span,
          message: `${code(model.nameOf(cls, member))} has no ${lacks}, so ${consequence}`,
          help: remedy,
          grade: member.isSaidLocal && !intended ? "warning" : grade,
          related,
          fix: { kind: "decorator", library: format.library, lacks, cls, member },
          fault,
        });
      }
    }
  },
};

/** What a bare field looks like by itself. */
function natureOf(model: Model, format: Format, member: Member, forgotten: boolean): "data" | "local" | "unknown" {
  if (!forgotten || isLocalByHabit(model, format, member)) return "local";
  if (isWrittenElsewhere(model, member.type, format)) return "data";
  if (isUnwritable(model, member.type, format)) return "local";
  return isUnknown(member.type, format) ? "unknown" : "data";
}

/** A decorator that names a later class throws when the file is loaded. */
function orderingCaveat(model: Model, cls: ClassInfo, { type }: Member): string {
  const later = classesIn(type)
    .map((id) => model.classById(id))
    .find((other) => other && isDeclaredAfter(other, cls));
  return later ? ` (and move ${code(later.name)} above this class)` : "";
}

/** It redeclares a member that a base writes or opts out, is left to subclasses, or is the store behind a written accessor. */
function isAccountedFor(model: Model, cls: ClassInfo, { library }: Format, { name, ambient }: Member): boolean {
  const inherited = model.findMember(model.baseOf(cls), name);
  if (model.findWritten(cls, library, name) || inherited?.member.tags.nonSerialized !== undefined) return true;
  if (inherited && model.schemaOf(inherited.owner, library)?.optedOut?.includes(name)) return true;
  if (ambient && cls.abstract) return true;
  const backers = model.derive(indexBackingFields).holdersOf(`${library} ${name}`);
  return backers.has(cls) || [...backers.keys()].some((owner) => model.isA(owner, cls) || model.isA(cls, owner));
}

function indexBackingFields(model: Model): InheritedIndex<Member> {
  const index = new InheritedIndex<Member>(model);
  for (const cls of model.classes) {
    for (const { format, members } of model.schemasOf(cls)) {
      for (const { member } of members)
        for (const name of member.accessor?.backing ?? []) index.add(cls, `${format.library} ${name}`, member);
    }
  }
  return index;
}

/** How many classes must leave a field bare before that counts as a habit. */
const HABIT = 3;

/** A slot of type `any` that several classes have and none writes, such as the raw input, is not an oversight. */
function isLocalByHabit(model: Model, { library }: Format, { name, type }: Member): boolean {
  if (type.kind !== "any") return false;
  const { names, bareSlots } = model.derive(indexPractice);
  return !names.has(`${library} ${name}`) && (bareSlots.get(`${library} ${name}`)?.size ?? 0) >= HABIT;
}

/** The project writes these very classes in other members, if only through a converter, so they are data. */
function isWrittenElsewhere(model: Model, type: TypeShape, { library }: Format): boolean {
  const { types } = model.derive(indexPractice);
  const isWritten = (part: TypeShape): boolean => {
    const id = identityOf(part);
    if (id !== undefined) return types.has(`${library} ${id}`);
    if (part.kind === "array") return isWritten(part.item);
    return part.kind === "union" && presentTypes(part).every(isWritten);
  };
  return isWritten(type);
}

function identityOf(type: TypeShape): string | undefined {
  if (type.kind === "external") return `${type.origin.package} ${type.origin.name}`;
  return type.kind === "class" ? type.id : undefined;
}

/** What the project does with each library, under keys that start with the library's name. */
interface Practice {
  /** The names of written members. */
  names: Set<string>;
  /** The classes that members with a converter hold. */
  types: Set<string>;
  /** The dropped fields of type `any`, by name. */
  bareSlots: Map<string, Set<Member>>;
}

function indexPractice(model: Model): Practice {
  const practice: Practice = { names: new Set(), types: new Set(), bareSlots: new Map() };
  const addTypes = (library: string, type: TypeShape): void => {
    const id = identityOf(type);
    if (id !== undefined) practice.types.add(`${library} ${id}`);
    else for (const inner of innerTypes(type)) addTypes(library, inner.type);
  };
  for (const { format, members, dropped = [] } of model.classes.flatMap((cls) => model.schemasOf(cls))) {
    for (const { member, type } of members) {
      practice.names.add(`${format.library} ${member.name}`);
      if (type.kind === "opaque") addTypes(format.library, member.type);
    }
    for (const { member } of dropped.filter((entry) => entry.member.type.kind === "any"))
      ensure(practice.bareSlots, `${format.library} ${member.name}`, () => new Set<Member>()).add(member);
  }
  return practice;
}

/** A service or a handler, which no decorator would get onto the wire. */
function isUnwritable(model: Model, type: TypeShape, { library, loses }: Format): boolean {
  const hasMethods = presentTypes(type).some((option) => option.kind === "object" && option.hasMethods);
  return hasMethods || findLoss(model, type, { library, loses: { class: "a service", ...loses } }) !== undefined;
}

function isUnknown(type: TypeShape, format: Format): boolean {
  if (type.kind === "external") return !format.valuePackages?.includes(type.origin.package);
  if (type.kind === "unresolved") return true;
  return (
    (type.kind === "union" || type.kind === "array") && innerTypes(type).some((inner) => isUnknown(inner.type, format))
  );
}
