import type { ClassInfo } from "./classes.js";
import { groupBy } from "../support/collections.js";
import type { DeclarationId } from "./values.js";

interface Place {
  base?: ClassInfo;
  depth: number;
  /** Pre-order numbers: a descendant's `first` lies within its ancestor's range. */
  first: number;
  last: number;
}

/** The inheritance forest. Nothing here recurses or copies a chain, so that deep hierarchies stay cheap. */
export class Hierarchy {
  /** Every class, each after its base. */
  readonly classes: ClassInfo[] = [];
  private readonly byId: Map<DeclarationId, ClassInfo>;
  private readonly children: Map<DeclarationId | undefined, ClassInfo[]>;
  private readonly places = new Map<ClassInfo, Place>();

  constructor(classes: ClassInfo[]) {
    this.byId = new Map(classes.map((cls) => [cls.id, cls]));
    this.children = groupBy(classes, ({ heritage }) =>
      heritage?.kind === "class" && this.byId.has(heritage.id) ? heritage.id : undefined,
    );
    // A class that no root reaches is part of an inheritance cycle, and becomes a root itself.
    for (const root of [...(this.children.get(undefined) ?? []), ...classes]) this.number(root);
    for (const cls of this.classes.toReversed()) {
      const { base, last } = this.place(cls);
      if (base) this.place(base).last = Math.max(this.place(base).last, last);
    }
  }

  classById(id: DeclarationId): ClassInfo | undefined {
    return this.byId.get(id);
  }

  baseOf(cls: ClassInfo): ClassInfo | undefined {
    return this.place(cls).base;
  }

  depthOf(cls: ClassInfo): number {
    return this.place(cls).depth;
  }

  subclassesOf(cls: ClassInfo): ClassInfo[] {
    return (this.children.get(cls.id) ?? []).filter((child) => this.baseOf(child) === cls);
  }

  descendantsOf(cls: ClassInfo): ClassInfo[] {
    const { first, last } = this.place(cls);
    return this.classes.slice(first + 1, last + 1);
  }

  /** The class, then its ancestors. */
  *lineage(cls: ClassInfo | undefined): Generator<ClassInfo> {
    for (let current = cls; current; current = this.baseOf(current)) yield current;
  }

  /** Whether `cls` is `ancestor` or extends it. */
  isA(cls: ClassInfo, ancestor: ClassInfo): boolean {
    const { first, last } = this.place(ancestor);
    const own = this.place(cls).first;
    return first <= own && own <= last;
  }

  /** The nearest of `holders` in the lineage of `cls`, found by the shorter of the two possible searches. */
  nearest(cls: ClassInfo | undefined, holders: ReadonlyMap<ClassInfo, unknown> | undefined): ClassInfo | undefined {
    if (!cls || !holders) return undefined;
    let steps = 0;
    for (let ancestor: ClassInfo | undefined = cls; ancestor; ancestor = this.baseOf(ancestor)) {
      if (holders.has(ancestor)) return ancestor;
      if (++steps > holders.size) break;
    }
    if (steps <= holders.size) return undefined;
    const ancestors = [...holders.keys()].filter((holder) => this.isA(cls, holder));
    return ancestors.sort((a, b) => this.depthOf(b) - this.depthOf(a))[0];
  }

  /** Computes a value for every class from its base's value. */
  inherit<Result>(step: (cls: ClassInfo, inherited: Result | undefined) => Result): Map<ClassInfo, Result> {
    const results = new Map<ClassInfo, Result>();
    for (const cls of this.classes) {
      const base = this.baseOf(cls);
      results.set(cls, step(cls, base && results.get(base)));
    }
    return results;
  }

  private place(cls: ClassInfo): Place {
    const place = this.places.get(cls);
    if (!place) throw new Error(`class ${cls.name} is not part of this hierarchy`);
    return place;
  }

  private number(root: ClassInfo): void {
    const pending: { cls: ClassInfo; base?: ClassInfo; depth: number }[] = [{ cls: root, depth: 0 }];
    for (let next = pending.pop(); next; next = pending.pop()) {
      const { cls, base, depth } = next;
      if (this.places.has(cls)) continue;
      this.places.set(cls, { base, depth, first: this.classes.length, last: this.classes.length });
      this.classes.push(cls);
      for (const child of this.children.get(cls.id)?.toReversed() ?? []) {
        pending.push({ cls: child, base: cls, depth: depth + 1 });
      }
    }
  }
}

/** Things that classes hold under a name and pass on to their subclasses. */
export class InheritedIndex<Item> {
  private readonly holders = new Map<string, Map<ClassInfo, Item>>();

  constructor(private readonly hierarchy: Hierarchy) {}

  /** Keeps the first item that a class holds under a name. */
  add(cls: ClassInfo, name: string, item: Item): void {
    const holders = this.holders.get(name) ?? new Map<ClassInfo, Item>();
    if (!holders.has(cls)) this.holders.set(name, holders.set(cls, item));
  }

  /** The item of the class itself, else of its nearest ancestor. */
  find(cls: ClassInfo | undefined, name: string): { owner: ClassInfo; item: Item } | undefined {
    const holders = this.holders.get(name);
    const owner = this.hierarchy.nearest(cls, holders);
    return owner && { owner, item: holders?.get(owner) as Item };
  }

  /** Every class that holds the name. */
  holdersOf(name: string): ReadonlyMap<ClassInfo, Item> {
    return this.holders.get(name) ?? new Map();
  }
}
