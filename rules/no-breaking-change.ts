import type { Rule } from "../src/engine/rule.js";
import { shellWord } from "../src/model/wording.js";

export const noBreakingChange: Rule = {
  id: "no-breaking-change",
  summary: "Data written by the locked classes must still be read whole by today's.",

  checkProject({ breaks, report }) {
    for (const { span, concerns, fault, names, message, help } of breaks) {
      report({
        span,
        concerns,
        fault,
        message,
        help: `${help}; or, once the stored data is migrated, run \`serlint lock --accept ${shellWord(names[0] ?? "")}\``,
      });
    }
  },
};
