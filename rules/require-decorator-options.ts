import type { Rule } from "../src/engine/rule.js";
import type { ClassInfo } from "../src/model/classes.js";
import type { FixRequest } from "../src/engine/fixes.js";
import type { Model } from "../src/model/model.js";
import { code } from "../src/support/wording.js";

export const requireDecoratorOptions: Rule = {
  id: "require-decorator-options",
  summary: "The compiler options must be ones under which the class's library works.",

  check(cls, { model, report, skip }) {
    const options = model.optionsOf(cls);
    const needs = model.schemasOf(cls).flatMap((schema) => schema.needs ?? []);
    const unmet = needs.find(({ option, value }) => options[option] === !value);
    if (unmet) {
      const { option, value, consequence, help } = unmet;
      const message = `${code(cls.name)} is compiled ${value ? "without" : "with"} ${code(option)}, so ${consequence}`;
      return report({
        span: cls.span,
        message,
        help,
        fix: option === "useDefineForClassFields" && !value ? declareFields(model, cls) : undefined,
      });
    }
    for (const { option } of needs) {
      if (options[option] === undefined)
        skip(cls.span, {
          cause: "unknown compiler options",
          reason: `${code(cls.name)} depends on ${code(option)}, which no tsconfig settles`,
        });
    }
  },
};

/** A `declare` field emits nothing, so it can have no initializer. */
function declareFields(model: Model, cls: ClassInfo): FixRequest | undefined {
  const isWritten = (name: string): boolean =>
    model.schemasOf(cls).some(({ format }) => model.findWritten(cls, format.library, name));
  const members = cls.members.filter(({ name, ambient, kind }) => !ambient && kind !== "accessor" && isWritten(name));
  return members.length > 0 && members.every(({ kind, initializer }) => kind === "field" && !initializer)
    ? { kind: "declare", members }
    : undefined;
}
