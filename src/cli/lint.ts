import fs from "node:fs";
import { Option, type Command } from "commander";
import { formatters, type FormatName } from "../formatters/index.js";
import { InputError } from "../support/errors.js";
import { didYouMean } from "../support/suggest.js";
import { lintWorkspace, type LintOptions, type Outcome } from "../pipeline/lint.js";
import {
  configFiles,
  openWorkspace,
  saveWorkspace,
  type Workspace,
  type WorkspaceRequest,
} from "../pipeline/workspace.js";
import { Files } from "../project/files.js";
import { absolute } from "../project/paths.js";
import {
  oneOf,
  parseLimit,
  parseRuleLevel,
  withProjectOptions,
  workspaceRequest,
  type ProjectFlags,
} from "./options.js";
import { present, type OutputFlags } from "./output.js";
import { remember } from "./replay.js";
import { EXIT, type ExitCode } from "./streams.js";
import type { Terminal } from "./terminal.js";

interface LintFlags extends ProjectFlags, OutputFlags {
  printConfig?: string;
  against?: string;
  baseline: boolean;
  fix?: boolean;
  unsafeFixes?: boolean;
  diff?: boolean;
  staged?: boolean;
  watch?: boolean;
  stdin?: boolean;
  stdinFilename?: string;
}

export function defineLint(program: Command, terminal: Terminal): void {
  const formats = Object.keys(formatters) as FormatName[];
  const fixing = ["fix", "unsafeFixes", "diff"];
  withProjectOptions(program)
    .option("--rule <id=level>", "set a rule to off, warn or error; may be repeated", parseRuleLevel)
    .option("--against <git ref>", "report what breaks the data of that commit, with no lock file")
    .option("--no-baseline", "also report the findings in serlint.baseline.json")
    .addOption(
      new Option("--print-config <file>", "print the configuration that applies to a file, and lint nothing").conflicts(
        [...fixing, "staged", "watch", "stdin", "against", "outputFile"],
      ),
    )
    .optionsGroup("Output:")
    .option("-f, --format <name>", formats.join(", "), oneOf(formats), "stylish")
    .option("-o, --output-file <file>", "write that format to a file, and still print the readable report")
    .option("--max-warnings <count>", "fail when there are more warnings than this", parseLimit)
    .option("-q, --quiet", "print errors only")
    .option("--verbose", "also say what could not be judged")
    .option("--statistics", "count the findings per rule, and the causes of doubt")
    .option("--exit-zero", "exit with 0 even when there are findings")
    .optionsGroup("Fixes:")
    .option("--fix", "apply the fixes that cannot change what goes on the wire")
    .option("--unsafe-fixes", "also apply those that can, such as a new decorator")
    .option("--diff", "print the fixes instead of applying them")
    .optionsGroup("Hooks and editors:")
    .addOption(new Option("--staged", "lint what is in the git index").conflicts([...fixing, "watch", "stdin"]))
    .addOption(new Option("-w, --watch", "lint again on every change").conflicts([...fixing, "stdin"]))
    .addOption(new Option("--stdin", "lint standard input as the file that --stdin-filename names").conflicts(fixing))
    .addOption(
      new Option("--stdin-filename <file>", "where that input belongs in the project").implies({ stdin: true }),
    )
    .optionsGroup("Options:")
    .action(async (paths: string[], flags: LintFlags) => {
      rejectMistypedCommand(paths[0], program);
      process.exitCode = await runLint(workspaceRequest(paths, flags, terminal), flags, terminal);
    });
}

function rejectMistypedCommand(word: string | undefined, program: Command): void {
  if (word === undefined || !/^[a-z-]{4,}$/.test(word) || fs.existsSync(word)) return;
  const suggestion =
    word === "lint"
      ? "linting is the default: leave the word out"
      : didYouMean(
          word,
          program.commands.map((command) => command.name()),
        );
  if (suggestion) throw new InputError(`${word} does not exist, and is not a command`, suggestion);
}

async function runLint(request: WorkspaceRequest, flags: LintFlags, terminal: Terminal): Promise<ExitCode> {
  const options: LintOptions = { against: flags.against, usesBaseline: flags.baseline };
  if (flags.printConfig !== undefined)
    return (await import("./print-config.js")).printConfig(request, flags.printConfig, terminal);
  if (flags.watch) return (await import("./watch.js")).runWatch(request, options, flags, terminal);
  if (flags.fix ?? flags.unsafeFixes ?? flags.diff)
    return (await import("./fix.js")).runFix(request, options, flags, terminal);
  const { workspace, outcome } = flags.staged
    ? await (await import("../pipeline/staged.js")).lintStaged(request, options)
    : await lintOnce(request, options, flags);
  const status = present(workspace, outcome, flags, terminal);
  // An unsaved buffer would only displace what the next run needs.
  if (!flags.stdin) saveWorkspace(workspace);
  const { cacheFile, files } = workspace;
  // Git, standard input and a configuration script can all change without a file that was read here doing so.
  const isRepeatable =
    ![flags.staged, flags.stdin, flags.against, flags.outputFile].some(Boolean) &&
    !configFiles(workspace).some((file) => /\.[cm]?[jt]s$/.test(file));
  if (cacheFile !== undefined && isRepeatable && status !== EXIT.failure)
    remember(process.argv.slice(2), cacheFile, files, { ...terminal.printed, status });
  return status;
}

async function lintOnce(
  request: WorkspaceRequest,
  options: LintOptions,
  flags: LintFlags,
): Promise<{ workspace: Workspace; outcome: Outcome }> {
  const workspace = await openWorkspace(flags.stdin ? await withStandardInput(request, flags.stdinFilename) : request);
  return { workspace, outcome: await lintWorkspace(workspace, options) };
}

async function withStandardInput(request: WorkspaceRequest, name: string | undefined): Promise<WorkspaceRequest> {
  if (name === undefined)
    throw new InputError("--stdin needs --stdin-filename", "give the path of the file that the input stands for");
  if (request.paths.length > 0) throw new InputError("--stdin takes no paths", "name the file with --stdin-filename");
  const { buffer } = await import("node:stream/consumers");
  const file = new Files().realPath(absolute(request.cwd, name));
  return { ...request, paths: [file], overlay: new Map([[file, await buffer(process.stdin)]]) };
}
