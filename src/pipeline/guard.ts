import path from "node:path";
import { qualifiedNames } from "../contract/acceptance.js";
import { forClients } from "../contract/clients.js";
import { Comparison } from "../contract/compare.js";
import { lostProtection } from "../contract/protection.js";
import { Snapshot } from "../contract/snapshot.js";
import { dependentsOf, narrowed } from "../contract/update.js";
import { withoutGuesses } from "../contract/older-analysis.js";
import { pathIn, type Contract, type PlacedBreak } from "../model/contract.js";
import type { Model } from "../model/model.js";
import type { Span } from "../model/source.js";
import { plural } from "../support/wording.js";
import { filesNotCheckedOut } from "../project/git.js";
import { absolute, relative } from "../project/paths.js";
import { noBreakingChange } from "../../rules/no-breaking-change.js";
import type { Nearest } from "./nearest.js";
import { Selection } from "./selection.js";
import type { Workspace } from "./workspace.js";

/** The contract that today's classes are held to. */
export interface Reference {
  contract: Contract;
  /** What its paths are relative to. */
  folder: string;
  lock?: { file: string; text: string };
}

/** The project as it is seen from a reference's folder. */
export interface Site {
  workspace: Workspace;
  model: Model;
}

/** Holds the classes of one site to one reference. */
export class Guard {
  readonly selection: Selection;
  readonly comparison: Comparison;
  /** The locked classes that a sparse checkout lacks, or that lead to one. */
  readonly unseen: Set<string>;

  constructor(
    private readonly run: Workspace,
    private readonly site: Site,
    private readonly reference: Reference,
    private readonly locks?: Nearest,
  ) {
    const { contract, folder } = reference;
    const { workspace, model } = site;
    const { files, sources } = workspace;
    this.selection = new Selection(workspace, model, folder, contract);
    const snapshot = new Snapshot(model, folder, (cls, id) => this.selection.isPlainData(cls, id));
    const guarded = narrowed(
      contract.olderVersion ? withoutGuesses(contract, snapshot) : contract,
      (id) => !this.selection.isExcluded(id, snapshot.classes.get(id)) && !this.isListedNearer(id),
    );
    const missing = Object.keys({ ...guarded.classes, ...guarded.enums }).filter(
      (id) => !files.isFile(this.fileOf(id)),
    );
    const absent = missing.length > 0 ? filesNotCheckedOut(folder) : new Set<string>();
    this.unseen = dependentsOf(
      guarded,
      missing.filter((id) => absent.has(this.fileOf(id))),
    );
    const known = new Set(sources);
    this.comparison = new Comparison(guarded, snapshot, (id) => {
      const file = this.fileOf(id);
      if (!files.isFile(file)) return absent.has(file);
      return model.files.get(file)?.error !== undefined || (!known.has(file) && !model.files.has(file));
    });
  }

  fileOf(id: string): string {
    return absolute(this.reference.folder, pathIn(id));
  }

  /** The lock file that is nearer to a class than this one, if there is one. */
  nearerLock(id: string): string | undefined {
    const nearest = this.locks?.above(this.fileOf(id));
    return nearest === this.reference.lock?.file ? undefined : nearest;
  }

  /** `isOff` marks those in files where the site's configuration turns the rule off. */
  breaks(): (PlacedBreak & { subject: string; isOff: boolean })[] {
    const { comparison, selection, unseen } = this;
    const { snapshot, matches } = comparison;
    const unjudged = new Set([...unseen].map((id) => matches.get(id) ?? id));
    return [...comparison.breaks, ...lostProtection(comparison)]
      .filter(({ subject }) => !unjudged.has(subject))
      .map((found) => {
        const concerns = found.span ? undefined : this.fileOf(found.subject);
        const span = found.span ?? this.entryOf(found.subject);
        const placed = {
          ...{ ...found, span, concerns },
          qualifiedNames: qualifiedNames(found, snapshot, this.run.cwd),
          isOff: this.site.workspace.settings.levelOf(noBreakingChange.id, concerns ?? span.file) === "off",
        };
        return selection.isBody(snapshot.classes.get(found.subject)) ? forClients(placed) : placed;
      });
  }

  notes(): string[] {
    const { lock } = this.reference;
    const count = [...this.unseen].filter((id) => id in this.comparison.old.classes).length;
    if (count === 0) return [];
    const source = lock ? ` of ${relative(this.run.cwd, lock.file)}` : "";
    return [`${plural(count, "class", "classes")}${source} cannot be compared in this sparse checkout`];
  }

  private isListedNearer(id: string): boolean {
    const nearer = this.nearerLock(id);
    if (nearer === undefined) return false;
    const entry = relative(path.dirname(nearer), this.fileOf(id)) + id.slice(pathIn(id).length);
    return this.run.files.read(nearer, Infinity).text?.includes(`${JSON.stringify(entry)}:`) ?? false;
  }

  private entryOf(id: string): Span {
    const { lock } = this.reference;
    const entry = JSON.stringify(id);
    const before = lock?.text.slice(0, Math.max(0, lock.text.indexOf(`${entry}:`))).split("\n") ?? [""];
    const [line, column] = [before.length, (before.at(-1)?.length ?? 0) + 1];
    return {
      file: lock?.file ?? this.fileOf(id),
      line,
      column,
      endLine: line,
      endColumn: column + (lock ? entry.length : 1),
    };
  }
}
