import type { Command } from "commander";
import { groupBy } from "../support/collections.js";
import { plural } from "../support/wording.js";
import { loadModel } from "../pipeline/model.js";
import { openWorkspace, saveWorkspace } from "../pipeline/workspace.js";
import { absolute, relative } from "../project/paths.js";
import { RUNNERS, type Runner } from "../roundtrip/runners.js";
import { oneOf, withProjectOptions, workspaceRequest, type ProjectFlags } from "./options.js";
import { noteParseErrors } from "./output.js";
import type { Terminal } from "./terminal.js";

interface GenerateFlags extends ProjectFlags {
  out: string;
  runner: Runner;
}

const LISTED_KEYS = 10;

export function defineGenTests(program: Command, terminal: Terminal): void {
  const runners = Object.keys(RUNNERS);
  withProjectOptions(program.command("gen-tests"))
    .description("write round-trip tests for the exported classes")
    .requiredOption("--out <folder>", "where to write them")
    .option("--runner <name>", runners.join(", "), oneOf(runners), "vitest")
    .action(async (paths: string[], flags: GenerateFlags) => {
      const { writeTests } = await import("../pipeline/gen-tests.js");
      const workspace = await openWorkspace(workspaceRequest(paths, flags, terminal));
      const model = await loadModel(workspace);
      saveWorkspace(workspace);
      const { written, kept, unbuilt, samples, missing } = writeTests(
        workspace,
        model,
        absolute(workspace.cwd, flags.out),
        flags.runner,
      );
      terminal.say(`Generated ${plural(written.length, "test file")} in ${flags.out}.`);
      for (const file of kept) terminal.say(`Kept ${relative(workspace.cwd, file)}, which has been edited.`);
      if (missing.length > 0)
        terminal.say(`Tests are skipped until ${relative(workspace.cwd, samples)} has values for:`);
      for (const { key, reason, tests } of missing.slice(0, LISTED_KEYS))
        terminal.say(`  ${key} (${plural(tests, "test")}): ${reason}`);
      if (missing.length > LISTED_KEYS) terminal.say(`  and ${missing.length - LISTED_KEYS} more, listed in that file`);
      if (unbuilt.length > 0) terminal.say("These are skipped until you fill in `write` and `read` in their tests:");
      const causes = [...groupBy(unbuilt, ({ reason }) => reason)].sort(([, a], [, b]) => b.length - a.length);
      for (const [cause, classes] of causes)
        terminal.say(`  ${[...new Set(classes.map(({ name }) => name))].join(", ")}: ${cause}`);
      noteParseErrors(workspace, model, terminal);
    });
}
