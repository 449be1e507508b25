import { lookUp } from "../support/collections.js";
import { nameIn, type Contract, type LockedClass, type LockedMember } from "../model/contract.js";

/**
 * A class's wire shape as text that owes nothing to ids, with the classes that it leads to spelled out to some depth.
 * It leaves out what older lock files lack.
 */
export function fingerprintOf(contract: Contract, id: string, depth: number): string {
  const cls = lookUp(contract.classes, id);
  if (!cls || depth < 0) return nameIn(id);
  const formats = Object.entries(cls.formats).map(([name, { tag, members }]) => [
    name,
    tag,
    members.map((member) => [member.name, member.key, member.type, member.required, member.default]),
  ]);
  return JSON.stringify([nameIn(id), { class: cls.extends }, formats], (key, value: unknown) =>
    (key === "class" || key === "enum") && typeof value === "string"
      ? fingerprintOf(contract, value, depth - 1)
      : value,
  );
}

/** The locked members that a class still has, by name or by key, out of how many. */
export function keptMembers(before: LockedClass, now: LockedClass): { kept: number; all: number } {
  const found = Object.entries(before.formats).flatMap(([name, { members }]) => {
    const others = lookUp(now.formats, name)?.members ?? [];
    return members.map(({ name: member, key }) =>
      others.some((other) => other.name === member || (key !== undefined && other.key === key)),
    );
  });
  return { kept: found.filter(Boolean).length, all: found.length };
}

/** The share of their traits that two classes have in common, from 0 to 1. */
export function likeness(before: LockedClass, now: LockedClass): number {
  const [a, b] = [traitsOf(before), traitsOf(now)];
  const common = [...a].filter((trait) => b.has(trait)).length;
  return common / (a.size + b.size - common);
}

function traitsOf({ formats, extends: base = "" }: LockedClass): Set<string> {
  const ofMember = ({ name, key = name, type }: LockedMember): string[] => [
    `name ${name}`,
    `key ${key}`,
    `type ${key} ${JSON.stringify(type, (part, value: unknown) => (part === "class" || part === "enum" ? "" : value))}`,
  ];
  return new Set([
    `base ${nameIn(base)}`,
    ...Object.entries(formats).flatMap(([name, { tag = "", members }]) => [
      `format ${name} ${tag}`,
      ...members.flatMap(ofMember),
    ]),
  ]);
}
