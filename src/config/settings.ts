import path from "node:path";
import { UNUSED_SUPPRESSION, type Level, type RuleSettings } from "../engine/rule.js";
import { ensure } from "../support/collections.js";
import { isInside, upwards } from "../project/paths.js";
import type { Config, LoadedConfig, RuleLevel, RuleSetting } from "./config.js";
import { globMatcher } from "./globs.js";
import { inheritedIn, merged, optionsIn } from "./merge.js";

const NO_OPTIONS = {};
const NUMBERED_LEVELS = ["off", "warn", "error"] as const;

type Table = Record<string, RuleSetting>;

/** Answers which configuration a file is under, and which level and options a rule has in it. */
export class Settings implements RuleSettings {
  private readonly matchers = new Map<string, (file: string) => boolean>();
  private readonly tables = new Map<string, Table[]>();
  private readonly nearest = new Map<string, LoadedConfig>();
  /** `home`, then the others. */
  readonly configs: LoadedConfig[];

  constructor(
    /** That of the working folder. It also takes the files that have none above them. */
    private readonly home: LoadedConfig,
    /** From the command line; these outrank the files. */
    private readonly levels: Record<string, Level> = {},
    others: LoadedConfig[] = [],
  ) {
    this.configs = [home, ...others];
  }

  /** The same command line over other configurations. */
  withConfig(home: LoadedConfig, others: LoadedConfig[] = []): Settings {
    return new Settings(home, this.levels, others);
  }

  configOf(file: string): LoadedConfig {
    if (this.configs.length === 1) return this.home;
    return ensure(this.nearest, path.dirname(file), () => {
      for (const folder of upwards(path.dirname(file))) {
        const found = this.configs.find((loaded) => loaded.file !== undefined && loaded.folder === folder);
        if (found) return found;
      }
      return this.home;
    });
  }

  /** Whether a configuration may lint its files otherwise than that of the working folder would. */
  differs({ config, folder }: LoadedConfig): boolean {
    const { home } = this;
    const isBelow = isInside(home.folder, folder);
    const describe = (settings: Config): string => JSON.stringify({ ...merged([settings]), lock: undefined });
    return isBelow
      ? describe(inheritedIn(folder, home.folder, home.config)) !== describe(config)
      : describe(inheritedIn(home.folder, folder, config)) !== describe(home.config);
  }

  /** A folder is up to the configuration above it, which can thus leave out a whole package. */
  isIgnored(entry: string): boolean {
    const { ignore = [] } = this.configOf(entry).config;
    return ignore.length > 0 && this.matchesFile(ignore, entry);
  }

  levelOf(rule: string, file: string, grade?: "warning"): Level {
    const setting = this.levels[rule] ?? this.settingsOf(rule, file).at(-1);
    const level: RuleLevel =
      typeof setting === "object" ? setting[0] : (setting ?? (grade || rule === UNUSED_SUPPRESSION ? "warn" : "error"));
    return typeof level === "number" ? NUMBERED_LEVELS[level] : level;
  }

  /** An override that gives only a level keeps the options. */
  optionsOf(rule: string, file: string): object {
    return this.settingsOf(rule, file).map(optionsIn).findLast(Boolean) ?? NO_OPTIONS;
  }

  /** Every set of options that any configuration gives a rule. */
  allOptionsOf(rule: string): object[] {
    return this.configs.flatMap(({ config }) => optionSetsIn(config, rule));
  }

  /** The globs are taken to be from the file's own configuration. */
  matchesFile(globs: readonly string[], file: string): boolean {
    const { folder } = this.configOf(file);
    return ensure(this.matchers, [folder, ...globs].join("\0"), () => globMatcher(folder, globs))(file);
  }

  private settingsOf(rule: string, file: string): RuleSetting[] {
    const tables = ensure(this.tables, file, () => {
      const { rules = {}, overrides = [] } = this.configOf(file).config;
      const matching = overrides.filter((override) => this.matchesFile(override.files, file));
      return [rules, ...matching.map((override) => override.rules)];
    });
    return tables.map((table) => table[rule]).filter((setting) => setting !== undefined);
  }
}

export function optionSetsIn({ rules, overrides = [] }: Config, rule: string): object[] {
  return [rules, ...overrides.map((override) => override.rules)]
    .map((table) => optionsIn(table?.[rule]))
    .filter((options) => options !== undefined);
}
