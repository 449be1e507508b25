import type { Problem } from "../engine/run.js";
import { listSources } from "../project/discover.js";
import { Files } from "../project/files.js";
import { filesNotCheckedOut, Repository } from "../project/git.js";
import { absolute, isSourceFile, relative } from "../project/paths.js";
import { findProblems, outcomeOf, type LintOptions, type Outcome } from "./lint.js";
import { stagedHistory } from "./staged-history.js";
import { keptFiles } from "./nearest.js";
import { openWorkspace, type Workspace, type WorkspaceRequest } from "./workspace.js";

/**
 * Lints what is in the git index. It reports on the staged files, on any file that is named, and on whatever else has a
 * finding that it does not have in HEAD. Folders and globs narrow all of that.
 */
export async function lintStaged(
  request: WorkspaceRequest,
  options: LintOptions,
): Promise<{ workspace: Workspace; outcome: Outcome }> {
  const repository = new Repository(request.cwd);
  const overlay = repository.overlayOfIndex();
  const probe = new Files(overlay);
  const isNamedFile = (given: string): boolean =>
    probe.isFile(absolute(request.cwd, given)) || overlay.has(absolute(request.cwd, given));
  const named = request.paths.filter(isNamedFile).map((given) => probe.realPath(absolute(request.cwd, given)));
  const whole = await openWorkspace({
    ...request,
    paths: request.paths.filter((given) => !isNamedFile(given)),
    overlay,
    mayBeEmpty: true,
  });
  const changed = repository.stagedFiles();
  const staged = new Set([...changed, ...named]);
  const selected = new Set([...whole.selected].filter((file) => staged.has(file)));
  const isIdle = staged.size === 0;
  const found = await findProblems(isIdle ? { ...whole, sources: [], covers: () => false } : whole, {
    ...options,
    recall: (model) => stagedHistory(whole, model, repository, changed),
  });
  const isOwn = ({ span, concerns }: Problem): boolean => staged.has(concerns ?? span.file);
  const keyOf = ({ rule, span, message }: Problem): string => `${span.file}:${span.line} ${rule} ${message}`;
  const before = new Set<string>();
  if (!found.problems.every(isOwn) && repository.hasCommits()) {
    const files = new Files(repository.overlayOfCommit("HEAD", "staged"), whole.cache.fingerprints);
    const earlier = await findProblems(
      { ...whole, files, sources: listSources(files, whole) },
      { ...options, usesBaseline: false },
    );
    for (const problem of earlier.problems) before.add(keyOf(problem));
  }
  const problems = found.problems.filter((problem) => isOwn(problem) || !before.has(keyOf(problem)));
  for (const { span } of problems) if (isSourceFile(span.file)) selected.add(span.file);
  const unstaged = keptFiles(whole).filter((file) => overlay.has(file) && differsOnDisk(whole, file));
  const notes = unstaged.map(
    (file) => `${relative(whole.cwd, file)} has changes that are not staged, and they do not count until \`git add\``,
  );
  const workspace = { ...whole, selected, notes: [...whole.notes, ...notes] };
  const baselines = found.baselines?.map((baseline) => ({ ...baseline, known: baseline.known.filter(isOwn) }));
  return { workspace, outcome: outcomeOf(workspace, { ...found, problems, baselines }) };
}

/** A file that a sparse checkout leaves out is read from the index too, and has no changes. */
function differsOnDisk({ files, cwd }: Workspace, file: string): boolean {
  const disk = new Files();
  return disk.isFile(file) ? disk.hashOf(file) !== files.hashOf(file) : !filesNotCheckedOut(cwd).has(file);
}
