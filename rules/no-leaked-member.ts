import type { Rule } from "../src/engine/rule.js";

export const noLeakedMember: Rule = {
  id: "no-leaked-member",
  summary: "A member that is excluded from writing must not go out in a handler's result.",

  checkProject({ model, report }) {
    for (const { kind, span, subject, consequence, help, grade, related } of model.sites)
      if (kind === "leak") report({ span, message: `${subject} ${consequence}`, help, grade, related });
  },
};
