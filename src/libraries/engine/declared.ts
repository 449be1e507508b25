// Questions about a member's declared type.
import type { ClassInfo, Member } from "../../model/classes.js";
import type { Model } from "../../model/model.js";
import { classesIn, presentTypes, type TypeShape } from "../../model/types.js";

/** The alternatives of a type, with arrays replaced by their items. */
export function itemTypes(type: TypeShape): TypeShape[] {
  return presentTypes(type).flatMap((option) => (option.kind === "array" ? presentTypes(option.item) : [option]));
}

export function isList(type: TypeShape): boolean {
  const options = presentTypes(type);
  return options.length > 0 && options.every(({ kind }) => kind === "array" || kind === "tuple");
}

/** The member is declared as a class with a base from outside, which may be `Array`. */
export function mayBeArrayClass(model: Model, member: Member): boolean {
  return presentTypes(member.type).some((type) => {
    const cls = type.kind === "class" ? model.classById(type.id) : undefined;
    return cls !== undefined && model.outsideBase(cls) !== undefined;
  });
}

/** The project's classes that a type mentions, at any depth. */
export function declaredClasses(model: Model, type: TypeShape): ClassInfo[] {
  return classesIn(type).flatMap((id) => model.classById(id) ?? []);
}
