import type { ClassInfo, Member } from "../../model/classes.js";
import type { Model } from "../../model/model.js";
import { flagOf, optionOf, type Value } from "../../model/values.js";
import type { CallTable } from "../../usage/calls.js";
import { classesOf, type Usages } from "../../usage/usages.js";
import { api, innermost } from "./types.js";

export const CALLS: CallTable = {
  deserialize: { action: "read", subject: 1, source: 0, options: 2 },
  serialize: { action: "write", subject: 0 },
};

/** How the usages carry over to other classes. borsh goes by `@field` types, whatever the members are declared as. */
export interface Reach {
  /** Whether a class, or a base of it, is read or is the type of a field. */
  read: Map<ClassInfo, boolean>;
  /** The classes of which an instance is written. */
  built: Set<ClassInfo>;
  /** The classes that are read with `{ construct: true }`. */
  constructed: Set<ClassInfo>;
  /** Some call may read any class that way. */
  constructsUnknown: boolean;
}

export function reachOf(model: Model, usages: Usages): Reach {
  const reads = usages.all.filter(({ action }) => action === "read");
  const nesting = model.classes.flatMap(({ members }) => members).filter((member) => slotOf(model, member).length > 0);
  const slots = new Set([...reads.map(({ cls }) => cls), ...nesting.flatMap((member) => slotOf(model, member))]);
  const constructing = reads.filter(({ options }) => constructs(options)).map(({ cls }) => cls);
  return {
    read: model.inherit<boolean>((cls, inherited) => inherited === true || slots.has(cls)),
    // A write shows nothing here: a variable of a base's type counts as an instance of it.
    built: new Set(nesting.flatMap(({ initializer }) => classesOf(model, initializer))),
    constructed: withNested(model, constructing),
    constructsUnknown: api.calls(model, "deserialize").some(({ args: [, target, options] }) => {
      const flag = constructs(options);
      return flag === undefined || (flag && classesOf(model, target).length === 0);
    }),
  };
}

function constructs(options: Value | undefined): boolean | undefined {
  return flagOf(optionOf(options, "construct"));
}

function slotOf(model: Model, member: Member): ClassInfo[] {
  return classesOf(model, innermost(optionOf(api.decorator(member, "field")?.args[0], "type")));
}

/** Options are passed down to subclasses and nested classes. */
function withNested(model: Model, roots: ClassInfo[]): Set<ClassInfo> {
  const found = new Set(roots);
  const scanned = new Set<ClassInfo>();
  // A set visits what is added during its iteration.
  for (const cls of found) {
    for (const subclass of model.subclassesOf(cls)) found.add(subclass);
    for (const owner of model.lineage(cls)) {
      if (scanned.has(owner)) break;
      scanned.add(owner);
      for (const nested of owner.members.flatMap((member) => slotOf(model, member))) found.add(nested);
    }
  }
  return found;
}
