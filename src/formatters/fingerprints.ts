import { createHash } from "node:crypto";
import type { Diagnostic } from "./report.js";
import { repositoryPath, type FormatContext } from "./formatter.js";

/** One id per finding. Positions are left out so that it survives moved lines, and repeats are numbered. */
export function fingerprints(diagnostics: Diagnostic[], context: FormatContext): string[] {
  const seen = new Map<string, number>();
  return diagnostics.map(({ rule, file, message }) => {
    const key = [rule, repositoryPath(file, context), message].join("\0");
    const occurrence = (seen.get(key) ?? 0) + 1;
    seen.set(key, occurrence);
    return createHash("sha256").update(`${key}\0${occurrence}`).digest("hex").slice(0, 32);
  });
}
