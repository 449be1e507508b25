import type { CallSite, ClassInfo } from "../model/classes.js";
import { lookUp } from "../support/collections.js";
import type { Model } from "../model/model.js";
import type { Omission } from "../model/schema.js";
import type { Value } from "../model/values.js";
import type { Action, CallTable } from "./calls.js";
import { usagesInCalls, type Usages } from "./usages.js";

/** Tells where a library's calls show that a class is never met, as opposed to not showing that it is. */
export class Reach {
  /** What is done by calls whose class is not known, and so may be any. */
  private readonly open = new Set<Action>();
  private readonly held: Set<string>;

  /** `definitions` are the values that name nested classes, which a member's declared type may not show. */
  constructor(
    private readonly model: Model,
    private readonly usages: Usages,
    { calls, table, definitions }: { calls: readonly CallSite[]; table: CallTable; definitions: Value[] },
  ) {
    for (const call of calls) {
      const shape = lookUp(table, call.origin.name);
      if (shape && usagesInCalls(model, [call], table).length === 0) this.open.add(shape.action);
    }
    this.held = new Set(definitions.flatMap(classesNamedIn));
  }

  isOpen(action: Action): boolean {
    return this.open.has(action);
  }

  /** The project reads or writes with the library, and no call of this kind can meet the class or a subclass. */
  isNever(action: Action, cls: ClassInfo): boolean {
    const { model, usages } = this;
    if (usages.all.length === 0 || this.isOpen(action)) return false;
    const below = [cls, ...model.descendantsOf(cls)];
    if (below.some((other) => usages.reaches(action, other))) return false;
    return ![...model.lineage(cls), ...below].some(({ id }) => this.held.has(id));
  }

  isWriteOnly(cls: ClassInfo): boolean {
    return this.usages.reaches("write", cls) && this.isNever("read", cls);
  }

  /** Lowers the missing marker of a subclass that nothing serializes. */
  graded(cls: ClassInfo, marker: Omission | undefined): Omission | undefined {
    if (!marker || !this.model.baseOf(cls) || !this.isNever("read", cls) || !this.isNever("write", cls)) return marker;
    return { ...marker, grade: "warning", consequence: `${marker.consequence}; nothing serializes it yet` };
  }
}

/** The arguments of all the decorators on classes and members. */
export function decoratorArguments(model: Model): Value[] {
  return model.classes
    .flatMap((cls) => [cls, ...cls.members])
    .flatMap(({ decorators }) => decorators.flatMap(({ args }) => args));
}

/** The ids of the classes that a value names, at any depth. */
export function classesNamedIn(value: Value): string[] {
  switch (value.kind) {
    case "class":
      return [value.id];
    case "array":
      return value.items.flatMap(classesNamedIn);
    case "object":
      return value.entries.flatMap((entry) => classesNamedIn(entry.value));
    case "call":
      return [...value.args, ...(value.receiver ? [value.receiver] : [])].flatMap(classesNamedIn);
    case "function":
      return classesNamedIn(value.returns);
    default:
      return [];
  }
}
