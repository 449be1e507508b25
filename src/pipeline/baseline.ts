import path from "node:path";
import {
  applyBaseline,
  BASELINE_FILE,
  enclosingNames,
  parseBaseline,
  stringifyBaseline,
  tally,
  type BaselineEntry,
  type Identity,
} from "../engine/baseline.js";
import { followMoves } from "../engine/baseline-moves.js";
import { PARSE_ERROR } from "../engine/rule.js";
import type { Problem } from "../engine/run.js";
import { qualifiedName } from "../model/classes.js";
import { groupBy } from "../support/collections.js";
import { isSynthetic } from "../composition/mixins.js";
import type { Model } from "../model/model.js";
import { filesNotCheckedOut } from "../project/git.js";
import { absolute, relative } from "../project/paths.js";
import { Nearest } from "./nearest.js";
import { readStored, type Workspace } from "./workspace.js";

/** An unread file would hide all its findings, and a break has `lock --accept`. */
const NEVER_BASELINED = [PARSE_ERROR, "no-breaking-change"];

export function canBeBaselined({ rule }: Problem): boolean {
  return !NEVER_BASELINED.includes(rule);
}

export class Baseline {
  private notCheckedOut?: Set<string>;

  private constructor(
    private readonly workspace: Workspace,
    private readonly nearest: Nearest,
    readonly file: string,
    readonly exists: boolean,
    private readonly entries: BaselineEntry[],
  ) {}

  static async open(
    workspace: Workspace,
    nearest = new Nearest(workspace, BASELINE_FILE),
    file = nearest.home,
  ): Promise<Baseline> {
    const stored = readStored(workspace, file);
    return new Baseline(workspace, nearest, file, stored !== undefined, stored ? await parseBaseline(stored) : []);
  }

  /** Every baseline that the selected sources are held to. With `starts`, a configuration gets one of its own. */
  static async openAll(workspace: Workspace, starts = false): Promise<Baseline[]> {
    const nearest = new Nearest(workspace, BASELINE_FILE, starts);
    return Promise.all(nearest.all().map((file) => Baseline.open(workspace, nearest, file)));
  }

  owns({ span }: Problem): boolean {
    return this.nearest.of(span.file) === this.file;
  }

  /** The findings that are new, and how many known ones this run shows to be gone. */
  apply(model: Model, problems: Problem[]): { fresh: Problem[]; stale: number } {
    const { fresh, stale } = applyBaseline(this.entriesIn(model), problems, (problem) => this.identify(model, problem));
    return {
      fresh,
      stale: stale.filter((entry) => this.isJudged(model, entry)).reduce((total, { count }) => total + count, 0),
    };
  }

  /** The file's text with these findings in the place of the linted files' entries. */
  withFindings(model: Model, problems: Problem[]): string {
    const others = this.entriesIn(model).filter((entry) => !this.isJudged(model, entry));
    const { fresh } = applyBaseline(others, problems, (problem) => this.identify(model, problem));
    return stringifyBaseline([...others, ...tally(fresh.map((problem) => this.identify(model, problem)))]);
  }

  private entriesIn(model: Model): BaselineEntry[] {
    const folder = path.dirname(this.file);
    const own = (sources: string[]): string[] =>
      sources.filter((source) => this.nearest.of(source) === this.file).map((source) => relative(folder, source));
    const byName = groupBy(
      model.classes.filter((cls) => !isSynthetic(cls)),
      qualifiedName,
    );
    return followMoves(this.entries, {
      hasLeft: (file, cls) => this.hasLeft(model, absolute(folder, file), cls),
      filesDeclaring: (cls) => own((byName.get(cls) ?? []).map(({ span }) => span.file)),
      files: () => own(this.workspace.sources),
    });
  }

  private hasLeft(model: Model, source: string, name?: string): boolean {
    const { files } = this.workspace;
    if (!files.isFile(source)) return !this.isOutOfSight(source);
    const parsed = model.files.get(source);
    if (name === undefined || parsed?.error || parsed?.classes.some((cls) => qualifiedName(cls) === name)) return false;
    // The file may not have been parsed for its classes.
    const declared = files.read(source).text?.match(/(?<=\bclass\s+)[\p{ID_Continue}$]+/gu) ?? [];
    return !declared.some((other) => other === name.split(".").at(-1));
  }

  /** Left out by a sparse checkout, not deleted. */
  private isOutOfSight(source: string): boolean {
    const { files, cwd } = this.workspace;
    return !files.isFile(source) && (this.notCheckedOut ??= filesNotCheckedOut(cwd)).has(source);
  }

  private isJudged(model: Model, { file, rule }: BaselineEntry): boolean {
    const source = absolute(path.dirname(this.file), file);
    return (
      this.workspace.covers(source) &&
      !this.isOutOfSight(source) &&
      !model.files.get(source)?.error &&
      this.workspace.settings.levelOf(rule, source) !== "off"
    );
  }

  private identify(model: Model, { rule, span }: Problem): Identity {
    return {
      file: relative(path.dirname(this.file), span.file),
      rule,
      ...enclosingNames(model.files.get(span.file), span),
    };
  }
}
