import type { ClassInfo, Heritage } from "../model/classes.js";

/**
 * Turns every `extends Mixin(Base)` into a plain chain, by giving each application its own copy of the mixin's class.
 * A copy keeps the spans of the original, so findings on several copies fall together.
 */
export function applyMixins(classes: ClassInfo[]): ClassInfo[] {
  const byId = new Map(classes.map((cls) => [cls.id, cls]));
  const copies: ClassInfo[] = [];

  function apply(heritage: Heritage | undefined, user: string): Heritage | undefined {
    if (heritage?.kind !== "mixin") return heritage;
    const mixin = byId.get(heritage.id);
    if (!mixin) return { kind: "unknown" };
    const id = `${user}+`;
    copies.push({ ...mixin, id, abstract: true, exportedAs: undefined, heritage: apply(heritage.base, id) });
    return { kind: "class", id, args: [] };
  }

  const applied = classes.map((cls) =>
    cls.heritage?.kind === "mixin" ? { ...cls, heritage: apply(cls.heritage, cls.id) } : cls,
  );
  return [...applied, ...copies];
}

/** A class that stands in for an application of a mixin or mapped type, and is not declared anywhere. */
export function isSynthetic(cls: ClassInfo): boolean {
  return cls.id.endsWith("+");
}
