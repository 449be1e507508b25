import path from "node:path";
import type { ChalkInstance } from "chalk";
import type { Report } from "./report.js";

export interface FormatContext {
  colors: ChalkInstance;
  /** What the report's paths are relative to. */
  cwd: string;
  /** The repository's root, else `cwd`. */
  repository: string;
  version: string;
  rules(): RuleDescription[];
  /** The text of a file that the report names. */
  sourceOf(file: string): string | undefined;
}

export interface RuleDescription {
  id: string;
  summary: string;
  /** Markdown. */
  page: string;
  url: string;
}

export type Formatter = (report: Report, context: FormatContext) => string;

/** Shows control characters as symbols, so that text from a linted file cannot steer the terminal or start a line. */
export function printable(text: string): string {
  return text.replace(/[\p{Cc}\u2028\u2029\u202a-\u202e\u2066-\u2069]/gu, (character) => {
    const point = character.charCodeAt(0);
    return point < 0x20 ? String.fromCharCode(0x2400 + point) : "\ufffd";
  });
}

/** Code hosts want paths from the repository's root, wherever serlint was run. */
export function repositoryPath(file: string, { cwd, repository }: FormatContext): string {
  return path.posix.relative(repository, path.posix.join(cwd, file));
}
