import type { Rule } from "../src/engine/rule.js";
import { code } from "../src/support/wording.js";

export const noClobberingInitializer: Rule = {
  id: "no-clobbering-initializer",
  summary: "A member must have no initializer where its library's base constructor stores the real value.",

  check(cls, { model, report }) {
    for (const member of cls.members) {
      const written = model.schemasOf(cls).map(({ format }) => model.findWritten(cls, format.library, member.name));
      const advice = member.initializer && written.find((wire) => wire?.clobberedBy)?.clobberedBy;
      if (!advice) continue;
      report({
        span: member.span,
        message: `${code(`${cls.name}.${member.name}`)} has an initializer, so ${advice.consequence}`,
        help: advice.help,
      });
    }
  },
};
