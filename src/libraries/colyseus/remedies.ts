import { decoratorsOf, spell, type Remedies } from "../remedies.js";

const { plain, typed } = decoratorsOf("@colyseus/schema");

/** Its "number" would round some values to 32 bits. */
const TYPES = {
  string: '"string"',
  number: '"float64"',
  boolean: '"boolean"',
  class: "%",
  array: "[%]",
  Map: "{ map: % }",
};

export const remedies: Remedies = {
  forClass: { "@entity or @type field of its own": () => plain("$entity") },
  forMember: { "@type": ({ type }, _, model) => typed("$type(%)", spell(model, type, TYPES)) },
};
