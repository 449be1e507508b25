import type { Command } from "commander";
import { inspectionFormatters } from "../formatters/inspection.js";
import { loadModel } from "../pipeline/model.js";
import { openWorkspace, saveWorkspace } from "../pipeline/workspace.js";
import { oneOf, withProjectOptions, workspaceRequest, type ProjectFlags } from "./options.js";
import { noteParseErrors } from "./output.js";
import type { Terminal } from "./terminal.js";

interface InspectFlags extends ProjectFlags {
  class?: string;
  format: keyof typeof inspectionFormatters;
}

export function defineInspect(program: Command, terminal: Terminal): void {
  const formats = Object.keys(inspectionFormatters);
  withProjectOptions(program.command("inspect"))
    .description("show the hierarchies and wire layouts that serlint understood")
    .option("--class <name>", "show only this class")
    .option("-f, --format <name>", `output format: ${formats.join(", ")}`, oneOf(formats), "tree")
    .action(async (paths: string[], flags: InspectFlags) => {
      const { inspectModel } = await import("../pipeline/inspect.js");
      const workspace = await openWorkspace(workspaceRequest(paths, flags, terminal));
      const model = await loadModel(workspace);
      saveWorkspace(workspace);
      const classes = inspectModel(workspace, model, flags.class);
      terminal.print(inspectionFormatters[flags.format](classes, terminal.colors));
      noteParseErrors(workspace, model, terminal);
      if (classes.length === 0) terminal.note("no serializable classes were recognised");
    });
}
