import path from "node:path";
import { inspect } from "node:util";
import type { Loader } from "cosmiconfig";
import type { Rule } from "../engine/rule.js";
import { InputError, messageOf } from "../model/errors.js";
import type { Validate } from "../model/stored.js";
import type { Files } from "../project/files.js";
import { packagedPath } from "../project/installation.js";
import { absolute, child, relative } from "../project/paths.js";
import type { LoadedConfig } from "./config.js";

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
  if (!file && !config) return { config: {}, folder: cwd };
  if (file && !files.isFile(file)) {
    throw new InputError(
      `the configuration file ${relative(cwd, file)} does not exist`,
      "check the path after --config, or leave the flag out",
    );
  }
  const source = file ? relative(cwd, file) : "the config option";
  const content = (file ? await readConfig(files, file, source) : config) ?? {};
  await validate(
    inspect(content, { depth: Infinity, maxArrayLength: Infinity, maxStringLength: Infinity }),
    async () => {
      (await import("./schema.js")).validateConfig(content, rules, source);
    },
  );
  const folder = file ? files.realPath(path.dirname(file).replace(/\/\.config$/, "")) : cwd;
  return { config: content, folder, file };
}

/** Looks from the working folder up to the repository's root, which none of cosmiconfig's own strategies does. */
export function findConfig(files: Files, cwd: string): string | undefined {
  return files
    .foldersUpToRepository(cwd)
    .flatMap((folder) => PLACES.map((place) => child(folder, place)))
    .find((file) => files.isFile(file) && (!file.endsWith("/package.json") || hasConfigKey(files, file)));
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
