import { UNUSED_SUPPRESSION } from "../engine/rule.js";
import { InputError } from "../support/errors.js";
import { openWorkspace, type WorkspaceRequest } from "../pipeline/workspace.js";
import { Files } from "../project/files.js";
import { absolute, isSourceFile, relative } from "../project/paths.js";
import { rules } from "../../rules/index.js";
import { EXIT, type ExitCode } from "./streams.js";
import type { Terminal } from "./terminal.js";

/** Prints, as JSON, what a run from here would hold a file to. */
export async function printConfig(request: WorkspaceRequest, given: string, terminal: Terminal): Promise<ExitCode> {
  if (request.paths.length > 0) throw new InputError("--print-config takes one file, and no other paths");
  const disk = new Files();
  const file = disk.realPath(absolute(request.cwd, given));
  if (!disk.isFile(file) || !isSourceFile(file)) {
    const problem = disk.kindOf(file) === "none" ? "does not exist" : "is not a file that serlint lints";
    throw new InputError(`${given} ${problem}`, "--print-config takes a .ts, .tsx, .mts or .cts file");
  }
  const { cwd, settings, selected } = await openWorkspace({ ...request, paths: [file], cacheFolder: undefined });
  const loaded = settings.configOf(file);
  const { ignore = [], libraries = [], methods = [], lock = {} } = loaded.config;
  const describe = (rule: string): object => {
    const level = settings.levelOf(rule, file);
    const isGraded = level !== settings.levelOf(rule, file, "warning");
    return { level: isGraded ? "graded" : level, options: settings.optionsOf(rule, file) };
  };
  const printed = {
    file: relative(cwd, file),
    ignored: !selected.has(file),
    configFile: loaded.file === undefined ? null : relative(cwd, loaded.file),
    extends: loaded.extended.map((base) => relative(cwd, base)),
    globsFrom: relative(cwd, loaded.folder) || ".",
    rules: Object.fromEntries([...rules.map(({ id }) => id), UNUSED_SUPPRESSION].map((id) => [id, describe(id)])),
    ...{ ignore, libraries, methods, lock },
  };
  terminal.print(`${JSON.stringify(printed, null, 2)}\n`);
  return EXIT.clean;
}
