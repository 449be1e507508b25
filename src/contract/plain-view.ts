import { isField, type ClassInfo } from "../model/classes.js";
import type { LockedFormat } from "../model/contract.js";
import type { Model } from "../model/model.js";
import { compareText } from "../model/source.js";
import type { Shaper } from "./shapes.js";

/** The format of a class that no library or method writes. */
export const PLAIN_JSON = "JSON";

/** What `JSON.stringify` writes of an instance: its fields, the inherited ones too. */
export function plainView(model: Model, shaper: Shaper, cls: ClassInfo): LockedFormat {
  const members = model
    .allMembers(cls)
    .filter((member) => isField(member) && member.kind !== "auto-accessor" && member.visibility !== "#private")
    .filter(({ tags }) => tags.nonSerialized === undefined)
    .map(({ name, type }) => ({ name, key: name, type: shaper.ofType(type) }))
    .sort((a, b) => compareText(a.key, b.key));
  return { layout: "keyed", standalone: model.baseOf(cls) ? true : undefined, members };
}
