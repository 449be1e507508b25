import { isField, type ClassInfo, type Decorator, type Member } from "../model/classes.js";
import { LINEAGE, type Claim, type DroppedMember, type Losses, type Omission } from "../model/schema.js";
import { code } from "../model/wording.js";

interface Decorated {
  decorators: Decorator[];
}

/** It has a decorator that may apply any other. */
export function isOpaque({ decorators }: Decorated): boolean {
  return decorators.some((decorator) => decorator.opaque);
}

/** For `--verbose`: the members on which an unknown decorator leaves the outcome open. */
export function opaqueMembers(members: Member[]): string[] {
  return members.map(({ name }) => `${code(name)} has a decorator that serlint cannot see into`);
}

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

/** A wire name that must be unique in a class and its ancestors. */
export function nameClaim(key: string, consequence: string): Claim {
  return {
    label: `wire name ${JSON.stringify(key)}`,
    scope: LINEAGE,
    consequence,
    help: "give one of the two another wire name",
  };
}

/** What no format can keep. */
export const NEVER_DATA: Losses = {
  function: "a function cannot be written as data",
  constructor: "a class reference cannot be written as data",
  symbol: "a symbol cannot be written as data",
  Promise: "a promise cannot be written as data",
  WeakMap: "a weak collection cannot be listed, so none of it is written",
  WeakSet: "a weak collection cannot be listed, so none of it is written",
  WeakRef: "a weak reference cannot be written as data",
};

/** What `JSON.stringify` loses. */
export const JSON_LOSSES: Losses = {
  ...NEVER_DATA,
  Map: "JSON writes a Map as `{}`",
  Set: "JSON writes a Set as `{}`",
  RegExp: "JSON writes a RegExp as `{}`",
  bigint: "JSON.stringify throws on a bigint",
};
