import { presentTypes } from "../../model/types.js";
import { decoratorsOf, mayBeUnset, quoted, spell, type Remedies } from "../remedies.js";
import { PACKAGE } from "./types.js";

const { plain, typed } = decoratorsOf(PACKAGE);

const TYPES = { string: '"string"', boolean: '"bool"', class: "%" };

export const remedies: Remedies = {
  forClass: {
    "@Struct.type": ({ name }) =>
      plain(`$Struct.type(${quoted(name.replace(/(?<=[a-z\d])(?=[A-Z])/g, "_").toLowerCase())})`),
  },
  forMember: {
    "@Struct.field": (member, _, model) => {
      const [sole, ...others] = presentTypes(member.type);
      if (!sole || others.length > 0 || member.initializer) return undefined;
      const item = sole.kind === "array" ? sole.item : sole;
      const isOwnValue =
        item.kind === "external" && item.origin.package === PACKAGE && !item.origin.name.endsWith("Type");
      const flags = [sole.kind === "array" ? "array: true" : [], mayBeUnset(member) ? "optional: true" : []].flat();
      const spelled = isOwnValue ? { text: `$${item.origin.name}`, classes: [] } : spell(model, item, TYPES);
      return typed(`$Struct.field(%${flags.length > 0 ? `, { ${flags.join(", ")} }` : ""})`, spelled);
    },
  },
};
