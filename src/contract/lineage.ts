import { lookUp } from "../support/collections.js";
import { idsIn, type Contract, type Facts, type LockedClass, type LockedFormat } from "../model/contract.js";
import type { Evolution } from "../model/schema.js";
import type { Slot } from "./snapshot.js";

export function formatOf(contract: Contract, id: string | undefined, name: string): LockedFormat | undefined {
  return lookUp(lookUp(contract.classes, id)?.formats ?? {}, name);
}

/** A class and its bases. A damaged file may have them in a circle. */
export function lineageOf({ classes }: Contract, id: string): LockedClass[] {
  const found = new Set<LockedClass>();
  for (let cls = lookUp(classes, id); cls && !found.has(cls); cls = lookUp(classes, cls.extends)) found.add(cls);
  return [...found];
}

/** The facts of a class, with those that its bases state of their members. */
export function factsOf(contract: Contract, id: string, name: string): Facts {
  const inherited = lineageOf(contract, id)
    .flatMap(({ formats }) => Object.entries(lookUp(formats, name)?.facts ?? {}))
    .filter(([fact]) => fact.includes(" "));
  return { ...Object.fromEntries(inherited), ...formatOf(contract, id, name)?.facts };
}

export function isPartial(contract: Contract, id: string, name: string): boolean {
  return lineageOf(contract, id).some(({ formats }) => lookUp(formats, name)?.partial);
}

/** The slots that the other version lists too, by name or by key. */
export function alsoIn(slots: Slot[], others: Slot[]): Slot[] {
  const names = new Set(others.map(({ member }) => member.name));
  const keys = new Set(others.flatMap(({ member }) => [member.key ?? [], member.accepts ?? []].flat()));
  return slots.filter(({ member }) => names.has(member.name) || (member.key !== undefined && keys.has(member.key)));
}

/** The classes that are written inside others. */
export function nestedIn({ classes }: Contract, evolutionOf: (format: string) => Evolution): Set<string> {
  const formats = Object.values(classes).flatMap((cls) => Object.entries(cls.formats));
  const shapes = formats.flatMap(([name, { members, facts = {} }]) => [
    ...members.map(({ type }) => type),
    ...Object.entries(facts).flatMap(([fact, items]) =>
      lookUp(evolutionOf(name).facts ?? {}, fact)?.nests ? items : [],
    ),
  ]);
  return new Set(shapes.flatMap(idsIn));
}

/** For each class with subclasses that add something to a format, the first of the nearest. */
export function firstSubclasses(contract: Contract, name: string): Map<string, string> {
  const found = new Map<string, string>();
  const adds = (id: string): boolean => {
    const format = formatOf(contract, id, name);
    return format !== undefined && (format.tag !== undefined || format.members.length > 0);
  };
  for (const id of Object.keys(contract.classes).filter(adds)) {
    let base = contract.classes[id]?.extends;
    for (; base !== undefined && !found.has(base); base = adds(base) ? undefined : contract.classes[base]?.extends)
      found.set(base, id);
  }
  return found;
}
