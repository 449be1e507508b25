import type { ClassInfo } from "../../model/classes.js";
import type { Model } from "../../model/model.js";
import type { Value } from "../../model/values.js";
import type { CallTable } from "../../usage/calls.js";
import { Usages, usagesInCalls } from "../../usage/usages.js";
import { Reach } from "../../usage/reach.js";
import { api, type Tables } from "./tables.js";

export const USAGE: CallTable = {
  serialize: { action: "write", subject: [0, 1] },
  deserialize: { action: "read", subject: 0, source: 1 },
  update: { action: "read", subject: [0, 1], fills: true },
};

/** Where serializr meets each class: as the subject of a call, embedded by `object()`, or behind a `reference()`. */
export class Traffic {
  /** The classes that serializr is asked to build. */
  readonly read = new Set<ClassInfo>();
  /** The classes that it is asked to write. */
  readonly written = new Set<ClassInfo>();
  /** The classes whose every `reference()` has a lookup, which supplies the instance. */
  readonly lookedUp = new Set<ClassInfo>();
  readonly reach: Reach;
  readonly hasCalls: boolean;
  private readonly usages: Usages;

  constructor(
    private readonly model: Model,
    tables: Tables,
    direct: Usages,
  ) {
    // A call may be given a class's schema in place of the class.
    const asClass = (value: Value): Value => {
      const cls = value.kind === "call" ? tables.classOf(value) : undefined;
      return cls ? { kind: "class", id: cls.id, name: cls.name } : value;
    };
    const calls = api.calls(model, ...Object.keys(USAGE)).map((call) => ({ ...call, args: call.args.map(asClass) }));
    const bySchema = usagesInCalls(model, calls, USAGE).filter(({ cls, span }) =>
      direct.of(cls).every((usage) => usage.span !== span),
    );
    this.usages = new Usages(model, [...direct.all, ...bySchema]);
    this.hasCalls = calls.length > 0;
    for (const { action, cls, fills } of this.usages.all)
      if (!fills) (action === "read" ? this.read : this.written).add(cls);

    const definitions = api.calls(model, "object").flatMap(({ args }) => args.slice(0, 1).map(asClass));
    for (const cls of definitions.flatMap((value) => tables.classOf(value) ?? []))
      for (const set of [this.read, this.written]) set.add(cls);
    this.reach = new Reach(model, this.usages, { calls, table: USAGE, definitions });

    const references = api.calls(model, "reference").flatMap(({ args: [target, lookup] }) => {
      const cls = tables.classOf(target);
      return cls ? { cls, hasLookup: lookup !== undefined && !["object", "undefined"].includes(lookup.kind) } : [];
    });
    for (const { cls } of references) this.lookedUp.add(cls);
    for (const { cls, hasLookup } of references) if (!hasLookup) this.lookedUp.delete(cls);
  }

  /** No call or `object()` names the class, a base that it may stand for, or a subclass that takes its fields. */
  isUnnamed(cls: ClassInfo): boolean {
    return [...this.model.lineage(cls), ...this.model.descendantsOf(cls)].every(
      (other) => !this.read.has(other) && !this.written.has(other) && this.usages.of(other).length === 0,
    );
  }
}
