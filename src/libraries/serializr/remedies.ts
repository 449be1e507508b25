import { decoratorsOf, spell, type Remedies } from "../remedies.js";

const { plain, typed } = decoratorsOf("serializr");

const PRIMITIVE = "$primitive()";
const TYPES = {
  string: PRIMITIVE,
  number: PRIMITIVE,
  boolean: PRIMITIVE,
  Date: "$date()",
  class: "$object(%)",
  array: "$list(%)",
};

export const remedies: Remedies = {
  forMember: {
    "@serializable": ({ type, initializer, kind }, _, model) => {
      const spelled =
        kind === "parameter"
          ? undefined
          : spell(model, type, initializer ? { ...TYPES, Map: "$map(%)", object: "$map(%)" } : TYPES);
      return spelled?.text === PRIMITIVE ? plain("$serializable") : typed("$serializable(%)", spelled);
    },
  },
};
