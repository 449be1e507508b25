import { printable, repositoryPath, type Formatter } from "./formatter.js";

function escapeData(text: string): string {
  return printable(text.replaceAll("%", "%25").replaceAll("\r", "%0D").replaceAll("\n", "%0A"));
}

function escapeProperty(text: string): string {
  return escapeData(text).replaceAll(":", "%3A").replaceAll(",", "%2C");
}

/** GitHub shows only a few annotations, so each message repeats its place to keep the log readable. */
export const github: Formatter = ({ diagnostics }, context) =>
  diagnostics
    .map(({ severity, rule, file, line, column, endLine, endColumn, message, help }) => {
      const path = repositoryPath(file, context);
      const properties = { title: `serlint (${rule})`, file: path, line, endLine, col: column, endColumn };
      const list = Object.entries(properties).map(([name, value]) => `${name}=${escapeProperty(String(value))}`);
      return `::${severity} ${list.join(",")}::${escapeData(`${path}:${line}:${column}: ${message}\nhelp: ${help}`)}\n`;
    })
    .join("");
