import path from "node:path";
import picomatch from "picomatch";

export const NEGATION = /^!(?!\()/;
export const STEPS_UP = /^(?:\.\.\/)*/;

/** Matches absolute paths against globs that are relative to a folder. The last match decides, and `!` negates. */
export function globMatcher(folder: string, globs: readonly string[]): (file: string) => boolean {
  const tests = globs.map((glob) => {
    const text = glob.replace(NEGATION, "").replace(/^\.\//, "");
    const pattern = text.replace(STEPS_UP, "").replace(/\/$/, "") || "**";
    // From the folder that `../` leads to, a glob can come back down into this one.
    const start = path.posix.join(folder, STEPS_UP.exec(text)?.[0] ?? "");
    const isMatch = picomatch([pattern, `${pattern}/**`], { dot: true });
    const matches = (file: string): boolean => {
      const relative = path.posix.relative(start, file);
      return relative !== "" && isMatch(relative);
    };
    return { negated: NEGATION.test(glob), matches };
  });
  return (file) => tests.findLast(({ matches }) => matches(file))?.negated === false;
}
