import path from "node:path";
import { printable, type Formatter } from "./formatter.js";

/** ESLint's compact lines. VS Code's `$eslint-compact` matcher needs the paths absolute. */
export const compact: Formatter = ({ diagnostics }, { cwd }) =>
  diagnostics
    .map(({ file, line, column, severity, message, rule }) => {
      const level = severity === "error" ? "Error" : "Warning";
      return `${printable(`${path.resolve(cwd, file)}: line ${line}, col ${column}, ${level} - ${message} (${rule})`)}\n`;
    })
    .join("");
