import { groupBy } from "../support/collections.js";
import type { BaselineEntry } from "./baseline.js";

/** Today's project, with paths as the baseline writes them. */
export interface Whereabouts {
  /** Whether the class, or without one the file, is known to be there no more. */
  hasLeft(file: string, cls?: string): boolean;
  filesDeclaring(cls: string): string[];
  files(): string[];
}

/** The entries, each under the file that its class has moved to. One whose new place is in doubt stays. */
export function followMoves(entries: BaselineEntry[], now: Whereabouts): BaselineEntry[] {
  const placeOf = (file: string, cls = ""): string => `${file}\0${cls}`;
  const byPlace = groupBy(entries, (entry) => placeOf(entry.file, entry.class));
  const moves = new Map<string, string | undefined>();
  const left = [...byPlace.values()].flatMap(([first]) => (first && now.hasLeft(first.file, first.class) ? first : []));
  const isVacant = (file: string, cls?: string): boolean => !byPlace.has(placeOf(file, cls));

  for (const { file, class: cls } of left) {
    if (cls === undefined) continue;
    const vacant = now.filesDeclaring(cls).filter((other) => isVacant(other, cls));
    moves.set(placeOf(file, cls), closestTo(file, vacant));
  }
  // Outside a class there is no name to follow, so a finding goes with the file's classes, or with the file's name.
  for (const { file } of left.filter((entry) => entry.class === undefined)) {
    const ofClasses = left.flatMap((other) => (other.file === file && moves.get(placeOf(file, other.class))) || []);
    const candidates = ofClasses.length > 0 ? ofClasses : now.files().filter((other) => sharedEnd(file, other) > 0);
    moves.set(
      placeOf(file),
      closestTo(
        file,
        candidates.filter((other) => isVacant(other)),
      ),
    );
  }
  return entries.map((entry) => ({ ...entry, file: moves.get(placeOf(entry.file, entry.class)) ?? entry.file }));
}

function closestTo(file: string, candidates: string[]): string | undefined {
  const distinct = [...new Set(candidates)];
  const best = Math.max(...distinct.map((other) => sharedEnd(file, other)));
  const closest = distinct.filter((other) => sharedEnd(file, other) === best);
  return closest.length === 1 ? closest[0] : undefined;
}

/** How many of their last segments two paths share. */
function sharedEnd(a: string, b: string): number {
  const [first, second] = [a.split("/").reverse(), b.split("/").reverse()];
  const differs = first.findIndex((segment, index) => segment !== second[index]);
  return differs < 0 ? first.length : differs;
}
