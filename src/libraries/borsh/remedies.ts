import { decoratorsOf, mayBeUnset, quoted, spell, type Remedies } from "../remedies.js";

const { plain, typed } = decoratorsOf("@dao-xyz/borsh");

const TYPES = {
  string: '"string"',
  number: '"f64"',
  bigint: '"u64"',
  boolean: '"bool"',
  Uint8Array: "Uint8Array",
  class: "%",
  array: "$vec(%)",
};

export const remedies: Remedies = {
  forClass: {
    "@variant": (cls, model) => {
      // A number above all in the family cannot clash, and siblings must agree on the kind of id.
      const family = model.descendantsOf(model.rootOf(cls));
      const schemas = family.flatMap((one) => model.schemaOf(one, "borsh") ?? []);
      const tags = schemas.flatMap(({ tag }) => tag?.value ?? []);
      if (tags.length > 0 && tags.every((tag) => tag.startsWith('"'))) return plain(`$variant(${quoted(cls.name)})`);
      const waiting = schemas
        .filter(({ missingMarker }) => missingMarker)
        .findIndex(({ classId }) => classId === cls.id);
      const id = Math.max(-1, ...tags.map(Number)) + 1 + waiting;
      return id <= 255 ? plain(`$variant(${id})`) : undefined;
    },
  },
  forMember: {
    "@field": (member, _, model) =>
      typed(`$field({ type: ${mayBeUnset(member) ? "$option(%)" : "%"} })`, spell(model, member.type, TYPES)),
  },
};
