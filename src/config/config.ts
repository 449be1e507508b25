export type RuleLevel = "off" | "warn" | "error" | 0 | 1 | 2;

export type RuleSetting = RuleLevel | readonly [RuleLevel] | readonly [RuleLevel, Record<string, unknown>];

/** The content of a configuration file. Globs are relative to that file. */
export interface Config {
  $schema?: string;
  /** Configurations to start from: paths from this file, or installed packages. A later one wins. */
  extends?: string | string[];
  /** Files that are not linted. */
  ignore?: string[];
  rules?: Record<string, RuleSetting>;
  /** Rule settings for some files; a later entry wins. */
  overrides?: { files: string[]; rules: Record<string, RuleSetting> }[];
  /** The project's own decorators, by name. */
  libraries?: { name: string; markers?: string[]; members?: string[]; skip?: string[] }[];
  /** Hand-written method pairs, in addition to the built-in ones. */
  methods?: { write: string; read?: string }[];
  /** Calls that send values across a boundary, or get them from there, where serlint cannot see their source. */
  boundaries?: { format: "json" | "clone"; read?: string; write?: string; argument?: number }[];
  /** Classes to add to the lock file, or to keep out of it: globs of files, of class names, or `files#names`. */
  lock?: { include?: string[]; exclude?: string[] };
}

export interface LoadedConfig {
  /** With everything that it extends merged in. */
  config: Config;
  /** As it is written. */
  own: Config;
  /** The files that it extends, directly or not. */
  extended: string[];
  /** What its globs are relative to. */
  folder: string;
  file?: string;
}
