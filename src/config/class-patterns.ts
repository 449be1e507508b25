import picomatch from "picomatch";
import { globMatcher, NEGATION, STEPS_UP } from "./globs.js";

/**
 * Matches classes against patterns: a glob of files, a glob of class names, or `files#names`. The last match decides,
 * and `!` negates.
 */
export function classMatcher(folder: string, patterns: readonly string[]): (file: string, name: string) => boolean {
  const tests = patterns.map((pattern) => {
    const negated = NEGATION.test(pattern);
    const text = pattern.slice(negated ? 1 : 0);
    const split = text.lastIndexOf("#");
    const matchesFile = globMatcher(folder, [split < 0 ? text : text.slice(0, split)]);
    // A pattern that is inherited from a folder above starts with `../`, whether it means files or names.
    const matchesName = picomatch(text.slice(split + 1).replace(STEPS_UP, "") || "*");
    const matches = (file: string, name: string): boolean =>
      split < 0 ? matchesFile(file) || matchesName(name) : matchesFile(file) && matchesName(name);
    return { negated, matches };
  });
  return (file, name) => tests.findLast(({ matches }) => matches(file, name))?.negated === false;
}
