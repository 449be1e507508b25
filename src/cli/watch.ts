import { messageOf } from "../support/errors.js";
import { lintWorkspace, type LintOptions } from "../pipeline/lint.js";
import { watchProject, type Watched } from "../pipeline/watch.js";
import { keptFiles } from "../pipeline/nearest.js";
import { openWorkspace, type Workspace, type WorkspaceRequest } from "../pipeline/workspace.js";
import { isInstalled } from "../project/paths.js";
import { Walker } from "../project/walker.js";
import { present, type OutputFlags } from "./output.js";
import { BEGIN_LINE, END_LINE } from "./editor-task.js";
import { EXIT, type ExitCode } from "./streams.js";
import type { Terminal } from "./terminal.js";

export async function runWatch(
  request: WorkspaceRequest,
  options: LintOptions,
  flags: OutputFlags,
  terminal: Terminal,
): Promise<ExitCode> {
  const first = await openWorkspace(request);
  // Beside a format for programs, the two lines must stay out of the way.
  const isForPeople = flags.format === "stylish" || flags.format === "compact" || flags.outputFile !== undefined;
  const mark = (line: string): void => void (isForPeople ? process.stdout : process.stderr).write(`${line}\n`);
  const run = async (): Promise<Watched | undefined> => {
    mark(BEGIN_LINE);
    try {
      const workspace = await openWorkspace({ ...request, cache: first.cache, mayBeEmpty: true });
      present(workspace, await lintWorkspace(workspace, options), flags, terminal);
      return watchedBy(workspace);
    } catch (error) {
      terminal.fail(error); // A configuration that is half edited must not end the watch.
      return undefined;
    } finally {
      mark(END_LINE);
      Object.assign(terminal.printed, { stdout: "", stderr: "" });
    }
  };
  await watchProject(watchedBy(first), run, (error) =>
    terminal.note(`some files cannot be watched: ${messageOf(error)}`),
  );
  return EXIT.clean;
}

function watchedBy(workspace: Workspace): Watched {
  const { roots, files, cwd, isIgnored } = workspace;
  const walker = new Walker(files, cwd, isIgnored);
  const others = [...keptFiles(workspace), ...files.seen()].filter((file) => !isInstalled(file) && files.isFile(file));
  return {
    roots,
    others: others.filter((file) => !roots.some((root) => file.startsWith(`${root}/`))),
    isIgnored: (folder) => walker.skips(folder, true),
    probes: files.probes(),
    fingerprints: workspace.cache.fingerprints,
  };
}
