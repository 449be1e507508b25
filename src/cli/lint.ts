import type { Command } from "commander";
import { formatters, type FormatName } from "../formatters/index.js";
import type { Report } from "../model/report.js";
import { plural } from "../model/wording.js";
import { lintWorkspace } from "../pipeline/lint.js";
import { openWorkspace } from "../pipeline/workspace.js";
import {
  oneOf,
  parseLimit,
  parseRuleLevel,
  withProjectOptions,
  workspaceRequest,
  type ProjectFlags,
} from "./options.js";
import { formatContext } from "./output.js";
import { EXIT, type ExitCode, type Terminal } from "./terminal.js";

interface LintFlags extends ProjectFlags {
  format: FormatName;
  maxWarnings?: number;
  quiet?: boolean;
  against?: string;
  verbose?: boolean;
  exitZero?: boolean;
}

export function defineLint(program: Command, terminal: Terminal): void {
  const formats = Object.keys(formatters) as FormatName[];
  withProjectOptions(program)
    .option("-f, --format <name>", `output format: ${formats.join(", ")}`, oneOf(formats), "stylish")
    .option("--rule <id=level>", "set a rule to off, warn or error; may be repeated", parseRuleLevel)
    .option("--against <git ref>", "report what breaks the data of that commit, with no lock file")
    .option("--max-warnings <count>", "fail when there are more warnings than this", parseLimit)
    .option("-q, --quiet", "print errors only")
    .option("--verbose", "also say what could not be judged")
    .option("--exit-zero", "exit with 0 even when there are findings")
    .action(async (paths: string[], flags: LintFlags) => {
      process.exitCode = await runLint(paths, flags, terminal);
    });
}

async function runLint(paths: string[], flags: LintFlags, terminal: Terminal): Promise<ExitCode> {
  const workspace = await openWorkspace(workspaceRequest(paths, flags));
  const { report, notes, skipped, crashes } = await lintWorkspace(workspace, flags.against);
  const { errors, warnings } = report.summary;
  terminal.print(
    formatters[flags.format](flags.quiet ? errorsOnly(report) : report, formatContext(workspace, terminal)),
  );
  for (const note of notes) terminal.note(note);
  if (flags.verbose) for (const entry of skipped) terminal.note(entry, "not judged");
  const limit = flags.maxWarnings ?? -1;
  const isOverLimit = limit >= 0 && warnings > limit;
  if (isOverLimit) terminal.note(`${plural(warnings, "warning")}, but --max-warnings allows ${limit}`);
  for (const crash of crashes)
    terminal.error(
      `internal error: ${crash}`,
      "this is a fault in serlint; turn the rule off for that file until it is mended",
    );
  if (crashes.length > 0) return EXIT.failure;
  return (errors > 0 || isOverLimit) && !flags.exitZero ? EXIT.findings : EXIT.clean;
}

function errorsOnly(report: Report): Report {
  return { ...report, diagnostics: report.diagnostics.filter(({ severity }) => severity === "error") };
}
