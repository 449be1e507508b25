import { decoratorsOf, spell, type Remedies } from "../remedies.js";

const { plain, typed } = decoratorsOf("typescript-json-serializer");

/** These need no `type`; a class does, also inside an array. */
const PLAIN = { string: "", number: "", boolean: "", array: "%" };

export const remedies: Remedies = {
  forClass: { "@JsonObject()": () => plain("$JsonObject()") },
  forMember: {
    "@JsonProperty()": ({ type, annotated }, _, model) => {
      const isReflectedDate = annotated && type.kind === "builtin" && type.name === "Date";
      if (isReflectedDate || spell(model, type, PLAIN)) return plain("$JsonProperty()");
      return typed("$JsonProperty({ type: % })", spell(model, type, { class: "%", array: "%" }));
    },
  },
};
