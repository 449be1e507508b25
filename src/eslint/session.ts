import fs from "node:fs";
import path from "node:path";
import { ensure } from "../support/collections.js";
import { InputError, messageOf } from "../support/errors.js";
import { LastModel } from "../pipeline/last-model.js";
import { openWorkspace, reopenWorkspace, type Workspace } from "../pipeline/workspace.js";
import { ModelCache } from "../project/cache.js";
import { decode } from "../project/encoding.js";
import { Files, hashOf } from "../project/files.js";
import { absolute, isInside, isSourceFile, PROJECT_MARKERS } from "../project/paths.js";
import { Allowance } from "./allowance.js";
import type { Answer, Question } from "./protocol.js";
import { Run } from "./run.js";

/** An unsaved text gets a run of its own, so that the files after it find the saved one still there. */
interface Runs {
  lastModel: LastModel;
  /** That of the latest run. */
  workspace?: Workspace;
  saved?: Run;
  unsaved?: { file: string; run: Run };
}

/** What the worker keeps for as long as ESLint lives. */
export class Session {
  private readonly cache = new ModelCache();
  private readonly runsByFolder = new Map<string, Runs>();

  constructor(private readonly allowance: Pick<Allowance, "isSpent" | "spend"> = new Allowance()) {}

  async answer(question: Question): Promise<Answer> {
    try {
      const files = new Files();
      const [cwd, file] = [
        files.realPath(absolute(question.cwd)),
        files.realPath(absolute(question.cwd, question.file)),
      ];
      if (!isSourceFile(file)) return { messages: [] };
      const folder = isInside(cwd, file)
        ? cwd
        : (files.findFolderWith(path.dirname(file), ...PROJECT_MARKERS) ?? path.dirname(file));
      const run = await this.runFor(folder, file, question.text);
      return await run.answer(file, question.text);
    } catch (error) {
      return { messages: [], failure: describeFailure(error) };
    }
  }

  private async runFor(cwd: string, file: string, text: string): Promise<Run> {
    const runs = ensure(this.runsByFolder, cwd, (): Runs => ({ lastModel: new LastModel() }));
    const saved = savedBytes(file, text);
    const bytes = saved ?? Buffer.from(text);
    const earlier = saved ? runs.saved : runs.unsaved?.file === file ? runs.unsaved.run : undefined;
    if (earlier?.knows(file, hashOf(bytes)) && this.isCurrent(earlier, file)) return earlier;
    // If the next step throws, the outdated run must not answer for the next file.
    delete runs[saved ? "saved" : "unsaved"];
    const overlay = new Map(saved ? [] : [[file, bytes]]);
    const workspace =
      (runs.workspace && reopenWorkspace(runs.workspace, overlay)) ??
      (await openWorkspace({ cwd, paths: [], mayBeEmpty: true, cache: this.cache, overlay }));
    runs.workspace = workspace;
    const run = new Run({ ...workspace, lastModel: runs.lastModel });
    if (saved) runs.saved = run;
    else runs.unsaved = { file, run };
    return run;
  }

  /** A file that comes again starts a new round of linting, before which anything may have changed. */
  private isCurrent(run: Run, file: string): boolean {
    if (this.allowance.isSpent && !run.answered.has(file)) return true;
    return this.allowance.spend(() => run.matchesDisk());
  }
}

/** The file's bytes, if `text` is what an editor or ESLint would read from them. */
function savedBytes(file: string, text: string): Buffer | undefined {
  try {
    const bytes = fs.readFileSync(file);
    return decode(bytes) === text || bytes.toString() === text ? bytes : undefined;
  } catch {
    return undefined; // A buffer that has never been saved.
  }
}

function describeFailure(error: unknown): string {
  if (!(error instanceof InputError)) return `internal error: ${messageOf(error)}`;
  return error.help ? `${error.message}. Help: ${error.help}` : error.message;
}
