import type { Command } from "commander";
import type { RuleDescription } from "../formatters/formatter.js";
import { InputError } from "../support/errors.js";
import { didYouMean } from "../support/suggest.js";
import { describeRules } from "../pipeline/catalogue.js";
import type { Terminal } from "./terminal.js";

export function defineCatalogue(program: Command, terminal: Terminal): void {
  const printPage = ({ page }: RuleDescription): void =>
    terminal.print(page.replace(/^#+ .*/gm, (heading) => terminal.colors.bold(heading)));
  program
    .command("rules")
    .description("list the rules")
    .action(() => {
      const rules = describeRules();
      const width = Math.max(...rules.map(({ id }) => id.length));
      for (const { id, summary } of rules) terminal.print(`${terminal.colors.bold(id.padEnd(width))}  ${summary}\n`);
    });
  program
    .command("explain")
    .argument("<rule>")
    .description("print a rule's page")
    .action((name: string) => {
      const rule = findRule(name);
      if (!rule)
        throw new InputError(`there is no rule ${name}`, suggest(name, ruleIds()) ?? "`serlint rules` lists them");
      printPage(rule);
    });
  program
    .command("help")
    .argument("[topic]")
    .description("print this text, a command's flags or a rule's page")
    .action((topic?: string) => {
      if (topic === undefined) return program.outputHelp();
      const command = program.commands.find((candidate) => candidate.name() === topic);
      if (command) return command.outputHelp();
      const rule = findRule(topic);
      if (rule) return printPage(rule);
      const topics = [...program.commands.map((candidate) => candidate.name()), ...ruleIds()];
      throw new InputError(
        `there is no command or rule ${topic}`,
        suggest(topic, topics) ?? "`serlint help` lists the commands, and `serlint rules` the rules",
      );
    });
}

function ruleIds(): string[] {
  return describeRules().map(({ id }) => id);
}

/** ESLint shows a rule under the plugin's name. */
function findRule(name: string): RuleDescription | undefined {
  return describeRules().find(({ id }) => name === id || name === `serlint/${id}`);
}

/** The names that hold every word given, since people recall part of a long name; else the nearest spelling. */
function suggest(given: string, known: string[]): string | undefined {
  const words = given.match(/[A-Z]?[a-z]+|[A-Z]+/g)?.map((word) => word.toLowerCase()) ?? [];
  const holders = words.join("").length < 3 ? [] : known.filter((name) => words.every((word) => name.includes(word)));
  return holders.length > 0
    ? `did you mean ${holders.map((name) => `"${name}"`).join(" or ")}?`
    : didYouMean(given, known);
}
