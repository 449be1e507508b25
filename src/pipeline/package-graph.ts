import path from "node:path";
import type { FileIndex } from "../extract/file-index.js";
import type { Files } from "../project/files.js";
import { asObject, asStrings, readJson } from "../project/json.js";
import { Packages } from "../project/packages.js";
import { absolute, child, isInstalled } from "../project/paths.js";
import { splitSpecifier } from "../project/specifiers.js";
import { ensure, groupBy } from "../support/collections.js";

/** A pattern of a tsconfig's `paths` or of an import map, up to its `*`, with the places that it leads to. */
interface Alias {
  prefix: string;
  targets: string[];
}

/** Which packages of a repository load which, going by the index. It only spares parsing, so it errs towards too much. */
export class PackageGraph {
  private readonly homes = new Map<string, string>();
  private readonly links = new Map<string, Set<string>>();
  private readonly closures = new Map<string, Set<string>>();
  private readonly aliases = new Map<string, Alias[]>();
  private readonly byHome: Map<string, [string, FileIndex][]>;
  private readonly byName: Map<string | undefined, string[]>;

  constructor(
    private readonly files: Files,
    private readonly entries: ReadonlyMap<string, FileIndex>,
  ) {
    const packages = new Packages(files);
    this.byHome = groupBy(entries, ([file]) => this.homeOf(path.dirname(file)));
    this.byName = groupBy(this.byHome.keys(), (home) => packages.at(home)?.name);
  }

  mayLoad(file: string, other: string): boolean {
    const [from, to] = [this.homeOf(path.dirname(file)), this.homeOf(path.dirname(other))];
    return from === to || this.loadedBy(from).has(to);
  }

  /** The sources whose code some files may run: what their packages load, and what extends or implements any of that. */
  around(selected: Iterable<string>): (file: string) => boolean {
    const homes = new Set([...selected].map((file) => this.homeOf(path.dirname(file))));
    const near = new Set([...homes].flatMap((home) => [...this.loadedBy(home)]));
    const indexes = [...near].flatMap((home) => this.byHome.get(home) ?? []);
    const declared = new Set(indexes.flatMap(([, { classes, types }]) => [...classes, ...types]));
    return (file) =>
      near.has(this.homeOf(path.dirname(file))) ||
      (this.entries.get(file)?.supertypes.some((name) => declared.has(name)) ?? false);
  }

  private homeOf(folder: string): string {
    return ensure(this.homes, folder, () => {
      const isTop = path.dirname(folder) === folder || this.files.isFile(child(folder, "package.json"));
      return isTop ? folder : this.homeOf(path.dirname(folder));
    });
  }

  private loadedBy(home: string): Set<string> {
    return ensure(this.closures, home, () => {
      const loaded = new Set([home]);
      for (const from of loaded) for (const to of ensure(this.links, from, () => this.importedBy(from))) loaded.add(to);
      return loaded;
    });
  }

  private importedBy(home: string): Set<string> {
    const [imported, bare] = [new Set<string>(), new Set<string>()];
    for (const [file, { imports }] of this.byHome.get(home) ?? []) {
      for (const specifier of imports) {
        if (!specifier.startsWith(".")) bare.add(specifier);
        else if (specifier.startsWith("..")) imported.add(this.homeNear(path.posix.join(file, "..", specifier)));
      }
    }
    const folders = this.files.foldersUpToRepository(home);
    const aliases = folders.flatMap((folder) => ensure(this.aliases, folder, () => aliasesIn(this.files, folder)));
    for (const specifier of bare) {
      const { name } = splitSpecifier(specifier);
      const baseUrl = folders.find((folder) => this.files.kindOf(child(folder, name)) === "folder");
      const places = aliases
        .filter(({ prefix }) => specifier.startsWith(prefix))
        .flatMap(({ prefix, targets }) =>
          targets.map((target) => target.replace("*", () => specifier.slice(prefix.length))),
        );
      if (baseUrl !== undefined) places.push(child(baseUrl, specifier));
      const existing = places.filter(
        (place) => !isInstalled(place) && this.files.kindOf(path.dirname(place)) === "folder",
      );
      for (const place of existing) imported.add(this.homeNear(place));
      for (const other of this.byName.get(name) ?? []) imported.add(other);
    }
    return imported;
  }

  /** The package of a place that may be a folder, or a file without its extension. */
  private homeNear(place: string): string {
    return this.byHome.has(place) ? place : this.homeOf(path.dirname(place));
  }
}

function aliasesIn(files: Files, folder: string): Alias[] {
  return files.namesIn("conf", folder).flatMap((name) => {
    const config = readJson(files, child(folder, name));
    const { paths, baseUrl } = asObject(config?.compilerOptions);
    // A tsconfig without a `baseUrl` may inherit one from any folder above.
    const bases = typeof baseUrl === "string" ? [absolute(folder, baseUrl)] : files.foldersUpToRepository(folder);
    return Object.entries(asObject(paths ?? config?.imports)).map(([pattern, given]) => ({
      prefix: pattern.replace(/\*.*/, ""),
      targets: asStrings([given].flat()).flatMap((target) => bases.map((base) => absolute(base, target))),
    }));
  });
}
