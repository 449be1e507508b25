import { decoratorsOf, spell, type Remedies } from "../remedies.js";

const { typed } = decoratorsOf("protobufjs");

const TYPES = {
  string: '"string"',
  number: '"double"',
  boolean: '"bool"',
  Uint8Array: '"bytes"',
  class: "%",
  array: '%, "repeated"',
};

export const remedies: Remedies = {
  forMember: {
    "@Field.d": (member, cls, model) => {
      // Subclasses add their fields to their base's type, so a whole family shares the numbers.
      const root = model.rootOf(cls);
      const schemas = [root, ...model.descendantsOf(root)].flatMap((one) => model.schemaOf(one, "protobufjs") ?? []);
      const highest = Math.max(0, ...schemas.flatMap(({ members }) => members.map(({ key }) => Number(key ?? 0))));
      const waiting = schemas.flatMap(({ dropped = [] }) => dropped).findIndex((entry) => entry.member === member);
      const spelled = member.initializer ? undefined : spell(model, member.type, TYPES);
      return spelled?.text.includes('"repeated", ')
        ? undefined
        : typed(`$Field.d(${highest + 1 + waiting}, %)`, spelled);
    },
  },
};
