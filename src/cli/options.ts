import { InvalidArgumentError, type Command } from "commander";
import { UNUSED_SUPPRESSION, type Level } from "../engine/rule.js";
import { didYouMean } from "../support/suggest.js";
import { rules } from "../../rules/index.js";
import type { WorkspaceRequest } from "../pipeline/workspace.js";
import type { Terminal } from "./terminal.js";

/** The flags of every command that reads the project. */
export interface ProjectFlags {
  config?: string;
  project?: string;
  cache: boolean;
  cacheLocation?: string;
  rule?: Record<string, Level>;
}

export function withProjectOptions(command: Command): Command {
  return command
    .argument("[paths...]", "files, folders and globs (default: the working folder)")
    .option("-c, --config <file>", "use this configuration for every file instead of each file's nearest")
    .option("-p, --project <tsconfig>", "use this tsconfig for every file instead of each file's own")
    .option("--no-cache", "neither read nor write the cache")
    .option("--cache-location <folder>", "keep the cache here instead of in node_modules/.cache/serlint");
}

export function workspaceRequest(
  paths: string[],
  { config, project, rule, cache, cacheLocation }: ProjectFlags,
  { progress }: Terminal,
): WorkspaceRequest {
  return {
    cwd: process.cwd(),
    paths,
    config,
    project,
    levels: rule,
    progress,
    cacheFolder: cache ? (cacheLocation ?? true) : undefined,
  };
}

export function oneOf<Name extends string>(names: readonly Name[]): (given: string) => Name {
  return (given) => {
    const found = names.find((name) => name === given);
    if (found) return found;
    const suggestion = didYouMean(given, names);
    throw new InvalidArgumentError(`Choose from ${names.join(", ")}${suggestion ? `; ${suggestion}` : "."}`);
  };
}

export function parseRuleLevel(given: string, earlier: Record<string, Level> = {}): Record<string, Level> {
  const [, id, level] = /^([^=]+)=(.*)$/.exec(given) ?? [];
  if (id === undefined || level === undefined)
    throw new InvalidArgumentError("Write it as id=level, such as no-wire-collision=warn.");
  const ids = [...rules.map((rule) => rule.id), UNUSED_SUPPRESSION];
  if (!ids.includes(id))
    throw new InvalidArgumentError(
      `There is no rule "${id}"; ${didYouMean(id, ids) ?? `choose from ${ids.join(", ")}.`}`,
    );
  return { ...earlier, [id]: oneOf<Level>(["off", "warn", "error"])(level) };
}

export function parseLimit(given: string): number {
  if (/^(?:\d+|-1)$/.test(given)) return Number(given);
  throw new InvalidArgumentError("Give a whole number, or -1 for no limit.");
}
