export type Severity = "error" | "warning";

export interface RelatedLocation {
  file: string;
  line: number;
  column: number;
  message: string;
}

/** One finding. The path is relative to the working folder; positions are 1-based, the end exclusive. */
export interface Diagnostic {
  rule: string;
  severity: Severity;
  file: string;
  line: number;
  column: number;
  endLine: number;
  endColumn: number;
  message: string;
  help: string;
  related: RelatedLocation[];
}

/** The result of a run, as `--format json` prints it. */
export interface Report {
  version: 1;
  diagnostics: Diagnostic[];
  summary: {
    files: number;
    /** Classes recognised as serializable. */
    classes: number;
    errors: number;
    warnings: number;
    /** Findings that the baseline left out. Present only when there is a baseline. */
    baselined?: number;
  };
}
