import { isField, type ClassInfo, type Member } from "../model/classes.js";
import { lookUp } from "../support/collections.js";
import { boundMembers, type BoundMember } from "../model/generics.js";
import { namesOf } from "./losses.js";
import type { Model } from "../model/model.js";
import { wireTypeText, type WireType } from "../model/schema.js";
import { admits, innerTypes, runtimeKind, typeText, type TypeShape } from "../model/types.js";
import { code } from "../support/wording.js";

export type Width =
  | { kind: "fixed"; bytes: number }
  /** `reason` follows the path in a sentence: "is `string`". `cycle` is the class that contains itself. */
  | { kind: "variable"; path: string; reason: string; cycle?: ClassInfo }
  | { kind: "unknown" };

const UNKNOWN: Width = { kind: "unknown" };
const DEFAULT_WIDTHS = { number: 8, boolean: 1 };
const MAX_NESTING = 200;

function fixed(bytes: number): Width {
  return { kind: "fixed", bytes };
}

function variable(reason: string): Width {
  return { kind: "variable", path: "", reason };
}

function within(step: string, width: Width): Width {
  return width.kind === "variable" ? { ...width, path: step + width.path } : width;
}

function sum(widths: Width[]): Width {
  const problem = widths.find(({ kind }) => kind === "variable") ?? widths.find(({ kind }) => kind === "unknown");
  return problem ?? fixed(widths.reduce((total, width) => total + (width.kind === "fixed" ? width.bytes : 0), 0));
}

/** Works out how many bytes members take. */
export class Ruler {
  private readonly open: ClassInfo[] = [];
  private readonly measured = new Map<ClassInfo, Width>();

  constructor(
    private readonly model: Model,
    /** Replaces the default scalars with a whitelist of names. */
    private readonly whitelist?: Readonly<Record<string, number>>,
    /** Classes that answer for their own variable fields, which then count as unknown in whatever contains them. */
    private readonly answersForItself: (cls: ClassInfo) => boolean = () => false,
  ) {}

  /** The members that take room in an instance. */
  membersOf(cls: ClassInfo, args?: TypeShape[]): BoundMember[] {
    return boundMembers(this.model, cls, args).filter(({ owner, member }) => this.takesRoom(owner, member));
  }

  takesRoom(owner: ClassInfo, member: Member): boolean {
    const schemas = this.model.schemasOf(owner);
    if (member.tags.nonSerialized !== undefined) return false;
    if (schemas.some((schema) => schema.optedOut?.includes(member.name))) return false;
    if (schemas.some(({ format }) => this.model.findWritten(owner, format.library, member.name))) return true;
    const isLocal = schemas.some(
      ({ format, dropped }) => format.layout !== "keyed" && dropped?.some((entry) => entry.member === member),
    );
    return isField(member) && !isLocal;
  }

  /** Measures a member as part of `cls`, so that a way back to `cls` shows as recursion. */
  ofMember(cls: ClassInfo, { owner, member, type }: BoundMember): Width {
    this.open.push(cls);
    const wire = this.binaryWireType(owner, member);
    const width = wire ? this.ofWire(wire) : member.optional ? variable("is optional") : this.ofType(type);
    this.open.pop();
    return within(member.name, width);
  }

  ofClass(cls: ClassInfo, args?: TypeShape[]): Width {
    if (this.open.includes(cls) && !args?.length)
      return { ...variable(`leads back to ${code(cls.name)}`), cycle: cls } as Width;
    if (this.open.length > MAX_NESTING || this.open.filter((outer) => outer === cls).length > 3) return UNKNOWN;
    const known = args?.length ? undefined : this.measured.get(cls);
    if (known) return known;
    const raw = this.membersOf(cls, args).map((bound) => ({ bound, width: this.ofMember(cls, bound) }));
    const width = sum([
      this.ofTags(cls),
      ...raw.map(({ bound, width: part }) => this.unlessAnswered(cls, bound, part)),
    ]);
    const inCycle = raw.some((part) => part.width.kind === "variable" && part.width.cycle);
    const result = width.kind === "fixed" && this.hasUnseenMembers(cls) ? UNKNOWN : width;
    if (!args?.length && !inCycle) this.measured.set(cls, result);
    return result;
  }

  private unlessAnswered(cls: ClassInfo, bound: BoundMember, width: Width): Width {
    if (width.kind !== "variable" || !this.answersForItself(cls)) return width;
    if (width.cycle && this.open.includes(width.cycle)) return width;
    const withoutArguments = boundMembers(this.model, cls).find(({ member }) => member === bound.member);
    const isOwnFault = withoutArguments && this.ofMember(cls, withoutArguments).kind === "variable";
    return isOwnFault ? UNKNOWN : width;
  }

  /** A base from outside may hold fields of its own, unless it is the library's base class. */
  private hasUnseenMembers(cls: ClassInfo): boolean {
    const isBinary = this.model.schemasOf(cls).some(({ format }) => format.layout !== "keyed");
    const outside = this.model.outsideBase(cls);
    return outside !== undefined && !(isBinary && outside.kind === "external");
  }

  private ofTags(cls: ClassInfo): Width {
    const schemas = [...this.model.lineage(cls)].flatMap((owner) => this.model.schemasOf(owner));
    const tags = schemas.flatMap(({ format, tag }) => (format.layout === "keyed" ? [] : (tag ?? [])));
    return sum(tags.map(({ width }) => (width === undefined ? UNKNOWN : fixed(width))));
  }

  private binaryWireType(owner: ClassInfo, member: Member): WireType | undefined {
    const schemas = this.model.schemasOf(owner).filter(({ format }) => format.layout !== "keyed");
    return schemas.map(({ format }) => this.model.findWritten(owner, format.library, member.name)?.type).find(Boolean);
  }

  private ofWire(wire: WireType): Width {
    const varies = variable(`goes on the wire as ${code(wireTypeText(wire))}`);
    switch (wire.kind) {
      case "scalar":
        return wire.width === undefined ? varies : fixed(wire.width);
      case "class":
        return this.ofType({ kind: "class", id: wire.id, name: wire.name, args: [] });
      case "collection": {
        if (wire.length === undefined) return varies;
        const item = within("[]", this.ofWire(wire.item));
        return item.kind === "fixed" ? fixed(item.bytes * wire.length) : item;
      }
      case "optional":
        return variable("is optional");
      default:
        return UNKNOWN;
    }
  }

  private ofType(type: TypeShape): Width {
    const listed =
      this.whitelist &&
      namesOf(type)
        .map((name) => lookUp(this.whitelist ?? {}, name))
        .find((bytes) => bytes !== undefined);
    if (listed !== undefined) return fixed(listed);
    const varies = variable(`is ${code(typeText(type))}${this.whitelist ? ", which `types` does not list" : ""}`);
    switch (type.kind) {
      case "primitive":
      case "enum": {
        const bytes = this.whitelist ? undefined : lookUp(DEFAULT_WIDTHS, runtimeKind(type));
        return bytes === undefined ? varies : fixed(bytes);
      }
      case "class": {
        const cls = this.model.classById(type.id);
        return cls ? within(".", this.ofClass(cls, type.args)) : UNKNOWN;
      }
      case "object": {
        const optional = type.properties.find((property) => property.optional);
        return optional ? within(`.${optional.name}`, variable("is optional")) : this.ofParts(type);
      }
      case "tuple":
        return type.variable ? varies : this.ofParts(type);
      case "union":
        return admits(type, "undefined") || admits(type, "null")
          ? variable("is optional")
          : this.ofUnion(type.options, varies);
      case "recursive":
        return variable(`leads back to ${code(type.name)}`);
      case "unresolved":
      case "external":
      case "parameter":
        return UNKNOWN;
      default:
        return varies;
    }
  }

  private ofParts(type: TypeShape): Width {
    return sum(innerTypes(type).map((part) => within(part.step, this.ofType(part.type))));
  }

  private ofUnion(options: TypeShape[], varies: Width): Width {
    const widths = options.map((option) => this.ofType(option));
    const sizes = new Set(widths.flatMap((width) => (width.kind === "fixed" ? [width.bytes] : [])));
    if (sizes.size > 1 || widths.some(({ kind }) => kind === "variable")) return varies;
    return widths.find(({ kind }) => kind === "unknown") ?? widths[0] ?? UNKNOWN;
  }
}
