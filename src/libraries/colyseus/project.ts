import type { CallSite, ClassInfo, Decorator, Member } from "../../model/classes.js";
import { groupBy } from "../../support/collections.js";
import type { Model } from "../../model/model.js";
import type { Span } from "../../model/source.js";
import { flagOf, optionOf, UNKNOWN, type Value } from "../../model/values.js";
import { PACKAGE } from "./types.js";
import { Api, handApplied, isDoubtful, isOpaque } from "../engine/index.js";
import { classesNamedIn } from "../../usage/reach.js";

/** Decorators that look up the slot that `@type` made. */
export const MODIFIERS = ["view", "deprecated", "unreliable", "patchOnly", "fullStateOnly", "filter", "filterChildren"];

export const api = new Api({
  [PACKAGE]: [
    ...["Schema", "type", "entity", "defineTypes", "schema", "t", "Metadata", "registerType", "defineCustomTypes"],
    ...["ArraySchema", "MapSchema", "SetSchema", "CollectionSchema", "StreamSchema", ...MODIFIERS],
    ...["Decoder", "Encoder"],
  ],
});

export const CALLS = [
  "defineTypes",
  "setFields",
  "schema",
  "entity",
  "initialize",
  "registerType",
  "defineCustomTypes",
  // So that a file which only joins a room is read.
  ...["joinOrCreate", "joinById", "consumeSeatReservation"],
];

/** One field, as `@type` or a table declares it. */
export interface Field {
  member: Member;
  definition: Value;
  /** `{ manual: true }` may be set: changes are flagged by hand, so no accessor is involved. */
  manual: boolean;
  /** `Metadata.setFields` declares it, which before version 5 accepts an inherited name and sends it twice. */
  unchecked?: boolean;
}

/** What the project as a whole says about its Schema classes. */
export class Project {
  readonly handApplied: ReadonlySet<Decorator>;
  private readonly registrations: Map<string | undefined, CallSite[]>;
  private readonly fields: Map<ClassInfo, Field[]>;
  private readonly declaring: Map<ClassInfo, boolean>;
  private readonly held: Map<ClassInfo, boolean>;
  private readonly discovered = new Set<ClassInfo>();
  private readonly instantiable = new Set<ClassInfo>();
  /** Programs that register classes which cannot be identified, and those with types of their own. */
  private readonly loose: Set<string | undefined>;
  private readonly custom: Set<string | undefined>;
  private readonly reinitializing: Set<string>;

  constructor(readonly model: Model) {
    const programs = (calls: CallSite[] = []): Set<string | undefined> =>
      new Set(calls.map(({ span }) => model.programOf(span.file)));
    this.handApplied = handApplied(model);
    this.registrations = groupBy(api.calls(model, "defineTypes", "Metadata.setFields", "entity"), ({ args: [cls] }) =>
      cls?.kind === "class" ? cls.id : undefined,
    );
    this.loose = programs(this.registrations.get(undefined));
    this.custom = programs(api.calls(model, "registerType", "defineCustomTypes"));
    this.reinitializing = new Set(api.calls(model, "Schema.initialize").map(({ span }) => span.file));
    this.fields = new Map(model.classes.map((cls) => [cls, this.declaredIn(cls)]));
    this.declaring = model.inherit((cls, above) => above === true || this.fieldsOf(cls).length > 0);
    const definitions = [
      ...[...this.fields.values()].flat().map(({ definition }) => definition),
      ...api.calls(model, "schema").flatMap(({ args }) => args.slice(0, 1)),
    ];
    const slots = new Set(definitions.flatMap(classesNamedIn));
    this.held = model.inherit((cls, above) => above === true || slots.has(cls.id));
    for (const cls of model.classes.toReversed()) {
      if (slots.has(cls.id)) this.discovered.add(cls);
      if (!cls.abstract) this.instantiable.add(cls);
      const base = model.baseOf(cls);
      for (const set of [this.discovered, this.instantiable]) if (base && set.has(cls)) set.add(base);
    }
  }

  fieldsOf(cls: ClassInfo): Field[] {
    return this.fields.get(cls) ?? [];
  }

  /** The calls that declare fields of the class or register it. */
  callsOn(cls: ClassInfo, ...names: string[]): CallSite[] {
    return (this.registrations.get(cls.id) ?? []).filter(({ origin }) => api.owns(origin, ...names));
  }

  /** Something that cannot be read may give the class more fields. */
  mayHaveMore(cls: ClassInfo): boolean {
    const tables = this.callsOn(cls, "defineTypes", "Metadata.setFields");
    if (tables.some(({ args: [, table] }) => table?.kind !== "object" || table.open)) return true;
    const isUnclaimed = this.fieldsOf(cls).length === 0 && this.loose.has(this.model.programOf(cls.span.file));
    return isUnclaimed || isOpaque(cls) || cls.members.some(isOpaque);
  }

  isPlain(cls: ClassInfo): boolean {
    return api.extendedBy(this.model, cls) === false && !this.declaring.get(cls) && !this.mayHaveMore(cls);
  }

  hasCustomTypes(cls: ClassInfo): boolean {
    return this.custom.has(this.model.programOf(cls.span.file));
  }

  /** `Schema.initialize(this)` can put the tracking accessors back over native fields. */
  mayReinitialize(cls: ClassInfo): boolean {
    return cls.construction !== undefined && this.reinitializing.has(cls.span.file);
  }

  /** Some field is typed as the class or one of its ancestors. */
  isHeld(cls: ClassInfo): boolean {
    return this.held.get(cls) === true;
  }

  /** The classes that its fields name, inherited ones included. */
  classesHeldBy(cls: ClassInfo): ClassInfo[] {
    const { model } = this;
    const base = model.outsideBase(cls);
    const built = base?.kind === "external" && api.owns(base.origin) ? (base.call?.args.slice(0, 1) ?? []) : [];
    const declared = [...model.lineage(cls)].flatMap((owner) => this.fieldsOf(owner).map((field) => field.definition));
    return [...built, ...declared].flatMap(classesNamedIn).flatMap((id) => model.classById(id) ?? []);
  }

  /** It can fill a field, yet the encoder, which walks up from the classes that fields name, does not meet it. */
  needsRegistering(cls: ClassInfo): boolean {
    return this.isHeld(cls) && !this.discovered.has(cls) && this.instantiable.has(cls);
  }

  private declaredIn(cls: ClassInfo): Field[] {
    const isManual = (options: Value | undefined): boolean => flagOf(optionOf(options, "manual")) !== false;
    const decorated = cls.members.flatMap((member) => {
      const found = api.decorator(member, "type");
      if (!found || isDoubtful(found)) return [];
      return { member, definition: found.args[0] ?? UNKNOWN, manual: isManual(found.args[1]) };
    });
    const listed = this.callsOn(cls, "defineTypes", "Metadata.setFields").flatMap(
      ({ args: [, table, options], origin, span }) =>
        (table?.kind === "object" ? table.entries : []).map(({ key, value }) => ({
          member: this.model.findMember(cls, key)?.member ?? undeclared(key, span),
          definition: value,
          manual: isManual(options),
          unchecked: origin.name === "Metadata.setFields" && (origin.major ?? 5) < 5,
        })),
    );
    return [...decorated, ...listed];
  }
}

/** A field that only a table mentions takes a slot all the same. */
function undeclared(name: string, span: Span): Member {
  return {
    name,
    kind: "field",
    span,
    start: span,
    type: { kind: "unresolved", text: name },
    annotated: false,
    optional: false,
    readonly: false,
    visibility: "public",
    ambient: true,
    isFunction: false,
    reassigned: false,
    tags: {},
    decorators: [],
  };
}
