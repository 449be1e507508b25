import path from "node:path";
import { ensure } from "../support/collections.js";
import { InputError } from "../support/errors.js";
import { compareText } from "../model/source.js";
import type { Files } from "../project/files.js";
import { child, isInside } from "../project/paths.js";
import type { LoadedConfig } from "./config.js";
import { configIn, findConfig, folderOf } from "./load.js";

/** The configurations beside that of the working folder, loaded as a run comes across their folders. */
export class NestedConfigs {
  private readonly outcomes = new Map<string, LoadedConfig | InputError>();
  private readonly nearest = new Map<string, string | undefined>();

  constructor(
    private readonly files: Files,
    private readonly cwd: string,
    private readonly home: LoadedConfig,
    private readonly load: (file: string) => Promise<LoadedConfig>,
  ) {}

  get loaded(): LoadedConfig[] {
    return [...this.outcomes.values()].flatMap((outcome) => (outcome instanceof InputError ? [] : outcome));
  }

  /** Loads the outermost new ones, since those may ignore the rest. Says whether there were any. */
  async loadFor(folders: Iterable<string>): Promise<boolean> {
    const fresh = this.filesFor(folders).filter((file) => !this.outcomes.has(file));
    const isAbove = (outer: string, inner: string): boolean =>
      outer !== inner && isInside(folderOf(this.files, outer), path.dirname(inner));
    const outermost = fresh.filter((file) => !fresh.some((other) => isAbove(other, file) && !isAbove(file, other)));
    for (const file of outermost) {
      try {
        this.outcomes.set(file, await this.load(file));
      } catch (error) {
        if (!(error instanceof InputError)) throw error;
        this.outcomes.set(file, error);
      }
    }
    return outermost.length > 0;
  }

  /** Those of the folders that are reported on. A broken one elsewhere is no reason to stop. */
  require(folders: Iterable<string>): LoadedConfig[] {
    return this.filesFor(folders).flatMap((file) => {
      const outcome = this.outcomes.get(file);
      if (!(outcome instanceof InputError)) return outcome ?? [];
      const wayOut = "to lint without it, list its folder under `ignore` or name one configuration with --config";
      throw new InputError(outcome.message, outcome.help ? `${outcome.help}; ${wayOut}` : wayOut);
    });
  }

  private filesFor(folders: Iterable<string>): string[] {
    const found = [...folders].flatMap((folder) => this.fileFor(folder) ?? []);
    return [...new Set(found)].filter((file) => file !== this.home.file).sort(compareText);
  }

  private fileFor(folder: string): string | undefined {
    return ensure(this.nearest, folder, () => {
      if (isInside(folder, this.cwd)) return findConfig(this.files, folder);
      const isTop = path.dirname(folder) === folder || this.files.kindOf(child(folder, ".git")) !== "none";
      return configIn(this.files, folder) ?? (isTop ? undefined : this.fileFor(path.dirname(folder)));
    });
  }
}
