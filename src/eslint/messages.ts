import type { Problem } from "../engine/run.js";
import { Extractor } from "../pipeline/extractor.js";
import { fixFor } from "../pipeline/fix.js";
import type { Findings } from "../pipeline/lint.js";
import type { Workspace } from "../pipeline/workspace.js";
import { relative } from "../project/paths.js";
import type { Message } from "./protocol.js";

/** One file's findings, each with its fix as a suggestion. */
export async function messagesIn(
  workspace: Workspace,
  { problems, model }: Findings,
  file: string,
  text: string,
): Promise<Message[]> {
  const messages: Message[] = [];
  for (const problem of problems.filter(({ concerns, span }) => (concerns ?? span.file) === file)) {
    const { rule, severity, span, help } = problem;
    const fix = fixFor(problem, workspace, model);
    // ESLint reads every file as UTF-8, and would write another encoding back damaged.
    const isEditable = fix && workspace.files.read(file).text === text;
    const plan = isEditable ? await new Extractor(workspace).planEdits(file, [fix]) : undefined;
    messages.push({
      ...{ rule, severity, span: span.file === file ? span : undefined, text: describe(problem, workspace.cwd) },
      suggestion: plan?.applied ? { text: help, edits: plan.edits } : undefined,
    });
  }
  return messages;
}

/** ESLint has one text for a finding, so the remedy and the related places go into it. */
function describe({ message, help, related = [] }: Problem, cwd: string): string {
  const places = related.map(({ span, message }) => `${relative(cwd, span.file)}:${span.line}: ${message}`);
  return `${message}. Help: ${help}${places.length > 0 ? ` (${places.join("; ")})` : ""}`;
}
