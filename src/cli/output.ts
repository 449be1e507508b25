import { Chalk } from "chalk";
import type { FormatContext } from "../formatters/formatter.js";
import { formatters, type FormatName } from "../formatters/index.js";
import { statistics } from "../formatters/statistics.js";
import { isSafe } from "../engine/fixes.js";
import type { Model } from "../model/model.js";
import { plural } from "../support/wording.js";
import { describeRules } from "../pipeline/catalogue.js";
import { fixFor } from "../pipeline/fix.js";
import type { Outcome } from "../pipeline/lint.js";
import type { Workspace } from "../pipeline/workspace.js";
import { VERSION } from "../project/installation.js";
import { absolute, relative } from "../project/paths.js";
import { writeAtomically } from "../project/write.js";
import { EXIT, type ExitCode } from "./streams.js";
import type { Terminal } from "./terminal.js";

export interface OutputFlags {
  format: FormatName;
  outputFile?: string;
  maxWarnings?: number;
  quiet?: boolean;
  verbose?: boolean;
  statistics?: boolean;
  exitZero?: boolean;
}

export function formatContext({ cwd, files }: Workspace, { colors }: Pick<Terminal, "colors">): FormatContext {
  return {
    colors,
    cwd,
    repository: files.findFolderWith(cwd, ".git") ?? cwd,
    version: VERSION,
    rules: describeRules,
    sourceOf: (file) => files.read(absolute(cwd, file)).text,
  };
}

/** Prints a run's report and notes, and gives its exit status. */
export function present(workspace: Workspace, outcome: Outcome, flags: OutputFlags, terminal: Terminal): ExitCode {
  const { report: whole } = outcome;
  const report = flags.quiet
    ? { ...whole, diagnostics: whole.diagnostics.filter(({ severity }) => severity === "error") }
    : whole;
  const format = flags.outputFile === undefined ? flags.format : "stylish";
  terminal.print(formatters[format](report, formatContext(workspace, terminal)));
  if (format === "stylish" && !flags.quiet) for (const hint of fixHints(workspace, outcome)) terminal.say(hint);
  if (flags.outputFile !== undefined) {
    const context = formatContext(workspace, { colors: new Chalk({ level: 0 }) });
    writeAtomically(absolute(workspace.cwd, flags.outputFile), formatters[flags.format](report, context));
  }
  return conclude(outcome, flags, terminal, format === "stylish");
}

/** `sharesStdout` is false when stdout holds something for a program to read. */
export function conclude(
  { report, notes, doubts, crashes }: Outcome,
  flags: OutputFlags,
  terminal: Terminal,
  sharesStdout = false,
): ExitCode {
  const { errors, warnings } = report.summary;
  if (flags.statistics) {
    const tables = statistics(
      report.diagnostics,
      doubts.map(({ cause }) => cause),
    );
    if (sharesStdout) terminal.print(tables);
    else terminal.printAside(tables);
  }
  for (const note of notes) terminal.note(note);
  if (flags.verbose) for (const { text } of doubts) terminal.note(text, "not judged");
  const limit = flags.maxWarnings ?? -1;
  const isOverLimit = limit >= 0 && warnings > limit;
  if (isOverLimit) terminal.note(`${plural(warnings, "warning")}, but --max-warnings allows ${limit}`);
  for (const crash of crashes) {
    terminal.error(
      `internal error: ${crash}`,
      "this is a fault in serlint; turn the rule off for that file until it is mended",
    );
  }
  if (crashes.length > 0) return EXIT.failure;
  return (errors > 0 || isOverLimit) && !flags.exitZero ? EXIT.findings : EXIT.clean;
}

function fixHints(workspace: Workspace, { problems, model }: Outcome): string[] {
  const fixes = problems.flatMap((problem) => fixFor(problem, workspace, model) ?? []);
  const safe = fixes.filter(isSafe).length;
  return [
    ...(safe > 0 ? [`${safe} can be fixed with --fix.`] : []),
    ...(fixes.length > safe
      ? [`Up to ${fixes.length - safe} can be fixed with --unsafe-fixes; add --diff to preview.`]
      : []),
  ];
}

/** For the commands that report no findings, so that a class is never missed without a word. */
export function noteParseErrors({ cwd, selected }: Workspace, model: Model, terminal: Terminal): void {
  for (const { path, error } of model.files.values()) {
    if (error && selected.has(path))
      terminal.note(`${relative(cwd, path)}:${error.span.line} is left out: ${error.message}`);
  }
}
