import { findProblems, type Findings } from "../pipeline/lint.js";
import type { Workspace } from "../pipeline/workspace.js";
import { Files } from "../project/files.js";
import { Walker } from "../project/walker.js";
import { messagesIn } from "./messages.js";
import type { Answer } from "./protocol.js";

/** One lint of a working folder. It answers for every file there, until a text differs from what it was built on. */
export class Run {
  /** The files that were answered since the disk was last compared. */
  readonly answered = new Set<string>();
  private findings?: Promise<Findings>;
  private readonly walker: Walker;

  constructor(private readonly workspace: Workspace) {
    this.walker = new Walker(workspace.files, workspace.cwd, workspace.isIgnored);
  }

  /** Whether the file is one that this run leaves out, or has seen with this content. */
  knows(file: string, hash: string): boolean {
    const { selected, files } = this.workspace;
    return selected.has(file) ? files.hashOf(file) === hash : this.walker.isIgnored(file);
  }

  /** Whether the disk still gives every answer that it gave to this run. */
  matchesDisk(): boolean {
    const { files, cache } = this.workspace;
    const today = new Files(files.overlay, cache.fingerprints);
    this.answered.clear();
    return files.probes().every(([question, answer]) => today.answer(question) === answer);
  }

  async answer(file: string, text: string): Promise<Answer> {
    this.answered.add(file);
    if (!this.workspace.selected.has(file)) return { messages: [] };
    const findings = await (this.findings ??= findProblems(this.workspace, { usesBaseline: true }));
    const crashes = findings.crashes
      .filter(({ cls }) => !cls || cls.span.file === file)
      .map(({ rule, cause }) => `the rule ${rule} failed: ${cause}`);
    return {
      messages: await messagesIn(this.workspace, findings, file, text),
      failure: crashes.length > 0 ? `internal error: ${crashes.join("; ")}` : undefined,
    };
  }
}
