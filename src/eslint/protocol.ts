import type { TextEdit } from "../engine/fixes.js";
import type { Severity } from "../formatters/report.js";
import type { Span } from "../model/source.js";

/** What the plugin asks of its worker, once for each text that ESLint lints. */
export interface Question {
  cwd: string;
  file: string;
  /** Without a byte-order mark, and perhaps unsaved. */
  text: string;
}

export interface Answer {
  messages: Message[];
  /** Why serlint could not do its job, where the command would exit with 2. */
  failure?: string;
}

export interface Message {
  rule: string;
  severity: Severity;
  /** Absent for a finding that has no place in the file, such as a locked class that is gone. */
  span?: Span;
  text: string;
  suggestion?: { text: string; edits: TextEdit[] };
}
