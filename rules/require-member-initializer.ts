import type { Rule } from "../src/engine/rule.js";
import type { ClassInfo, Member } from "../src/model/classes.js";
import type { Model } from "../src/model/model.js";
import { code } from "../src/support/wording.js";

export const requireMemberInitializer: Rule = {
  id: "require-member-initializer",
  summary: "A member must have an initial value where its library inspects a fresh instance.",

  check(cls, { model, report }) {
    for (const { member, needsInitializer } of model.schemasOf(cls).flatMap((schema) => schema.members)) {
      if (!needsInitializer || member.initializer || member.constructed || mayBeSetElsewhere(model, cls, member))
        continue;
      report({
        span: member.span,
        message: `${code(`${cls.name}.${member.name}`)} has no initial value, so ${needsInitializer.consequence}`,
        help: needsInitializer.help,
      });
    }
  },
};

function mayBeSetElsewhere(model: Model, cls: ClassInfo, { name, reassigned }: Member): boolean {
  if (model.outsideBase(cls) || (reassigned && cls.construction)) return true;
  const relatives = [...model.lineage(cls), ...(cls.abstract ? model.descendantsOf(cls) : [])];
  return relatives.some(
    ({ construction, members }) =>
      construction?.sharesThis ||
      construction?.assigns.includes(name) ||
      members.some((other) => other.name === name && other.initializer),
  );
}
