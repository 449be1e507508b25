import type { Rule as Eslint } from "eslint";
import { createSyncFn } from "synckit";
import type { Rule } from "../engine/rule.js";
import { ensure } from "../support/collections.js";
import { applyEdits } from "../engine/fixes.js";
import type { Severity } from "../formatters/report.js";
import { rulePageUrl } from "../pipeline/rule-page.js";
import { packagedPath } from "../project/installation.js";
import { isSourceFile } from "../project/paths.js";
import type { Answer, Message, Question } from "./protocol.js";

/** A worker that has died never answers, and ESLint would wait for ever. */
const TIMEOUT_MS = 10 * 60_000;
const TOP = { line: 1, column: 0 };

/** What the rules share while ESLint lints one text. */
interface Visit {
  /** ESLint creates only the rules that are on, and all of them before it runs any. */
  enabled: Set<string>;
  answer?: Answer;
}

const visits = new WeakMap<object, Visit>();

/** ESLint's rules are synchronous and the pipeline is not. synckit starts one worker, on the first call. */
function ask(question: Question): Answer {
  const worker = packagedPath("dist/src/eslint/worker.js");
  return createSyncFn<(question: Question) => Promise<Answer>>(worker, TIMEOUT_MS)(question);
}

/** The ESLint rule that reports one rule's findings of one severity. */
export function eslintRule({ id, summary }: Rule, severity: Severity): Eslint.RuleModule {
  return {
    meta: {
      type: "problem",
      docs: { description: summary, recommended: true, url: rulePageUrl(id) },
      hasSuggestions: true,
      schema: [],
      messages: { finding: "{{text}}", suggestion: "{{text}}", failure: "serlint could not lint this file: {{text}}" },
    },
    create(context) {
      const { cwd, filename, physicalFilename, sourceCode } = context;
      // A block that a processor cut out of another file belongs to no project.
      if (filename !== physicalFilename || !isSourceFile(filename)) return {};
      const visit = ensure(visits, sourceCode, (): Visit => ({ enabled: new Set() }));
      if (severity === "error") visit.enabled.add(id);
      return {
        Program(): void {
          if (!visit.enabled.has(id)) return;
          if (!visit.answer) {
            visit.answer = ask({ cwd, file: filename, text: sourceCode.text });
            const { failure } = visit.answer;
            if (failure) context.report({ loc: TOP, messageId: "failure", data: { text: failure } });
          }
          for (const message of visit.answer.messages)
            if (message.rule === id && message.severity === severity)
              context.report(descriptorOf(message, sourceCode.text));
        },
        // A caller may lint the same parsed source again.
        "Program:exit": (): void => void visits.delete(sourceCode),
      };
    },
  };
}

function descriptorOf({ span, text, suggestion }: Message, source: string): Eslint.ReportDescriptor {
  const loc = span && {
    start: { line: span.line, column: span.column - 1 },
    end: { line: span.endLine, column: span.endColumn - 1 },
  };
  const suggest = (suggestion ? [suggestion] : []).map(({ text, edits }) => {
    // One replacement from the first edit to the last, so that they combine exactly as under `--unsafe-fixes`.
    const [start, end] = [Math.min(...edits.map((edit) => edit.start)), Math.max(...edits.map((edit) => edit.end))];
    const fix = (): Eslint.Fix => ({ range: [start, end], text: applyEdits(source.slice(0, end), edits).slice(start) });
    return { messageId: "suggestion", data: { text }, fix };
  });
  return { loc: loc ?? TOP, messageId: "finding", data: { text }, suggest };
}
