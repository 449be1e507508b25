import type { ClassInfo, Member } from "./classes.js";
import type { Model } from "./model.js";
import { bindParameters, innerTypes, substitute, type TypeBindings, type TypeShape } from "./types.js";

export interface BoundMember {
  owner: ClassInfo;
  member: Member;
  /** The member's type with the type arguments filled in. */
  type: TypeShape;
}

export function isGeneric(type: TypeShape): boolean {
  if (type.kind === "class") return type.args.some(isGeneric);
  return type.kind === "parameter" || innerTypes(type).some((inner) => isGeneric(inner.type));
}

/** The members of an instance, each with its type as seen from `cls<args>`; the base's come first. */
export function boundMembers(model: Model, cls: ClassInfo, args?: TypeShape[]): BoundMember[] {
  const levels: BoundMember[][] = [];
  let bindings: TypeBindings = args ? bindParameters(cls.typeParameters, args) : new Map();
  for (const owner of model.lineage(cls)) {
    levels.push(owner.members.map((member) => ({ owner, member, type: substitute(member.type, bindings) })));
    const passed = owner.heritage?.kind === "class" ? owner.heritage.args : [];
    const next = passed.map((arg) => substitute(arg, bindings));
    bindings = bindParameters(model.baseOf(owner)?.typeParameters ?? [], next);
  }
  return [...new Map(levels.reverse().flatMap((level) => level.map((bound) => [bound.member.name, bound]))).values()];
}

/** The inherited members whose type depends on the arguments that `cls` gives its base, with that type before and after. */
export function suppliedMembers(model: Model, cls: ClassInfo): (BoundMember & { before: TypeShape })[] {
  const base = model.baseOf(cls);
  if (!base || cls.heritage?.kind !== "class" || cls.heritage.args.length === 0) return [];
  const bindings = bindParameters(base.typeParameters, cls.heritage.args);
  return boundMembers(model, base)
    .filter(({ member, type }) => isGeneric(type) && !cls.members.some(({ name }) => name === member.name))
    .map((bound) => ({ ...bound, before: bound.type, type: substitute(bound.type, bindings) }));
}
