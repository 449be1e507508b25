import path from "node:path";
import { findConfig, loadConfig } from "../config/load.js";
import { LOCK_FILE } from "../contract/lock-file.js";
import { BASELINE_FILE } from "../engine/baseline.js";
import { ensure } from "../support/collections.js";
import { compareText } from "../model/source.js";
import { allLibraries } from "../libraries/index.js";
import { listSources } from "../project/discover.js";
import type { Layout } from "../project/layout.js";
import { child, isInside, PROJECT_MARKERS } from "../project/paths.js";
import { rules } from "../../rules/index.js";
import { configFiles, storedPath, type Workspace } from "./workspace.js";

/** Runs that share a layout and a selection find the same files. */
const searches = new WeakMap<Layout, WeakMap<object, Map<string, string[]>>>();

/** The lock files or the baselines of one run. Each source is held to the nearest one above it. */
export class Nearest {
  /** That of the working folder. It may not exist, and takes the sources that have none above them. */
  readonly home: string;
  /** `home` was chosen with --config. */
  private readonly isChosen: boolean;
  private readonly byFolder = new Map<string, string | undefined>();

  /** With `starts`, a configuration that has no such file beside it gets one. */
  constructor(
    private readonly workspace: Workspace,
    private readonly name: string,
    starts = false,
  ) {
    const { loaded } = workspace;
    const usual = storedPath(workspace, name);
    this.home =
      starts && loaded.file && isInside(path.dirname(usual), loaded.folder) ? child(loaded.folder, name) : usual;
    this.isChosen = !isInside(path.dirname(this.home), workspace.cwd);
  }

  of(source: string): string {
    return this.above(source) ?? this.home;
  }

  above(source: string): string | undefined {
    return this.isChosen ? this.home : this.inOrAbove(path.dirname(source));
  }

  private inOrAbove(folder: string): string | undefined {
    const { files } = this.workspace;
    return ensure(this.byFolder, folder, () => {
      const [file, parent] = [child(folder, this.name), path.dirname(folder)];
      if (file === this.home || files.kindOf(file) !== "none") return file;
      return parent === folder || files.kindOf(child(folder, ".git")) !== "none" ? undefined : this.inOrAbove(parent);
    });
  }

  /** `home`, then those of the selected sources and of the packages whose sources are all gone. */
  all(): string[] {
    const { files, selected } = this.workspace;
    const bySelection = ensure(searches, files.layout, () => new WeakMap<object, Map<string, string[]>>());
    const byHome = ensure(bySelection, selected, () => new Map<string, string[]>());
    return [...ensure(byHome, `${this.home} ${this.isChosen}`, () => this.search())];
  }

  private search(): string[] {
    const { files, selected, covers, folders } = this.workspace;
    const holders = folders.filter((folder) => files.isFile(child(folder, this.name)));
    const places = [...selected, ...holders.map((folder) => child(folder, "removed.ts"))].filter(covers);
    const found = new Set(places.map((source) => this.of(source)));
    return [...new Set([this.home, ...[...found].sort(compareText)])];
  }
}

/** Whether a run that started beside the file would have another configuration. */
function hasOtherConfig({ files, loaded, isConfigGiven }: Workspace, file: string): boolean {
  return !isConfigGiven && findConfig(files, path.dirname(file)) !== loaded.file;
}

/** The project under the one configuration of a lock file's folder, so that the place of the start changes nothing. */
export async function workspaceAround(workspace: Workspace, file: string): Promise<Workspace> {
  const { files, cache } = workspace;
  const cwd = path.dirname(file);
  const isForeign = hasOtherConfig(workspace, file);
  const isUniform = !workspace.settings.configs.some((config) => workspace.settings.differs(config));
  if (!isForeign && isUniform && file === storedPath(workspace, path.basename(file))) return workspace;
  const loaded = isForeign ? await loadConfig(files, { cwd }, rules, cache.validateOnce) : workspace.loaded;
  const settings = workspace.settings.withConfig(loaded);
  const around = {
    ...workspace,
    ...{ cwd, loaded, settings, isIgnored: (entry: string) => settings.isIgnored(entry), progress: undefined },
    libraries: allLibraries(loaded.config.libraries ?? []),
    roots: [cwd, files.findFolderWith(cwd, ...PROJECT_MARKERS) ?? cwd],
  };
  return { ...around, sources: listSources(files, around) };
}

/** The configurations, the lock files and the baselines. */
export function keptFiles(workspace: Workspace): string[] {
  const stored = [LOCK_FILE, BASELINE_FILE].flatMap((name) => new Nearest(workspace, name).all());
  return [...configFiles(workspace), ...stored];
}
