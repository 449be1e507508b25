import type { ClassInfo } from "../../model/classes.js";
import { ensure, groupBy, lookUp } from "../../support/collections.js";
import type { Model } from "../../model/model.js";
import type { Claim } from "../../model/schema.js";
import { optionOf, stringOf, type Value } from "../../model/values.js";
import type { Usages } from "../../usage/usages.js";
import { api, fieldOf, isStruct, staticOf, VALUE_TYPES, type Field } from "./types.js";

/** What a class itself declares. */
export interface Declared {
  /** Its own ABI name, from a decorator or `abiName`. */
  name?: Value;
  /** `key` is absent for an entry that cannot be read. */
  fields: (Field & { key?: string })[];
  /** The types of a variant. */
  alternatives: Field[];
}

function declaredBy(model: Model, cls: ClassInfo): Declared {
  const marker = api.decorator(cls, "Struct.type", "Variant.type", "TypeAlias");
  const itemsOf = (list: Value | undefined): Value[] => (list?.kind === "array" ? list.items : list ? [list] : []);
  const entry = (item: Value): Field =>
    item.kind === "object" ? fieldOf(model, optionOf(item, "type"), item) : fieldOf(model, item);
  const listed = itemsOf(staticOf(cls, "abiFields")).map((item) => ({
    ...entry(item),
    key: stringOf(optionOf(item, "name")),
  }));
  const decorated = cls.members.flatMap((member) =>
    api
      .decorators(member, "Struct.field")
      .map(({ args }) => ({ ...fieldOf(model, args[0], args[1]), key: member.name })),
  );
  return {
    name: marker?.args[0] ?? staticOf(cls, "abiName"),
    fields: [...listed, ...decorated],
    alternatives: itemsOf(marker?.args[1] ?? staticOf(cls, "abiVariant")).map(entry),
  };
}

/** A set visits what is added during its iteration. */
function closure(start: Iterable<ClassInfo>, next: (cls: ClassInfo) => readonly ClassInfo[]): Set<ClassInfo> {
  const found = new Set(start);
  for (const cls of found) for (const other of next(cls)) found.add(other);
  return found;
}

/** antelope looks types up by name, among the classes that the class being read leads to. */
export class TypeGraph {
  private readonly declared = new Map<ClassInfo, Declared>();
  private readonly users = new Map<ClassInfo, ClassInfo[]>();
  private readonly byName: Map<string | undefined, ClassInfo[]>;
  private readonly shared = new Map<string, Map<ClassInfo, ClassInfo[]>>();
  private readonly company = new Map<ClassInfo, Set<ClassInfo>>();
  private readonly customTypes: Value[];
  private readonly binary: Set<ClassInfo>;

  constructor(
    private readonly model: Model,
    usages: Usages,
  ) {
    for (const cls of model.classes)
      for (const used of this.usedBy(cls)) ensure(this.users, used, (): ClassInfo[] => []).push(cls);
    this.byName = groupBy(model.classes, (cls) => stringOf(this.of(cls).name));
    const calls = api.calls(model, "Serializer.encode", "Serializer.decode");
    this.customTypes = calls.flatMap(({ args: [options] }) => {
      const list = options?.kind === "object" && !options.open ? optionOf(options, "customTypes") : undefined;
      return list?.kind === "array" ? list.items : list ? [list] : [];
    });
    // `decode` also takes JSON, and a type that is given with an `abi` is looked up there.
    const roots = usages.all
      .filter(({ action, options }) => (action === "write" || optionOf(options, "data")) && !optionOf(options, "abi"))
      .map(({ cls }) => cls);
    this.binary = closure(roots, (cls) => this.usedBy(cls));
  }

  of(cls: ClassInfo): Declared {
    return ensure(this.declared, cls, () => declaredBy(this.model, cls));
  }

  /** Whether a call is seen to write or read it as bytes; many structs only ever describe JSON. */
  isBinary(cls: ClassInfo): boolean {
    return this.binary.has(cls);
  }

  /** What a type name that is not built in means in a class: a class, `"nothing"`, or undefined when that is open. */
  resolve(cls: ClassInfo, name: string): ClassInfo | "nothing" | undefined {
    if (stringOf(this.of(cls).name) === name) return cls;
    const [company, named] = [this.companyOf(cls), this.byName.get(name) ?? []];
    const found = named.find(
      (other) => company.has(other) || this.customTypes.some((type) => type.kind === "class" && type.id === other.id),
    );
    if (found) return found;
    const mayBring = ({ value, name: other }: Field): boolean =>
      value.kind !== "literal" && value.kind !== "class" && (other === undefined || other === name);
    const isOpen =
      this.customTypes.some((type) => type.kind !== "class") ||
      [...company].some((other) => {
        const own = this.of(other).name;
        const hasUnseenBase = !this.model.baseOf(other) && other.heritage !== undefined && !isKnownBase(other);
        return (own && stringOf(own) === undefined) === true || hasUnseenBase || this.typesIn(other).some(mayBring);
      });
    return isOpen ? undefined : "nothing";
  }

  claimsOf(cls: ClassInfo): Claim[] {
    const name = stringOf(this.of(cls).name);
    if (name === undefined || !this.hasLayout(cls)) return [];
    const claim = { label: `the type name ${JSON.stringify(name)}`, help: "give it another name" };
    const builtin = lookUp(VALUE_TYPES, name);
    if (builtin && isStruct(this.model, cls)) {
      const isUsed = [...this.companyOf(cls)].some((other) => this.typesIn(other).some((type) => type.name === name));
      const consequence = "antelope reads the members that have its own type of that name as this struct";
      return isUsed ? [{ ...claim, scope: cls.id, consequence, exhausted: true }] : [];
    }
    const consequence = "antelope reads both with one layout and builds one as the other";
    return (this.sharedRoots(name).get(cls) ?? []).map((root) => ({ ...claim, scope: root.id, consequence }));
  }

  private hasLayout(cls: ClassInfo): boolean {
    return this.typesIn(cls).length > 0;
  }

  private typesIn(cls: ClassInfo): Field[] {
    const { fields, alternatives } = this.of(cls);
    return [...fields, ...alternatives];
  }

  private usedBy(cls: ClassInfo): ClassInfo[] {
    return [this.model.baseOf(cls), ...this.typesIn(cls).map((type) => type.cls)].filter((used) => used !== undefined);
  }

  private rootsOf(cls: ClassInfo): Set<ClassInfo> {
    return closure([cls], (used) => this.users.get(used) ?? []);
  }

  /** Every class that is in some type graph with this one. Needed only for unusual names. */
  private companyOf(cls: ClassInfo): Set<ClassInfo> {
    return ensure(this.company, cls, () => closure(this.rootsOf(cls), (user) => this.usedBy(user)));
  }

  /** For the classes of one name, the roots whose graphs hold more than one of them. */
  private sharedRoots(name: string): Map<ClassInfo, ClassInfo[]> {
    return ensure(this.shared, name, () => {
      const rivals = (this.byName.get(name) ?? []).filter((cls) => this.hasLayout(cls));
      const pairs =
        rivals.length > 1 ? rivals.flatMap((cls) => [...this.rootsOf(cls)].map((root) => ({ cls, root }))) : [];
      const roots = new Map<ClassInfo, ClassInfo[]>();
      for (const group of groupBy(pairs, ({ root }) => root).values())
        if (group.length > 1) for (const { cls, root } of group) ensure(roots, cls, (): ClassInfo[] => []).push(root);
      return roots;
    });
  }
}

/** A base that brings no types of its own into the graph. */
function isKnownBase({ heritage }: ClassInfo): boolean {
  return heritage?.kind === "external" && api.owns(heritage.origin, ...Object.values(api.packages).flat());
}
