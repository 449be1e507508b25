import path from "node:path";
import type { LoadedConfig } from "../config/config.js";
import { loadConfig, type ConfigRequest } from "../config/load.js";
import { NestedConfigs } from "../config/nested.js";
import { Settings } from "../config/settings.js";
import { LOCK_FILE } from "../contract/lock-file.js";
import type { Level } from "../engine/rule.js";
import type { Library } from "../libraries/library.js";
import type { LastModel } from "./last-model.js";
import { InputError } from "../support/errors.js";
import { discover, type Discovery } from "../project/discover.js";
import type { StoredText } from "../support/stored.js";
import { loadCache, saveCache } from "../project/cache-file.js";
import { cacheFileFor } from "../project/cache-store.js";
import { ModelCache } from "../project/cache.js";
import { Files } from "../project/files.js";
import type { Overlay } from "../project/layout.js";
import { absolute, child, isInside, isSourceFile, relative } from "../project/paths.js";
import { discoverConfigured } from "./configured-discovery.js";
import { librariesUnder } from "./styles.js";
import { rules } from "../../rules/index.js";

/** Told how many files have been extracted; the work is done when that is all of them. */
export type Progress = (done: number, total: number) => void;

export interface WorkspaceRequest extends ConfigRequest {
  paths: string[];
  /** A tsconfig, or its folder, to use for every file. */
  project?: string;
  /** Rule levels that outrank the configuration. */
  levels?: Record<string, Level>;
  overlay?: Overlay;
  /** A folder without sources is no error. */
  mayBeEmpty?: boolean;
  /** Where the cache is kept on disk; `true` is the usual place. */
  cacheFolder?: string | true;
  /** That of an earlier run in this process. */
  cache?: ModelCache;
  progress?: Progress;
}

/** Everything that is settled before any source is parsed. */
export interface Workspace extends Discovery {
  files: Files;
  /** The configuration of the working folder; `settings` knows that of each file. */
  loaded: LoadedConfig;
  /** The configuration was named, not found, and so holds for every folder. */
  isConfigGiven: boolean;
  settings: Settings;
  libraries: Library[];
  tsconfig?: string;
  cache: ModelCache;
  cacheFile?: string;
  /** No later run in this process shares the cache. */
  isOnlyRun: boolean;
  /** Set by a caller that lints again after each edit. */
  lastModel?: LastModel;
  progress?: Progress;
}

export async function openWorkspace(request: WorkspaceRequest): Promise<Workspace> {
  const { progress, mayBeEmpty, cacheFolder } = request;
  const cwd = new Files().realPath(absolute(request.cwd));
  const cacheFile = cacheFolder === undefined ? undefined : cacheFileFor(cwd, cacheFolder);
  const cache = request.cache ?? (cacheFile === undefined ? new ModelCache() : loadCache(cacheFile));
  const files = new Files(request.overlay, cache.fingerprints);
  if (files.kindOf(cwd) !== "folder") throw new InputError(`the working folder ${request.cwd} does not exist`);
  const load = (config: ConfigRequest["config"]): Promise<LoadedConfig> =>
    loadConfig(files, { cwd, config }, rules, cache.validateOnce);
  const loaded = await load(request.config);
  const isConfigGiven = request.config !== undefined;
  const settings = new Settings(loaded, request.levels);
  const paths = request.paths.length > 0 ? request.paths : ["."];
  // Every locked class has to be in sight, or one that has moved would look removed.
  const lock = storedPath({ cwd, files, loaded }, LOCK_FILE);
  const roots = files.isFile(lock) ? [path.dirname(lock)] : [];
  const search = { cwd, paths, roots, mayBeEmpty };
  const found = isConfigGiven
    ? { ...discover(files, { ...search, isIgnored: (entry) => settings.isIgnored(entry) }), settings }
    : await discoverConfigured(files, search, loaded, settings, new NestedConfigs(files, cwd, loaded, load));
  return {
    files,
    cache,
    cacheFile,
    isOnlyRun: request.cache === undefined,
    progress,
    loaded,
    isConfigGiven,
    libraries: librariesUnder(found.settings),
    tsconfig: request.project === undefined ? undefined : findTsconfig(files, cwd, request.project),
    ...found,
  };
}

/** The workspace after edits to its sources alone, which leave all else as it was settled. */
export function reopenWorkspace(workspace: Workspace, overlay: Overlay): Workspace | undefined {
  // What a script imports is out of sight, so it has to be run again.
  if (configFiles(workspace).some((file) => /\.[cm]?[jt]s$/.test(file))) return undefined;
  const files = workspace.files.refreshed(overlay);
  return files?.edit?.changed.every(isSourceFile) ? { ...workspace, files } : undefined;
}

/** Every configuration file that the run has read. */
export function configFiles({ settings }: Workspace): string[] {
  return [...new Set(settings.configs.flatMap(({ file, extended }) => [file ?? [], extended].flat()))];
}

/** The nearest file of a kind that serlint keeps; else where it would go: beside the configuration, or in the working folder. */
export function storedPath({ cwd, files, loaded }: Pick<Workspace, "cwd" | "files" | "loaded">, name: string): string {
  const usual = child(loaded.file ? loaded.folder : cwd, name);
  if (!isInside(path.dirname(usual), cwd) && files.isFile(usual)) return usual;
  const folder = files.findFolderWith(cwd, name);
  return folder === undefined ? usual : child(folder, name);
}

export function readStored({ cwd, files, cache }: Workspace, file: string): StoredText | undefined {
  if (files.kindOf(file) === "none") return undefined;
  const source = relative(cwd, file);
  const { text, error } = files.read(file, Infinity);
  if (text === undefined) throw new InputError(`${source}: ${error}`);
  return { text, source, validate: cache.validateOnce };
}

/** Writes the cache, if the run has one on disk. */
export function saveWorkspace({ cache, cacheFile, files }: Workspace): void {
  if (cacheFile !== undefined) saveCache(cache, cacheFile, files);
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
