import type { Command } from "commander";
import { breaksNamed, withClearNames } from "../contract/acceptance.js";
import { formatters } from "../formatters/index.js";
import { plural } from "../support/wording.js";
import { reportBreaks } from "../pipeline/lint.js";
import { openWorkspace, saveWorkspace } from "../pipeline/workspace.js";
import { relative } from "../project/paths.js";
import { writeAtomically } from "../project/write.js";
import { countsOf, gapsIn } from "./lock-summary.js";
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
    .option("--accept <[file#]Class[.member]>", "record a breaking edit; may be repeated", collect)
    .option("--accept-all", "record every breaking edit")
    .action(async (paths: string[], flags: LockFlags) => {
      process.exitCode = await runLock(paths, flags, terminal);
    });
}

async function runLock(paths: string[], flags: LockFlags, terminal: Terminal): Promise<ExitCode> {
  const { planLocks } = await import("../pipeline/lock-plan.js");
  const workspace = await openWorkspace(workspaceRequest(paths, flags, terminal));
  const { cwd } = workspace;
  const plans = await planLocks(workspace, flags.check ?? false);
  saveWorkspace(workspace);
  for (const note of new Set(plans.flatMap(({ notes }) => notes))) terminal.note(note);
  const breaks = plans.flatMap((plan) => plan.breaks);
  const accepted = new Set(flags.acceptAll ? breaks : []);
  for (const name of flags.accept ?? []) {
    const named = breaksNamed(name, breaks, cwd);
    if (named.length === 0) terminal.note(`--accept ${name} matches no breaking edit`);
    for (const found of named) accepted.add(found);
  }
  const refusing = plans.filter((plan) => plan.breaks.some((found) => !accepted.has(found)));
  if (refusing[0]) {
    const clear = withClearNames(breaks);
    const refused = breaks.flatMap((found, index) => (accepted.has(found) ? [] : (clear[index] ?? [])));
    const report = reportBreaks(workspace, refusing[0].model, refused);
    const names = refusing.map(({ file }) => relative(cwd, file)).join(", ");
    const victim = refused.every(({ affectsClients }) => affectsClients) ? "existing clients" : "stored data";
    const state = flags.check ? "out of date" : `left as ${refusing.length > 1 ? "they were" : "it was"}`;
    terminal.print(formatters.stylish(report, formatContext(workspace, terminal)));
    terminal.error(
      `${names} ${refusing.length > 1 ? "are" : "is"} ${state}: ${plural(refused.length, "edit")} would break ${victim}`,
      "follow the help above, or record every break with --accept-all",
    );
    return EXIT.findings;
  }
  const outdated = flags.check ? plans.filter(({ isUpToDate }) => !isUpToDate) : [];
  for (const plan of plans) {
    const name = relative(cwd, plan.file);
    if (outdated.includes(plan)) {
      terminal.error(
        `${name} ${plan.exists ? "is out of date" : "does not exist"}`,
        "run `serlint lock` and commit the file",
      );
      continue;
    }
    const writes = plan.needsWriting && !flags.check;
    if (writes) writeAtomically(plan.file, plan.text);
    for (const { message } of plan.breaks) terminal.say(`Accepted: ${message}.`);
    const done = plan.hasConflict ? `Resolved the merge conflict in ${name}` : `Wrote ${name}`;
    terminal.say(`${writes ? done : `${name} is up to date`} (${countsOf(plan)}).`);
    for (const line of gapsIn(plan, cwd, writes)) terminal.say(line);
  }
  return outdated.length > 0 ? EXIT.findings : EXIT.clean;
}
