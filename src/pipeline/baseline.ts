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
import { readStored, storedPath, type Workspace } from "./workspace.js";

/** An unread file would hide all its findings, and a break has `lock --accept`. */
const NEVER_BASELINED = [PARSE_ERROR, "no-breaking-change"];

export function canBeBaselined({ rule }: Problem): boolean {
  return !NEVER_BASELINED.includes(rule);
}

export class Baseline {
  private constructor(
    private readonly workspace: Workspace,
    readonly file: string,
    readonly exists: boolean,
    private readonly entries: BaselineEntry[],
  ) {}

  static async open(workspace: Workspace): Promise<Baseline> {
    const file = storedPath(workspace, BASELINE_FILE);
    const stored = readStored(workspace, file);
    return new Baseline(workspace, file, stored !== undefined, stored ? await parseBaseline(stored) : []);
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
    return stringifyBaseline([...others, ...tally(problems.map((problem) => this.identify(model, problem)))]);
  }

  private isJudged(model: Model, { file, rule }: BaselineEntry): boolean {
    const source = absolute(path.dirname(this.file), file);
    return (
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
