import picomatch from "picomatch";
import { globMatcher } from "./globs.js";

/**
 * Matches classes against patterns: a glob of files, a glob of class names, or `files#names`. The last match decides,
 * and `!` negates.
 */
export function classMatcher(folder: string, patterns: readonly string[]): (file: string, name: string) => boolean {
  const tests = patterns.map((pattern) => {
    const negated = /^!(?!\()/.test(pattern);
    const text = pattern.slice(negated ? 1 : 0);
    const split = text.lastIndexOf("#");
    const matchesFile = globMatcher(folder, [split < 0 ? text : text.slice(0, split)]);
    const matchesName = picomatch(text.slice(split + 1) || "*");
    const matches = (file: string, name: string): boolean =>
      split < 0 ? matchesFile(file) || matchesName(name) : matchesFile(file) && matchesName(name);
    return { negated, matches };
  });
  return (file, name) => tests.findLast(({ matches }) => matches(file, name))?.negated === false;
}
