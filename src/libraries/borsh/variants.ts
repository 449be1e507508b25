import type { ClassInfo } from "../../model/classes.js";
import type { Model } from "../../model/model.js";
import type { Advice, Omission, Tag } from "../../model/schema.js";
import { numberOf, stringOf, type Value } from "../../model/values.js";
import { groupBy } from "../../support/collections.js";
import { code } from "../../support/wording.js";
import { isOpaque } from "../engine/index.js";
import type { SchemaFacts } from "../library.js";
import { api } from "./types.js";

interface Variant extends Tag {
  /** Siblings must agree on it. */
  kind: string;
  bytes: number[];
}

export function hasFields(cls: ClassInfo): boolean {
  return cls.members.some((member) => api.decorator(member, "field"));
}

export function isDecorated(cls: ClassInfo): boolean {
  return api.decorator(cls, "variant") !== undefined || hasFields(cls);
}

export function isVersion5(cls: ClassInfo): boolean {
  const [decorator] = api.decoratorsIn(cls);
  return (decorator?.origin.major ?? Infinity) < 6;
}

/** The argument of `@variant`, which `@variant()` lacks. */
function idOf(cls: ClassInfo): Value | undefined {
  const id = api.decorator(cls, "variant")?.args[0];
  return id?.kind === "undefined" ? undefined : id;
}

function variantOf(cls: ClassInfo): Variant | undefined {
  const id = idOf(cls);
  const text = stringOf(id);
  if (text !== undefined) return { value: JSON.stringify(text), kind: "a string", bytes: [] };
  const bytes = (id?.kind === "array" ? id.items : [id]).map(numberOf);
  if (!bytes.every((byte) => byte !== undefined)) return undefined;
  const width = bytes.length;
  return id?.kind === "array"
    ? { value: `[${bytes.join(", ")}]`, width, kind: `an array of ${width}`, bytes }
    : { value: bytes.join(), width, kind: "a number", bytes };
}

/** The reader picks among a family: the decorated classes next below a decorated class, or below the root. */
export class Families {
  /** The family that each class's subclasses belong to. */
  private readonly below: Map<ClassInfo, string | undefined>;
  private readonly members: Map<string | undefined, ClassInfo[]>;
  private readonly firstTagged = new Map<string | undefined, ClassInfo | undefined>();

  constructor(private readonly model: Model) {
    this.below = model.inherit<string | undefined>((cls, inherited) => {
      if (isDecorated(cls) || isOpaque(cls) || !cls.heritage) return cls.id;
      return inherited ?? this.outsideFamily(cls) ?? cls.id;
    });
    this.members = groupBy(model.classes.filter(isDecorated), (cls) => this.familyOf(cls));
    this.members.delete(undefined);
    for (const [family, members] of this.members) this.firstTagged.set(family, members.find(variantOf));
  }

  /** `isRead`: the class descends from one that borsh is known to read. `isBuilt`: an instance of it is written. */
  describe(cls: ClassInfo, evidence: { isRead: boolean; isBuilt: boolean }): Partial<SchemaFacts> {
    const [variant, family] = [variantOf(cls), this.familyOf(cls)];
    const claim = variant && {
      label: `variant ${variant.value}`,
      consequence: "borsh reads one as the other, or throws when the class is defined",
      help: "give one of the two another @variant",
    };
    return {
      tag: variant && { value: variant.value, width: variant.width },
      claims: claim && family !== undefined ? [{ ...claim, scope: family }] : [],
      missingMarker: isOpaque(cls) || idOf(cls) ? undefined : this.missingVariant(cls, evidence.isRead),
      mismatch: (variant && this.badVariant(cls, variant)) ?? (evidence.isBuilt ? this.unreadableBase(cls) : undefined),
    };
  }

  private familyOf(cls: ClassInfo): string | undefined {
    const base = this.model.baseOf(cls);
    return base ? this.below.get(base) : this.outsideFamily(cls);
  }

  private outsideFamily({ heritage, span }: ClassInfo): string | undefined {
    if (heritage?.kind !== "external" || heritage.call) return undefined;
    return [this.model.programOf(span.file), heritage.origin.package, heritage.origin.name].join(" ");
  }

  private missingVariant(cls: ClassInfo, isRead: boolean): Omission | undefined {
    if (!cls.heritage) return undefined;
    const family = this.familyOf(cls);
    const isMarked = api.decorator(cls, "variant") !== undefined;
    const lacking = (consequence: string): Omission => ({
      lacks: isMarked ? "id in its @variant" : "@variant",
      consequence,
      help: `${isMarked ? "write" : "add"} @variant(n) with an id that no sibling has`,
    });
    if (!isDecorated(cls)) {
      const isLeaf = !cls.abstract && this.model.subclassesOf(cls).length === 0;
      const isLost = isLeaf && isRead && this.firstTagged.get(family) && !cls.members.some(isOpaque);
      return isLost ? lacking("borsh writes no id for it and cannot read it back") : undefined;
    }
    if (!isMarked && !isVersion5(cls)) return lacking("borsh throws when it writes or reads it");
    const base = this.model.baseOf(cls);
    // The id is optional only from 6 on; 5 then looks for one in the base's schema.
    if (isMarked && isVersion5(cls) && base && !isDecorated(base) && !isOpaque(base))
      return lacking("borsh 5 throws when the class is defined");
    const hasSiblings = (this.members.get(family)?.length ?? 0) > 1;
    return hasSiblings ? lacking("borsh cannot tell it from its siblings and throws") : undefined;
  }

  private badVariant(cls: ClassInfo, { kind, bytes, value }: Variant): Advice | undefined {
    if (bytes.some((byte) => !Number.isInteger(byte) || byte < 0 || byte > 255))
      return {
        consequence: `its variant ${value} does not fit the byte that borsh writes`,
        help: "use ids from 0 to 255",
      };
    const sibling = this.firstTagged.get(this.familyOf(cls));
    const expected = sibling && variantOf(sibling)?.kind;
    if (!sibling || expected === kind) return undefined;
    return {
      consequence: `its variant is ${kind} and that of ${code(sibling.name)} is ${expected}, and borsh throws on mixed kinds`,
      help: `make the variant ${expected}`,
    };
  }

  private unreadableBase(cls: ClassInfo): Advice | undefined {
    if (!this.firstTagged.get(cls.id)) return undefined;
    return {
      consequence: "an instance of it is written, and borsh expects the variant of a subclass when it reads one",
      help: "make the class abstract, and write a subclass that has its own @variant",
    };
  }
}
