import type { Rule } from "../src/engine/rule.js";
import type { ClassInfo, ConstructorParameter } from "../src/model/classes.js";
import type { Model } from "../src/model/model.js";
import type { Advice } from "../src/model/schema.js";
import { code } from "../src/support/wording.js";

export const requireConstructible: Rule = {
  id: "require-constructible",
  summary: "A class that its library constructs with no arguments must not throw when it gets none.",

  check(cls, { model, report }) {
    const advice = constructionOf(model, cls);
    const parameter = advice && failingParameter(model, cls);
    if (!advice || !parameter?.failure) return;
    const base = model.baseOf(cls);
    if (base && constructionOf(model, base) && failingParameter(model, base) === parameter) return;
    report({
      span: cls.span,
      message: `the constructor of ${code(cls.name)} throws when ${code(parameter.name)} is missing, but ${advice.consequence}`,
      help: advice.help,
      grade: advice.grade,
      related: [{ span: parameter.failure, message: "this throws" }, ...(advice.related ?? [])],
    });
  },
};

function constructionOf(model: Model, cls: ClassInfo): Advice | undefined {
  return cls.abstract ? undefined : model.schemasOf(cls).find((schema) => schema.constructs)?.constructs;
}

/** Follows the missing arguments up through `super(...)`. */
function failingParameter(model: Model, cls: ClassInfo): ConstructorParameter | undefined {
  let isMissing: (index: number) => boolean = () => true;
  for (let owner = model.constructorOwnerOf(cls); owner?.construction;) {
    const missing = owner.construction.parameters.filter((_, index) => isMissing(index));
    const failing = missing.find((parameter) => parameter.failure);
    const passed = missing.flatMap((parameter) => parameter.passedAs ?? []);
    if (failing || passed.length === 0) return failing;
    isMissing = (index) => passed.includes(index);
    owner = model.constructorOwnerOf(model.baseOf(owner));
  }
  return undefined;
}
