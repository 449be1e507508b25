import { fingerprints } from "./fingerprints.js";
import { repositoryPath, type FormatContext, type Formatter } from "./formatter.js";

/** In a message, square brackets would start a link, and a single brace a placeholder. */
function plainText(text: string): string {
  return text.replace(/[{}]/g, "$&$&").replace(/[\\[\]]/g, "\\$&");
}

function artifact(file: string, context: FormatContext): object {
  return { uri: repositoryPath(file, context).split("/").map(encodeURIComponent).join("/"), uriBaseId: "%SRCROOT%" };
}

/** SARIF 2.1.0, with what GitHub code scanning requires beyond the schema. */
export const sarif: Formatter = ({ diagnostics }, context) => {
  const ids = fingerprints(diagnostics, context);
  const rules = context.rules();
  const descriptors = rules.map(({ id, summary, page, url }) => ({
    id,
    helpUri: url,
    shortDescription: { text: summary },
    fullDescription: { text: summary },
    help: {
      text: `${summary} Run \`serlint explain ${id}\` for examples.`,
      markdown: page,
    },
    properties: { precision: "very-high", tags: ["correctness"] },
  }));
  const results = diagnostics.map(
    ({ rule, severity, file, line, column, endLine, endColumn, message, help, related }, index) => {
      // GitHub shows a related location only when the message links to it.
      const links = related.map((other, at) => ` See [${plainText(other.message)}](${at + 1}).`).join("");
      return {
        ruleId: rule,
        ruleIndex: rules.findIndex(({ id }) => id === rule),
        level: severity,
        message: { text: `${plainText(message)}. Help: ${plainText(help)}.${links}` },
        locations: [
          {
            physicalLocation: {
              artifactLocation: artifact(file, context),
              region: { startLine: line, startColumn: column, endLine, endColumn },
            },
          },
        ],
        relatedLocations: related.map((other, at) => ({
          id: at + 1,
          message: { text: plainText(other.message) },
          physicalLocation: {
            artifactLocation: artifact(other.file, context),
            region: { startLine: other.line, startColumn: other.column },
          },
        })),
        // GitHub's upload computes `primaryLocationLineHash` itself, and warns of any other value there.
        partialFingerprints: { "serlintFinding/v1": ids[index] },
      };
    },
  );
  const run = {
    tool: { driver: { name: "serlint", version: context.version, rules: descriptors } },
    columnKind: "utf16CodeUnits",
    results,
  };
  return `${JSON.stringify({ $schema: "https://json.schemastore.org/sarif-2.1.0.json", version: "2.1.0", runs: [run] }, null, 2)}\n`;
};
