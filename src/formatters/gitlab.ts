import { fingerprints } from "./fingerprints.js";
import { repositoryPath, type Formatter } from "./formatter.js";

/** GitLab's Code Quality report. */
export const gitlab: Formatter = ({ diagnostics }, context) => {
  const ids = fingerprints(diagnostics, context);
  const issues = diagnostics.map(({ rule, severity, file, line, message }, index) => ({
    description: `${rule}: ${message}`,
    check_name: rule,
    fingerprint: ids[index],
    severity: severity === "error" ? "major" : "minor",
    location: { path: repositoryPath(file, context), lines: { begin: line } },
  }));
  return `${JSON.stringify(issues, null, 2)}\n`;
};
