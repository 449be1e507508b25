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
  const near = wantsAll || all.length === 0 ? all : all.filter(index.neighbourhood());
  const files = await followHelpers(index, extractor, near);
  const isEnough = near.length === all.length || !files.some(({ crossings }) => crossings.some(needsOtherEnd));
  return isEnough ? files : followHelpers(index, extractor, all);
}

/** What is sent on a channel is judged by its use, and some uses only if the class is sent at all. */
function needsOtherEnd(crossing: Crossing): boolean {
  if (crossing.boundary.isChannel && crossing.subject) return true;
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
