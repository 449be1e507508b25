import { Command, CommanderError } from "commander";
import { InputError } from "../support/errors.js";
import { VERSION } from "../project/installation.js";
import { defineBaseline } from "./baseline.js";
import { defineCatalogue } from "./catalogue.js";
import { defineGenTests } from "./gen-tests.js";
import { defineInit } from "./init.js";
import { defineInspect } from "./inspect.js";
import { defineLint } from "./lint.js";
import { defineLock } from "./lock.js";
import { EXIT } from "./streams.js";
import { Terminal } from "./terminal.js";

const EXAMPLES = `
Examples:
  serlint src/                                 lint a folder
  serlint "src/**/*.dto.ts" --format json      lint a glob, for another tool
  serlint src/ --rule no-wire-collision=warn   change a rule's level for one run
  serlint --unsafe-fixes --diff                preview the decorators that it would add
  serlint lock                                 protect stored data from later edits

Exit status: 0 no errors, 1 errors or too many warnings, 2 serlint could not do its job.`;

export async function main(args: string[]): Promise<void> {
  const terminal = new Terminal();
  const program = new Command("serlint")
    .description("Find the mistakes that make a TypeScript class lose data when it is serialized.")
    .version(VERSION, "-v, --version")
    .addHelpText("after", EXAMPLES)
    .showHelpAfterError("help: run serlint --help for the flags")
    .enablePositionalOptions()
    .hook("preSubcommand", (root, command) => {
      const misplaced = root.options.find((option) => root.getOptionValueSource(option.attributeName()) === "cli");
      if (misplaced)
        throw new InputError(`${misplaced.long} stands before the command`, `write it after \`${command.name()}\``);
    })
    .exitOverride();
  for (const define of [
    defineLint,
    defineInit,
    defineBaseline,
    defineLock,
    defineInspect,
    defineGenTests,
    defineCatalogue,
  ])
    define(program, terminal);
  for (const command of program.commands) {
    command.showHelpAfterError(
      `help: run serlint ${command.name() === "explain" ? "rules" : `${command.name()} --help`}`,
    );
  }
  try {
    await program.parseAsync(args, { from: "user" });
  } catch (error) {
    process.exitCode = error instanceof CommanderError && error.exitCode === 0 ? EXIT.clean : EXIT.failure;
    if (!(error instanceof CommanderError)) terminal.fail(error);
  }
}
