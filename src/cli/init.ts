import fs from "node:fs";
import path from "node:path";
import type { Command } from "commander";
import { findConfig } from "../config/load.js";
import { groupBy } from "../support/collections.js";
import { codeOf, InputError, messageOf } from "../support/errors.js";
import { isSynthetic } from "../composition/mixins.js";
import type { Model } from "../model/model.js";
import { indexSerializers } from "../handwritten/serializers.js";
import { plural, shellWord } from "../support/wording.js";
import { loadModel } from "../pipeline/model.js";
import { openWorkspace, type Workspace } from "../pipeline/workspace.js";
import type { Files } from "../project/files.js";
import { findWorkTree, type GitPlace } from "../project/git-command.js";
import { findHooksFolder } from "../project/git-hooks.js";
import { launcherIn } from "../project/package-manager.js";
import { child, relative } from "../project/paths.js";
import type { Terminal } from "./terminal.js";
import { editorTask } from "./editor-task.js";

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
      const repository = flags.hook ? findWorkTree(workspace.cwd) : undefined;
      const launcher = launcherIn(workspace.files, workspace.cwd);
      const lines = [
        describeStyles(workspace, await loadModel(workspace)),
        addConfig(workspace),
        ...(repository ? addHook(workspace, repository, launcher) : []),
        ...(flags.editor ? addEditorTask(workspace, launcher) : []),
        "",
        `Next: \`${launcher}\` lints. Add \`baseline\` to set today's findings aside, or \`lock\` to protect stored data.`,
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
  // Plug'n'Play keeps packages in archives, under names that change.
  const isArchived = files.findFolderWith(cwd, ".pnp.cjs") !== undefined;
  create(child(cwd, ".serlintrc.json"), {
    ...(isArchived ? {} : { $schema: schema.startsWith("..") ? schema : `./${schema}` }),
    ignore: [],
    rules: {},
  });
  return "Wrote .serlintrc.json.";
}

function addHook({ cwd, files }: Workspace, repository: GitPlace, launcher: string): string[] {
  const { root } = repository;
  const lint = `${launcher} --staged`;
  const command = root === cwd ? lint : `(cd ${shellWord(`./${relative(root, cwd)}`)} && ${lint})`;
  if (files.isFile(child(root, ".pre-commit-config.yaml"))) {
    const hook = `{ id: serlint, name: serlint, language: system, pass_filenames: false, entry: ${JSON.stringify(root === cwd ? lint : `sh -c ${shellWord(command)}`)} }`;
    return ["Kept .pre-commit-config.yaml. Add this under its `repos`:", "  - repo: local", `    hooks: [${hook}]`];
  }
  const { folder, shared, awaitsHusky } = findHooksFolder(files, repository, cwd);
  if (shared !== undefined && files.realPath(folder) === files.realPath(shared))
    return [
      `Wrote no hook: other repositories may use ${files.realPath(shared)}. In a pre-commit hook of this one alone, run:`,
      `  ${command}`,
    ];
  const lines = writeHook(files, child(folder, "pre-commit"), cwd, command);
  if (awaitsHusky) return [...lines, "Git runs it once husky is installed in this clone."];
  if (shared === undefined) return lines;
  return [
    ...lines,
    `Git does not run it yet: core.hooksPath is ${shared}, which other repositories may use, so it was left alone.`,
    "To use this repository's hooks in the place of those, run:",
    `  git config core.hooksPath ${shellWord(folder)}`,
  ];
}

function writeHook(files: Files, file: string, cwd: string, command: string): string[] {
  const name = relative(cwd, file);
  if (create(file, `#!/bin/sh\n${command}\n`, 0o755)) return [`Wrote ${name}.`];
  return files.read(file).text?.includes("serlint")
    ? [`Kept ${name}.`]
    : [`Kept ${name}. Add this line to it:`, `  ${command}`];
}

function addEditorTask({ cwd, files }: Workspace, launcher: string): string[] {
  const task = editorTask(launcher);
  const name = ".vscode/tasks.json";
  if (create(child(cwd, name), { version: "2.0.0", tasks: [task] })) return [`Wrote ${name}.`];
  if (files.read(child(cwd, name)).text?.includes("serlint")) return [`Kept ${name}.`];
  return [`Kept ${name}. Add this to its \`tasks\`:`, ...JSON.stringify(task, null, 2).split("\n")];
}
