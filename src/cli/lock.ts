import type { Command } from "commander";
import { formatters } from "../formatters/index.js";
import { plural } from "../model/wording.js";
import { reportBreaks } from "../pipeline/lint.js";
import { loadModel } from "../pipeline/model.js";
import { openWorkspace, saveWorkspace } from "../pipeline/workspace.js";
import { relative } from "../project/paths.js";
import { writeAtomically } from "../project/write.js";
import { withProjectOptions, workspaceRequest, type ProjectFlags } from "./options.js";
import { formatContext } from "./output.js";
import { EXIT, type ExitCode } from "./streams.js";
import type { Terminal } from "./terminal.js";

interface LockFlags extends ProjectFlags {
  check?: boolean;
  accept?: string[];
  acceptAll?: boolean;
}

export function defineLock(program: Command, terminal: Terminal): void {
  const collect = (name: string, earlier: string[] = []): string[] => [...earlier, ...name.split(",")];
  withProjectOptions(program.command("lock"))
    .description("record each class's wire shape in serlint.lock.json")
    .option("--check", "fail if the file is out of date, and write nothing")
    .option("--accept <Class[.member]>", "record a breaking edit; may be repeated", collect)
    .option("--accept-all", "record every breaking edit")
    .action(async (paths: string[], flags: LockFlags) => {
      process.exitCode = await runLock(paths, flags, terminal);
    });
}

async function runLock(paths: string[], flags: LockFlags, terminal: Terminal): Promise<ExitCode> {
  const { planLock } = await import("../pipeline/contract.js");
  const workspace = await openWorkspace(workspaceRequest(paths, flags, terminal));
  const model = await loadModel(workspace);
  saveWorkspace(workspace);
  const plan = await planLock(workspace, model);
  const name = relative(workspace.cwd, plan.file);
  const accepted = flags.accept ?? [];
  const refused = flags.acceptAll
    ? []
    : plan.breaks.filter(({ names }) => !names.some((one) => accepted.includes(one)));
  for (const one of accepted) {
    if (!plan.breaks.some(({ names }) => names.includes(one)))
      terminal.note(`--accept ${one} matches no breaking edit`);
  }
  if (refused.length > 0) {
    terminal.print(formatters.stylish(reportBreaks(workspace, model, refused), formatContext(workspace, terminal)));
    terminal.error(
      `${name} is ${flags.check ? "out of date" : "left as it was"}: ${plural(refused.length, "edit")} would break stored data`,
      "follow the help above, or record every break with --accept-all",
    );
    return EXIT.findings;
  }
  if (flags.check && !plan.isUpToDate) {
    terminal.error(
      `${name} ${plan.exists ? "is out of date" : "does not exist"}`,
      "run `serlint lock` and commit the file",
    );
    return EXIT.findings;
  }
  const writes = plan.needsWriting && !flags.check;
  if (writes) writeAtomically(plan.file, plan.text);
  for (const { message } of plan.breaks) terminal.say(`Accepted: ${message}.`);
  const classes = plural(plan.classes, "class", "classes");
  terminal.say(writes ? `Wrote ${name} (${classes}).` : `${name} is up to date (${classes}).`);
  return EXIT.clean;
}
