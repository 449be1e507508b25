import { presentTypes } from "../../model/types.js";
import { decoratorsOf, mayBeUnset, spell, type Remedies } from "../remedies.js";

const { plain, typed } = decoratorsOf("@peculiar/json-schema");

/** What goes through JSON as it is needs no `type`. */
const PLAIN = { string: "", number: "", boolean: "", array: "%", object: "%" };

export const remedies: Remedies = {
  forMember: {
    "@JsonProp()": (member, _, model) => {
      const optional = mayBeUnset(member) ? "optional: true" : "";
      if (spell(model, member.type, PLAIN)) return plain(`$JsonProp(${optional && `{ ${optional} }`})`);
      const [sole] = presentTypes(member.type);
      const flags = ["type: %", sole?.kind === "array" ? "repeated: true" : "", optional].filter(Boolean);
      return typed(
        `$JsonProp({ ${flags.join(", ")} })`,
        spell(model, sole?.kind === "array" ? sole.item : member.type, { class: "%" }),
      );
    },
  },
};
