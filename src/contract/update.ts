import { groupBy, lookUp } from "../support/collections.js";
import { referencesOf, type Contract, type LockedClass, type LockedEnum } from "../model/contract.js";
import { compareText } from "../model/source.js";
import type { Comparison } from "./compare.js";

/** Today's classes and enums that a lock of some classes has to hold: those, their bases, and what they lead to. */
export function closureOf(contract: Contract, ids: Iterable<string>): Set<string> {
  const closure = new Set(ids);
  for (const id of closure) for (const other of needsOf(lookUp(contract.classes, id))) closure.add(other);
  return closure;
}

/** Some classes and enums, and every class that leads to one of them. */
export function dependentsOf(contract: Contract, ids: string[]): Set<string> {
  const dependents = new Set(ids);
  if (dependents.size === 0) return dependents;
  const links = Object.entries(contract.classes).flatMap(([id, cls]) => needsOf(cls).map((needed) => ({ id, needed })));
  const byNeed = groupBy(links, ({ needed }) => needed);
  for (const needed of dependents) for (const { id } of byNeed.get(needed) ?? []) dependents.add(id);
  return dependents;
}

function needsOf(cls: LockedClass | undefined): string[] {
  return cls ? [...referencesOf(cls), ...(cls.typeIds ?? []), ...(cls.extends ? [cls.extends] : [])] : [];
}

/**
 * The contract to store: today's version of what is in `scope`, and the locked version of everything else.
 * `isDropped` says whether a class that no longer exists was part of this run.
 */
export function updatedContract(
  comparison: Comparison,
  scope: ReadonlySet<string>,
  isDropped: (id: string) => boolean,
): Contract {
  const { old, matches, snapshot, retired, revived } = comparison;
  const lockedIds = new Map([...matches].map(([before, now]) => [now, before]));
  const rename = (id: string): string => {
    const now = matches.get(id);
    return now !== undefined && scope.has(now) ? now : id;
  };
  const isKept = ([id]: [string, unknown]): boolean => {
    const now = matches.get(id);
    return now === undefined ? !isDropped(id) : !scope.has(now);
  };
  const fresh = Object.entries(snapshot.contract.classes)
    .filter(([id]) => scope.has(id))
    .map(([id, cls]): [string, LockedClass] => {
      const remembered = lookUp(old.classes, lockedIds.get(id))?.retired ?? [];
      const all = [...new Set([...remembered, ...(retired.get(id) ?? [])])].filter(
        (identity) => !revived.get(id)?.has(identity),
      );
      return [id, { ...cls, retired: all.length > 0 ? all.sort(compareText) : undefined }];
    });
  const classes = [
    ...Object.entries(old.classes)
      .filter(isKept)
      .map(([id, cls]): [string, LockedClass] => [id, withRenames(cls, rename)]),
    ...fresh,
  ];
  const enums = Object.entries(snapshot.contract.enums)
    .filter(([id]) => scope.has(id))
    .map(([id, current]): [string, LockedEnum] => [id, withRetired(current, lookUp(old.enums, lockedIds.get(id)))]);
  const mentioned = new Set(classes.flatMap(([, cls]) => referencesOf(cls)));
  return {
    classes: sorted(classes),
    enums: sorted([...Object.entries(old.enums), ...enums].filter(([id]) => mentioned.has(id))),
  };
}

export function sorted<Item>(entries: [string, Item][]): Record<string, Item> {
  return Object.fromEntries(entries.sort(([a], [b]) => compareText(a, b)));
}

function withRetired({ values }: LockedEnum, locked: LockedEnum | undefined): LockedEnum {
  const inUse = new Set(Object.values(values));
  const retired = [...new Set([...(locked?.retired ?? []), ...Object.values(locked?.values ?? {})])].filter(
    (value) => !inUse.has(value),
  );
  return { values, retired: retired.length > 0 ? retired : undefined };
}

function withRenames(cls: LockedClass, rename: (id: string) => string): LockedClass {
  return JSON.parse(JSON.stringify(cls), (key, value: unknown) => {
    if (key === "typeIds" && Array.isArray(value)) return (value as string[]).map(rename);
    return (key === "class" || key === "enum" || key === "extends") && typeof value === "string"
      ? rename(value)
      : value;
  }) as LockedClass;
}

/** The part of a contract that some of its classes need. */
export function narrowed(contract: Contract, isWanted: (id: string) => boolean): Contract {
  const needed = closureOf(contract, Object.keys(contract.classes).filter(isWanted));
  const only = <Item>(table: Record<string, Item>): Record<string, Item> =>
    Object.fromEntries(Object.entries(table).filter(([id]) => needed.has(id)));
  return { ...contract, classes: only(contract.classes), enums: only(contract.enums) };
}

/** The same contract under other ids. */
export function renamed(contract: Contract, rename: (id: string) => string): Contract {
  return {
    ...contract,
    classes: sorted(Object.entries(contract.classes).map(([id, cls]) => [rename(id), withRenames(cls, rename)])),
    enums: sorted(Object.entries(contract.enums).map(([id, locked]) => [rename(id), locked])),
  };
}
