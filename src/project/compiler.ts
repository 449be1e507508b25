import { createRequire } from "node:module";
import type * as TsMorph from "ts-morph";

// `require` spares Node the scan of a large CommonJS file for its export names.
const tsMorph = createRequire(import.meta.url)("ts-morph") as typeof TsMorph;

/** The compiler inside ts-morph. Importing this module loads it, so do that only when a file has to be parsed. */
export const ts: typeof TsMorph.ts = tsMorph.ts;
export type { ts as Ts } from "ts-morph";

export function createMorphProject(options: TsMorph.ProjectOptions): TsMorph.Project {
  return new tsMorph.Project(options);
}
