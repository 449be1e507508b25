import type { Evolution, WireFacts } from "../../model/schema.js";
import { flagOf, literalOf, optionOf, stringOf } from "../../model/values.js";
import { RAW } from "../engine/index.js";
import { subTypesOf, type Subject } from "./api.js";

export const EVOLUTION: Evolution = {
  needsNoDecorators: true,
  tagsOnlySubclasses: true,
  converts: [["Date", "string"]],
  facts: {
    raw: RAW,
    discriminator: {
      may: "grow",
      change: "no longer has the discriminator $items, so stored subtypes come back as the base",
      help: "keep the discriminator's property",
    },
    subtypes: {
      may: "grow",
      change: "no longer lists $items under the stored name, so it comes back as another class",
      help: "restore its entry in `subTypes`",
    },
    limits: {
      may: "shrink",
      change: "is now limited by $items, so a read may skip its stored value",
      help: "remove the option",
    },
  },
};

export function factsOf({ decorations, passes }: Subject): WireFacts {
  const discriminator = optionOf(decorations.type?.args[1], "discriminator");
  const property = stringOf(optionOf(discriminator, "property"));
  const subtypes = subTypesOf(decorations.type);
  return {
    discriminator: discriminator ? [property ?? { kind: "opaque" }] : [],
    subtypes: discriminator
      ? (subtypes?.map(({ name, id }) => ({ label: name, type: { kind: "class", id, name } })) ?? [{ kind: "opaque" }])
      : [],
    limits: limitsOf(decorations),
    // Implicit conversion goes by the declared type.
    ...(passes.some((pass) => pass.implicit) && { raw: [] }),
  };
}

/** What may keep a read from filling the member. */
function limitsOf({ expose, excludedOnRead }: Subject["decorations"]): string[] {
  const option = (name: string): ReturnType<typeof optionOf> => optionOf(expose?.args[0], name);
  const groups = option("groups");
  const versions = ["since", "until"].flatMap((name) => {
    const version = literalOf(option(name));
    return version === undefined ? [] : `${name}: ${version}`;
  });
  return [
    ...(excludedOnRead ? ["@Exclude"] : []),
    ...(flagOf(option("toPlainOnly")) ? ["toPlainOnly"] : []),
    ...(groups?.kind === "array" ? [`groups: ${groups.items.map(stringOf).sort().join(", ")}`] : []),
    ...versions,
  ];
}
