import { GATES } from "../boundaries/table.js";
import type { FileModel } from "../model/classes.js";
import type { Crossing, Passage } from "../model/crossings.js";
import { ensure } from "../support/collections.js";
import type { Extractor } from "./extractor.js";
import type { ProjectIndex } from "./project-index.js";

/** How many helpers may lie between a boundary and the code that is judged. */
const MAX_HELPERS = 3;

/** The crossings that may concern the selected files. Other packages are read only for a crossing's other end. */
export async function reachCrossings(
  index: ProjectIndex,
  extractor: Extractor,
  wantsAll: boolean,
): Promise<FileModel[]> {
  const all = index.filesAtBoundaries();
  const near = new Set(wantsAll ? all : index.nearSelection(all));
  const files = await followHelpers(index, extractor, [...near]);
  if (near.size === all.length) return files;
  const crossings = files.flatMap((file) => file.crossings);
  const signs = channelSigns(crossings.filter(({ span }) => index.isSelected(span.file)));
  const wanted = crossings.some(dependsOnSending)
    ? all
    : all.filter((file) => near.has(file) || signs.some((sign) => index.sourceMatches(file, sign)));
  return wanted.length === near.size ? files : followHelpers(index, extractor, wanted);
}

/** What a file has that may hold the other end of one of these crossings. */
function channelSigns(crossings: Crossing[]): string[] {
  const names = new Set(
    crossings.flatMap(({ boundary, subject }) => (boundary.isChannel && subject ? boundary.name : [])),
  );
  return [...new Set(GATES.flatMap(({ boundary, sign }) => (names.has(boundary.name) ? sign.source : [])))];
}

/** Some uses are faults only if the class is sent at all, wherever that is. */
function dependsOnSending(crossing: Crossing): boolean {
  const uses = crossing.direction === "in" ? crossing.uses : [];
  return uses.some(({ kind, mayBeData }) => kind === "assignment" || kind === "accessor" || mayBeData);
}

/** The crossings of some files that use a boundary, and then of those that call the helpers which these have. */
async function followHelpers(index: ProjectIndex, extractor: Extractor, start: string[]): Promise<FileModel[]> {
  const files: FileModel[] = [];
  const followed = new Set<string>();
  let pending = new Map(start.map((path): [string, Passage[]] => [path, []]));
  for (let round = 0; pending.size > 0; round++) {
    const callers = new Map<string, Passage[]>();
    for (const [path, passages] of pending) {
      const file = await extractor.extract({ path, passages });
      files.push(file);
      for (const passage of round < MAX_HELPERS ? file.passages : []) {
        if (followed.size === followed.add(JSON.stringify(passage)).size) continue;
        for (const caller of index.callersOf(passage)) ensure(callers, caller, (): Passage[] => []).push(passage);
      }
    }
    pending = callers;
  }
  return files;
}
