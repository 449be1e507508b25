import type { Rule } from "../src/engine/rule.js";
import { code } from "../src/model/wording.js";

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
      return report({ span: cls.span, message, help });
    }
    for (const { option } of needs) {
      if (options[option] === undefined)
        skip(cls.span, `${code(cls.name)} depends on ${code(option)}, which no tsconfig settles`);
    }
  },
};
