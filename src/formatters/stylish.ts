import type { ChalkInstance } from "chalk";
import { ensure } from "../support/collections.js";
import type { CoverageSummary, Diagnostic, Report } from "./report.js";
import { splitLines } from "../model/source.js";
import { plural } from "../support/wording.js";
import { printable, type Formatter } from "./formatter.js";

const MAX_LINE = 140;

interface Mark {
  file: string;
  line: number;
  column: number;
  /** Where the underline ends; by default, with the word. */
  endColumn?: number;
  symbol: string;
  label: string;
  paint: ChalkInstance;
}

export const stylish: Formatter = (report, context) => {
  const { colors } = context;
  const sources = new Map<string, string[]>();
  const lineOf = ({ file, line }: Mark): string | undefined =>
    ensure(sources, file, () => {
      const text = context.sourceOf(file);
      return text === undefined ? [] : splitLines(text);
    })[line - 1];
  const blocks = report.diagnostics.map((diagnostic) => block(diagnostic, colors, lineOf));
  return [...blocks, `${summary(report, colors)}\n${coverage(report.summary.coverage)}`].join("\n");
};

function block(diagnostic: Diagnostic, colors: ChalkInstance, lineOf: (mark: Mark) => string | undefined): string {
  const { severity, rule, message, help, related, line, endLine, endColumn } = diagnostic;
  const paint = severity === "error" ? colors.red.bold : colors.yellow.bold;
  const marks: Mark[] = [
    { ...diagnostic, endColumn: endLine === line ? endColumn : Infinity, symbol: "^", label: "", paint },
    ...related.map((other) => ({ ...other, symbol: "-", label: other.message, paint: colors.cyan })),
  ];
  const width = Math.max(...marks.map((mark) => String(mark.line).length));
  const gutter = (text: string, edge = "|"): string => colors.blue(`${text.padStart(width)} ${edge}`);
  const lines = [`${paint(`${severity}[${rule}]`)}${colors.bold(`: ${printable(message)}`)}`];
  for (const [index, mark] of marks.entries()) {
    lines.push(
      `${" ".repeat(width)}${colors.blue(index === 0 ? "-->" : ":::")} ${printable(mark.file)}:${mark.line}:${mark.column}`,
    );
    const source = lineOf(mark);
    if (source === undefined) {
      if (mark.label) lines.push(`${gutter("")} ${printable(mark.label)}`);
      continue;
    }
    const { text, indent, length } = excerpt(source, mark);
    const underline = `${mark.symbol.repeat(length)} ${printable(mark.label)}`.trimEnd();
    lines.push(
      gutter(""),
      `${gutter(String(mark.line))} ${text}`.trimEnd(),
      `${gutter("")} ${" ".repeat(indent)}${mark.paint(underline)}`,
    );
  }
  lines.push(`${gutter("", "=")} ${colors.bold("help")}: ${printable(help)}`);
  return `${lines.join("\n")}\n`;
}

/** The part of a line around a mark, and where the underline goes once tabs are expanded. */
function excerpt(source: string, { column, endColumn }: Mark): { text: string; indent: number; length: number } {
  const start = column - 1;
  const from = source.length > MAX_LINE ? Math.max(0, start - MAX_LINE / 2) : 0;
  const to = from + MAX_LINE;
  const word = /^[#\p{ID_Continue}$]+/u.exec(source.slice(start, to))?.[0] ?? " ";
  const end = Math.min(endColumn === undefined ? start + word.length : endColumn - 1, to);
  const show = (part: string): string => printable(part.replaceAll("\t", "    "));
  const before = (from > 0 ? "..." : "") + show(source.slice(from, start));
  return {
    text: before + show(source.slice(start, to)) + (source.length > to ? "..." : ""),
    indent: columns(before),
    length: Math.max(1, columns(show(source.slice(start, end)))),
  };
}

/** Terminal columns: a combining mark takes none, and East Asian letters and emoji take two. */
function columns(text: string): number {
  const wide = text.match(
    /[\p{Script=Han}\p{Script=Hiragana}\p{Script=Katakana}\p{Script=Hangul}\p{Emoji_Presentation}]/gu,
  );
  return (text.match(/\P{M}/gu)?.length ?? 0) + (wide?.length ?? 0);
}

function coverage({ classes: { full, partial, none }, members: { judged, unjudged } }: CoverageSummary): string {
  if (full + partial + none === 0) return "";
  const classes = `${plural(full, "class", "classes")} fully`;
  if (partial + none + unjudged === 0) return `Judged ${classes} (${plural(judged, "member")}).\n`;
  const members = `${judged} of ${plural(judged + unjudged, "member")}`;
  return `Judged ${classes}, ${partial} in part and ${none} not at all (${members}); --verbose says why.\n`;
}

function summary({ summary: { files, classes, errors, warnings } }: Report, colors: ChalkInstance): string {
  const scope = `${plural(classes, "serializable class", "serializable classes")} in ${plural(files, "file")}`;
  if (errors + warnings + files === 0) return "No TypeScript files to lint.";
  if (errors + warnings === 0) return `${colors.green("No problems found")} (${scope}).`;
  const counts = [
    errors > 0 ? colors.red.bold(plural(errors, "error")) : [],
    warnings > 0 ? colors.yellow.bold(plural(warnings, "warning")) : [],
  ];
  return `Found ${counts.flat().join(" and ")} (${scope}).`;
}
