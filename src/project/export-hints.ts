/** The start of a question about the names that a file exports. */
export const EXPORTS = "exports ";

/** The answer for a file whose exports only the parser can list. */
export const ANY_EXPORT = "*";

const EXPORT =
  /\bexport\b(?:\s+(?:(?:declare|abstract|async)\s+)*(?:class|interface|type|(?:const\s+)?enum|function|namespace)\s+([\w$]+)(?=[\s<({=.;])|\s*(?:type\s*)?\{([\w$\s,]*)\}|\s+(default)\b)?/g;

/** Every name that a file exports, and perhaps a few more, separated by spaces. It needs no compiler. */
export function exportHints(text = ""): string {
  const names = new Set<string>();
  for (const [, declared, listed, unnamed] of text.matchAll(EXPORT)) {
    const words = declared ?? listed ?? unnamed;
    if (words === undefined) return ANY_EXPORT;
    for (const word of words.match(/[\w$]+/g) ?? []) names.add(word);
  }
  return [...names].join(" ");
}
