import { isField, type ClassInfo, type Member } from "../../model/classes.js";
import type { Model } from "../../model/model.js";
import type { DroppedMember, Omission } from "../../model/schema.js";
import { isOpaque } from "./doubts.js";
import type { ClassSite } from "./sites.js";

/** The class's own fields that are not among `written`, each described by `describe`. */
export function droppedFields(
  cls: ClassInfo,
  written: { member: Member }[],
  describe: (member: Member) => Omission & Partial<DroppedMember>,
): DroppedMember[] {
  const taken = new Set(written.map(({ member }) => member.name));
  return cls.members
    .filter((member) => isField(member) && !taken.has(member.name) && !isOpaque(member))
    .map((member) => ({ member, forgotten: true, ...describe(member) }));
}

/** Every instance has the same value, so none is lost. */
export function isFixedLiteral({ readonly, initializer, constructed }: Member): boolean {
  return readonly && initializer?.kind === "literal" && !constructed;
}

/** It declares a field that its bases do not have. */
export function addsField(model: Model, cls: ClassInfo): boolean {
  return cls.members.some(
    (member) =>
      isField(member) && member.tags.nonSerialized === undefined && !model.findMember(model.baseOf(cls), member.name),
  );
}

/** Whether a subclass declares the member again, in a way that passes a test. */
export function isRedeclaredBelow(
  model: Model,
  cls: ClassInfo,
  name: string,
  test: (member: Member) => unknown,
): boolean {
  if (model.subclassesOf(cls).length === 0) return false;
  return [...model.declarationsOf(name)].some(([owner, member]) => model.isA(owner, cls) && test(member));
}

export function ownFields({ cls }: ClassSite): Member[] {
  return cls.members;
}

/** The first class with a schema also answers for the fields of its plain bases. */
export function inheritedFields({ model, cls, inherited }: ClassSite): Member[] {
  return inherited ? cls.members : model.allMembers(cls);
}

/** As `inheritedFields`, but with every declaration of a field that is declared again. */
export function lineageFields({ model, cls, inherited }: ClassSite): Member[] {
  if (isOpaque(cls)) return [];
  return inherited ? cls.members : [...model.lineage(cls)].flatMap(({ members }) => members);
}

/** As `inheritedFields`, less those that an abstract class leaves to its subclasses' decorators. */
export function unclaimedFields(site: ClassSite): Member[] {
  const { model, cls, decoratorsOn } = site;
  const mayBeWritten = (member: Member): boolean => decoratorsOn(member).length > 0 || isOpaque(member);
  return inheritedFields(site).filter(
    ({ name }) => !cls.abstract || !isRedeclaredBelow(model, cls, name, mayBeWritten),
  );
}
