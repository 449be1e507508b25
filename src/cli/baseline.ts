import type { Command } from "commander";
import { plural } from "../model/wording.js";
import { Baseline, canBeBaselined } from "../pipeline/baseline.js";
import { findProblems, outcomeOf } from "../pipeline/lint.js";
import { openWorkspace, saveWorkspace } from "../pipeline/workspace.js";
import { InputError } from "../model/errors.js";
import { relative } from "../project/paths.js";
import { writeAtomically } from "../project/write.js";
import { withProjectOptions, workspaceRequest, type ProjectFlags } from "./options.js";
import type { Terminal } from "./terminal.js";

export function defineBaseline(program: Command, terminal: Terminal): void {
  withProjectOptions(program.command("baseline"))
    .description("record today's findings, so that later runs report only new ones")
    .option("--prune", "only remove the entries that are no longer found")
    .action(async (paths: string[], flags: ProjectFlags & { prune?: boolean }) => {
      const workspace = await openWorkspace(workspaceRequest(paths, flags, terminal));
      const baseline = await Baseline.open(workspace);
      const name = relative(workspace.cwd, baseline.file);
      if (flags.prune && !baseline.exists)
        throw new InputError(`there is no ${name} to prune`, "run `serlint baseline` first");
      const found = await findProblems(workspace, { usesBaseline: false });
      saveWorkspace(workspace);
      const [crash] = outcomeOf(workspace, found).crashes;
      if (crash !== undefined) throw new Error(crash);
      const eligible = found.problems.filter(canBeBaselined);
      const { fresh, stale } = baseline.apply(found.model, eligible);
      const added = new Set(fresh);
      const recorded = flags.prune ? eligible.filter((problem) => !added.has(problem)) : eligible;
      writeAtomically(baseline.file, baseline.withFindings(found.model, recorded));
      terminal.say(
        flags.prune
          ? `Pruned ${plural(stale, "finding")} from ${name}.`
          : `Recorded ${plural(recorded.length, "finding")} in ${name}.`,
      );
      const left = found.problems.length - eligible.length;
      if (left > 0)
        terminal.note(
          `${plural(left, "parse error or breaking change", "parse errors or breaking changes")} cannot be baselined, and will still be reported`,
        );
    });
}
