import type { ClassInfo } from "../../model/classes.js";
import type { Evolution, WireFacts } from "../../model/schema.js";
import { compareText } from "../../model/source.js";
import type { DeclarationId } from "../../model/values.js";
import { RAW } from "../engine/index.js";
import type { Usage } from "./usage.js";

export const EVOLUTION: Evolution = {
  tagsOnlySubclasses: true,
  facts: {
    raw: RAW,
    subtypes: {
      may: "grow",
      change: "no longer knows $items, so stored instances are read as the base and lose their own members",
      help: "list it in `knownTypes` again",
    },
  },
};

/** The subclasses of some classes that `__type` can name while `owner` is read. */
export function knownSubtypes(usage: Usage, owner: ClassInfo, bases: DeclarationId[]): WireFacts {
  const { model } = usage;
  const all = bases.flatMap((id) => model.classById(id) ?? []).flatMap((base) => model.descendantsOf(base));
  const known = all.length > 0 ? usage.knownWithin(owner) : undefined;
  const subtypes = all.filter((cls) => !cls.abstract && (known?.has(cls.id) ?? true));
  return {
    subtypes: subtypes.sort((a, b) => compareText(a.name, b.name)).map(({ id, name }) => ({ kind: "class", id, name })),
  };
}
