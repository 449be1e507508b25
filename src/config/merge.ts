import { isInside, relative } from "../project/paths.js";
import type { Config, RuleSetting } from "./config.js";
import { NEGATION } from "./globs.js";

type Table = Record<string, RuleSetting>;

/** One configuration out of several whose globs start in the same folder. A later one wins. */
export function merged(configs: Config[]): Config {
  const all = <Item>(
    listOf: (config: Config) => Item[] | undefined,
    keyOf?: (item: Item) => string,
  ): Item[] | undefined => {
    const lists = configs.map(listOf).filter((list) => list !== undefined);
    return lists.length > 0 ? joined(lists, keyOf ?? JSON.stringify) : undefined;
  };
  const lock = { include: all(({ lock }) => lock?.include), exclude: all(({ lock }) => lock?.exclude) };
  return {
    ignore: all(({ ignore }) => ignore),
    rules: configs.reduce<Table>((table, { rules = {} }) => overlaid(table, rules), {}),
    overrides: all(({ overrides }) => overrides),
    libraries: all(
      ({ libraries }) => libraries,
      ({ name }) => name,
    ),
    methods: all(({ methods }) => methods),
    boundaries: all(({ boundaries }) => boundaries),
    lock: (lock.include ?? lock.exclude) && lock,
  };
}

/** An item that a later list repeats is kept only there, since the last match decides. */
function joined<Item>(lists: Item[][], keyOf: (item: Item) => string): Item[] {
  return lists.reduce((earlier, later) => {
    const repeated = new Set(later.map((item) => keyOf(item)));
    return [...earlier.filter((item) => !repeated.has(keyOf(item))), ...later];
  });
}

/** A bare level keeps the options. */
function overlaid(earlier: Table, later: Partial<Table>): Table {
  const table = { ...earlier };
  for (const [rule, setting] of Object.entries(later)) {
    if (setting === undefined) continue;
    const options = optionsIn(setting) ?? optionsIn(earlier[rule]);
    table[rule] = options ? [typeof setting === "object" ? setting[0] : setting, options] : setting;
  }
  return table;
}

export function optionsIn(setting: RuleSetting | undefined): Record<string, unknown> | undefined {
  return typeof setting === "object" ? setting[1] : undefined;
}

/** A configuration of `origin` for use in `folder`. From a folder above, its globs go on meaning the same files. */
export function inheritedIn(folder: string, origin: string, config: Config): Config {
  if (origin === folder || !isInside(origin, folder)) return config;
  const steps = `${relative(folder, origin)}/`;
  const moved = (globs: string[]): string[] =>
    globs.map((glob) => (NEGATION.test(glob) ? "!" : "") + steps + glob.replace(NEGATION, "").replace(/^\.\//, ""));
  const movedSetting = (setting: RuleSetting): RuleSetting => {
    const options = optionsIn(setting);
    if (typeof setting !== "object" || !Array.isArray(options?.files)) return setting;
    return [setting[0], { ...options, files: moved(options.files as string[]) }];
  };
  const movedTable = (table: Table): Table =>
    Object.fromEntries(Object.entries(table).map(([rule, setting]) => [rule, movedSetting(setting)]));
  const { ignore, rules, overrides, lock } = config;
  return {
    ...config,
    ignore: ignore && moved(ignore),
    rules: rules && movedTable(rules),
    overrides: overrides?.map((override) => ({ files: moved(override.files), rules: movedTable(override.rules) })),
    lock: lock && { include: lock.include && moved(lock.include), exclude: lock.exclude && moved(lock.exclude) },
  };
}
