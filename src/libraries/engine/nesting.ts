import type { ClassInfo } from "../../model/classes.js";
import type { Advice, Quirk, WireType } from "../../model/schema.js";
import type { TypeShape } from "../../model/types.js";
import type { Adapter } from "./adapter.js";
import { declaredClasses, isList, itemTypes } from "./declared.js";
import { isOpaque } from "./doubts.js";
import { globalName } from "./reflection.js";
import type { MemberSite, Reading, Scope } from "./sites.js";

/** Finds the faults of a member that holds a class. */
export class Nesting<Project> {
  private decorated?: Map<ClassInfo, boolean | undefined>;

  constructor(
    private readonly adapter: Adapter<Project>,
    private readonly scope: Scope<Project>,
  ) {}

  faultsOf(site: MemberSite<Project>, type: WireType): Reading["faults"] {
    const item = type.kind === "collection" ? type.item : type;
    return {
      schemaless: quirkOf("unserializable", this.schemaless(site, item)),
      listUnderOne: quirkOf("mismatch", this.listUnderOne(site, type)),
      staysPlain: quirkOf("mismatch", this.staysPlain(site, item)),
    };
  }

  private schemaless({ args }: MemberSite, item: WireType): Advice | undefined {
    const { wording } = this.adapter;
    if (!wording.schemaless) return undefined;
    const named = this.classOf(item);
    if (named) return this.hasSchema(named) === false ? wording.schemaless(named.name, true) : undefined;
    const builtin = globalName(args.type);
    return builtin === undefined ? undefined : wording.schemaless(builtin, false);
  }

  private listUnderOne(site: MemberSite<Project>, type: WireType): Advice | undefined {
    if ((type.kind !== "scalar" && type.kind !== "class") || !isList(site.member.type)) return undefined;
    const takesList = this.adapter.takesList?.(site, type) ?? this.mayStandForList(site, type);
    return takesList ? undefined : this.adapter.wording.listUnderOne?.(type.name);
  }

  /** A class that converts itself, or that is a list, may. A scalar is left to the comparison of types. */
  private mayStandForList({ model, member }: MemberSite, type: WireType): boolean {
    const named = this.classOf(type);
    if (!named) return true;
    if (itemTypes(member.type).some((item) => isClass(item, named))) return false;
    return this.convertsItself(named) || model.outsideBase(named) !== undefined;
  }

  private staysPlain({ model, member: { type } }: MemberSite, item: WireType): Advice | undefined {
    const { wording } = this.adapter;
    if (!wording.staysPlain || item.kind !== "inferred") return undefined;
    const nested = declaredClasses(model, type).find((cls) => this.hasSchema(cls));
    if (!nested) return undefined;
    const isDirect = itemTypes(type).every((option) => isClass(option, nested));
    return wording.staysPlain(nested.name, isDirect ? (isList(type) ? "list" : "one") : undefined);
  }

  /** Undefined when that cannot be told. */
  private hasSchema(cls: ClassInfo): boolean | undefined {
    const { model, decoratorsOn } = this.scope;
    this.decorated ??= model.inherit<boolean | undefined>((other, inherited) => {
      if (inherited || other.members.some((member) => decoratorsOn(member).length > 0)) return true;
      if (model.outsideBase(other) || isOpaque(other) || other.members.some(isOpaque)) return undefined;
      return model.baseOf(other) ? inherited : false;
    });
    return this.convertsItself(cls) || this.decorated.get(cls);
  }

  private convertsItself(cls: ClassInfo): boolean {
    return this.adapter.convertsItself?.(cls, this.scope) ?? false;
  }

  private classOf(type: WireType): ClassInfo | undefined {
    return type.kind === "class" ? this.scope.model.classById(type.id) : undefined;
  }
}

function isClass(type: TypeShape, cls: ClassInfo): boolean {
  return type.kind === "class" && type.id === cls.id;
}

function quirkOf(kind: Quirk["kind"], advice: Advice | undefined): Quirk | undefined {
  return advice && { kind, ...advice };
}
