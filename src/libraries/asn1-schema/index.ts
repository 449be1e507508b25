import type { ClassInfo, Member } from "../../model/classes.js";
import type { Model } from "../../model/model.js";
import type { Advice, FactRule, Omission, Schema } from "../../model/schema.js";
import { presentTypes, runtimeKind, typeText } from "../../model/types.js";
import { code } from "../../support/wording.js";
import type { Usages } from "../../usage/usages.js";
import { MemberReader } from "./members.js";
import { place, type Slot } from "./tags.js";
import { api, itemWireType, LIBRARY, propOf, type Shape } from "./types.js";
import type { Library, SchemaFacts } from "../library.js";
import { bareFields, constructedBy } from "../peculiar-support.js";
import { isOpaque, needsLegacyDecorators, NEVER_DATA, opaqueMembers, OPT_OUT } from "../support.js";
import { remedies } from "./remedies.js";

class Reader {
  private readonly members: MemberReader;
  /** For each class, its last members that may all be absent. */
  private readonly open = new Map<ClassInfo, readonly Slot[]>();

  constructor(
    private readonly model: Model,
    usages: Usages,
  ) {
    this.members = new MemberReader(model, usages);
  }

  describe(cls: ClassInfo, inherited: Schema | undefined): SchemaFacts | undefined {
    const shape = this.members.shapes.get(cls);
    if (!shape?.related) return undefined;
    const needs = shape.registered ? [needsLegacyDecorators(LIBRARY)] : [];
    const constructs = constructedBy(LIBRARY);
    if (shape.convertible) return { members: [], incomplete: true, needs, constructs };
    const slots = cls.members
      .flatMap((member) => propOf(member) ?? [])
      .map((prop) => this.members.slot(cls, shape, prop));
    this.claimTags(cls, shape, slots);
    const bare = bareFields(this.model, cls, inherited, "@AsnProp", (member) => propOf(member) !== undefined);
    const raw = bare.filter(({ member }) => this.isRawCompanion(cls, member));
    return {
      layout: shape.kind === "Choice" ? "keyed" : undefined,
      facts: { container: shape.kind === "Set" ? ["SET"] : [] },
      items: shape.isArray && shape.itemType ? itemWireType(shape.itemType, undefined, { kind: "any" }) : undefined,
      members: slots.map(({ wire }) => wire),
      // @AsnProp would not help on an array class, of which only the items are written.
      dropped: isOpaque(cls) || shape.isArray ? [] : bare.filter((field) => !raw.includes(field)),
      optedOut: raw.map(({ member }) => member.name),
      missingMarker: this.missingMarker(cls, shape),
      unmarked: !shape.registered,
      mismatch: shape.registered && !this.isOnlyBase(cls) ? this.listFault(cls, shape) : undefined,
      incomplete: shape.open,
      unjudged: opaqueMembers(cls.members.filter(isOpaque)),
      needs,
      constructs: shape.registered ? constructs : undefined,
    };
  }

  /** The parser fills `xRaw` for a member `x` with `raw: true`. */
  private isRawCompanion(cls: ClassInfo, { name }: Member): boolean {
    if (!name.endsWith("Raw")) return false;
    const prop = this.members.props.find(cls, name.slice(0, -"Raw".length))?.item;
    return prop ? prop.raw !== false : this.members.shapes.get(cls)?.open === true;
  }

  private isOnlyBase(cls: ClassInfo): boolean {
    return cls.abstract || (cls.typeParameters.length > 0 && this.model.subclassesOf(cls).length > 0);
  }

  private missingMarker(cls: ClassInfo, shape: Shape): Omission | undefined {
    if (shape.registered || isOpaque(cls) || cls.members.some(isOpaque) || this.isOnlyBase(cls)) return undefined;
    const itemType = shape.isArray && !shape.itemType ? ", itemType: ..." : "";
    return {
      lacks: "@AsnType",
      consequence: `${LIBRARY}, which looks schemas up by exact class, throws when it writes or reads one`,
      help: `add @AsnType({ type: AsnTypeTypes.${shape.kind ?? "Sequence"}${itemType} }) to the class`,
    };
  }

  private listFault(cls: ClassInfo, { isArray, itemType, open }: Shape): Advice | undefined {
    if (open || itemType?.kind === "unknown") return undefined;
    if (!itemType) {
      const consequence = "an array class with no `itemType` is written without its items";
      return isArray ? { consequence, help: "add `itemType` to its decorator" } : undefined;
    }
    if (!isArray)
      return { consequence: "it has an `itemType` but is no array, so writing it throws", help: "extend AsnArray" };
    if (cls.members.some(propOf)) {
      const consequence = "only the items of an array class are written, not its @AsnProp members";
      return { consequence, help: "move the members to a class that holds the list" };
    }
    const declared = cls.heritage?.kind === "external" ? cls.heritage.args[0] : undefined;
    if (!declared) return undefined;
    const unreadable = this.members.unreadable(itemType, undefined);
    if (unreadable) return { consequence: unreadable.consequence, help: "name another `itemType`" };
    const item = itemWireType(itemType, undefined, declared);
    const named = this.members.classOf(itemType);
    const options = presentTypes(declared);
    const mayFit = options.some((type) => {
      const kind = runtimeKind(type);
      if (kind === undefined) return true;
      if (item.kind === "scalar") return item.holds.includes(kind);
      if (!named) return true;
      const other = type.kind === "class" ? this.model.classById(type.id) : undefined;
      if (!other) return type.kind !== "primitive" && type.kind !== "enum";
      return this.model.isA(other, named) || this.model.isA(named, other) || named.implemented.includes(other.id);
    });
    if (mayFit || options.length === 0 || !("name" in item)) return undefined;
    return {
      consequence: `its items are ${code(typeText(declared))}, but they are read as ${code(item.name)}`,
      help: "make `itemType` and the declared item type agree",
    };
  }

  private claimTags(cls: ClassInfo, { kind }: Shape, slots: Slot[]): void {
    const base = this.model.baseOf(cls);
    const added = slots.filter(({ prop }) => !this.members.props.find(base, prop.member.name));
    // A redecorated member keeps its place among the base's, where it may end a run of optional ones.
    const continues = base && added.length === slots.length && this.members.shapes.get(base)?.kind === kind;
    let open = (continues ? this.open.get(base) : undefined) ?? [];
    for (const slot of added) open = place(open, slot, kind === "Choice");
    this.open.set(cls, open);
  }
}

const CONTAINER: FactRule = {
  may: "stay",
  change: "has changed between SEQUENCE and SET, so its stored data is refused",
  help: "restore the `type` in its decorator",
};

export const asn1Schema: Library = {
  format: {
    library: LIBRARY,
    layout: "positional",
    evolution: {
      framed: true,
      dropsLast: "afterRequired",
      skipsOptional: true,
      anyType: "Any",
      facts: { container: CONTAINER },
    },
    roundTrip: {
      package: "@peculiar/asn1-schema",
      imports: ["AsnConvert"],
      write: ["AsnConvert.serialize(value)"],
      read: ["AsnConvert.parse(stored, $Class as never)"],
      values: [
        ['"ObjectIdentifier"', '"1.2.$number"'],
        ['"NumericString"', '"$number"'],
        ["OctetString", "new $Type(Uint8Array.of($number))"],
      ],
    },
    loses: NEVER_DATA,
    optOut: OPT_OUT,
    valuePackages: [LIBRARY],
  },
  remedies,
  packages: api.packages,
  usage: {
    "AsnConvert.parse": { action: "read", subject: 1, source: 0 },
    "AsnParser.parse": { action: "read", subject: 1, source: 0 },
    "AsnParser.fromASN": { action: "read", subject: 1, source: 0 },
    "AsnConvert.serialize": { action: "write", subject: 0 },
    "AsnSerializer.serialize": { action: "write", subject: 0 },
    "AsnSerializer.toASN": { action: "write", subject: 0 },
  },
  read(model, usages) {
    const reader = new Reader(model, usages);
    return (cls, inherited) => reader.describe(cls, inherited);
  },
};
