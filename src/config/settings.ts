import { UNUSED_SUPPRESSION, type Level, type RuleSettings } from "../engine/rule.js";
import { ensure } from "../model/collections.js";
import type { LoadedConfig, RuleLevel, RuleSetting } from "./config.js";
import { globMatcher } from "./globs.js";

const NO_OPTIONS = {};
const NUMBERED_LEVELS = ["off", "warn", "error"] as const;

type Table = Record<string, RuleSetting>;

/** Answers which level and options a rule has in a file. */
export class Settings implements RuleSettings {
  private readonly matchers = new Map<string, (file: string) => boolean>();
  private readonly tables = new Map<string, Table[]>();

  constructor(
    private readonly loaded: LoadedConfig,
    /** From the command line; these outrank the file. */
    private readonly levels: Record<string, Level> = {},
  ) {}

  /** The same command line over another configuration. */
  withConfig(loaded: LoadedConfig): Settings {
    return new Settings(loaded, this.levels);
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

  /** Every set of options that the configuration gives a rule. */
  allOptionsOf(rule: string): object[] {
    const { rules, overrides = [] } = this.loaded.config;
    return [rules, ...overrides.map((override) => override.rules)].flatMap((table) => optionsIn(table?.[rule]) ?? []);
  }

  matchesFile(globs: readonly string[], file: string): boolean {
    return ensure(this.matchers, globs.join("\0"), () => globMatcher(this.loaded.folder, globs))(file);
  }

  private settingsOf(rule: string, file: string): RuleSetting[] {
    const { rules = {}, overrides = [] } = this.loaded.config;
    const tables = ensure(this.tables, file, () => [
      rules,
      ...overrides.filter((override) => this.matchesFile(override.files, file)).map((override) => override.rules),
    ]);
    return tables.flatMap((table) => (table[rule] === undefined ? [] : [table[rule]]));
  }
}

function optionsIn(setting: RuleSetting | undefined): object | undefined {
  return typeof setting === "object" ? setting[1] : undefined;
}
