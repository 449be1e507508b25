import path from "node:path";
import { isField, qualifiedName, type ClassInfo, type EnumInfo } from "../model/classes.js";
import { groupBy, lookUp } from "../support/collections.js";
import {
  memberNames,
  referencesOf,
  type Contract,
  type LockedClass,
  type LockedFormat,
  type LockedMember,
} from "../model/contract.js";
import { isSynthetic } from "../composition/mixins.js";
import type { Model } from "../model/model.js";
import type { Evolution } from "../model/schema.js";
import { isSerializable } from "../handwritten/serializers.js";
import { compareSpans, compareText } from "../model/source.js";
import { PLAIN_JSON, plainView } from "./plain-view.js";
import { PAIR_EVOLUTION } from "./pair-facts.js";
import { Shaper } from "./shapes.js";
import { viewsOf, type View } from "./views.js";

/** Today's contract, with the way back from its ids to the source. */
export class Snapshot {
  readonly contract: Contract;
  readonly views = new Map<string, Record<string, View>>();
  /** Every class by id, serializable or not. */
  readonly classes = new Map<string, ClassInfo>();
  readonly enums = new Map<string, EnumInfo>();
  private readonly ids = new Map<string, string>();
  private readonly evolutions = new Map<string, Evolution | undefined>();

  constructor(
    readonly model: Model,
    readonly folder: string,
    /** Picks the classes without a format that are described by their fields. */
    private readonly isPlainData: (cls: ClassInfo, id: string) => boolean = () => false,
  ) {
    const declared = model.classes.filter((cls) => !isSynthetic(cls));
    this.name(declared, qualifiedName, this.classes);
    this.name(
      [...model.files.values()].flatMap((file) => file.enums),
      ({ name }) => name,
      this.enums,
    );
    const included = new Set(
      declared.filter((cls) => isSerializable(model, cls) || isNumberedByName(cls) || isPlainData(cls, this.idOf(cls))),
    );
    for (const cls of included)
      if (isNumberedByName(cls)) for (const subclass of this.numbered(cls)) included.add(subclass);
    const lockedBases = model.inherit<ClassInfo | undefined>((cls, inherited) => (included.has(cls) ? cls : inherited));
    const shaper = new Shaper(model, (id) => {
      const cls = model.classById(id);
      return !cls || included.has(cls) ? this.ids.get(id) : undefined;
    });
    const classes = [...included].map((cls): [string, LockedClass] => {
      const parent = model.baseOf(cls);
      return [this.idOf(cls), this.describe(cls, parent && lockedBases.get(parent), shaper)];
    });
    const mentioned = new Set(classes.flatMap(([, locked]) => referencesOf(locked)));
    const enums = [...this.enums].filter(([id]) => mentioned.has(id));
    this.contract = {
      classes: Object.fromEntries(classes),
      enums: Object.fromEntries(
        enums.map(([id, { members }]) => [
          id,
          {
            values: Object.fromEntries(
              members.flatMap(({ name, value }) => (value === undefined ? [] : [[name, value]])),
            ),
          },
        ]),
      ),
    };
  }

  idOf(cls: ClassInfo): string {
    return this.ids.get(cls.id) ?? "";
  }

  evolutionOf(format: string): Evolution {
    return format.endsWith("()") ? PAIR_EVOLUTION : (this.evolutions.get(format) ?? {});
  }

  /** Declarations that share a file and a name are told apart by their order. */
  private name<Item extends ClassInfo | EnumInfo>(
    items: Item[],
    nameOf: (item: Item) => string,
    into: Map<string, Item>,
  ): void {
    const byFile = groupBy(items, (item) => item.span.file);
    for (const [file, inFile] of byFile) {
      const relative = path.posix.relative(this.folder, file);
      for (const [name, group] of groupBy(inFile, nameOf)) {
        for (const [index, item] of group.sort((a, b) => compareSpans(a.span, b.span)).entries()) {
          const id = `${relative}#${name}${index > 0 ? `~${index + 1}` : ""}`;
          this.ids.set(item.id, id);
          into.set(id, item);
        }
      }
    }
  }

  private describe(cls: ClassInfo, base: ClassInfo | undefined, shaper: Shaper): LockedClass {
    for (const { format } of this.model.schemasOf(cls)) this.evolutions.set(format.library, format.evolution);
    const views = viewsOf(this.model, shaper, cls);
    if (views.length === 0 && this.isPlainData(cls, this.idOf(cls)))
      views.push([PLAIN_JSON, plainView(this.model, shaper, cls)]);
    this.views.set(this.idOf(cls), Object.fromEntries(views));
    const typeIds = this.numbered(cls).map((subclass) => this.idOf(subclass));
    return {
      extends: base && this.idOf(base),
      abstract: cls.abstract ? true : undefined,
      typeIds: typeIds.length > 0 || isNumberedByName(cls) ? typeIds : undefined,
      formats: Object.fromEntries(
        views.map(([name, view]) => [
          name,
          { ...view, doubt: undefined, members: view.members.map((member) => ({ ...member, width: undefined })) },
        ]),
      ),
      otherFields: this.otherFields(cls, base, memberNames({ formats: Object.fromEntries(views) })),
    };
  }

  /** The fields of bases that have no entry count as the class's own. */
  private otherFields(cls: ClassInfo, lockedBase: ClassInfo | undefined, listed: string[]): string[] {
    const names = new Set<string>();
    for (const owner of this.model.lineage(cls)) {
      if (owner === lockedBase) break;
      for (const member of owner.members)
        if (isField(member) && member.tags.nonSerialized === undefined) names.add(member.name);
    }
    const optedOut = this.model.schemasOf(cls).map((schema) => schema.optedOut ?? []);
    const isOptedOut = (name: string): boolean => optedOut.length > 0 && optedOut.every((all) => all.includes(name));
    for (const name of listed) names.delete(name);
    return [...names].filter((name) => !isOptedOut(name)).sort(compareText);
  }

  private numbered(cls: ClassInfo): ClassInfo[] {
    const { model } = this;
    const isDeclared = (subclass: ClassInfo): boolean => !isSynthetic(subclass);
    if (isNumberedByName(cls)) {
      const concrete = model.descendantsOf(cls).filter((subclass) => !subclass.abstract && isDeclared(subclass));
      return concrete.sort((a, b) => compareText(qualifiedName(a), qualifiedName(b)));
    }
    const numbers = model
      .schemasOf(cls)
      .some(({ format, members }) => format.evolution?.numbersSubclasses && members.length > 0);
    const subclasses = numbers ? model.subclassesOf(cls).filter(isDeclared) : [];
    // Across files the order is that of loading, which cannot be seen.
    const isInOneFile = subclasses.every(({ span }) => span.file === subclasses[0]?.span.file);
    return isInOneFile ? subclasses.sort((a, b) => compareSpans(a.span, b.span)) : [];
  }
}

function isNumberedByName(cls: ClassInfo): boolean {
  return cls.tags.typeIds === "byName";
}

/** A member in its place in a whole instance, or the tag of one level of the hierarchy. */
export interface Slot<Entry extends LockedMember = LockedMember> {
  member: Entry;
  owner: string;
}

export const TAG_SLOT = "(tag)";

/** All that an instance writes in one format, the base's part first. Undefined when any level is not understood. */
export function flatten<Entry extends LockedMember>(
  contract: Contract,
  id: string,
  formatOf: (id: string) => (LockedFormat & { members: Entry[] }) | undefined,
  withTags = false,
): Slot<Entry>[] | undefined {
  const chain = new Set<string>();
  for (let current: string | undefined = id; current !== undefined && !chain.has(current);) {
    chain.add(current);
    current = formatOf(current)?.standalone ? undefined : lookUp(contract.classes, current)?.extends;
  }
  const slots = new Map<string, Slot<Entry>>();
  let tags = 0;
  for (const owner of [...chain].reverse()) {
    const format = formatOf(owner);
    if (format?.incomplete) return undefined;
    if (withTags && format?.tag !== undefined)
      slots.set(`${TAG_SLOT}${++tags}`, {
        member: { name: `${TAG_SLOT}${tags}`, type: "tag", required: true } as Entry,
        owner,
      });
    for (const name of format?.omits ?? []) slots.delete(name);
    const seen = new Set<string>();
    for (const member of (format?.members ?? []) as Entry[]) {
      // One field may go out under several keys, and a constant is never an override.
      const isRepeat = seen.has(member.name) || (member.name.startsWith("(") && slots.has(member.name));
      slots.set(isRepeat ? `${member.name} ${slots.size}` : member.name, { member, owner });
      seen.add(member.name);
    }
  }
  return [...slots.values()];
}

export function slotsOf(contract: Contract, id: string, name: string, withTags: boolean): Slot[] | undefined {
  return flatten(contract, id, (owner) => lookUp(lookUp(contract.classes, owner)?.formats ?? {}, name), withTags);
}
