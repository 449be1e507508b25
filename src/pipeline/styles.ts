import type { Config, LoadedConfig } from "../config/config.js";
import type { Settings } from "../config/settings.js";
import { allLibraries } from "../libraries/index.js";
import type { Library } from "../libraries/library.js";
import type { FileModel } from "../model/classes.js";
import { ensure, groupBy } from "../support/collections.js";
import { fileOf } from "../model/values.js";

/** The configurations whose `libraries` and `methods` hold in a file, its own first. */
export type StyleSources = (file: string) => LoadedConfig[];

/** A package's styles also hold in the files that its classes lead to, such as a base in a shared package. */
export function styleSources(settings: Settings, files: readonly FileModel[]): StyleSources {
  const references = new Map(
    files.map((file) => [file.path, Object.values(file.mentions).flatMap((ids = []) => ids.map(fileOf))]),
  );
  const lenders = new Map<string, LoadedConfig[]>();
  for (const [loaded, own] of groupBy(references.keys(), (file) => settings.configOf(file))) {
    const reached = new Set(own);
    for (const file of reached) for (const other of references.get(file) ?? []) reached.add(other);
    for (const file of reached) ensure(lenders, file, (): LoadedConfig[] => []).push(loaded);
  }
  return (file) => [...new Set([settings.configOf(file), ...(lenders.get(file) ?? [])])];
}

export function methodsOf(sources: LoadedConfig[]): NonNullable<Config["methods"]> {
  const pairs = sources.flatMap(({ config }) => config.methods ?? []);
  return [...new Map(pairs.map((pair) => [`${pair.write} ${pair.read}`, pair])).values()];
}

/** Every library of the run. One that is configured describes only the classes that its configuration reaches. */
export function librariesUnder(settings: Settings): Library[] {
  const lists = settings.configs.map(({ config }) => config.libraries ?? []);
  if (new Set(lists.map((list) => JSON.stringify(list))).size === 1) return allLibraries(lists[0] ?? []);
  const variants = settings.configs.flatMap((loaded) =>
    allLibraries(loaded.config.libraries ?? []).map((library) => ({ loaded, library })),
  );
  return [...groupBy(variants, ({ library }) => library.format.library).values()].flatMap((group) => {
    const libraries = group.map(({ library }) => library);
    const [first] = libraries;
    if (!first || Object.keys(first.packages).length > 0) return first ?? [];
    const remediesOf = <Remedy>(
      tableOf: (library: Library) => Record<string, Remedy> | undefined,
    ): Record<string, Remedy> =>
      Object.fromEntries(libraries.flatMap((library) => Object.entries(tableOf(library) ?? {})));
    return {
      ...first,
      markers: libraries.flatMap(({ markers = [] }) => markers),
      remedies: {
        forClass: remediesOf(({ remedies }) => remedies?.forClass),
        forMember: remediesOf(({ remedies }) => remedies?.forMember),
      },
      read(model, usages) {
        const sourcesOf = styleSources(settings, [...model.files.values()]);
        const describers = groupBy(
          group.map(({ loaded, library }) => ({ loaded, describe: library.read(model, usages) })),
          ({ loaded }) => loaded,
        );
        return (cls, inherited) =>
          sourcesOf(cls.span.file)
            .flatMap((loaded) => describers.get(loaded) ?? [])
            .map(({ describe }) => describe(cls, inherited))
            .find(Boolean);
      },
    } satisfies Library;
  });
}
