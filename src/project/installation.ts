import fs from "node:fs";
import { createRequire } from "node:module";
import path from "node:path";

// The package refers to itself by name, which works from `src`, from `dist` and from the bundle.
const MANIFEST = createRequire(import.meta.url).resolve("serlint/package.json");

export function packagedPath(file: string): string {
  return path.join(path.dirname(MANIFEST), file);
}

/** The text of one of the files that serlint ships. */
export function packagedFile(file: string): string {
  return fs.readFileSync(packagedPath(file), "utf8");
}

export const VERSION = (JSON.parse(packagedFile("package.json")) as { version: string }).version;

/** A hash of the built code. Installs from git share a version number, and must not share a cache. */
export function buildId(): string {
  return fs.existsSync(packagedPath("dist/build-id")) ? packagedFile("dist/build-id") : VERSION;
}
