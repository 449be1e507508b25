import { innerTypes, presentTypes, runtimeKind } from "../../model/types.js";
import { lookUp } from "../../support/collections.js";
import { decoratorsOf, spell, type Remedies } from "../remedies.js";

const { plain, typed } = decoratorsOf("typedjson");

const TYPES = {
  string: "String",
  number: "Number",
  boolean: "Boolean",
  Date: "Date",
  Uint8Array: "Uint8Array",
  class: "%",
};
const COLLECTIONS = { array: "$jsonArrayMember(%)", Set: "$jsonSetMember(%)" };

export const remedies: Remedies = {
  forClass: { "@jsonObject": () => plain("$jsonObject") },
  forMember: {
    "@jsonMember": ({ type }, _, model) => {
      const [sole = type] = presentTypes(type);
      const [collection, item] = [lookUp(COLLECTIONS, runtimeKind(sole)), innerTypes(sole)[0]?.type];
      if (collection && item && sole.kind !== "tuple") return typed(collection, spell(model, item, TYPES));
      const spelled = spell(model, type, { ...TYPES, Map: "String, %" });
      return typed(runtimeKind(sole) === "Map" ? "$jsonMapMember(%)" : "$jsonMember(%)", spelled);
    },
  },
};
