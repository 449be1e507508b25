import { groupBy, lookUp } from "../model/collections.js";
import { idsIn, nameIn, pathIn, type Contract, type LockedClass } from "../model/contract.js";

/** Finds what has become of each locked class: today's id for each old one. */
export function matchClasses(old: Contract, current: Contract): Map<string, string> {
  const matches = new Map<string, string>();
  const taken = new Set<string>();
  const match = (before: string | undefined, now: string | undefined): void => {
    if (before === undefined || now === undefined || matches.has(before) || taken.has(now)) return;
    if (!lookUp(old.classes, before) || !lookUp(current.classes, now)) return;
    matches.set(before, now);
    taken.add(now);
  };
  /** Pairs the classes that are left and that alone have some key on each side. */
  const matchBy = (
    keyOf: (id: string, cls: LockedClass, translate: (id: string) => string) => string | undefined,
  ): void => {
    const before = groupBy(
      Object.entries(old.classes).filter(([id]) => !matches.has(id)),
      ([id, cls]) => keyOf(id, cls, (other) => matches.get(other) ?? ""),
    );
    const now = groupBy(
      Object.entries(current.classes).filter(([id]) => !taken.has(id)),
      ([id, cls]) => keyOf(id, cls, (other) => (taken.has(other) ? other : "")),
    );
    for (const [key, group] of before) {
      const others = now.get(key);
      if (key !== undefined && group.length === 1 && others?.length === 1) match(group[0]?.[0], others[0]?.[0]);
    }
  };
  const matchRelatives = (hasStalled: boolean): void => {
    for (const [before, now] of matches) {
      const [a, b] = [old.classes[before], current.classes[now]];
      match(a?.extends, b?.extends);
      if (hasStalled) for (const [index, id] of (a?.typeIds ?? []).entries()) match(id, b?.typeIds?.[index]);
      for (const [name, { members }] of Object.entries(a?.formats ?? {})) {
        for (const member of members.filter(({ type }) => idsIn(type).some((id) => !matches.has(id)))) {
          const others = lookUp(b?.formats ?? {}, name)?.members ?? [];
          const same =
            others.find((other) => member.key !== undefined && other.key === member.key) ??
            others.find((other) => other.name === member.name);
          for (const [index, id] of idsIn(member.type).entries()) match(id, same && idsIn(same.type)[index]);
        }
      }
    }
  };

  for (const id of Object.keys(old.classes)) match(id, id);
  if (matches.size === Object.keys(old.classes).length) return matches;
  matchBy((id) => nameIn(id));
  for (let known = -1; matches.size > known;) {
    known = matches.size;
    matchRelatives(false);
    matchBy((_, cls, translate) => identityOf(cls, translate));
    matchBy((_, cls, translate) => shapeOf(cls, translate));
    matchBy((id, cls, translate) => `${pathIn(id)} ${shapeOf(cls, translate)}`);
  }
  // A class that was renamed and edited at once still has most of its members, and is in the same file.
  const arrivals = groupBy(
    Object.keys(current.classes).filter((id) => !taken.has(id)),
    pathIn,
  );
  for (const [id, cls] of Object.entries(old.classes).filter(([before]) => !matches.has(before))) {
    const similar = (arrivals.get(pathIn(id)) ?? []).filter(
      (now) => !taken.has(now) && keepsMostMembers(cls, current.classes[now]),
    );
    if (similar.length === 1) match(id, similar[0]);
  }
  matchRelatives(true);
  return matches;
}

function keepsMostMembers(before: LockedClass, now: LockedClass | undefined): boolean {
  const kept = Object.entries(before.formats).flatMap(([name, { members }]) => {
    const others = lookUp(now?.formats ?? {}, name)?.members ?? [];
    return members.map(({ name: member, key }) =>
      others.some((other) => other.name === member || (key !== undefined && other.key === key)),
    );
  });
  return kept.length > 0 && kept.filter(Boolean).length * 2 >= kept.length;
}

function identityOf(
  { formats, extends: base = "" }: LockedClass,
  translate: (id: string) => string,
): string | undefined {
  const tags = Object.entries(formats).flatMap(([name, { tag }]) => (tag === undefined ? [] : [name, tag]));
  return tags.length > 0 ? JSON.stringify([translate(base), tags]) : undefined;
}

/** All but the names. */
function shapeOf({ formats, extends: base = "" }: LockedClass, translate: (id: string) => string): string {
  const parts = Object.entries(formats).map(([name, { members }]) => [
    name,
    members.map(({ key, type }) => [key, type]),
  ]);
  return JSON.stringify([translate(base), parts], (key, value: unknown) =>
    key === "class" || key === "enum" ? "" : value,
  );
}
