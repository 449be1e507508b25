import type { Decorator, Member } from "../../model/classes.js";
import { INFERRED, OPAQUE, type WireMember, type WireType } from "../../model/schema.js";
import { admits } from "../../model/types.js";
import { flagOf, literalOf, numberOf, optionOf, stringOf, type Value } from "../../model/values.js";
import type { Adapter, Place } from "./adapter.js";
import { mismatch, nameClaim } from "./advice.js";
import { mayBeArrayClass } from "./declared.js";
import { lostDefault } from "./defaults.js";
import { isOpaque } from "./doubts.js";
import { Nesting } from "./nesting.js";
import type { ClassSite, MemberSite, Reading, Scope } from "./sites.js";
import { classType, collectionOf, holdsClass, optionalIf, packageClass, scalarOf } from "./wire-types.js";

/** Turns a member's decorator into its wire key, its wire type and its faults. */
export class MemberReader<Project> {
  private readonly nesting: Nesting<Project>;

  constructor(
    private readonly adapter: Adapter<Project>,
    scope: Scope<Project>,
  ) {
    this.nesting = new Nesting(adapter, scope);
  }

  read(owner: ClassSite<Project>, member: Member): WireMember | undefined {
    const { adapter } = this;
    const [decorator, ...others] = owner.decoratorsOn(member);
    if (!decorator) return undefined;
    if (!adapter.trustsDecorator && isOpaque(member)) return { member, type: OPAQUE };
    const first = this.readDecorator(owner, member, decorator);
    if (!first || !adapter.choose) return first?.wire;
    return adapter.choose(first, [first, ...others.flatMap((other) => this.readDecorator(owner, member, other) ?? [])]);
  }

  private readDecorator(owner: ClassSite<Project>, member: Member, decorator: Decorator): Reading<Project> | undefined {
    const { adapter } = this;
    const { collision, accessor } = adapter.wording;
    const places = Object.entries(adapter.args ?? {});
    const args: MemberSite["args"] = Object.fromEntries(places.map(([name, at]) => [name, valueAt(at, decorator)]));
    const site = { ...owner, member, decorator, args };
    const [key, type, isOptional] = [this.keyOf(site), this.typeOf(site), flagOf(args.optional)];
    const faults = {
      accessor:
        accessor && member.kind.endsWith("accessor") ? mismatch(accessor.consequence, accessor.help) : undefined,
      ...this.nesting.faultsOf(site, type),
      lostDefault: lostDefault(site),
    };
    const isUntyped = (type.kind === "collection" ? type.item : type).kind === "inferred";
    const wire: WireMember = {
      member,
      key,
      type: optionalIf(isOptional, type),
      required: isOptional === false && !args.default,
      omittedValue: literalOf(args.default),
      claims: key !== undefined && collision !== undefined ? [nameClaim(key, collision)] : [],
      loses: holdsClass(type) ? {} : isUntyped ? adapter.untypedLosses : undefined,
      rejects: this.rejectsOf(site, type),
      quirk: Object.values(faults).find(Boolean),
    };
    const reading = { ...site, wire, type, faults };
    const amended = adapter.member ? adapter.member(reading) : wire;
    return amended && { ...reading, wire: amended };
  }

  private keyOf({ member, args: { name } }: MemberSite): string | undefined {
    const { layout } = this.adapter.format;
    if (layout !== "keyed") return numberOf(name)?.toString();
    return name ? stringOf(name) : member.name;
  }

  private typeOf(site: MemberSite<Project>): WireType {
    const { adapter } = this;
    const flag = flagOf(site.args.list);
    const item = flag === undefined ? OPAQUE : (adapter.item?.(site) ?? this.itemOf(site));
    if (!adapter.list || !(adapter.isList?.(site, item) ?? flag)) return item;
    const holds = mayBeArrayClass(site.model, site.member) ? ["array", "class"] : ["array"];
    return collectionOf({ holds, ...(typeof adapter.list === "function" ? adapter.list(site) : adapter.list) }, item);
  }

  /** A converter is consulted only where no class is named. */
  private itemOf({ member, args: { type, converter } }: MemberSite): WireType {
    const { api, scalars, wording } = this.adapter;
    if (type?.kind === "class") return classType(type, wording.otherClass?.(type.name));
    if (converter) return OPAQUE;
    const scalar = scalarOf(scalars, api.nameOf(type));
    if (!type || (scalar?.kind === "scalar" && scalar.holds.includes("any"))) return INFERRED;
    return scalar ?? packageClass(type, member.type) ?? OPAQUE;
  }

  private rejectsOf({ member, args }: MemberSite, { kind }: WireType): WireMember["rejects"] {
    const { wording } = this.adapter;
    const isTyped = kind !== "inferred" && kind !== "opaque";
    if (wording.null && isTyped && !args.default && admits(member.type, "null"))
      return { ...wording.null, values: ["null"] };
    return wording.unset && flagOf(args.optional) === false ? { ...wording.unset, values: ["undefined"] } : undefined;
  }
}

function valueAt(place: Place, decorator: Decorator): Value | undefined {
  if (typeof place === "function") return place(decorator);
  return typeof place === "number" ? decorator.args[place] : optionOf(decorator.args[0], place);
}
