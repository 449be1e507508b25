import type { Ts } from "./compiler.js";
import type { Files } from "./files.js";
import { asObject } from "./json.js";
import type { Package } from "./packages.js";
import { absolute, child, isInside, isSourceFile, relative } from "./paths.js";

/** A folder that builds write to, such as either half of `dist/types`. */
const OUTPUT_FOLDER = /^(?:dist|lib|build|out|types?|typings|dts|[cm]js|commonjs|umd|f?esm?\d*|esnext)(?:[-.][^/]+)?\//;
const SUFFIXES = [".ts", ".tsx", ".mts", ".cts", "/index.ts", "/index.tsx"];

/** Maps an import of a workspace package, whose output may not be built yet, back to its source. */
export function sourceOfPackage(
  files: Files,
  { folder, manifest }: Package,
  { outDir, declarationDir, rootDir }: Ts.CompilerOptions,
  subpath: string,
  built: string | undefined,
): string | undefined {
  const { exports, source, types, typings, module, main } = manifest;
  const entries = subpath ? [subpath] : targetsOf([source, types, typings, module, main, built ?? "index"]);
  const outputs = [...targetsOf(built), ...exportedAs(exports, subpath ? `./${subpath}` : "."), ...entries];
  const roots = [...targetsOf(rootDir), child(folder, "src"), folder];
  for (const output of outputs.map((entry) => absolute(folder, entry))) {
    if (isSourceFile(output) && files.isFile(output)) return files.realPath(output);
    const outputRoots = [...targetsOf([declarationDir, outDir]), folder].filter((root) => isInside(root, output));
    const found = outputRoots
      .flatMap((root) => stemsOf(relative(root, output).replace(/(?:\.d)?\.[cm]?[jt]s$/, "")))
      // In `dist/types/index` the second folder is a source folder only if the import names it.
      .sort((a, b) => Number(b.startsWith(subpath)) - Number(a.startsWith(subpath)))
      .flatMap((stem) => roots.flatMap((root) => SUFFIXES.map((suffix) => absolute(root, `./${stem}${suffix}`))))
      .find((candidate) => files.isFile(candidate));
    if (found) return files.realPath(found);
  }
  return undefined;
}

/** The path without its leading output folders, then with more and more of them. */
function stemsOf(stem: string): string[] {
  return OUTPUT_FOLDER.test(stem) ? [...stemsOf(stem.replace(OUTPUT_FOLDER, "")), stem] : [stem];
}

/** The files that `exports` gives for a subpath, under any condition. */
function exportedAs(exports: unknown, subpath: string): string[] {
  const table = asObject(exports);
  const keys = Object.keys(table).filter((key) => key.startsWith("."));
  if (keys.length === 0) return subpath === "." ? targetsOf(exports) : [];
  if (keys.includes(subpath)) return targetsOf(table[subpath]);
  for (const key of keys.sort((a, b) => b.indexOf("*") - a.indexOf("*"))) {
    const [head = "", tail] = key.split("*");
    if (tail === undefined || !subpath.startsWith(head) || !subpath.endsWith(tail)) continue;
    const matched = subpath.slice(head.length, subpath.length - tail.length);
    return targetsOf(table[key]).map((target) => target.split("*").join(matched));
  }
  return [];
}

/** Every string in a value, however it is nested. */
function targetsOf(value: unknown): string[] {
  if (typeof value === "string") return [value];
  return typeof value === "object" && value !== null ? Object.values(value).flatMap(targetsOf) : [];
}
