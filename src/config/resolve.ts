import { createRequire } from "node:module";
import path from "node:path";
import { fileURLToPath } from "node:url";
import { InputError } from "../support/errors.js";
import type { Files } from "../project/files.js";
import { Packages } from "../project/packages.js";
import { absolute, child, toPosix } from "../project/paths.js";

/** The real path of the file that an entry of `extends` names from a folder. `source` is where the entry stands. */
export async function resolveExtended(files: Files, entry: string, folder: string, source: string): Promise<string> {
  const problem = `${source}: extends ${JSON.stringify(entry)}`;
  if (entry.startsWith(".") || path.isAbsolute(entry)) {
    const file = absolute(folder, entry);
    if (files.isFile(file)) return files.realPath(file);
    throw new InputError(
      `${problem}, which ${files.kindOf(file) === "folder" ? "is a folder" : "does not exist"}`,
      "give the path of a file, with its ending, from the file that extends it",
    );
  }
  const [name = entry] = /^(?:@[^/]+\/)?[^/]+/.exec(entry) ?? [];
  // Asking through `files` is what lets a later run see that the package has changed.
  const installed = new Packages(files).installed(name, folder);
  const plugAndPlay = process.versions.pnp && files.findFolderWith(folder, ".pnp.cjs");
  if (plugAndPlay) files.hashOf(child(plugAndPlay, ".pnp.cjs"));
  const inner = entry.slice(name.length);
  const file = installed
    ? await resolveModule((installed.manifest.exports ? installed.name : installed.folder) + inner, installed.folder)
    : await resolveModule(entry, folder);
  if (file !== undefined && files.isFile(file)) return files.realPath(file);
  if (installed) throw new InputError(`${problem}, but ${name} exports no such file`, "name a file of that package");
  throw new InputError(
    `${problem}, but the package ${name} is not installed`,
    files.isFile(absolute(folder, entry))
      ? `for the file, write "./${entry}"`
      : 'install it; a path starts with "./" or "../"',
  );
}

/** As `require` finds it, or else `import`. */
async function resolveModule(specifier: string, folder: string): Promise<string | undefined> {
  const from = child(folder, "package.json");
  try {
    const file = createRequire(from).resolve(specifier);
    return path.isAbsolute(file) ? toPosix(file) : undefined;
  } catch {
    const { createJiti } = await import("jiti");
    const url = createJiti(from, { fsCache: false }).esmResolve(specifier, { try: true });
    return url?.startsWith("file:") ? toPosix(fileURLToPath(url)) : undefined;
  }
}
