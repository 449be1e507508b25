import type { Directive, FileModel } from "../model/classes.js";
import { ensure } from "../support/collections.js";
import { compareSpans, type Span } from "../model/source.js";
import { code, codeList } from "../support/wording.js";
import type { BlindSpot } from "./blind-spots.js";
import type { Finding } from "./rule.js";

/** How far the rules could judge one file. */
interface Judgement {
  ids: readonly string[];
  describeUnknown: (rule: string) => string | undefined;
  /** False for a rule that is off or failed. */
  hasRun: (rule: string) => boolean;
  blindSpots: readonly BlindSpot[];
}

/** Applies suppression comments, and remembers which of them were needed. */
export class Suppressions {
  private readonly used = new Map<Directive, Set<string>>();

  suppresses(file: FileModel, rule: string, span: Span): boolean {
    const relevant = file.directives.filter(({ rules }) => rules.length === 0 || rules.includes(rule));
    const onLine = relevant.find(({ lines }) => lines && lines[0] <= span.line && span.line <= lines[1]);
    const latest = relevant.findLast((directive) => !directive.lines && compareSpans(directive.span, span) <= 0);
    const directive = onLine ?? (latest?.kind === "disable" ? latest : undefined);
    if (directive) ensure(this.used, directive, () => new Set<string>()).add(rule);
    return directive !== undefined;
  }

  /** A comment is idle only where its rules were judged. One with no list stands for every rule. */
  *unused(file: FileModel, { ids, describeUnknown, hasRun, blindSpots }: Judgement): Generator<Finding> {
    for (const directive of file.directives) {
      const { span, rules, kind } = directive;
      const unknown = rules.find((rule) => describeUnknown(rule) !== undefined);
      const used = this.used.get(directive);
      const isJudged = (rule: string): boolean => {
        const [first, last] = linesCovered(file, directive, rule);
        const isBlind = (spot: BlindSpot): boolean =>
          (spot.rule ?? rule) === rule && spot.from <= last && first <= spot.to;
        return hasRun(rule) && !blindSpots.some(isBlind);
      };
      const idle = rules.filter((rule) => !used?.has(rule) && isJudged(rule));
      if (unknown !== undefined) {
        yield {
          span,
          message: `this comment names an unknown rule, ${code(unknown)}`,
          help: describeUnknown(unknown) ?? "",
        };
      } else if (kind === "enable") continue;
      else if (rules.length === 0 && !used && ids.every(isJudged))
        yield {
          span,
          message: "this comment suppresses nothing",
          help: "remove it",
          fix: { kind: "directive", directive, keep: [] },
        };
      else if (idle.length > 0) {
        const help = idle.length === rules.length ? "remove it" : `take ${codeList(idle)} off its list`;
        yield {
          span,
          message: `this comment suppresses no finding of ${codeList(idle)}`,
          help,
          fix: { kind: "directive", directive, keep: rules.filter((rule) => !idle.includes(rule)) },
        };
      }
    }
  }
}

function linesCovered({ directives }: FileModel, { lines, span }: Directive, rule: string): readonly [number, number] {
  const endsIt = (other: Directive): boolean =>
    other.kind === "enable" &&
    compareSpans(other.span, span) > 0 &&
    (other.rules.length === 0 || other.rules.includes(rule));
  return lines ?? [span.line, directives.find(endsIt)?.span.line ?? Infinity];
}
