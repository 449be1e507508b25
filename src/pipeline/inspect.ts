import { inspect } from "../contract/inspection.js";
import { Snapshot } from "../contract/snapshot.js";
import { optionsContext } from "../engine/rule.js";
import { qualifiedName, type ClassInfo } from "../model/classes.js";
import { InputError } from "../support/errors.js";
import type { InspectedClass } from "../model/inspection.js";
import { isSynthetic } from "../composition/mixins.js";
import type { Model } from "../model/model.js";
import { didYouMean } from "../support/suggest.js";
import { Ruler } from "../wire/width.js";
import { rules } from "../../rules/index.js";
import type { Workspace } from "./workspace.js";
import { findCrossed } from "../usage/crossings.js";

/** What serlint understood of the selected classes, or of those with a given name. */
export function inspectModel({ cwd, selected, settings }: Workspace, model: Model, name?: string): InspectedClass[] {
  const snapshot = new Snapshot(model, cwd, (cls) => model.derive(findCrossed).has(cls));
  const rulerFor = (cls: ClassInfo): Ruler | undefined =>
    rules.map((rule) => rule.rulerFor?.(cls, optionsContext(model, settings, rule, cls))).find(Boolean);
  const declared = model.classes.filter((cls) => selected.has(cls.span.file) && !isSynthetic(cls));
  const known = declared.filter((cls) => snapshot.views.has(snapshot.idOf(cls)) || rulerFor(cls));
  const shown = name === undefined ? known : known.filter((cls) => cls.name === name || qualifiedName(cls) === name);
  if (name !== undefined && shown.length === 0) {
    const suggestion = didYouMean(
      name,
      known.map((cls) => cls.name),
    );
    throw new InputError(
      `no serializable class is named ${name}`,
      suggestion ?? "run `serlint inspect` to see them all",
    );
  }
  return inspect(snapshot, shown, new Ruler(model), rulerFor);
}
