import path from "node:path";
import { withClearNames } from "../contract/acceptance.js";
import { historyOf } from "../contract/history.js";
import { parseLock } from "../contract/lock-file.js";
import { Snapshot } from "../contract/snapshot.js";
import { narrowed } from "../contract/update.js";
import type { History } from "../handwritten/new-fields.js";
import type { PlacedBreak } from "../model/contract.js";
import type { Model } from "../model/model.js";
import { listSources } from "../project/discover.js";
import { Files } from "../project/files.js";
import { Repository } from "../project/git.js";
import { Guard, type Reference } from "./guard.js";
import { loadModel } from "./model.js";
import { workspaceAround, type Nearest } from "./nearest.js";
import { Selection } from "./selection.js";
import { readStored, type Workspace } from "./workspace.js";

export { planLock } from "./lock-plan.js";

export async function readLocks(workspace: Workspace, locks: Nearest): Promise<Reference[]> {
  const references: Reference[] = [];
  for (const file of locks.all()) {
    const stored = readStored(workspace, file);
    if (stored)
      references.push({
        contract: await parseLock(stored),
        folder: path.dirname(file),
        lock: { file, text: stored.text },
      });
  }
  return references;
}

/** What a new lock file would hold of a commit's sources, under today's configuration and installed libraries. */
export async function readCommit(workspace: Workspace, ref: string): Promise<Reference> {
  const { cwd } = workspace;
  const files = new Files(new Repository(cwd).overlayOfCommit(ref), workspace.cache.fingerprints);
  const model = await loadModel({ ...workspace, files, sources: listSources(files, workspace) });
  const selection = new Selection(workspace, model, cwd, { classes: {}, enums: {} });
  const { contract, classes } = new Snapshot(model, cwd, (cls, id) => selection.isPlainData(cls, id));
  return { contract: narrowed(contract, (id) => !selection.isLeftOut(classes.get(id))), folder: cwd };
}

export interface Changes {
  breaks: PlacedBreak[];
  histories: History[];
  notes: string[];
}

export async function findChanges(
  workspace: Workspace,
  model: Model,
  references: Reference[],
  locks: Nearest,
): Promise<Changes> {
  const changes: Changes = { breaks: [], histories: [], notes: [] };
  for (const reference of references) {
    const around = reference.lock ? await workspaceAround(workspace, reference.lock.file) : workspace;
    const site = { workspace: around, model: around === workspace ? model : await loadModel(around) };
    const guard = new Guard(workspace, site, reference, reference.lock && locks);
    const history = [...historyOf(guard.comparison)].flatMap(([{ id }, earlier]) => {
      const cls = model.classById(id);
      return cls ? [[cls, earlier] as const] : [];
    });
    changes.breaks.push(...guard.breaks().filter(({ isOff }) => !isOff));
    changes.histories.push(new Map(history));
    changes.notes.push(...guard.notes());
  }
  return { ...changes, breaks: withClearNames(changes.breaks) };
}
