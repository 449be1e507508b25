import type { FileModel } from "../model/classes.js";
import type { Passage } from "../model/crossings.js";
import { ensure } from "../support/collections.js";
import type { Extractor } from "./extractor.js";
import type { ProjectIndex } from "./project-index.js";

/** How many helpers may lie between a boundary and the code that is judged. */
const MAX_HELPERS = 3;

/** The crossings of the files that use a boundary, and then of those that call the helpers which these have. */
export async function reachCrossings(index: ProjectIndex, extractor: Extractor): Promise<FileModel[]> {
  const files: FileModel[] = [];
  const followed = new Set<string>();
  let pending = new Map(index.filesAtBoundaries().map((path): [string, Passage[]] => [path, []]));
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
