import type { Command } from "commander";
import { plural } from "../support/wording.js";
import { Baseline, canBeBaselined } from "../pipeline/baseline.js";
import { findProblems, outcomeOf } from "../pipeline/lint.js";
import { openWorkspace, saveWorkspace } from "../pipeline/workspace.js";
import { InputError } from "../support/errors.js";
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
      const baselines = await Baseline.openAll(workspace, !flags.prune);
      const nameOf = ({ file }: Baseline): string => relative(workspace.cwd, file);
      if (flags.prune && !baselines.some(({ exists }) => exists))
        throw new InputError(`there is no ${baselines.map(nameOf).join()} to prune`, "run `serlint baseline` first");
      const found = await findProblems(workspace, { usesBaseline: false });
      saveWorkspace(workspace);
      const [crash] = outcomeOf(workspace, found).crashes;
      if (crash !== undefined) throw new Error(crash);
      const eligible = found.problems.filter(canBeBaselined);
      for (const baseline of baselines) {
        const own = eligible.filter((problem) => baseline.owns(problem));
        if (!baseline.exists && (flags.prune ?? (own.length === 0 && baselines.length > 1))) continue;
        const { fresh, stale } = baseline.apply(found.model, flags.prune ? eligible : own);
        const added = new Set(fresh);
        const recorded = flags.prune ? eligible.filter((problem) => !added.has(problem)) : own;
        writeAtomically(baseline.file, baseline.withFindings(found.model, recorded));
        terminal.say(
          flags.prune
            ? `Pruned ${plural(stale, "finding")} from ${nameOf(baseline)}.`
            : `Recorded ${plural(recorded.length, "finding")} in ${nameOf(baseline)}.`,
        );
      }
      const left = found.problems.length - eligible.length;
      if (left > 0)
        terminal.note(
          `${plural(left, "parse error or breaking change", "parse errors or breaking changes")} cannot be baselined, and will still be reported`,
        );
    });
}
