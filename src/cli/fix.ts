import { createTwoFilesPatch, FILE_HEADERS_ONLY } from "diff";
import { printable } from "../formatters/formatter.js";
import { plural } from "../model/wording.js";
import { planFixes, writeChange, type Change } from "../pipeline/fix.js";
import { lintWorkspace, type LintOptions } from "../pipeline/lint.js";
import { openWorkspace, type WorkspaceRequest } from "../pipeline/workspace.js";
import { relative } from "../project/paths.js";
import { conclude, present, type OutputFlags } from "./output.js";
import type { ExitCode } from "./streams.js";
import type { Terminal } from "./terminal.js";

type FixFlags = OutputFlags & { unsafeFixes?: boolean; diff?: boolean };

export async function runFix(
  request: WorkspaceRequest,
  options: LintOptions,
  flags: FixFlags,
  terminal: Terminal,
): Promise<ExitCode> {
  const workspace = await openWorkspace(request);
  // Code that copes with a fault must not be changed over a warning that is never shown.
  const changes = await planFixes(workspace, { ...options, omitsGraded: flags.quiet }, flags.unsafeFixes === true);
  const describe = (done: Change[]): string =>
    `${plural(
      done.reduce((total, { fixes }) => total + fixes, 0),
      "finding",
    )} in ${plural(done.length, "file")}`;
  if (flags.diff) {
    for (const change of changes) terminal.print(patchOf(relative(workspace.cwd, change.file), change, terminal));
    terminal.note(
      `would fix ${describe(changes)}${changes.length === 0 && !flags.unsafeFixes ? "; add --unsafe-fixes for new decorators" : ""}`,
    );
    return conclude(await lintWorkspace(workspace, options), flags, terminal);
  }
  const written = changes.filter((change) => {
    const obstacle = writeChange(workspace, change);
    if (obstacle !== undefined) terminal.note(`${obstacle}, so it was not fixed`);
    return obstacle === undefined;
  });
  if (written.length > 0) terminal.note(`fixed ${describe(written)}`);
  const fixed = await openWorkspace({ ...request, cache: workspace.cache });
  return present(fixed, await lintWorkspace(fixed, options), flags, terminal);
}

/** Into a pipe the patch goes as it is, so that it can be applied. */
function patchOf(name: string, { before, after }: Change, { colors }: Terminal): string {
  const patch = createTwoFilesPatch(`a/${name}`, `b/${name}`, before, after, undefined, undefined, {
    context: 3,
    headerOptions: FILE_HEADERS_ONLY,
  });
  if (!process.stdout.isTTY) return patch;
  const paint = (line: string): string =>
    line.startsWith("+") ? colors.green(line) : line.startsWith("-") ? colors.red(line) : line;
  return patch.replace(/^.*\r?$/gm, (line) => paint(printable(line.trimEnd().replaceAll("\t", "    "))));
}
