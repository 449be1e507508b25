import { didYouMean } from "../support/suggest.js";
import type { NewFields } from "../handwritten/new-fields.js";
import type { ClassInfo } from "../model/classes.js";
import type { PlacedBreak } from "../model/contract.js";
import type { Doubt } from "../model/doubts.js";
import { messageOf } from "../support/errors.js";
import type { Model } from "../model/model.js";
import type { Severity } from "../formatters/report.js";
import { compareSpans, compareText, spanKey, type Span } from "../model/source.js";
import { blindSpotsIn, type RuleDoubt } from "./blind-spots.js";
import { doubtsInSchemas, doubtsOnBases } from "./doubts.js";
import {
  optionsContext,
  PARSE_ERROR,
  projectContext,
  UNUSED_SUPPRESSION,
  type Finding,
  type Rule,
  type RuleSettings,
} from "./rule.js";
import { Suppressions } from "./suppressions.js";

export interface Problem extends Finding {
  rule: string;
  severity: Severity;
}

export interface RunResult {
  problems: Problem[];
  /** What could not be judged, in the whole project: a doubt about a subclass can cloud a member in another file. */
  doubts: RuleDoubt[];
  /** Rules that threw, each with the class that it was checking, if any. */
  crashes: { rule: string; cls?: ClassInfo; cause: string }[];
}

type RuleFinding = Finding & { rule: string };

export interface RunRequest {
  model: Model;
  rules: readonly Rule[];
  settings: RuleSettings;
  breaks: readonly PlacedBreak[];
  newFieldsOf?: NewFields;
  /** A base from one of their packages is understood without its source. */
  libraries?: readonly { packages: object }[];
  /** Whether findings in a file are wanted, even if the file no longer exists. */
  covers: (file: string) => boolean;
}

/** Runs the rules over the whole model, and keeps what they find in the selected files. */
export function runRules(request: RunRequest): RunResult {
  const { model, rules, settings, covers, libraries = [] } = request;
  const result: RunResult = { problems: [], doubts: doubtsInSchemas(model), crashes: [] };
  const suppressions = new Suppressions();
  const add = (finding: RuleFinding): void => {
    const level = settings.levelOf(finding.rule, finding.concerns ?? finding.span.file, finding.grade);
    if (level !== "off") result.problems.push({ ...finding, severity: level === "warn" ? "warning" : "error" });
  };
  for (const finding of firstPerFault(collect(request, result))) {
    const file = model.files.get(finding.span.file);
    if (
      covers(finding.concerns ?? finding.span.file) &&
      !(file && suppressions.suppresses(file, finding.rule, finding.span))
    )
      add(finding);
  }
  const ids = rules.map(({ id }) => id);
  const describeUnknown = (rule: string): string | undefined =>
    ids.includes(rule) ? undefined : (didYouMean(rule, ids) ?? "remove it from the list");
  let doubts: RuleDoubt[] | undefined;
  for (const file of model.files.values()) {
    if (!covers(file.path)) continue;
    if (file.error) add({ rule: PARSE_ERROR, ...file.error, help: "mend the file, or list it under `ignore`" });
    if (file.directives.length === 0) continue;
    doubts ??= [
      ...result.doubts,
      ...doubtsOnBases(model, model.classes, ({ origin }) =>
        libraries.some(({ packages }) => Object.hasOwn(packages, origin.package)),
      ),
    ];
    const hasRun = (rule: string): boolean =>
      settings.levelOf(rule, file.path) !== "off" && !result.crashes.some((crash) => crash.rule === rule);
    const blindSpots = blindSpotsIn(model, file.path, doubts);
    for (const finding of suppressions.unused(file, { ids, describeUnknown, hasRun, blindSpots }))
      add({ rule: UNUSED_SUPPRESSION, ...finding });
  }
  result.problems.sort(
    (a, b) => compareSpans(a.span, b.span) || compareText(a.rule, b.rule) || compareText(a.message, b.message),
  );
  return result;
}

function collect(
  { model, rules, settings, breaks, newFieldsOf = () => [] }: RunRequest,
  result: RunResult,
): RuleFinding[] {
  const findings: RuleFinding[] = [];
  const skipFor =
    (rule: string, cls?: ClassInfo) =>
    (span: Span, doubt: Doubt): void =>
      void result.doubts.push({ ...doubt, span, cls, rule });
  for (const rule of rules) {
    const report = (finding: Finding): void => {
      if (settings.levelOf(rule.id, finding.concerns ?? finding.span.file) !== "off")
        findings.push({ ...finding, rule: rule.id });
    };
    try {
      rule.checkProject?.({ ...projectContext(model, settings, rule), breaks, report, skip: skipFor(rule.id) });
    } catch (error) {
      const files = [...model.files.keys()];
      if (files.length === 0 || files.some((file) => settings.levelOf(rule.id, file) !== "off"))
        result.crashes.push({ rule: rule.id, cause: messageOf(error) });
    }
    for (const cls of rule.check ? model.classes : []) {
      try {
        const { options, matchesFile } = optionsContext(model, settings, rule, cls);
        rule.check?.(cls, { model, options, matchesFile, newFieldsOf, report, skip: skipFor(rule.id, cls) });
      } catch (error) {
        if (settings.levelOf(rule.id, cls.span.file) !== "off")
          result.crashes.push({ rule: rule.id, cls, cause: messageOf(error) });
      }
    }
  }
  return findings;
}

/** A fault belongs to the first rule that sees it, and a rule reports it once in each place, at its gravest. */
function firstPerFault(findings: RuleFinding[]): RuleFinding[] {
  const owners = new Map<string, string>();
  const kept = new Map<string, RuleFinding>();
  for (const finding of findings) {
    const { rule, span, message, fault, grade } = finding;
    if (fault !== undefined && (owners.get(fault) ?? rule) !== rule) continue;
    if (fault !== undefined) owners.set(fault, rule);
    const key = `${rule} ${spanKey(span)} ${fault ?? message}`;
    const earlier = kept.get(key);
    if (!earlier || (earlier.grade && !grade)) kept.set(key, finding);
  }
  return [...kept.values()];
}
