import type { LoadedConfig } from "../config/config.js";
import { loadConfig, type ConfigRequest } from "../config/load.js";
import { Settings } from "../config/settings.js";
import type { Level } from "../engine/rule.js";
import { allLibraries } from "../libraries/index.js";
import type { Library } from "../libraries/library.js";
import { InputError } from "../model/errors.js";
import { discover, type Discovery } from "../project/discover.js";
import { Files } from "../project/files.js";
import { absolute, child } from "../project/paths.js";
import { rules } from "./rules.js";

export interface WorkspaceRequest extends ConfigRequest {
  paths: string[];
  /** A tsconfig, or its folder, to use for every file. */
  project?: string;
  /** Rule levels that outrank the configuration. */
  levels?: Record<string, Level>;
}

/** Everything that is settled before any source is parsed. */
export interface Workspace extends Discovery {
  cwd: string;
  files: Files;
  loaded: LoadedConfig;
  settings: Settings;
  libraries: Library[];
  tsconfig?: string;
}

export async function openWorkspace(request: WorkspaceRequest, files = new Files()): Promise<Workspace> {
  const cwd = files.realPath(absolute(request.cwd));
  if (files.kindOf(cwd) !== "folder") throw new InputError(`the working folder ${request.cwd} does not exist`);
  const loaded = await loadConfig(files, { cwd, config: request.config }, rules);
  const settings = new Settings(loaded, request.levels);
  const { ignore = [], libraries = [] } = loaded.config;
  const paths = request.paths.length > 0 ? request.paths : ["."];
  return {
    cwd,
    files,
    loaded,
    settings,
    libraries: allLibraries(libraries),
    tsconfig: request.project === undefined ? undefined : findTsconfig(files, cwd, request.project),
    ...discover(files, { cwd, paths, isIgnored: (file) => ignore.length > 0 && settings.matchesFile(ignore, file) }),
  };
}

function findTsconfig(files: Files, cwd: string, given: string): string {
  const target = absolute(cwd, given);
  const file = files.kindOf(target) === "folder" ? child(target, "tsconfig.json") : target;
  if (files.isFile(file)) return files.realPath(file);
  throw new InputError(
    `there is no tsconfig at ${given}`,
    "--project takes a tsconfig file or its folder; without it each file's own is found",
  );
}
