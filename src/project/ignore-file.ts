import ignore, { type Ignore } from "ignore";

export interface Matcher {
  patterns: Ignore;
  /** Every entry that a pattern names matches this, which is many times faster to test. */
  words: RegExp;
}

/** A matcher remembers its verdicts, so it is kept for later runs in this process. */
const matchers = new Map<string, { text: string; matcher: Matcher }>();

export function matcherOf(file: string, text: string): Matcher {
  const known = matchers.get(file);
  if (known?.text === text) return known.matcher;
  const lines = text.split(/\r?\n/).filter((line) => line.trim() !== "" && !line.startsWith("#"));
  const matcher = {
    patterns: ignore({ ignorecase: false, allowRelativePaths: true }).add(text),
    words: new RegExp(lines.map(signOf).join("|")),
  };
  matchers.set(file, { text, matcher });
  return matcher;
}

/** A walk has judged the folders above an entry, so a word of the pattern's last part must be in the entry's own name. */
function signOf(pattern: string): string {
  const last = longestWordOf(pattern.includes("[") ? "" : pattern.replace(/\/\s*$/, "").replace(/.*\//, ""));
  const escaped = (last || longestWordOf(pattern)).replaceAll(".", "\\.");
  return last ? `${escaped}[^/]*/?$` : escaped;
}

/** Empty, which any path has, for a pattern such as `*`. */
function longestWordOf(pattern: string): string {
  const words = pattern.replace(/\[.*\]|\\./g, "*").match(/[\w.-]+/g) ?? [];
  return words.reduce((longest: string, word) => (word.length > longest.length ? word : longest), "");
}
