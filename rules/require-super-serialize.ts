import type { Rule } from "../src/engine/rule.js";
import { baseFields, findLapse, type Lapse } from "../src/handwritten/overrides.js";
import { hasOwnFormat } from "../src/handwritten/pairs.js";
import { indexSerializers, methodName } from "../src/handwritten/serializers.js";
import { code, codeList } from "../src/support/wording.js";

const WORDING: Record<Lapse, (call: string) => { fault: string; when: string; help: string }> = {
  never: (call) => ({ fault: `never calls ${code(call)}`, when: "", help: `call ${call}(...) as well` }),
  sometimes: (call) => ({
    fault: `returns without calling ${code(call)} on some paths`,
    when: " there",
    help: `call ${call}(...) before the branch`,
  }),
  dropped: (call) => ({
    fault: `throws away what ${code(call)} returns`,
    when: "",
    help: `make the result of ${call}() part of the output`,
  }),
};

export const requireSuperSerialize: Rule = {
  id: "require-super-serialize",
  summary: "An override of a writer or reader must call the base's version on every path, and keep its result.",

  check(cls, { model, report }) {
    for (const link of model.derive(indexSerializers).declaredBy(cls)) {
      const lapse = findLapse(model, link);
      if (!lapse || !link.overridden) continue;
      const { method, role, span } = link.serializer;
      const { fault, when, help } = WORDING[lapse](`super.${method}`);
      const lost = baseFields(model, cls, link.overridden);
      report({
        span,
        message: `${code(methodName(link))} ${fault}, so ${codeList(lost)} ${lost.length === 1 ? "is" : "are"} not ${role === "writer" ? "written" : "restored"}${when}`,
        help,
        grade: lapse === "never" && hasOwnFormat(model, link) ? "warning" : undefined,
        related: [{ span: link.overridden.serializer.span, message: "the base's version is here" }],
      });
    }
  },
};
