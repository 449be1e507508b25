import path from "node:path";
import { Comparison } from "../contract/compare.js";
import { historyOf, withoutOtherFields } from "../contract/history.js";
import { LOCK_FILE, parseLock, stringifyLock } from "../contract/lock-file.js";
import { Snapshot } from "../contract/snapshot.js";
import { closureOf, narrowed, updatedContract } from "../contract/update.js";
import { asRecordedIn } from "../contract/version-1.js";
import type { History } from "../model/additions.js";
import { lookUp } from "../model/collections.js";
import { pathIn, type Contract, type PlacedBreak } from "../model/contract.js";
import { InputError } from "../model/errors.js";
import type { Model } from "../model/model.js";
import { listSources } from "../project/discover.js";
import { Files } from "../project/files.js";
import { Repository } from "../project/git.js";
import { absolute, relative } from "../project/paths.js";
import { forClients } from "../contract/clients.js";
import { Selection } from "./selection.js";
import { loadModel } from "./model.js";
import { readStored, storedPath, type Workspace } from "./workspace.js";

/** The contract that today's classes are held to. */
export interface Reference {
  contract: Contract;
  /** What its paths are relative to. */
  folder: string;
  lock?: { file: string; text: string };
}

export async function readLock(workspace: Workspace): Promise<Reference | undefined> {
  const file = storedPath(workspace, LOCK_FILE);
  const stored = readStored(workspace, file);
  return stored && { contract: await parseLock(stored), folder: path.dirname(file), lock: { file, text: stored.text } };
}

/** The contract of a commit's sources, under today's configuration and installed libraries. */
export async function readCommit(workspace: Workspace, ref: string): Promise<Reference> {
  const { cwd } = workspace;
  const files = new Files(new Repository(cwd).overlayOfCommit(ref), workspace.cache.fingerprints);
  const model = await loadModel({ ...workspace, files, sources: listSources(files, workspace) });
  return { contract: new Snapshot(model, cwd).contract, folder: cwd };
}

function compare(
  workspace: Workspace,
  model: Model,
  { contract, folder }: Reference,
  selection: Selection,
): Comparison {
  const { files, sources } = workspace;
  const known = new Set(sources);
  const snapshot = new Snapshot(model, folder, (cls, id) => selection.isPlainData(cls, id));
  const guarded = narrowed(contract, (id) => !selection.isExcluded(id, snapshot.classes.get(id)));
  return new Comparison(guarded, snapshot, (id) => {
    const file = absolute(folder, pathIn(id));
    return (
      files.isFile(file) && (model.files.get(file)?.error !== undefined || (!known.has(file) && !model.files.has(file)))
    );
  });
}

function place({ breaks }: Comparison, { folder, lock }: Reference): (PlacedBreak & { subject: string })[] {
  return breaks.map((found) => {
    if (found.span) return { ...found, span: found.span };
    const concerns = absolute(folder, pathIn(found.subject));
    const entry = JSON.stringify(found.subject);
    const before = lock?.text.slice(0, Math.max(0, lock.text.indexOf(`${entry}:`))).split("\n") ?? [""];
    const [line, column] = [before.length, (before.at(-1)?.length ?? 0) + 1];
    return {
      ...found,
      concerns,
      span: {
        file: lock?.file ?? concerns,
        line,
        column,
        endLine: line,
        endColumn: column + (lock ? entry.length : 1),
      },
    };
  });
}

export function findChanges(
  workspace: Workspace,
  model: Model,
  reference: Reference,
): { breaks: PlacedBreak[]; history: History } {
  const selection = new Selection(workspace, model, reference.folder, reference.contract);
  const comparison = compare(workspace, model, reference, selection);
  const breaks = place(comparison, reference).map((found) =>
    selection.isBody(comparison.snapshot.classes.get(found.subject)) ? forClients(found) : found,
  );
  return { breaks, history: historyOf(comparison) };
}

export interface LockPlan {
  file: string;
  /** What the file should hold. */
  text: string;
  classes: number;
  exists: boolean;
  /** It holds today's wire shapes. */
  isUpToDate: boolean;
  /** Those, or the fields that it lists beside them, have changed. */
  needsWriting: boolean;
  breaks: PlacedBreak[];
}

/** Works out the lock file for the selected classes. Entries of other files stay as they are. */
export async function planLock(workspace: Workspace, model: Model): Promise<LockPlan> {
  const { cwd, selected, covers } = workspace;
  const broken = [...model.files.values()].find((file) => file.error && selected.has(file.path));
  if (broken?.error) {
    throw new InputError(
      `${relative(cwd, broken.path)}:${broken.error.span.line}: ${broken.error.message}`,
      "mend the file, or list it under `ignore`",
    );
  }
  const file = storedPath(workspace, LOCK_FILE);
  const locked = await readLock(workspace);
  const reference = locked ?? { contract: { classes: {}, enums: {} }, folder: path.dirname(file) };
  const selection = new Selection(workspace, model, reference.folder, reference.contract);
  const comparison = compare(workspace, model, reference, selection);
  const { contract, classes } = comparison.snapshot;
  const isCovered = (id: string): boolean => covers(absolute(reference.folder, pathIn(id)));
  const moved = [...comparison.matches].flatMap(([before, now]) => (isCovered(before) ? [now] : []));
  const listed = new Set(comparison.matches.values());
  const isWanted = (id: string): boolean =>
    isCovered(id) &&
    (listed.has(id) || !(selection.isExcluded(id, classes.get(id)) || selection.isLeftOut(classes.get(id))));
  const scope = closureOf(contract, [...Object.keys(contract.classes).filter(isWanted), ...moved]);
  const updated = updatedContract(comparison, scope, (id) => isCovered(id) && !comparison.isOutOfSight(id));
  const text = stringifyLock(updated);
  const isSame = (keeps?: (id: string) => boolean): boolean =>
    locked !== undefined &&
    stringifyLock(withoutOtherFields(comparison.old, keeps)) ===
      stringifyLock(withoutOtherFields(asRecordedIn(comparison.old, updated), keeps));
  return {
    file,
    text,
    classes: Object.keys(updated.classes).length,
    exists: locked !== undefined,
    isUpToDate: isSame(),
    needsWriting: !isSame((id) => lookUp(reference.contract.classes, id)?.otherFields !== undefined),
    breaks: place(comparison, reference)
      .filter(({ subject }) => scope.has(subject) || isCovered(subject))
      .filter(({ span, concerns }) => workspace.settings.levelOf("no-breaking-change", concerns ?? span.file) !== "off")
      .map((found) => (selection.isBody(classes.get(found.subject)) ? forClients(found) : found)),
  };
}
