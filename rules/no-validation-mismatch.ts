import type { Rule } from "../src/engine/rule.js";
import { spanKey } from "../src/model/source.js";
import { code } from "../src/support/wording.js";

export const noValidationMismatch: Rule = {
  id: "no-validation-mismatch",
  summary: "What validation accepts must be what the class declares.",

  check(cls, { model, report }) {
    for (const { member, misvalidated } of model.schemasOf(cls).flatMap(({ members }) => members)) {
      if (!misvalidated || member.tags.nonSerialized !== undefined) continue;
      const { consequence, ...advice } = misvalidated;
      const message = `${code(model.nameOf(cls, member))} ${consequence}`;
      report({ ...advice, span: member.span, message, fault: `type ${spanKey(member.span)}` });
    }
  },

  checkProject({ model, report }) {
    for (const { kind, span, subject, consequence, help, grade, related } of model.sites)
      if (kind === "validation") report({ span, message: `${subject} ${consequence}`, help, grade, related });
  },
};
