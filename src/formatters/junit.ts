import { groupBy } from "../support/collections.js";
import { printable, type Formatter } from "./formatter.js";

const ENTITIES: Record<string, string> = { "&": "&amp;", "<": "&lt;", ">": "&gt;", '"': "&quot;", "'": "&apos;" };

/** XML has no way to write control characters, lone surrogates or the two non-characters. */
function escape(text: string): string {
  return printable(text)
    .replace(/[\p{Cs}\ufffe\uffff]/gu, "\ufffd")
    .replace(/[&<>"']/g, (character) => ENTITIES[character] ?? "");
}

/** A suite per file and a failed case per finding. A clean run has one passing case, as some readers refuse none. */
export const junit: Formatter = ({ diagnostics }) => {
  const suites = [...groupBy(diagnostics, ({ file }) => file)].flatMap(([file, found]) => [
    `  <testsuite name="${escape(file)}" tests="${found.length}" failures="${found.length}" errors="0">`,
    ...found.flatMap(({ rule, severity, line, column, message, help }) => [
      `    <testcase name="${escape(`${rule} at ${line}:${column}`)}" classname="${escape(file)}" file="${escape(file)}" line="${line}">`,
      `      <failure type="${severity}" message="${escape(message)}">${escape(`${file}:${line}:${column}: ${message}`)}\nhelp: ${escape(help)}</failure>`,
      "    </testcase>",
    ]),
    "  </testsuite>",
  ]);
  const clean = [
    '  <testsuite name="serlint" tests="1" failures="0" errors="0">',
    '    <testcase name="No problems found" classname="serlint"/>',
    "  </testsuite>",
  ];
  return [
    '<?xml version="1.0" encoding="UTF-8"?>',
    `<testsuites name="serlint" tests="${Math.max(1, diagnostics.length)}" failures="${diagnostics.length}" errors="0">`,
    ...(suites.length > 0 ? suites : clean),
    "</testsuites>\n",
  ].join("\n");
};
