import type { Config } from "./config/config.js";
import type { Report } from "./formatters/report.js";
import { lintWorkspace } from "./pipeline/lint.js";
import { openWorkspace } from "./pipeline/workspace.js";

export type { Config, RuleLevel, RuleSetting } from "./config/config.js";
export { defineConfig } from "./config/define.js";
export type { Diagnostic, RelatedLocation, Report, Severity } from "./formatters/report.js";

export interface LintOptions {
  /** What paths are relative to, and where the search for a configuration starts. Default: the process's. */
  cwd?: string;
  /** Files, folders and globs. Default: the working folder. */
  paths?: string[];
  /** A configuration, or the path of a file that holds one. Default: the one that the search finds. */
  config?: Config | string;
}

/** Resolves to what `--format json` prints. Rejects where the command would exit with 2. */
export async function lint({ cwd = process.cwd(), paths = [], config }: LintOptions = {}): Promise<Report> {
  const workspace = await openWorkspace({ cwd, paths, config });
  const { report, crashes } = await lintWorkspace(workspace, { usesBaseline: true });
  if (crashes.length > 0) throw new Error(`internal error: ${crashes.join("; ")}`);
  return report;
}
