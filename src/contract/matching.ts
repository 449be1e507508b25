import path from "node:path";
import { groupBy, lookUp } from "../support/collections.js";
import { idsIn, nameIn, pathIn, type Contract, type LockedClass } from "../model/contract.js";
import { isTestFile } from "../model/source.js";
import { fingerprintOf, keptMembers, likeness } from "./likeness.js";

/** A locked class and one of today's that may be the same. */
type Candidate = Record<"before" | "now", { id: string; cls: LockedClass }>;

/** Finds what has become of each locked class: today's id for each old one. */
export function matchClasses(old: Contract, current: Contract): Map<string, string> {
  const matches = new Map<string, string>();
  const taken = new Set<string>();
  const match = (before: string | undefined, now: string | undefined): void => {
    if (before === undefined || now === undefined || matches.has(before) || taken.has(now)) return;
    if (!lookUp(old.classes, before) || !lookUp(current.classes, now)) return;
    // A test's class may look like one that is gone, but reads none of its data.
    if (isTestFile(pathIn(now)) && !isTestFile(pathIn(before))) return;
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

  /** Pairs the classes that are left and that share a key, the most alike first, and else in their order. */
  const matchAlike = (
    keyOf: (id: string, contract: Contract) => string,
    isPlausible: (candidate: Candidate) => boolean = () => true,
  ): void => {
    const left = (contract: Contract, done: { has(id: string): boolean }): Map<string, Candidate["now"][]> =>
      groupBy(
        Object.entries(contract.classes)
          .flatMap(([id, cls]) => (done.has(id) ? [] : { id, cls }))
          .sort((a, b) => ordinalIn(a.id) - ordinalIn(b.id)),
        ({ id }) => keyOf(id, contract),
      );
    const arrivals = left(current, taken);
    for (const [key, group] of left(old, matches)) {
      const candidates = group
        .flatMap((before) => (arrivals.get(key) ?? []).map((now) => ({ before, now })))
        .filter(isPlausible)
        .map((candidate) => ({ ...candidate, score: likeness(candidate.before.cls, candidate.now.cls) }));
      for (const { before, now } of candidates.sort((a, b) => b.score - a.score)) match(before.id, now.id);
    }
  };

  // The number that tells namesakes apart shifts when one comes or goes, so their shapes decide.
  const [namesakes, newNamesakes] = [old, current].map(({ classes }) => groupBy(Object.keys(classes), placeOf));
  for (const [place, ids] of namesakes ?? []) {
    if (ids.length !== newNamesakes?.get(place)?.length) continue;
    for (const id of ids)
      if (ids.length === 1 || fingerprintOf(old, id, 0) === fingerprintOf(current, id, 0)) match(id, id);
  }
  if (matches.size === Object.keys(old.classes).length) return matches;
  for (const depth of [2, 0]) matchAlike((id, contract) => `${placeOf(id)} ${fingerprintOf(contract, id, depth)}`);
  matchAlike(placeOf);
  matchAlike((id, contract) => fingerprintOf(contract, id, 0));
  // A class that moves under a new name may leave its old one to a newcomer. Its file's name then tells.
  matchAlike(
    (id) => path.posix.basename(pathIn(id)),
    (candidate) =>
      isLikerThanNamesake(
        candidate,
        Object.entries(current.classes).filter(([id]) => !taken.has(id)),
      ),
  );
  matchBy((id) => nameIn(id));
  matchAlike(nameIn, keepsMostMembers);
  for (let known = -1; matches.size > known;) {
    known = matches.size;
    matchRelatives(false);
    matchBy((_, cls, translate) => identityOf(cls, translate));
    matchBy((_, cls, translate) => shapeOf(cls, translate));
    matchBy((id, cls, translate) => `${pathIn(id)} ${shapeOf(cls, translate)}`);
  }
  // A class that was renamed and edited at once still has most of its members; in another file, it takes more to tell.
  matchAlike(pathIn, keepsMostMembers);
  matchAlike(
    (id, contract) => {
      const base = contract.classes[id]?.extends ?? "";
      return contract === old ? (matches.get(base) ?? "") : taken.has(base) ? base : "";
    },
    ({ before, now }) => keptMembers(before.cls, now.cls).kept > 1 && likeness(before.cls, now.cls) > 0.5,
  );
  matchRelatives(true);
  return matches;
}

/** The file and the name, which namesakes share. */
function placeOf(id: string): string {
  return `${pathIn(id)}#${nameIn(id)}`;
}

function ordinalIn(id: string): number {
  return Number(/~(\d+)$/.exec(id)?.[1] ?? 1);
}

function keepsMostMembers({ before, now }: Candidate): boolean {
  const { kept, all } = keptMembers(before.cls, now.cls);
  return all > 0 && kept * 2 >= all;
}

function isLikerThanNamesake({ before, now }: Candidate, arrivals: [string, LockedClass][]): boolean {
  const score = likeness(before.cls, now.cls);
  const namesakes = score > 0.5 ? arrivals.filter(([id]) => nameIn(id) === nameIn(before.id)) : [];
  return namesakes.length > 0 && namesakes.every(([, cls]) => likeness(before.cls, cls) < score);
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
