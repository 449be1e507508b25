import type { Command } from "commander";
import { InputError } from "../model/errors.js";
import { didYouMean } from "../model/suggest.js";
import { describeRules } from "../pipeline/catalogue.js";
import type { Terminal } from "./terminal.js";

export function defineCatalogue(program: Command, terminal: Terminal): void {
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
    .action((id: string) => {
      const rules = describeRules();
      const rule = rules.find((candidate) => candidate.id === id);
      if (!rule)
        throw new InputError(
          `there is no rule ${id}`,
          didYouMean(
            id,
            rules.map((candidate) => candidate.id),
          ) ?? "`serlint rules` lists them",
        );
      terminal.print(rule.page.replace(/^#+ .*/gm, (heading) => terminal.colors.bold(heading)));
    });
}
