import path from "node:path";
import picomatch from "picomatch";

/** Matches absolute paths against globs that are relative to a folder. The last match decides, and `!` negates. */
export function globMatcher(folder: string, globs: readonly string[]): (file: string) => boolean {
  const tests = globs.map((glob) => {
    const negated = /^!(?!\()/.test(glob);
    const pattern = glob.slice(negated ? 1 : 0).replace(/^\.\/|\/$/g, "") || "**";
    return { negated, matches: picomatch([pattern, `${pattern}/**`], { dot: true }) };
  });
  if (tests.length === 0) return () => false;
  return (file) => {
    const relative = path.posix.relative(folder, file);
    return tests.findLast(({ matches }) => relative !== "" && matches(relative))?.negated === false;
  };
}
