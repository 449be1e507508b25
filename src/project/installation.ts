import fs from "node:fs";
import { createRequire } from "node:module";
import path from "node:path";

// The package refers to itself by name, which works from both `src` and `dist`.
const require = createRequire(import.meta.url);

export const VERSION = (require("serlint/package.json") as { version: string }).version;

/** The text of one of the files that serlint ships. */
export function packagedFile(file: string): string {
  return fs.readFileSync(path.join(path.dirname(require.resolve("serlint/package.json")), file), "utf8");
}
