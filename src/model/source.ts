/** A place in a file. Lines and columns are 1-based, and columns count UTF-16 code units. */
export interface Position {
  line: number;
  column: number;
}

/** A range in a file, the end exclusive. `file` is absolute and uses `/`. */
export interface Span extends Position {
  file: string;
  endLine: number;
  endColumn: number;
}

/** Where a name was declared, however the code at hand spells it. */
export interface Origin {
  /** An npm package, `GLOBAL` or `PROJECT`. */
  package: string;
  /** The exported name, with dots for members (`Field.d`) and `#` for an instance's methods (`Pipe#transform`). */
  name: string;
  /** The installed major version. Absent when the package is not installed, which stands for the newest. */
  major?: number;
  /** The name that the package is imported under, when that is an npm alias. */
  alias?: string;
}

export const GLOBAL = "<global>";
export const PROJECT = "<project>";

/** Orders by code unit, so that output does not depend on the locale. */
export function compareText(a: string, b: string): number {
  return a < b ? -1 : a > b ? 1 : 0;
}

export function compareSpans(a: Position & { file: string }, b: Position & { file: string }): number {
  return compareText(a.file, b.file) || a.line - b.line || a.column - b.column;
}

export function spanKey(span: Span): string {
  return `${span.file}:${span.line}:${span.column}`;
}

/** Splits where the compiler starts a new line, so that positions agree with it. */
export function splitLines(text: string): string[] {
  return text.split(/\r\n|[\n\r\u2028\u2029]/);
}

export function isTestFile(file: string): boolean {
  return /(?:[._]test|\.spec)\.\w+$|\/__tests__\//.test(file);
}
