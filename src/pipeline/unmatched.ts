import type { LoadedConfig } from "../config/config.js";
import { optionSetsIn } from "../config/settings.js";
import type { Model } from "../model/model.js";
import { relative } from "../project/paths.js";
import { rules } from "../../rules/index.js";
import type { Workspace } from "./workspace.js";

/** The entries that match nothing. Those of an extended file may be meant for other projects, and are left alone. */
export function unmatchedEntries(workspace: Workspace, model: Model): string[] {
  const { cwd, loaded, settings, selected } = workspace;
  const inUse = new Set([loaded, ...[...selected].map((file) => settings.configOf(file))]);
  return [...inUse].flatMap((config) => {
    const source = config.file ? relative(cwd, config.file) : "the configuration";
    return unmatchedIn(config, workspace, model).map((entry) => `${source}: ${entry} matches nothing in the project`);
  });
}

function unmatchedIn(loaded: LoadedConfig, { settings, sources }: Workspace, model: Model): string[] {
  const alone = settings.withConfig(loaded);
  const matchesFile = (globs: readonly string[], file: string): boolean => alone.matchesFile(globs, file);
  return [
    ...rules.flatMap((rule) =>
      optionSetsIn(loaded.own, rule.id)
        .flatMap((options) => rule.unmatched?.({ model, options, matchesFile }) ?? [])
        .map((entry) => `${rule.id}: ${entry}`),
    ),
    ...(loaded.own.overrides ?? [])
      .flatMap((override) => override.files)
      .filter((glob) => !glob.startsWith("!") && !sources.some((file) => matchesFile([glob], file)))
      .map((glob) => `overrides: files ${JSON.stringify(glob)}`),
  ];
}
