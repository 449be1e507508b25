import path from "node:path";
import { withoutOtherFields } from "../contract/history.js";
import { LOCK_FILE, parseLock, stringifyLock } from "../contract/lock-file.js";
import { mergedContract, sidesOf } from "../contract/merge.js";
import { protectionOf, type Protection } from "../contract/protection.js";
import { closureOf, narrowed, renamed, updatedContract } from "../contract/update.js";
import { hasPlainChanges } from "../contract/older-analysis.js";
import { pathIn, type Contract, type PlacedBreak } from "../model/contract.js";
import { InputError } from "../support/errors.js";
import type { Model } from "../model/model.js";
import { spanKey } from "../model/source.js";
import { plural } from "../support/wording.js";
import { absolute, relative } from "../project/paths.js";
import { Guard, type Reference, type Site } from "./guard.js";
import { loadModel } from "./model.js";
import { Nearest, workspaceAround } from "./nearest.js";
import { readStored, storedPath, type Workspace } from "./workspace.js";

export interface LockPlan {
  file: string;
  model: Model;
  /** What the file should hold. */
  text: string;
  classes: number;
  exists: boolean;
  /** It holds today's wire shapes. */
  isUpToDate: boolean;
  /** Those, the fields that it lists beside them, or its version have changed. */
  needsWriting: boolean;
  hasConflict: boolean;
  breaks: PlacedBreak[];
  /** Of the classes in the file: as it should be, or as it is when it is only checked. */
  protection: Protection[];
  /** The ids of the bodies that get no entry, and of the classes that still exist and lose theirs. */
  leftOut: string[];
  released: string[];
  notes: string[];
}

/** A plan for each lock file that the selected sources are held to. */
export async function planLocks(workspace: Workspace, onlyChecks: boolean): Promise<LockPlan[]> {
  const locks = new Nearest(workspace, LOCK_FILE, !onlyChecks);
  const plans: LockPlan[] = [];
  for (const file of locks.all()) {
    const around = await workspaceAround(workspace, file);
    const site = { workspace: around, model: await loadModel(around) };
    plans.push(await planAt(workspace, site, file, locks, onlyChecks));
  }
  return plans.filter(({ exists, classes }) => exists || classes > 0 || plans.length === 1);
}

/** The plan for the working folder's lock file alone. */
export async function planLock(workspace: Workspace, model: Model): Promise<LockPlan> {
  const locks = new Nearest(workspace, LOCK_FILE);
  return planAt(workspace, { workspace, model }, locks.home, locks, false);
}

async function planAt(
  run: Workspace,
  site: Site,
  file: string,
  locks: Nearest,
  onlyChecks: boolean,
): Promise<LockPlan> {
  const { model } = site;
  const name = relative(run.cwd, file);
  const stored = readStored(run, file);
  const [ours, theirs] = await readSides(run, file, onlyChecks);
  // A conflict is resolved for the whole file, whatever the paths.
  const covers = theirs ? (): boolean => true : run.covers;
  const broken = [...model.files.values()].find((source) => source.error && covers(source.path));
  if (broken?.error) {
    throw new InputError(
      `${relative(run.cwd, broken.path)}:${broken.error.span.line}: ${broken.error.message}`,
      "mend the file, or list it under `ignore`",
    );
  }
  const updateOf = (contract: Contract): Update => {
    const reference: Reference = { contract, folder: path.dirname(file), lock: { file, text: stored?.text ?? "" } };
    return update(new Guard(run, site, reference, locks), covers, (source) => locks.of(source) === file);
  };
  const [first, second] = [updateOf(ours), theirs && updateOf(theirs)];
  const updated = second ? mergedContract(first.contract, second.contract, name) : first.contract;
  const { comparison, selection } = first.guard;
  const { snapshot, old, matches } = comparison;
  const text = stringifyLock(updated);
  const isSame = (keeps?: () => boolean): boolean =>
    stringifyLock(withoutOtherFields(ours, keeps)) === stringifyLock(withoutOtherFields(updated, keeps));
  const isIntact = stored !== undefined && !theirs;
  const breaks = [...first.breaks, ...(second?.breaks ?? [])];
  const isNew = (id: string): boolean => !(id in updated.classes) && covers(first.guard.fileOf(id));
  const recorded = new Set(matches.values());
  const unrecorded = Object.keys(updated.classes).filter((id) => !recorded.has(id) && !(id in old.classes));
  const notes = [
    ...first.guard.notes(),
    ...selection.unmatched().map((pattern) => `lock.include: ${JSON.stringify(pattern)} matches no class`),
  ];
  if (onlyChecks && ours.olderVersion) {
    const gain =
      unrecorded.length > 0 ? `, and adds ${plural(unrecorded.length, "class", "classes")} that it lacks` : "";
    notes.push(`${name} has format version 1; \`serlint lock\` migrates it${gain}`);
  }
  return {
    ...{ file, model, text, notes },
    classes: Object.keys(updated.classes).length,
    exists: stored !== undefined,
    isUpToDate: isIntact && (ours.olderVersion ? !hasPlainChanges(comparison, first.isJudged) : isSame()),
    needsWriting: !isIntact || ours.olderVersion !== undefined || !isSame(() => true),
    hasConflict: theirs !== undefined,
    breaks: [...new Map(breaks.map((found) => [`${spanKey(found.span)} ${found.message}`, found])).values()],
    protection: protectionOf(onlyChecks ? old : updated, snapshot),
    leftOut: Object.keys(snapshot.contract.classes).filter(
      (id) => isNew(id) && locks.of(first.guard.fileOf(id)) === file && selection.isLeftOut(snapshot.classes.get(id)),
    ),
    released: Object.keys(ours.classes).filter(
      (id) => isNew(id) && snapshot.classes.has(id) && !first.guard.nearerLock(id),
    ),
  };
}

/** The file's contract, or both of a conflict's. A new file takes over what a lock above it says of its folder. */
async function readSides(run: Workspace, file: string, onlyChecks: boolean): Promise<[Contract, Contract?]> {
  const stored = readStored(run, file);
  if (!stored) {
    const outerFile = storedPath(run, LOCK_FILE);
    const outer = readStored(run, outerFile);
    if (!outer) return [{ classes: {}, enums: {} }];
    const move = (id: string): string =>
      relative(path.dirname(file), absolute(path.dirname(outerFile), pathIn(id))) + id.slice(pathIn(id).length);
    return [narrowed(renamed(await parseLock(outer), move), (id) => !id.startsWith("../"))];
  }
  const sides = onlyChecks ? undefined : sidesOf(stored.text);
  if (!sides) return [await parseLock(stored)];
  try {
    return [await parseLock({ ...stored, text: sides[0] }), await parseLock({ ...stored, text: sides[1] })];
  } catch (error) {
    if (!(error instanceof InputError)) throw error;
    const line = stored.text.split("\n").findIndex((text) => text.startsWith("<<<<<<<")) + 1;
    throw new InputError(
      `${stored.source}:${line} has an unresolved merge conflict, and one side cannot be read: ${error.message}`,
      "resolve it by hand, keeping the entries of both sides",
    );
  }
}

interface Update {
  guard: Guard;
  contract: Contract;
  breaks: PlacedBreak[];
  /** Whether this run answers for a locked class. */
  isJudged: (id: string) => boolean;
}

/** Brings the covered classes up to date. Entries of other files stay as they are. */
function update(guard: Guard, covers: (file: string) => boolean, owns: (file: string) => boolean): Update {
  const { comparison, selection, unseen } = guard;
  const { contract, classes } = comparison.snapshot;
  const isCovered = (id: string): boolean => covers(guard.fileOf(id));
  const isJudged = (id: string): boolean => isCovered(id) && !unseen.has(id) && !comparison.isOutOfSight(id);
  const listed = [...comparison.matches].flatMap(([before, now]) => (isCovered(before) || isCovered(now) ? now : []));
  const isWanted = (id: string): boolean =>
    isCovered(id) &&
    owns(guard.fileOf(id)) &&
    !selection.isExcluded(id, classes.get(id)) &&
    !selection.isLeftOut(classes.get(id));
  const scope = closureOf(contract, [...Object.keys(contract.classes).filter(isWanted), ...listed]);
  for (const id of unseen) scope.delete(comparison.matches.get(id) ?? id);
  const isKept = (id: string): boolean =>
    !isCovered(id) || !(guard.nearerLock(id) ?? selection.isExcluded(id, classes.get(id)));
  return {
    guard,
    isJudged,
    contract: narrowed(updatedContract(comparison, scope, isJudged), isKept),
    breaks: guard.breaks().filter(({ subject, isOff }) => !isOff && (scope.has(subject) || isCovered(subject))),
  };
}
