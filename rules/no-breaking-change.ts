import type { Rule } from "../src/engine/rule.js";
import { shellWord } from "../src/support/wording.js";

export const noBreakingChange: Rule = {
  id: "no-breaking-change",
  summary: "Data written by the locked classes must still be read whole by today's.",

  checkProject({ breaks, report }) {
    for (const { span, concerns, fault, names, message, help, affectsClients } of breaks) {
      const remedied = affectsClients ? "the clients are updated" : "the stored data is migrated";
      report({
        span,
        concerns,
        fault,
        message,
        help: `${help}; or, once ${remedied}, run \`serlint lock --accept ${shellWord(names[0] ?? "")}\``,
      });
    }
  },
};
