import type { FormatContext } from "../formatters/formatter.js";
import type { Model } from "../model/model.js";
import type { Workspace } from "../pipeline/workspace.js";
import { absolute, relative } from "../project/paths.js";
import type { Terminal } from "./terminal.js";

export function formatContext({ cwd, files }: Workspace, { colors }: Terminal): FormatContext {
  return { colors, sourceOf: (file) => files.read(absolute(cwd, file)).text };
}

/** For the commands that report no findings, so that a class is never missed without a word. */
export function noteParseErrors({ cwd, selected }: Workspace, model: Model, terminal: Terminal): void {
  for (const { path, error } of model.files.values()) {
    if (error && selected.has(path))
      terminal.note(`${relative(cwd, path)}:${error.span.line} is left out: ${error.message}`);
  }
}
