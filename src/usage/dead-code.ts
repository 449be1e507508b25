import type { ClassInfo } from "../model/classes.js";
import type { Model } from "../model/model.js";
import { isTestFile } from "../model/source.js";

const MIN_RELATIVES = 3;
/** Ways to load a file without naming it. */
const GLOBS = String.raw`import\.meta\.glob|require\.context|\b(?:import|require)\(\s*(?:\x60|[\w$]+\s*[,.)(+])`;

/**
 * Whether nothing imports a class's file, in an application that does import its relatives beside it. A class with
 * decorators is often found by a glob, so it never counts.
 */
export function isDeadCode(model: Model, cls: ClassInfo): boolean {
  const { project } = model;
  const { file } = cls.span;
  if (!model.baseOf(cls) || [cls, ...cls.members].some(({ decorators }) => decorators.length > 0)) return false;
  if (project.isPublished(file) || !project.isNeverImported(file)) return false;
  const folder = file.slice(0, file.lastIndexOf("/") + 1);
  const relatives = new Set(model.descendantsOf(model.rootOf(cls)).map(({ span }) => span.file));
  let imported = 0;
  for (const other of relatives) {
    if (!other.startsWith(folder) || isTestFile(other) || project.isNeverImported(other)) continue;
    // An entry point has no importer either, but it loads the others.
    if (!project.loadersOf(other).has(file) && ++imported === MIN_RELATIVES) return !project.anySourceMatches(GLOBS);
  }
  return false;
}
