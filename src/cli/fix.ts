import { createTwoFilesPatch, FILE_HEADERS_ONLY } from "diff";
import { printable } from "../formatters/formatter.js";
import { plural } from "../support/wording.js";
import { bytesOf, planFixes, writeChange, type Change } from "../pipeline/fix.js";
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
    const shown = changes.filter((change) => {
      const bytes = bytesOf(workspace, change);
      const name = relative(workspace.cwd, change.file);
      if (typeof bytes === "string") terminal.note(`${bytes}, so it would not be fixed`);
      else if (process.stdout.isTTY) terminal.print(painted(patchOf(name, change.before, change.after), terminal));
      else terminal.printBytes(exactPatch(name, bytes.before, bytes.after));
      return typeof bytes !== "string";
    });
    terminal.note(
      `would fix ${describe(shown)}${changes.length === 0 && !flags.unsafeFixes ? "; add --unsafe-fixes for new decorators" : ""}`,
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

function patchOf(name: string, before: string, after: string): string {
  return createTwoFilesPatch(`a/${name}`, `b/${name}`, before, after, undefined, undefined, {
    context: 3,
    headerOptions: FILE_HEADERS_ONLY,
  });
}

/** A patch applies to bytes, whatever their encoding. Latin-1 carries each byte through as one character. */
function exactPatch(name: string, before: Buffer, after: Buffer): Buffer {
  const hunks = patchOf("", before.toString("latin1"), after.toString("latin1")).replace(/^.*\n.*\n/, "");
  const header = `--- ${patchName(`a/${name}`)}\n+++ ${patchName(`b/${name}`)}\n`;
  return Buffer.concat([Buffer.from(header), Buffer.from(hunks, "latin1")]);
}

/** As git writes it: a tab ends a name with spaces, and control characters are quoted in octal. */
function patchName(name: string): string {
  const octal = (byte: number): string => `\\${byte.toString(8).padStart(3, "0")}`;
  const escaped = name.replace(/[\p{Cc}"\\]/gu, (character) => [...Buffer.from(character)].map(octal).join(""));
  if (escaped !== name) return `"${escaped}"`;
  return name.includes(" ") ? `${name}\t` : name;
}

function painted(patch: string, { colors }: Terminal): string {
  const paint = (line: string): string =>
    line.startsWith("+") ? colors.green(line) : line.startsWith("-") ? colors.red(line) : line;
  return patch.replace(/^.*\r?$/gm, (line) => paint(printable(line.trimEnd().replaceAll("\t", "    "))));
}
