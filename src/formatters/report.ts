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

/** How much of the serializable classes could be judged. */
export interface CoverageSummary {
  /** Judged fully, in part and not at all. They add up to `summary.classes`. */
  classes: { full: number; partial: number; none: number };
  /** Each counts once, where it is declared. */
  members: { judged: number; unjudged: number };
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
    coverage: CoverageSummary;
    /** Findings that the baseline left out. Present only when there is a baseline. */
    baselined?: number;
  };
}
