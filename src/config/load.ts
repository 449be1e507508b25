import path from "node:path";
import { inspect } from "node:util";
import type { Loader } from "cosmiconfig";
import type { Rule } from "../engine/rule.js";
import { InputError, messageOf } from "../support/errors.js";
import type { Validate } from "../support/stored.js";
import type { Files } from "../project/files.js";
import { packagedPath } from "../project/installation.js";
import { absolute, child, isInside, isInstalled, relative } from "../project/paths.js";
import type { Config, LoadedConfig } from "./config.js";
import { inheritedIn, merged } from "./merge.js";
import { resolveExtended } from "./resolve.js";

const RC_ENDINGS = ["", ".json", ".yaml", ".yml", ".js", ".ts", ".cjs", ".mjs"];

/** cosmiconfig's own places in its order, and the three that people try which it lacks. */
const PLACES = [
  "package.json",
  ...RC_ENDINGS.map((ending) => `.serlintrc${ending}`),
  ...RC_ENDINGS.map((ending) => `.config/serlintrc${ending}`),
  ...["js", "ts", "cjs", "mjs", "mts", "cts", "json"].map((ending) => `serlint.config.${ending}`),
];

export interface ConfigRequest {
  cwd: string;
  /** A file's path, or the configuration itself. */
  config?: string | object;
}

export async function loadConfig(
  files: Files,
  { cwd, config }: ConfigRequest,
  rules: readonly Rule[],
  validate: Validate,
): Promise<LoadedConfig> {
  const file = typeof config === "string" ? absolute(cwd, config) : config ? undefined : findConfig(files, cwd);
  if (!file && !config) return { config: {}, own: {}, extended: [], folder: cwd };
  if (file && !files.isFile(file)) {
    throw new InputError(
      `the configuration file ${relative(cwd, file)} does not exist`,
      "check the path after --config, or leave the flag out",
    );
  }
  const sourceOf = (name: string | undefined): string => (name ? relative(cwd, name) : "the config option");
  const check = async (content: unknown, source: string): Promise<Config> => {
    await validate(
      inspect(content, { depth: Infinity, maxArrayLength: Infinity, maxStringLength: Infinity }),
      async () => {
        (await import("./schema.js")).validateConfig(content, rules, source);
      },
    );
    return content as Config;
  };
  const read = async (name: string): Promise<Config> =>
    check((await readConfig(files, name, sourceOf(name))) ?? {}, sourceOf(name));
  const extended = new Set<string>();

  /** `chain` holds the files that led here, ending in the one with this content. Its globs start in `folder`. */
  async function flatten(content: Config, folder: string, chain: string[]): Promise<Config> {
    const current = chain.at(-1);
    const bases: Config[] = [];
    for (const entry of [content.extends ?? []].flat()) {
      const base = await resolveExtended(files, entry, current ? path.dirname(current) : cwd, sourceOf(current));
      if (chain.includes(base)) {
        const cycle = [...chain.slice(chain.indexOf(base)), base].map(sourceOf).join(" -> ");
        throw new InputError(`${sourceOf(current)}: extends goes in a circle: ${cycle}`, "remove one of these entries");
      }
      extended.add(base);
      const origin = !isInstalled(base) && isInside(folderOf(files, base), folder) ? folderOf(files, base) : folder;
      bases.push(inheritedIn(folder, origin, await flatten(await read(base), origin, [...chain, base])));
    }
    return merged([...bases, content]);
  }

  const own = file ? await read(file) : await check(config, sourceOf(undefined));
  const folder = file ? folderOf(files, file) : cwd;
  const flat = await flatten(own, folder, file ? [files.realPath(file)] : []);
  return { config: flat, own, extended: [...extended], folder, file };
}

/** The folder that a configuration file is for. */
export function folderOf(files: Files, file: string): string {
  return files.realPath(path.dirname(file).replace(/\/\.config$/, ""));
}

/** Looks from the working folder up to the repository's root, which none of cosmiconfig's own strategies does. */
export function findConfig(files: Files, cwd: string): string | undefined {
  return files
    .foldersUpToRepository(cwd)
    .flatMap((folder) => PLACES.map((place) => child(folder, place)))
    .find((file) => isConfig(files, file));
}

/** The configuration file of just this folder. It goes by the listing, which a walk has already read. */
export function configIn(files: Files, folder: string): string | undefined {
  const names = files.namesIn("lint", folder);
  return PLACES.filter((place) => names.includes(place.replace(/\/.*/, "")))
    .map((place) => child(folder, place))
    .find((file) => isConfig(files, file));
}

function isConfig(files: Files, file: string): boolean {
  return files.isFile(file) && (!file.endsWith("/package.json") || hasConfigKey(files, file));
}

function hasConfigKey(files: Files, manifest: string): boolean {
  const text = files.read(manifest).text ?? "";
  try {
    return Object.hasOwn(JSON.parse(text) as object, "serlint");
  } catch {
    return /"serlint"\s*:\s*\{/.test(text); // Loading it then reports the damage.
  }
}

async function readConfig(files: Files, file: string, source: string): Promise<unknown> {
  const { cosmiconfig, defaultLoaders } = await import("cosmiconfig");
  const { text, error } = files.read(file);
  if (text === undefined) throw new InputError(`${source}: ${error}`);
  // cosmiconfig reads UTF-8 only and keeps the byte-order mark, so each loader is given the text as decoded here.
  const yaml: Loader = (name) => defaultLoaders[".yaml"](name, text) as unknown;
  const json: Loader = async (name) => {
    const { default: stripComments } = await import("strip-json-comments");
    return defaultLoaders[".json"](name, stripComments(text, { trailingCommas: true })) as unknown;
  };
  const script: Loader = (name) => importScript(name, text);
  const loaders = {
    ...Object.fromEntries([".js", ".cjs", ".mjs", ".ts", ".cts", ".mts"].map((ending) => [ending, script])),
    ...{ ".json": json, ".jsonc": json, ".yaml": yaml, ".yml": yaml },
    noExt: /^\s*(?:\/[/*]|\{\s*(?:"|\/[/*]))/.test(text) ? json : yaml,
  };
  try {
    if (file.endsWith("/package.json")) return ((await json(file, text)) as { serlint?: unknown }).serlint;
    return (await cosmiconfig("serlint", { loaders, cache: false }).load(file))?.config as unknown;
  } catch (thrown) {
    const cause = messageOf(thrown)
      .replace(/^(?:JSON|YAML) Error in .*\n/, "")
      .replace(/\nRequire stack:[^]*/, "");
    throw new InputError(`${source}: ${cause.trim()}`, "mend the configuration file");
  }
}

/** jiti needs no TypeScript of the user's, and lets `serlint` be imported even where it is installed globally. */
async function importScript(file: string, text: string): Promise<unknown> {
  const { createJiti } = await import("jiti");
  const alias = { serlint: packagedPath("dist/src/config/define.js") };
  const jiti = createJiti(file, { fsCache: false, moduleCache: false, interopDefault: false, alias });
  const loaded = (await jiti.evalModule(text, { filename: file, async: true, forceTranspile: true })) as {
    default?: unknown;
  };
  return loaded.default ?? loaded;
}
