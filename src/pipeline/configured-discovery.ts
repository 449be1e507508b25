import path from "node:path";
import type { LoadedConfig } from "../config/config.js";
import type { NestedConfigs } from "../config/nested.js";
import type { Settings } from "../config/settings.js";
import { InputError } from "../support/errors.js";
import { discover, type Discovery, type DiscoveryRequest } from "../project/discover.js";
import type { Files } from "../project/files.js";
import { absolute, isInside, relative } from "../project/paths.js";

type Request = Omit<DiscoveryRequest, "isIgnored">;

const NAMED_IN_NOTE = 3;

/** Finds the files and their configurations in turns, since each configuration that is found may ignore files. */
export async function discoverConfigured(
  files: Files,
  request: Request,
  home: LoadedConfig,
  base: Settings,
  nested: NestedConfigs,
): Promise<Discovery & { settings: Settings }> {
  const { cwd, paths } = request;
  const named = paths.map((given) => files.realPath(absolute(cwd, given))).filter((file) => files.isFile(file));
  for (;;) {
    const settings = base.withConfig(home, nested.loaded);
    const visited = new Set<string>();
    const isIgnored = (entry: string): boolean => {
      // No configuration further up has a say about the folder that the run starts in.
      if (isInside(entry, cwd)) return base.isIgnored(entry);
      visited.add(path.dirname(entry));
      return settings.isIgnored(entry);
    };
    let found: Discovery;
    try {
      found = discover(files, { ...request, isIgnored });
    } catch (error) {
      if (error instanceof InputError && (await nested.loadFor(visited))) continue;
      throw error;
    }
    const reported = [...found.folders, ...[...found.selected, ...named].map((file) => path.dirname(file))];
    if (await nested.loadFor([...visited, ...reported])) continue;
    const differing = nested.require(reported).filter((loaded) => settings.differs(loaded));
    return { ...found, settings, notes: [...found.notes, ...noteOn(cwd, home, differing)] };
  }
}

function noteOn(cwd: string, home: LoadedConfig, differing: LoadedConfig[]): string[] {
  if (differing.length === 0) return [];
  const names = differing.slice(0, NAMED_IN_NOTE).map(({ file = "" }) => relative(cwd, file));
  const more = differing.length > names.length ? ` and ${differing.length - names.length} more` : "";
  const replaced = home.file ? `, in place of ${relative(cwd, home.file)}` : "";
  return [
    `some files are linted under a nearer configuration${replaced}: ${names.join(", ")}${more}; --config names one for all`,
  ];
}
