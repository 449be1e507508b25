// What @peculiar/asn1-schema and @peculiar/json-schema have in common.
import type { ClassInfo, Member } from "../model/classes.js";
import type { Model } from "../model/model.js";
import type { Advice, DroppedMember, Quirk, Schema, WireType } from "../model/schema.js";
import { presentTypes, type TypeShape } from "../model/types.js";
import type { Value } from "../model/values.js";
import { code } from "../support/wording.js";
import type { Usages } from "../usage/usages.js";
import { droppedFields, isOpaque, mismatch } from "./support.js";

export function constructedBy(library: string): Advice {
  return {
    consequence: `${library} calls it with no arguments when it reads`,
    help: "give the parameter a default value, or use it only when it is present",
  };
}

/** Tells the classes that have all of some instance methods, own or inherited. */
export function havingMethods(model: Model, ...names: string[]): (cls: ClassInfo) => boolean {
  const found = model.inherit<string[]>((cls, inherited) =>
    names.filter((name) => inherited?.includes(name) === true || cls.methods.some((method) => method.name === name)),
  );
  return (cls) => found.get(cls)?.length === names.length;
}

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

/** A name from another package is known to be a class only when the member is also declared with it. */
export function packageClass(value: Value | undefined, declared: TypeShape): WireType | undefined {
  if (value?.kind !== "reference") return undefined;
  const { name } = value.origin;
  const isDeclared = itemTypes(declared).some((type) => type.kind === "external" && type.origin.name === name);
  return isDeclared ? { kind: "scalar", name, holds: ["class", "object"] } : undefined;
}

/** Both libraries leave out a value that equals `defaultValue`, and neither puts it back when it reads. */
export function lostDefault(
  model: Model,
  usages: Usages,
  cls: ClassInfo,
  member: Member,
  value?: Value,
): Quirk | undefined {
  const { initializer, name } = member;
  if (value?.kind !== "literal" || member.kind === "accessor" || member.constructed) return undefined;
  // A constructor with parameters shares `this` to copy them in, and the reader passes none.
  if (cls.construction?.sharesThis && cls.construction.parameters.length === 0) return undefined;
  const isSet = initializer !== undefined && initializer.kind !== "undefined";
  if (isSet && (initializer.kind !== "literal" || initializer.value === value.value)) return undefined;
  if (!isSet && (model.findMember(model.baseOf(cls), name) || model.outsideBase(cls))) return undefined;
  const text = JSON.stringify(value.value);
  const returned = initializer?.kind === "literal" ? JSON.stringify(initializer.value) : "undefined";
  const fault = mismatch(
    `its default ${code(text)} is left out when written and never restored, so it comes back as ${code(returned)}`,
    `initialize it to ${text}`,
  );
  return isOnlyWritten(model, usages, cls) ? { ...fault, grade: "warning" } : fault;
}

/** The project writes it and never reads it, and its file exports no class through which other code could. */
function isOnlyWritten(model: Model, usages: Usages, cls: ClassInfo): boolean {
  if (!usages.reaches("write", cls) || usages.reaches("read", cls)) return false;
  return model.files.get(cls.span.file)?.classes.every(({ exportedAs }) => exportedAs === undefined) ?? false;
}

/** The fields without `decorator`, including those of bases that have no schema to answer for them. */
export function bareFields(
  model: Model,
  cls: ClassInfo,
  inherited: Schema | undefined,
  decorator: string,
  isDecorated: (member: Member) => boolean,
): DroppedMember[] {
  const isLeftToSubclasses = ({ name }: Member): boolean =>
    cls.abstract &&
    [...model.declarationsOf(name)].some(
      ([owner, member]) => model.isA(owner, cls) && (isDecorated(member) || isOpaque(member)),
    );
  const candidates = inherited ? cls.members : model.allMembers(cls);
  const members = candidates.filter((member) => !isDecorated(member) && !isLeftToSubclasses(member));
  return droppedFields({ ...cls, members }, [], () => ({
    lacks: decorator,
    consequence: "it is not written and comes back as its initial value",
    help: `add ${decorator}`,
  }));
}
