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
import { PARSE_ERROR } from "../engine/rule.js";
import type { Problem } from "../engine/run.js";
import type { Model } from "../model/model.js";
import { absolute, relative } from "../project/paths.js";
import { hasOtherConfig, Nearest } from "./nearest.js";
import { readStored, type Workspace } from "./workspace.js";

/** An unread file would hide all its findings, and a break has `lock --accept`. */
const NEVER_BASELINED = [PARSE_ERROR, "no-breaking-change"];

export function canBeBaselined({ rule }: Problem): boolean {
  return !NEVER_BASELINED.includes(rule);
}

export class Baseline {
  private readonly isForeign: boolean;

  private constructor(
    private readonly workspace: Workspace,
    private readonly nearest: Nearest,
    readonly file: string,
    readonly exists: boolean,
    private readonly entries: BaselineEntry[],
  ) {
    this.isForeign = hasOtherConfig(workspace, file);
  }

  static async open(workspace: Workspace, nearest = new Nearest(workspace, BASELINE_FILE), file = nearest.home): Promise<Baseline> {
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
    const { fresh, stale } = applyBaseline(this.entries, problems, (problem) => this.identify(model, problem));
    return {
      fresh,
      stale: stale.filter((entry) => this.isJudged(model, entry)).reduce((total, { count }) => total + count, 0),
    };
  }

  /** The file's text with these findings in the place of the linted files' entries. */
  withFindings(model: Model, problems: Problem[]): string {
    const others = this.entries.filter((entry) => !this.isJudged(model, entry));
    const { fresh } = applyBaseline(others, problems, (problem) => this.identify(model, problem));
    return stringifyBaseline([...others, ...tally(fresh.map((problem) => this.identify(model, problem)))]);
  }

  /** A run cannot tell what another configuration would still find. */
  private isJudged(model: Model, { file, rule }: BaselineEntry): boolean {
    const source = absolute(path.dirname(this.file), file);
    return (
      !this.isForeign &&
      this.workspace.covers(source) &&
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
