import { admits } from "../../model/types.js";
import { decoratorsOf, mayBeUnset, quoted, spell, type Remedies } from "../remedies.js";

const { plain, typed } = decoratorsOf("json2typescript");

const TYPES = { string: "String", number: "Number", boolean: "Boolean", class: "%", array: "[%]" };

export const remedies: Remedies = {
  forClass: { "@JsonObject": (cls) => plain(`$JsonObject(${quoted(cls.name)})`) },
  forMember: {
    "@JsonProperty": (member, cls, model) => {
      // Without an initial value the member would still not be read.
      if (!member.initializer && !member.constructed && !model.optionsOf(cls).useDefineForClassFields) return undefined;
      const mode = admits(member.type, "null") ? "PASS_NULLABLE" : mayBeUnset(member) ? "IGNORE_NULLABLE" : undefined;
      return typed(
        `$JsonProperty(${quoted(member.name)}, %${mode ? `, $PropertyConvertingMode.${mode}` : ""})`,
        spell(model, member.type, TYPES),
      );
    },
  },
};
