import type { ClassInfo } from "../../model/classes.js";
import type { Model } from "../../model/model.js";
import { admits } from "../../model/types.js";
import { stringOf } from "../../model/values.js";
import { decoratorsOf, mayBeUnset, quoted, spell, type Remedies } from "../remedies.js";
import { api } from "./types.js";

const { plain, typed } = decoratorsOf("json2typescript");

const TYPES = { string: "String", number: "Number", boolean: "Boolean", class: "%", array: "[%]" };

/** Another class has its name as an identifier, and a second use of one throws. */
export function isNameTaken(model: Model, { name }: ClassInfo): boolean {
  return model.classes.some((other) => stringOf(api.decorator(other, "JsonObject")?.args[0]) === name);
}

export const remedies: Remedies = {
  forClass: {
    "@JsonObject": (cls, model) => (isNameTaken(model, cls) ? undefined : plain(`$JsonObject(${quoted(cls.name)})`)),
  },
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
