import type { ClassInfo } from "../../model/classes.js";
import type { Fact, FactRule } from "../../model/schema.js";
import { compareSpans } from "../../model/source.js";
import { classesNamedIn } from "../../usage/reach.js";
import { api, type Project } from "./project.js";

export const TYPE_IDS: FactRule = {
  may: "renumberGaps",
  change: "changes the type id of $items, so stored instances are read as another class",
  help: "let the state reach new classes last: ids follow the order of fields and of subclass declarations",
};

const GAP = "-";

/** Gives the classes of a state by type id. Only a subclass that fills a base's field is sent with its id. */
export function typeIdsIn(project: Project): (root: ClassInfo) => Fact[] {
  const { model } = project;
  const subclassesOf = (cls: ClassInfo): ClassInfo[] =>
    model
      .subclassesOf(cls)
      .filter((other) => project.fieldsOf(other)[0] ?? api.decorator(other, "entity") ?? project.callsOn(other)[0])
      .sort((a, b) => compareSpans(a.span, b.span));
  // Across files the order is that of loading, which cannot be seen.
  const isOrdered = model.inherit<boolean>(
    (cls, above = true) => above && new Set(subclassesOf(cls).map(({ span }) => span.file)).size < 2,
  );
  const isSent = (cls: ClassInfo): boolean => {
    const base = model.baseOf(cls);
    return base !== undefined && !cls.abstract && project.isHeld(base) && isOrdered.get(base) === true;
  };
  if (!model.classes.some(isSent)) return () => [];

  return (root) => {
    const found = new Set<ClassInfo>();
    const pending = [root];
    for (let cls = pending.pop(); cls; cls = pending.pop()) {
      if (found.has(cls)) continue;
      found.add(cls);
      const lineage = [...model.lineage(cls)];
      const fields = lineage.toReversed().flatMap((owner) => project.fieldsOf(owner));
      const held = fields.flatMap(({ definition }) => classesNamedIn(definition));
      const next = [...subclassesOf(cls), ...lineage.slice(1), ...held.flatMap((id) => model.classById(id) ?? [])];
      pending.push(...next.reverse());
    }
    const order = [...found];
    return order
      .slice(0, order.findLastIndex(isSent) + 1)
      .map((cls) => (isSent(cls) ? { kind: "class", id: cls.id, name: cls.name } : GAP));
  };
}
