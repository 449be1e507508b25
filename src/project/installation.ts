import { createRequire } from "node:module";

// The package refers to itself by name, which works from both `src` and `dist`.
const require = createRequire(import.meta.url);

export const VERSION = (require("serlint/package.json") as { version: string }).version;
