import type { ClassInfo, Member } from "../../model/classes.js";
import type { Model } from "../../model/model.js";
import { stringOf } from "../../model/values.js";
import { groupBy } from "../../support/collections.js";
import { Api, isOpaque } from "../engine/index.js";

export const api = new Api({ protobufjs: ["Message", "Type", "Field", "MapField", "OneOf", "Enum"] });

export const REFLECTION = ["Field", "MapField", "OneOf", "Type", "Enum"];

/** What the project as a whole says about its messages. */
export class Project {
  /** The first decorated class of a lineage. Its subclasses add their fields to its one type, and decode as it. */
  readonly owners: Map<ClassInfo, ClassInfo | undefined>;
  /** Whether the constructor's argument reaches `Message`, which stores it before any initializer runs. */
  private readonly storing: Map<ClassInfo, boolean>;
  private readonly types: Map<string | undefined, ClassInfo[]>;
  /** Programs that also build types or fields by reflection. */
  private readonly reflective: Set<string | undefined>;
  /** The names of the fields that are built so; `undefined` stands for any. */
  private readonly reflected: Set<string | undefined>;

  constructor(private readonly model: Model) {
    this.owners = model.inherit((cls, owner) => owner ?? (api.decoratorsIn(cls).length > 0 ? cls : undefined));
    this.storing = model.inherit(({ construction }, above = true) => above && construction?.baseArguments !== 0);
    const messages = model.classes.filter((cls) => this.owners.get(cls) ?? api.extendedBy(model, cls, "Message"));
    this.types = groupBy(messages, typeNameOf);
    this.reflective = new Set(api.calls(model, ...REFLECTION).map(({ span }) => model.programOf(span.file)));
    this.reflected = new Set(api.calls(model, "Field", "MapField", "OneOf").map(({ args }) => stringOf(args[0])));
  }

  isReflective(cls: ClassInfo): boolean {
    return this.reflective.has(this.model.programOf(cls.span.file));
  }

  /** A field of its name may be built by reflection. */
  mayBeReflected(cls: ClassInfo, member: Member): boolean {
    const isNamed = this.reflected.has(member.name) || this.reflected.has(undefined);
    return isNamed && this.isReflective(cls) && !api.decorator(member);
  }

  /** The class that a type name stands for in `cls`; "none" when there certainly is no such type. */
  typeNamed(cls: ClassInfo, name: string): ClassInfo | "none" | undefined {
    const [only, ...others] = this.types.get(name) ?? [];
    if (only) return others.length === 0 ? only : undefined;
    // Enums are named by a counter, and a dotted name belongs to a loaded .proto file.
    return this.types.has(undefined) || this.isReflective(cls) || /\.|^Enum\d+$/.test(name) ? undefined : "none";
  }

  /** The class certainly is no message, and no finding of its own says so. */
  isPlain(id: string): boolean {
    const nested = this.model.classById(id);
    return nested !== undefined && !this.owners.get(nested) && !this.model.outsideBase(nested) && !isOpaque(nested);
  }

  /** Whether `Message` stores the member's value, and the class's own constructor does not store it again. */
  reliesOnBase(cls: ClassInfo, member: Member): boolean {
    return this.storing.get(cls) === true && !member.constructed && !cls.construction?.sharesThis;
  }
}

export function typeNameOf(cls: ClassInfo): string | undefined {
  const given = api.decorator(cls, "Type.d")?.args[0];
  return !given || given.kind === "undefined" ? cls.name : stringOf(given);
}
