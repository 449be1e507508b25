import { LOCK_FILE } from "../contract/lock-file.js";
import { measureCoverage } from "../engine/coverage.js";
import { doubtsOnBases, type OutsideBase } from "../engine/doubts.js";
import { optionsContext, projectContext, type Rule } from "../engine/rule.js";
import { runRules, type Problem, type RunResult } from "../engine/run.js";
import { findNewFields, type History } from "../handwritten/new-fields.js";
import type { ClassInfo } from "../model/classes.js";
import { isBystander } from "../libraries/bystanders.js";
import type { PlacedBreak } from "../model/contract.js";
import type { Cause } from "../model/doubts.js";
import { isSynthetic } from "../composition/mixins.js";
import type { Model } from "../model/model.js";
import type { CoverageSummary, Diagnostic, Report } from "../formatters/report.js";
import { isSerializable } from "../handwritten/serializers.js";
import { compareSpans, type Span } from "../model/source.js";
import { code, plural } from "../support/wording.js";
import { relative } from "../project/paths.js";
import { Baseline } from "./baseline.js";
import { loadModel } from "./model.js";
import { rules } from "../../rules/index.js";
import { noBreakingChange } from "../../rules/no-breaking-change.js";
import { Nearest } from "./nearest.js";
import { unmatchedEntries } from "./unmatched.js";
import type { Workspace } from "./workspace.js";
import { findCrossed } from "../usage/crossings.js";

export interface LintOptions {
  /** A git ref to hold the classes to, in place of the lock file. */
  against?: string;
  usesBaseline: boolean;
  /** Leaves out the findings that are warnings by their grade. */
  omitsGraded?: boolean;
  /** What the classes were before the change at hand. */
  recall?: (model: Model) => Promise<History>;
}

export interface Findings extends RunResult {
  model: Model;
  baselines?: { file: string; known: Problem[]; stale: number }[];
  notes?: string[];
}

export interface Outcome extends Pick<Findings, "model" | "problems"> {
  report: Report;
  /** What the user should know about the run. */
  notes: string[];
  /** What could not be judged, each with its place. */
  doubts: { cause: Cause; text: string }[];
  /** serlint's own failures; the report lacks whatever those checks would have found. */
  crashes: string[];
}

export async function lintWorkspace(workspace: Workspace, options: LintOptions): Promise<Outcome> {
  const found = await findProblems(workspace, options);
  const isWanted = ({ grade, severity }: Problem): boolean => !options.omitsGraded || !grade || severity === "error";
  return outcomeOf(workspace, { ...found, problems: found.problems.filter(isWanted) });
}

export async function findProblems(workspace: Workspace, options: LintOptions): Promise<Findings> {
  const { against, usesBaseline, recall } = options;
  const locks = new Nearest(workspace, LOCK_FILE);
  const isHeld = against !== undefined || locks.all().some((file) => workspace.files.isFile(file));
  const contracts = isHeld ? await import("./contract.js") : undefined;
  const commit = against === undefined ? undefined : await contracts?.readCommit(workspace, against);
  const references = commit ? [commit] : ((await contracts?.readLocks(workspace, locks)) ?? []);
  const baselines = usesBaseline ? (await Baseline.openAll(workspace)).filter(({ exists }) => exists) : [];
  const model = await loadModel(workspace, commit && JSON.stringify(commit.contract));
  const {
    breaks = [],
    histories = [],
    notes = [],
  } = (await contracts?.findChanges(workspace, model, references, locks)) ?? {};
  const recalled = await recall?.(model);
  const newFieldsOf = findNewFields(model, recalled ? [...histories, recalled] : histories, breaks);
  const result = runRules({ ...workspace, model, rules, breaks, newFieldsOf });
  const applied = baselines.map((baseline) => {
    const { fresh, stale } = baseline.apply(model, result.problems);
    const isFresh = new Set(fresh);
    return { file: baseline.file, known: result.problems.filter((problem) => !isFresh.has(problem)), stale };
  });
  const known = new Set(applied.flatMap((baseline) => baseline.known));
  return {
    ...result,
    model,
    notes,
    problems: result.problems.filter((problem) => !known.has(problem)),
    baselines: applied,
  };
}

export function outcomeOf(workspace: Workspace, found: Findings): Outcome {
  const { model, problems, doubts, crashes, baselines = [] } = found;
  const { cwd, selected, covers } = workspace;
  const classes = serializableClasses(workspace, model);
  const allDoubts = [...doubts, ...doubtsOnBases(model, classes, (base) => isLibraryBase(workspace, base))];
  const coverage = measureCoverage(model, classes, allDoubts, (file) => selected.has(file));
  const report = reportOf(workspace, problems, classes.length, coverage);
  const notes = [...notesOn(workspace, model, report.summary.classes), ...(found.notes ?? [])];
  for (const baseline of baselines) {
    const name = relative(cwd, baseline.file);
    report.summary.baselined = (report.summary.baselined ?? 0) + baseline.known.length;
    if (baseline.known.length > 0)
      notes.push(`${plural(baseline.known.length, "known finding")} left out by ${name}; --no-baseline shows all`);
    if (baseline.stale > 0)
      notes.push(
        `${plural(baseline.stale, "stale entry", "stale entries")} in ${name}; \`serlint baseline --prune\` removes what is no longer found`,
      );
  }
  const at = ({ file, line, column }: Span): string => `${relative(cwd, file)}:${line}:${column}`;
  const listed = allDoubts
    .filter(({ span }) => covers(span.file))
    .sort((a, b) => compareSpans(a.span, b.span))
    .map(({ span, cause, reason }) => ({ cause, text: `${at(span)}: ${reason}` }));
  return {
    model,
    problems,
    report,
    notes,
    doubts: [...new Map(listed.map((doubt) => [doubt.text, doubt])).values()],
    crashes: crashes.map(
      ({ rule, cls, cause }) =>
        `the rule ${rule} failed${cls ? ` on class ${code(cls.name)} (${at(cls.span)})` : ""}: ${cause}`,
    ),
  };
}

/** The breaks as a report, whatever the configuration and the suppression comments say of them. */
export function reportBreaks(workspace: Workspace, model: Model, breaks: PlacedBreak[]): Report {
  const problems: Problem[] = [];
  const rule: Rule = noBreakingChange;
  rule.checkProject?.({
    ...projectContext(model, workspace.settings, rule),
    breaks,
    report: (finding) => problems.push({ ...finding, rule: rule.id, severity: "error" }),
    skip: () => undefined,
  });
  problems.sort((a, b) => compareSpans(a.span, b.span));
  return reportOf(workspace, problems, serializableClasses(workspace, model).length, NOTHING_JUDGED);
}

const NOTHING_JUDGED: CoverageSummary = {
  classes: { full: 0, partial: 0, none: 0 },
  members: { judged: 0, unjudged: 0 },
};

function reportOf(workspace: Workspace, problems: Problem[], classes: number, coverage: CoverageSummary): Report {
  const diagnostics = problems.map((problem) => toDiagnostic(problem, workspace.cwd));
  const errors = diagnostics.filter(({ severity }) => severity === "error").length;
  const [files, warnings] = [workspace.selected.size, diagnostics.length - errors];
  return { version: 1, diagnostics, summary: { files, classes, errors, warnings, coverage } };
}

function toDiagnostic({ rule, severity, span, message, help, related = [] }: Problem, cwd: string): Diagnostic {
  const { line, column, endLine, endColumn } = span;
  return {
    ...{ rule, severity, file: relative(cwd, span.file), line, column, endLine, endColumn, message, help },
    related: related.map((other) => ({
      file: relative(cwd, other.span.file),
      line: other.span.line,
      column: other.span.column,
      message: other.message,
    })),
  };
}

/** A mapped type that is still a call was given a class that could not be found, so it is not known. */
function isLibraryBase({ libraries }: Workspace, { origin, call }: OutsideBase): boolean {
  if (!call && isBystander(origin.package)) return true;
  return libraries.some((library) => Object.hasOwn(library.packages, origin.package) && !(call && library.project));
}

function serializableClasses({ selected, settings }: Workspace, model: Model): ClassInfo[] {
  return model.classes.filter(
    (cls) =>
      selected.has(cls.span.file) &&
      !isSynthetic(cls) &&
      (isSerializable(model, cls) ||
        model.derive(findCrossed).has(cls) ||
        rules.some((rule) => rule.rulerFor?.(cls, optionsContext(model, settings, rule, cls)))),
  );
}

function notesOn(workspace: Workspace, model: Model, classes: number): string[] {
  const { selected, notes } = workspace;
  const all = [
    ...notes,
    ...[...model.files.values()].flatMap((file) => file.notes),
    ...unmatchedEntries(workspace, model),
  ];
  if (
    classes === 0 &&
    selected.size > 0 &&
    (model.derive(findCrossed).size > 0 || model.classes.some((cls) => isSerializable(model, cls)))
  ) {
    all.push(
      "no serializable classes were recognised in these files; a home-grown style goes under `libraries` or `methods` in the configuration",
    );
  } else if (classes === 0 && selected.size > 0) {
    all.push(
      "no serializable classes were recognised, so nothing was checked; name a home-grown style under `libraries` or `methods` in the configuration (docs/configuration.md)",
    );
  }
  return [...new Set(all)];
}
