import type { CallSite, ClassInfo, Decorator } from "../../model/classes.js";
import type { Model } from "../../model/model.js";
import type { Origin } from "../../model/source.js";
import type { Value } from "../../model/values.js";

export interface Decorated {
  decorators: Decorator[];
}

/** Picks out what comes from one library's packages. */
export class Api {
  constructor(readonly packages: Readonly<Record<string, readonly string[]>>) {}

  /** Whether a name is the library's, and one of `names` if any are given. */
  owns(origin: Origin, ...names: string[]): boolean {
    return Object.hasOwn(this.packages, origin.package) && (names.length === 0 || names.includes(origin.name));
  }

  decorators(target: Decorated, ...names: string[]): Decorator[] {
    return target.decorators.filter(({ origin }) => this.owns(origin, ...names));
  }

  decorator(target: Decorated, ...names: string[]): Decorator | undefined {
    return target.decorators.find(({ origin }) => this.owns(origin, ...names));
  }

  /** The decorators on a class and on its members. */
  decoratorsIn(cls: ClassInfo): Decorator[] {
    return [cls, ...cls.members].flatMap((target) => this.decorators(target));
  }

  calls(model: Model, ...names: string[]): CallSite[] {
    return model.calls.filter(({ origin }) => this.owns(origin, ...names));
  }

  /** The library's name that a value is, or calls: `list` for both `list` and `list(item)`. */
  nameOf(value: Value | undefined): string | undefined {
    const isNamed = value?.kind === "reference" || value?.kind === "call";
    return isNamed && this.owns(value.origin) ? value.origin.name : undefined;
  }

  /** Whether the class extends one of the library's, at any depth. Undefined when its base cannot be followed. */
  extendedBy(model: Model, cls: ClassInfo, ...names: string[]): boolean | undefined {
    const base = model.outsideBase(cls);
    if (base?.kind === "external" && this.owns(base.origin, ...names)) return true;
    return base ? undefined : false;
  }
}

/** The decorators that a call applies, which works under any compiler options and in any order. */
export function handApplied(model: Model): Set<Decorator> {
  return new Set([...model.files.values()].flatMap((file) => file.applied.flatMap(({ decorators }) => decorators)));
}
