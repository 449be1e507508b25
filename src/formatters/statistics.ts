import { groupBy } from "../support/collections.js";
import type { Cause } from "../model/doubts.js";
import type { Diagnostic } from "./report.js";
import { compareText } from "../model/source.js";

type Row = [name: string, ...counts: number[]];

/** Findings per rule and doubts per cause, the commonest first. */
export function statistics(diagnostics: Diagnostic[], causes: Cause[]): string {
  const rules = [...groupBy(diagnostics, ({ rule }) => rule)].map(([rule, found]): Row => {
    const errors = found.filter(({ severity }) => severity === "error").length;
    return [rule, errors, found.length - errors];
  });
  const doubts = [...groupBy(causes, (cause) => cause)].map(([cause, { length }]): Row => [cause, length]);
  return [
    rules.length > 0 ? table("rule", ["errors", "warnings"], rules) : "No rule has a finding.\n",
    doubts.length > 0 ? table("cause of doubt", ["places"], doubts) : "Nothing is in doubt.\n",
  ]
    .map((part) => `\n${part}`)
    .join("");
}

function table(subject: string, headings: string[], rows: Row[]): string {
  const total = ([, ...counts]: Row): number => counts.reduce((sum, count) => sum + count, 0);
  const line = (name: string, cells: (string | number)[]): string =>
    `${[...cells.map((cell, at) => String(cell).padStart(headings[at]?.length ?? 0)), name].join("  ")}\n`;
  const sorted = rows.toSorted((a, b) => total(b) - total(a) || compareText(a[0], b[0]));
  return line(subject, headings) + sorted.map(([name, ...counts]) => line(name, counts)).join("");
}
