import { runtimeKind } from "../../model/types.js";
import { decoratorsOf, spell, type Remedies } from "../remedies.js";
import { transformer } from "./api.js";

const { plain, typed } = decoratorsOf("class-transformer");

/** `@Type` names the item, whatever collections lie around it. */
const ITEMS = {
  string: "String",
  number: "Number",
  boolean: "Boolean",
  Date: "Date",
  Buffer: "Buffer",
  class: "%",
  array: "%",
  Set: "%",
  Map: "%",
};

export const remedies: Remedies = {
  forClass: { "class-level @Exclude()": () => plain("$Exclude()") },
  forMember: {
    "@Expose": () => plain("$Expose()"),
    "@Type": (member, cls, model) => {
      const spelled = spell(model, member.type, ITEMS);
      const isKeyed = /^(?:Set|Map)$/.test(runtimeKind(member.type) ?? "");
      const isReflected = member.annotated && model.optionsOf(cls).emitDecoratorMetadata === true;
      const isRevived = spelled?.classes[0]
        ? !spelled.classes[0].abstract
        : spelled?.text === "Date" || spelled?.text === "Buffer";
      if (isKeyed ? !isReflected : !isRevived) return undefined;
      const remedy = typed("$Type(() => %)", spelled);
      // @Type throws unless reflect-metadata is loaded, which another use of it shows.
      const isInUse = model.classes.some(({ members }) =>
        members.some((other) => transformer.decorator(other, "Type")),
      );
      return remedy && { ...remedy, isLazy: true, loads: isInUse ? undefined : "reflect-metadata" };
    },
  },
};
