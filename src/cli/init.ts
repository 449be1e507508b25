import fs from "node:fs";
import path from "node:path";
import type { Command } from "commander";
import { findConfig } from "../config/load.js";
import { groupBy } from "../model/collections.js";
import { codeOf, InputError, messageOf } from "../model/errors.js";
import { isSynthetic } from "../model/mixins.js";
import type { Model } from "../model/model.js";
import { indexSerializers } from "../handwritten/serializers.js";
import { plural, shellWord } from "../model/wording.js";
import { loadModel } from "../pipeline/model.js";
import { openWorkspace, type Workspace } from "../pipeline/workspace.js";
import { Repository } from "../project/git.js";
import { child, relative } from "../project/paths.js";
import type { Terminal } from "./terminal.js";
import { EDITOR_TASK } from "./editor-task.js";

export function defineInit(program: Command, terminal: Terminal): void {
  program
    .command("init")
    .description("detect the libraries and write a configuration; never overwrites anything")
    .option("--hook", "also add a git pre-commit hook")
    .option("--editor", "also add a VS Code task")
    .action(async (flags: { hook?: boolean; editor?: boolean }) => {
      const workspace = await openWorkspace({
        cwd: process.cwd(),
        paths: [],
        mayBeEmpty: true,
        progress: terminal.progress,
      });
      const repository = flags.hook ? new Repository(workspace.cwd) : undefined;
      const lines = [
        describeStyles(workspace, await loadModel(workspace)),
        addConfig(workspace),
        ...(repository ? addHook(workspace, repository) : []),
        ...(flags.editor ? addEditorTask(workspace) : []),
        "",
        "Next: `npx serlint` lints, `npx serlint baseline` sets today's findings aside, and `npx serlint lock` protects stored data.",
        ...(flags.hook || flags.editor
          ? []
          : ["Run init again with --hook for a pre-commit hook, or --editor for a VS Code task."]),
      ];
      for (const line of lines) terminal.say(line);
    });
}

function describeStyles({ selected }: Workspace, model: Model): string {
  const styles = model.classes
    .filter((cls) => selected.has(cls.span.file) && !isSynthetic(cls))
    .flatMap((cls) => [
      ...model.schemasOf(cls).map(({ format }) => format.library),
      ...(model.derive(indexSerializers).writersOf(cls).length > 0 ? ["hand-written serializers"] : []),
    ]);
  const found = [...groupBy(styles, (style) => style)].map(
    ([style, { length }]) => `${style} (${plural(length, "class", "classes")})`,
  );
  return found.length > 0
    ? `Found ${found.sort().join(", ")}.`
    : "Found no serializable classes. Name your own decorators under `libraries`, or your own methods under `methods`.";
}

/** False if the file exists already. */
function create(file: string, content: string | object, mode?: number): boolean {
  try {
    fs.mkdirSync(path.dirname(file), { recursive: true });
    fs.writeFileSync(file, typeof content === "string" ? content : `${JSON.stringify(content, null, 2)}\n`, {
      flag: "wx",
      mode,
    });
    return true;
  } catch (error) {
    if (codeOf(error) === "EEXIST") return false;
    throw new InputError(`${file} cannot be written (${codeOf(error) ?? messageOf(error)})`);
  }
}

function addConfig({ cwd, files }: Workspace): string {
  const existing = findConfig(files, cwd);
  if (existing) return `Kept ${relative(cwd, existing)}.`;
  const home = files.findFolderWith(cwd, "node_modules/serlint") ?? cwd;
  const schema = relative(cwd, child(home, "node_modules/serlint/schema.json"));
  create(child(cwd, ".serlintrc.json"), {
    $schema: schema.startsWith("..") ? schema : `./${schema}`,
    ignore: [],
    rules: {},
  });
  return "Wrote .serlintrc.json.";
}

function addHook({ cwd, files }: Workspace, repository: Repository): string[] {
  const { root } = repository;
  const lint = "npx --no -- serlint --staged";
  const command = root === cwd ? lint : `(cd ${shellWord(`./${relative(root, cwd)}`)} && ${lint})`;
  if (files.isFile(child(root, ".pre-commit-config.yaml"))) {
    const hook = `{ id: serlint, name: serlint, language: system, pass_filenames: false, entry: ${JSON.stringify(root === cwd ? lint : `sh -c ${shellWord(command)}`)} }`;
    return ["Kept .pre-commit-config.yaml. Add this under its `repos`:", "  - repo: local", `    hooks: [${hook}]`];
  }
  const husky = child(root, ".husky");
  const file = child(files.kindOf(husky) === "folder" ? husky : repository.hooksFolder(), "pre-commit");
  const name = relative(cwd, file);
  if (create(file, `#!/bin/sh\n${command}\n`, 0o755)) return [`Wrote ${name}.`];
  return files.read(file).text?.includes("serlint")
    ? [`Kept ${name}.`]
    : [`Kept ${name}. Add this line to it:`, `  ${command}`];
}

function addEditorTask({ cwd, files }: Workspace): string[] {
  const name = ".vscode/tasks.json";
  if (create(child(cwd, name), { version: "2.0.0", tasks: [EDITOR_TASK] })) return [`Wrote ${name}.`];
  if (files.read(child(cwd, name)).text?.includes("serlint")) return [`Kept ${name}.`];
  return [`Kept ${name}. Add this to its \`tasks\`:`, ...JSON.stringify(EDITOR_TASK, null, 2).split("\n")];
}
