import path from "node:path";
import type { FileIndex } from "../extract/file-index.js";
import type { Files } from "../project/files.js";
import { asObject, readJson } from "../project/json.js";
import { Packages } from "../project/packages.js";
import { child } from "../project/paths.js";
import { splitSpecifier } from "../project/specifiers.js";
import { ensure, groupBy } from "../support/collections.js";
import type { Workspace } from "./workspace.js";

/**
 * The sources whose code the selected files may run: those of their packages, of the packages that these import, and
 * the classes elsewhere that extend or implement something of theirs. Only the compiler can place an alias, so one may
 * lead anywhere.
 */
export function neighbourhoodOf(
  { files, selected }: Workspace,
  entries: ReadonlyMap<string, FileIndex>,
): (file: string) => boolean {
  if (selected.size === entries.size) return () => true;
  const homes = new Map<string, string>();
  const homeOf = (folder: string): string =>
    ensure(homes, folder, () => {
      const isTop = path.dirname(folder) === folder || files.isFile(child(folder, "package.json"));
      return isTop ? folder : homeOf(path.dirname(folder));
    });
  const packages = new Packages(files);
  const byHome = groupBy(entries, ([file]) => homeOf(path.dirname(file)));
  const byName = groupBy(byHome.keys(), (home) => packages.at(home)?.name);

  const near = new Set([...selected].map((file) => homeOf(path.dirname(file))));
  const declared = new Set<string>();
  for (const home of near) {
    const bare = new Set<string>();
    for (const [file, { imports, classes, types }] of byHome.get(home) ?? []) {
      for (const name of [...classes, ...types]) declared.add(name);
      for (const specifier of imports) {
        if (specifier.startsWith("..")) near.add(homeOf(path.posix.join(path.dirname(file), specifier)));
        else if (!specifier.startsWith(".")) bare.add(specifier);
      }
    }
    const folders = files.foldersUpToRepository(home);
    const aliases = folders.flatMap((folder) => aliasesIn(files, folder));
    for (const specifier of bare) {
      const { name } = splitSpecifier(specifier);
      const baseUrl = folders.find((folder) => files.kindOf(child(folder, name)) === "folder");
      const targets = byName.get(name) ?? (baseUrl === undefined ? [] : [homeOf(child(baseUrl, specifier))]);
      if (targets.length === 0 && aliases.some((alias) => specifier.startsWith(alias))) return () => true;
      for (const target of targets) near.add(target);
    }
  }
  return (file) =>
    near.has(homeOf(path.dirname(file))) || (entries.get(file)?.supertypes.some((name) => declared.has(name)) ?? false);
}

/** How the specifiers start that a folder's tsconfigs and import maps redirect. */
function aliasesIn(files: Files, folder: string): string[] {
  return files.namesIn("conf", folder).flatMap((name) => {
    const config = readJson(files, child(folder, name));
    const table = asObject(asObject(config?.compilerOptions).paths ?? config?.imports);
    return Object.keys(table).map((pattern) => pattern.replace(/\*.*/, ""));
  });
}
