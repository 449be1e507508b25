import { decoratorsOf, mayBeUnset, spell, type Remedies } from "../remedies.js";

const { plain, typed } = decoratorsOf("@peculiar/asn1-schema");

const TYPES = {
  string: "$AsnPropTypes.Utf8String",
  number: "$AsnPropTypes.Integer",
  boolean: "$AsnPropTypes.Boolean",
  Date: "$AsnPropTypes.GeneralizedTime",
  ArrayBuffer: "$AsnPropTypes.OctetString",
  class: "%",
};

export const remedies: Remedies = {
  forClass: {
    "@AsnType": (cls, model) => {
      const isSequence =
        [...model.lineage(cls)].every(({ decorators }) => decorators.length === 0) && !model.outsideBase(cls);
      return isSequence ? plain("$AsnType({ type: $AsnTypeTypes.Sequence })") : undefined;
    },
  },
  forMember: {
    // An optional member needs a tag, which is for the standard at hand to choose.
    "@AsnProp": (member, _, model) =>
      mayBeUnset(member)
        ? undefined
        : typed("$AsnProp({ type: % })", spell(model, member.type, { ...TYPES, array: '%, repeated: "sequence"' })),
  },
};
