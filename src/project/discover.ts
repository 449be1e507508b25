import fs from "node:fs";
import path from "node:path";
import picomatch from "picomatch";
import { InputError } from "../support/errors.js";
import { compareText } from "../model/source.js";
import { didYouMean } from "../support/suggest.js";
import type { Files } from "./files.js";
import { absolute, child, isInside, isSourceFile, PROJECT_MARKERS, relative, toPosix } from "./paths.js";
import { Walker } from "./walker.js";

export interface DiscoveryRequest {
  cwd: string;
  paths: string[];
  isIgnored: (path: string) => boolean;
  /** Folders that evidence comes from in any case. */
  roots: string[];
  mayBeEmpty?: boolean;
}

export interface Discovery extends Omit<DiscoveryRequest, "paths"> {
  /** The files to report on. */
  selected: Set<string>;
  /** The folders that were searched for them. */
  folders: string[];
  /** Whether a file is selected, or would be if it still existed. */
  covers: (file: string) => boolean;
  /** Every source file of the projects that they belong to, sorted: where evidence may come from. */
  sources: string[];
  notes: string[];
}

export function discover(files: Files, request: DiscoveryRequest): Discovery {
  const { cwd, paths, isIgnored } = request;
  const walker = new Walker(files, cwd, isIgnored);
  const selected = new Set(paths.flatMap((given) => expand(given, request, files, walker)));
  const folders = walker.folders();
  const roots = [
    ...new Set([
      ...request.roots,
      ...projectRoots(files, cwd, selected),
      ...(request.mayBeEmpty && selected.size === 0 ? [cwd] : []),
    ]),
  ];
  const sources = [...new Set([...selected, ...roots.flatMap((root) => walker.sourcesIn(root))])].sort(compareText);
  const wouldSelect = (file: string): boolean =>
    paths.some(
      (given) =>
        isInside(files.realPath(absolute(cwd, given)), file) ||
        picomatch.isMatch(relative(cwd, file), given.replace(/^\.\//, "") || ".", { dot: true }),
    );
  const covers = (file: string): boolean => selected.has(file) || (!files.isFile(file) && wouldSelect(file));
  return { cwd, isIgnored, roots, selected, folders, covers, sources, notes: walker.problems };
}

/** The sources below the same roots in another state of the files. */
export function listSources(files: Files, { cwd, isIgnored, roots }: Discovery): string[] {
  const walker = new Walker(files, cwd, isIgnored);
  return [...new Set(roots.flatMap((root) => walker.sourcesIn(root)))].sort(compareText);
}

function expand(given: string, { cwd, mayBeEmpty }: DiscoveryRequest, files: Files, walker: Walker): string[] {
  const target = absolute(cwd, given);
  // A path that exists is taken as it is, even if it has brackets or other glob characters.
  switch (files.kindOf(target)) {
    case "file":
      return isSourceFile(target) && !walker.isIgnored(target) ? [files.realPath(target)] : [];
    case "folder": {
      const found = walker.sourcesIn(files.realPath(target));
      if (found.length > 0 || mayBeEmpty) return found;
      throw new InputError(
        `no TypeScript files to lint in ${given}`,
        "serlint reads .ts, .tsx, .mts and .cts files that neither .gitignore nor `ignore` lists",
      );
    }
    case "none":
      return expandGlob(given, cwd, files, walker);
  }
}

function expandGlob(given: string, cwd: string, files: Files, walker: Walker): string[] {
  // The folders that exist are taken as they are, and the pattern starts after them.
  const parts = toPosix(given).split("/");
  const known = parts.findIndex(
    (_, index) => files.kindOf(absolute(cwd, `${parts.slice(0, index + 1).join("/")}/`)) !== "folder",
  );
  const [base, glob] = [
    parts
      .slice(0, known)
      .map((part) => `${part}/`)
      .join(""),
    parts.slice(known).join("/"),
  ];
  const { isGlob } = picomatch.scan(glob);
  if (!isGlob) throw new InputError(`${given} does not exist`, suggestPath(given, cwd, files));
  const folder = files.realPath(absolute(cwd, base));
  const matches = picomatch([glob, `${glob}/**`], { dot: true });
  const below = files.kindOf(folder) === "folder" ? walker.sourcesIn(folder) : [];
  const found = below.filter((file) => matches(relative(folder, file)));
  if (found.length > 0) return found;
  throw new InputError(`no TypeScript files match ${given}`, "globs are relative to the working folder");
}

function suggestPath(given: string, cwd: string, files: Files): string {
  const parent = absolute(cwd, given, "..");
  const siblings = files.kindOf(parent) === "folder" ? fs.readdirSync(parent) : [];
  const paths = siblings.map((name) => relative(cwd, child(parent, name)));
  return (
    didYouMean(relative(cwd, absolute(cwd, given)), paths) ?? "give a file, folder or glob, such as `serlint src/`"
  );
}

/** The working folder's project counts too, so that a file gets the same findings alone as in a full run. */
function projectRoots(files: Files, cwd: string, selected: Set<string>): string[] {
  const rootOf = (folder: string): string | undefined => files.findFolderWith(folder, ...PROJECT_MARKERS);
  const folders = new Set([...selected].map((file) => path.dirname(file)));
  const roots = new Set<string>();
  for (const folder of folders) {
    const isLocal = isInside(cwd, folder);
    roots.add(rootOf(folder) ?? (isLocal ? cwd : folder));
    if (isLocal) roots.add(rootOf(cwd) ?? folder);
  }
  return [...roots].filter((root) => !roots.has(path.dirname(root)) || path.dirname(root) === root);
}
