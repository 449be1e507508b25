import type { z } from "zod";
import type { NewFields } from "../handwritten/new-fields.js";
import type { ClassInfo } from "../model/classes.js";
import type { PlacedBreak } from "../model/contract.js";
import type { Doubt } from "../model/doubts.js";
import type { FixRequest } from "./fixes.js";
import type { Model } from "../model/model.js";
import type { Span } from "../model/source.js";
import type { Ruler } from "../wire/width.js";

export interface Finding {
  span: Span;
  /** The member or class, the fault, and what goes wrong at run time. */
  message: string;
  help: string;
  /** Lowers it from an error, unless the rule's level is configured. */
  grade?: "warning";
  related?: { span: Span; message: string }[];
  /** Names the underlying fault where several rules can see it; only the first of them reports it. */
  fault?: string;
  fix?: FixRequest;
  /** The source file that it is about, when `span` lies in another kind of file. */
  concerns?: string;
}

export interface RuleContext<Options> {
  model: Model;
  options: Options;
  /** Whether a file matches globs from the configuration. */
  matchesFile: (globs: readonly string[], file: string) => boolean;
  /** Since the lock file, `--against` or HEAD under `--staged`; none in a run that has none of these. */
  newFieldsOf: NewFields;
  report: (finding: Finding) => void;
  /** Notes something of the class at hand that could not be judged. */
  skip: (span: Span, doubt: Doubt) => void;
}

export interface ProjectContext<Options = unknown> {
  model: Model;
  /** The rule's options in a file, overrides applied. */
  optionsFor: (file: string) => Options;
  /** Whether a file matches globs from the configuration. */
  matchesFile: (globs: readonly string[], file: string) => boolean;
  /** The edits that break the locked contract; none when there is no lock. */
  breaks: readonly PlacedBreak[];
  report: (finding: Finding) => void;
  /** Notes a place that could not be judged. */
  skip: (span: Span, doubt: Doubt) => void;
}

export type OptionsContext<Options> = Pick<RuleContext<Options>, "model" | "options" | "matchesFile">;

export interface Rule<Options = unknown> {
  id: string;
  /** One sentence, for lists of rules. */
  summary: string;
  /** The validators of its options. Zod is passed in because it is only loaded when there is a configuration. */
  options?(zod: typeof z): Record<string, z.ZodType>;
  /** Its options can make it apply to classes that nothing marks. */
  selectsClasses?: boolean;
  /** It judges crossings, which are extracted only while such a rule is on. */
  needsCrossings?: boolean;
  /** Called once for every class of the project. */
  check?(cls: ClassInfo, context: RuleContext<Options>): void;
  /** Called once, for call sites and whatever else belongs to no one class. */
  checkProject?(context: ProjectContext<Options>): void;
  /** The entries of its options that match nothing in the project, each as `option "entry"`. */
  unmatched?(context: OptionsContext<Options>): string[];
  /** How it measures a class, if it takes that class for a fixed-width record. */
  rulerFor?(cls: ClassInfo, context: OptionsContext<Options>): Ruler | undefined;
}

/** What a run is told about the rules. */
export interface RuleSettings {
  /** `grade` decides only where the configuration gives the rule no level. */
  levelOf(rule: string, file: string, grade?: "warning"): Level;
  optionsOf(rule: string, file: string): object;
  matchesFile(globs: readonly string[], file: string): boolean;
}

export type Level = "off" | "warn" | "error";

export const PARSE_ERROR = "parse-error";
export const UNUSED_SUPPRESSION = "unused-suppression";

/** What the engine itself reports. */
export const ENGINE_RULES: readonly Rule[] = [
  { id: UNUSED_SUPPRESSION, summary: "A suppression comment must suppress something, and name only rules that exist." },
  { id: PARSE_ERROR, summary: "A file that serlint needs must be readable, and must parse." },
];

export function projectContext(
  model: Model,
  settings: RuleSettings,
  rule: Rule,
): Pick<ProjectContext, "model" | "optionsFor" | "matchesFile"> {
  return {
    model,
    optionsFor: (file) => settings.optionsOf(rule.id, file),
    matchesFile: (globs, file) => settings.matchesFile(globs, file),
  };
}

export function optionsContext(
  model: Model,
  settings: RuleSettings,
  rule: Rule,
  cls: ClassInfo,
): OptionsContext<unknown> {
  return {
    model,
    options: settings.optionsOf(rule.id, cls.span.file),
    matchesFile: (globs, file) => settings.matchesFile(globs, file),
  };
}
