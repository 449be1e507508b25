import { nameIn, type Contract, type LockedClass } from "../model/contract.js";
import { code } from "../support/wording.js";
import type { Verdict } from "./breaks.js";

/** Finds the edits that give a numbered subclass's id to another class. */
export function judgeTypeIds(
  locked: LockedClass,
  baseId: string | undefined,
  current: Contract,
  matchOf: (id: string) => string | undefined,
  isOutOfSight: (id: string) => boolean,
): Verdict[] {
  const [before, now] = [locked.typeIds, baseId === undefined ? undefined : current.classes[baseId]?.typeIds];
  if (!before || !now || baseId === undefined || before.some((id) => matchOf(id) === undefined && isOutOfSight(id)))
    return [];
  const kept = before.map(matchOf);
  if (kept.every((id, index) => id === now[index])) return [];
  const [survivors, present] = [new Set(kept), new Set(now)];
  const name = (id: string | undefined): string => code(nameIn(id ?? ""));
  const help = "keep the existing classes' places in the numbering";
  const gone = before.filter((id) => !present.has(matchOf(id) ?? ""));
  const lastSurvivor = now.findLastIndex((id) => survivors.has(id));
  const inserted = now.flatMap((id, index): Verdict[] => {
    const message = `${name(id)} takes type id ${index}, so a stored ${name(before[index] ?? before.at(-1))} is read as another class`;
    return survivors.has(id) || index > lastSurvivor || gone.includes(before[index] ?? "")
      ? []
      : [{ owner: id, message, help }];
  });
  const removed = gone.map((id): Verdict => ({
    owner: baseId,
    gone: nameIn(id),
    message: `${name(id)} has lost type id ${before.indexOf(id)}, so stored instances are refused or read as another class`,
    help,
  }));
  if (inserted.length + removed.length > 0) return [...inserted, ...removed];
  // A renamed class is the likelier cause of a new order than those that it displaces.
  const moved = kept.flatMap((id, index) => (id !== undefined && id !== now[index] ? [{ id, index }] : []));
  const culprit =
    moved.find(({ id, index }) => nameIn(id) !== nameIn(before[index] ?? "")) ??
    moved.toSorted((a, b) => now.indexOf(a.id) - now.indexOf(b.id))[0];
  if (!culprit) return [];
  const message = `${name(culprit.id)} has type id ${now.indexOf(culprit.id)}, but is stored as ${culprit.index}, so old data is read as another class`;
  return [{ owner: culprit.id, message, help }];
}
