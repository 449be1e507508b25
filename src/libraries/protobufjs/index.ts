import type { ClassInfo, Decorator, Member } from "../../model/classes.js";
import { groupBy } from "../../support/collections.js";
import type { Model } from "../../model/model.js";
import {
  LINEAGE,
  OPAQUE,
  type Advice,
  type Claim,
  type OptionNeed,
  type Quirk,
  type WireMember,
} from "../../model/schema.js";
import { numberOf, stringOf } from "../../model/values.js";
import { code } from "../../support/wording.js";
import type { Library, SchemaFacts } from "../library.js";
import { defaultOf, EVOLUTION, oneofsOf } from "./evolution.js";
import { typingOf, type TypeScope } from "./types.js";
import {
  Api,
  droppedFields,
  handApplied,
  isDoubtful,
  isOpaque,
  mismatch,
  needsLegacyDecorators,
  NEVER_DATA,
  opaqueMembers,
  OPT_OUT,
} from "../engine/index.js";
import { remedies } from "./remedies.js";

const LIBRARY = "protobufjs";
const FIELDS = ["Field.d", "MapField.d"];
const MAX_NUMBER = 2 ** 29 - 1;
const THROWS = "protobufjs throws when the class is defined";

const api = new Api({ protobufjs: ["Message", "Type", "Field", "MapField", "OneOf", "Enum"] });

const REFLECTION = ["Field", "MapField", "OneOf", "Type", "Enum"];

export const protobufjs: Library = {
  format: {
    library: LIBRARY,
    layout: "numbered",
    evolution: EVOLUTION,
    roundTrip: {
      package: "protobufjs",
      imports: [],
      write: ["$Class.encode(value).finish()"],
      read: ["$Class.decode(stored)"],
      values: [["Long", "$number"]],
    },
    loses: NEVER_DATA,
    optOut: OPT_OUT,
    valuePackages: ["long", "@types/long"],
  },
  remedies,
  packages: api.packages,
  calls: REFLECTION,
  read(model) {
    const reader = new Reader(model);
    return (cls) => reader.describe(cls);
  },
};

class Reader {
  /** The first decorated class of a lineage. Its subclasses add their fields to its one type, and decode as it. */
  private readonly owners: Map<ClassInfo, ClassInfo | undefined>;
  /** Whether the constructor's argument reaches `Message`, which stores it before any initializer runs. */
  private readonly storing: Map<ClassInfo, boolean>;
  private readonly types: Map<string | undefined, ClassInfo[]>;
  /** Programs that also build types or fields by reflection. */
  private readonly reflective: Set<string | undefined>;
  /** The names of the fields that are built so; `undefined` stands for any. */
  private readonly reflected: Set<string | undefined>;

  constructor(private readonly model: Model) {
    this.owners = model.inherit((cls, owner) => owner ?? (decoratorsOf(cls).length > 0 ? cls : undefined));
    this.storing = model.inherit(({ construction }, above = true) => above && construction?.baseArguments !== 0);
    const messages = model.classes.filter((cls) => this.owners.get(cls) ?? api.extendedBy(model, cls, "Message"));
    this.types = groupBy(messages, typeNameOf);
    this.reflective = new Set(api.calls(model, ...REFLECTION).map(({ span }) => model.programOf(span.file)));
    this.reflected = new Set(api.calls(model, "Field", "MapField", "OneOf").map(({ args }) => stringOf(args[0])));
  }

  describe(cls: ClassInfo): SchemaFacts | undefined {
    const owner = this.owners.get(cls);
    // A message with no decorator at all gets its fields from reflection.
    if (!owner) return undefined;
    const fields = cls.members.flatMap((member) => {
      const found = api.decorator(member, ...FIELDS);
      return found && !isDoubtful(found) ? this.written(cls, owner, member, found) : [];
    });
    const oneofs = cls.members.filter((member) => api.decorator(member, "OneOf.d"));
    const isReflective = this.reflective.has(this.model.programOf(cls.span.file));
    const reflected = cls.members.filter(
      (member) =>
        isReflective && !api.decorator(member) && (this.reflected.has(member.name) || this.reflected.has(undefined)),
    );
    const unknown = cls.members.filter(isOpaque);
    const accounted = [...fields, ...[...oneofs, ...reflected].map((member) => ({ member }))];
    const lacksBase = owner === cls && api.extendedBy(this.model, cls, "Message") === false;
    const isDecorated = decoratorsOf(cls).some((decorator) => !this.model.derive(handApplied).has(decorator));
    return {
      members: [
        ...fields.toSorted((a, b) => Number(a.key ?? MAX_NUMBER) - Number(b.key ?? MAX_NUMBER)),
        ...(isReflective ? [] : oneofs.flatMap((member) => this.misspeltOneof(cls, owner, member))),
      ],
      facts: oneofsOf(
        this.model,
        cls,
        fields,
        oneofs.map((member) => [member, api.decorator(member, "OneOf.d")]),
      ),
      optedOut: oneofs.map(({ name }) => name),
      dropped: droppedFields(cls, accounted, () => ({
        lacks: "@Field.d",
        consequence: "protobufjs never encodes it",
        help: "add @Field.d with a free field number and its type",
        forgotten: !isOpaque(cls),
      })),
      missingMarker: lacksBase
        ? { lacks: "`Message` base class", consequence: THROWS, help: `make it extend Message<${cls.name}>` }
        : undefined,
      constructs: owner === cls ? CONSTRUCTS : undefined,
      needs: [...(isDecorated ? [needsLegacyDecorators(LIBRARY)] : []), ...this.fieldNeeds(cls, fields, oneofs)],
      claims: this.typeClaims(cls, owner),
      unjudged: opaqueMembers(unknown),
      incomplete: unknown.length > 0 || reflected.length > 0 || isOpaque(cls),
    };
  }

  private written(cls: ClassInfo, owner: ClassInfo, member: Member, decorator: Decorator): WireMember {
    const { type, quirk } = typingOf(this.scopeOf(cls), member, decorator);
    const id = numberOf(decorator.args[0]);
    const rule = decorator.origin.name === "Field.d" ? stringOf(decorator.args[2]) : undefined;
    const holdsMessage = type.kind === "class" || (type.kind === "collection" && type.item.kind === "class");
    return {
      member,
      key: id?.toString(),
      type,
      // Version 7 lets a message without its required field pass.
      required: rule === "required" && (decorator.origin.major ?? 8) >= 8,
      facts: defaultOf(decorator),
      claims: this.memberClaims(cls, owner, member, id),
      // The nested class decides what is written, whatever else its declared interface lists.
      loses: holdsMessage ? {} : undefined,
      rejects: rule === "required" && type.kind === "class" ? UNSET_MESSAGE : undefined,
      clobberedBy: this.clobbering(cls, member, rule === "repeated"),
      quirk: accessorQuirk(member) ?? renameQuirk(cls, owner, decorator) ?? quirk,
    };
  }

  private scopeOf(cls: ClassInfo): TypeScope {
    const { model } = this;
    return {
      typeNamed: (name) => {
        const [only, ...others] = this.types.get(name) ?? [];
        if (only) return others.length === 0 ? only : undefined;
        // Enums are named by a counter, and a dotted name belongs to a loaded .proto file.
        const isOpen = this.types.has(undefined) || this.reflective.has(model.programOf(cls.span.file));
        return isOpen || /\.|^Enum\d+$/.test(name) ? undefined : "none";
      },
      isPlain: (id) => {
        const nested = model.classById(id);
        return nested !== undefined && !this.owners.get(nested) && !model.outsideBase(nested) && !isOpaque(nested);
      },
    };
  }

  /** An ancestor is always loaded with the class; a sibling only within the same program. */
  private memberClaims(cls: ClassInfo, owner: ClassInfo, { name }: Member, id: number | undefined): Claim[] {
    const shared = owner === cls ? "" : `; all subclasses of ${code(owner.name)} share its one type`;
    const scopes = owner === cls ? [LINEAGE] : [LINEAGE, `${owner.id} ${this.model.programOf(cls.span.file) ?? ""}`];
    const claim = (label: string, help: string): Claim[] =>
      scopes.map((scope) => ({ label, scope, evenIfRedeclared: true, consequence: THROWS, help: help + shared }));
    const named = claim(`field name ${JSON.stringify(name)}`, "declare the field once, or rename one of the two");
    if (id === undefined) return named;
    if (Number.isInteger(id) && id >= 0 && id <= MAX_NUMBER)
      return [...claim(`field number ${id}`, "give it a free number"), ...named];
    const label = `field number ${id}, which no tag can hold`;
    const help = `use a number from 1 to ${MAX_NUMBER}`;
    return [{ label, scope: LINEAGE, exhausted: true, consequence: "protobufjs throws or reads another field", help }];
  }

  /** All decorated types share one root. */
  private typeClaims(cls: ClassInfo, owner: ClassInfo): Claim[] {
    const name = owner === cls && !isOpaque(cls) ? typeNameOf(cls) : undefined;
    if (name === undefined) return [];
    return [
      {
        label: `type name ${JSON.stringify(name)}`,
        scope: `types ${this.model.programOf(cls.span.file) ?? ""}`,
        consequence: "protobufjs throws when the second of them is defined",
        // Member decorators run first, and register the type under the name of the class.
        help: "give one of the two another class name, and another name in @Type.d if it has one",
      },
    ];
  }

  /** Whether `Message` stores the member's value, and the class's own constructor does not store it again. */
  private reliesOnBase(cls: ClassInfo, member: Member): boolean {
    return this.storing.get(cls) === true && !member.constructed && !cls.construction?.sharesThis;
  }

  private clobbering(cls: ClassInfo, member: Member, isRepeated: boolean): Advice | undefined {
    const isDoubled = isRepeated && member.initializer?.kind === "array" && member.initializer.items.length > 0;
    const faults = [
      ...(this.reliesOnBase(cls, member) ? ["the value given to the constructor or to create() is overwritten"] : []),
      ...(isDoubled && !member.constructed ? ["decode() appends to the initial items"] : []),
    ];
    const help = `remove the initializer${isRepeated ? "" : "; a default goes in the fourth argument of @Field.d"}`;
    return faults.length > 0 ? { consequence: faults.join(", and "), help } : undefined;
  }

  private fieldNeeds(cls: ClassInfo, fields: WireMember[], oneofs: Member[]): OptionNeed[] {
    const isNative = (member: Member): boolean => member.kind === "field" && !member.ambient && !member.initializer;
    const own = new Set(fields.map(({ member }) => member));
    const isWritten = (member: Member): boolean =>
      own.has(member) || this.model.findWritten(this.model.baseOf(cls), LIBRARY, member.name)?.member.ambient === true;
    const wiped = cls.members.find((member) => isNative(member) && isWritten(member) && this.reliesOnBase(cls, member));
    const hidden = wiped ?? oneofs.find(isNative);
    if (!hidden) return [];
    const effect = wiped ? "wipes the value given to the constructor or to create()" : "hides the getter of its oneof";
    return [
      {
        option: "useDefineForClassFields",
        value: false,
        consequence: `the native field ${code(hidden.name)} ${effect}`,
        help: 'set "useDefineForClassFields": false in the tsconfig, or mark the fields `declare`',
      },
    ];
  }

  /** A oneof is not written, so it is listed only to carry this fault. */
  private misspeltOneof(cls: ClassInfo, owner: ClassInfo, member: Member): WireMember[] {
    const { model } = this;
    const isDeclared = (name: string): boolean =>
      model.findMember(cls, name) !== undefined ||
      [...model.declarationsOf(name).keys()].some((other) => model.isA(other, owner));
    const names = api.decorator(member, "OneOf.d")?.args.map(stringOf) ?? [];
    const stray = names.find((name) => name !== undefined && !isDeclared(name));
    if (stray === undefined || !api.extendedBy(model, cls, "Message")) return [];
    const consequence = `its oneof lists "${stray}", which is no field, so protobufjs ignores that alternative`;
    return [{ member, type: OPAQUE, quirk: mismatch(consequence, `correct "${stray}" in @OneOf.d`) }];
  }
}

const CONSTRUCTS: Advice = {
  consequence: "protobufjs calls it with no arguments when it decodes",
  help: "make the parameter optional",
};

const UNSET_MESSAGE: WireMember["rejects"] = {
  values: ["undefined", "null"],
  consequence: 'its field is "required", so encoding throws when it is unset',
  help: 'change "required" to "optional"',
};

function decoratorsOf(cls: ClassInfo): Decorator[] {
  return [cls, ...cls.members].flatMap((target) => api.decorators(target));
}

function typeNameOf(cls: ClassInfo): string | undefined {
  const given = api.decorator(cls, "Type.d")?.args[0];
  return !given || given.kind === "undefined" ? cls.name : stringOf(given);
}

function accessorQuirk({ kind }: Member): Quirk | undefined {
  if (kind !== "accessor" && kind !== "auto-accessor") return undefined;
  return mismatch(
    "it is an accessor, and protobufjs encodes only an instance's own properties",
    "make it a plain field",
  );
}

/** A field keeps the name that its type has at the time, and the class's own `@Type.d` runs after its fields'. */
function renameQuirk(cls: ClassInfo, owner: ClassInfo, { args }: Decorator): Quirk | undefined {
  const name = typeNameOf(cls) ?? cls.name;
  if (owner !== cls || name === cls.name || !args.some((arg) => arg.kind === "class" && arg.id === cls.id)) return;
  const consequence = `@Type.d renames its type to "${name}" after the field has noted "${cls.name}", so first use throws`;
  return mismatch(consequence, "remove the name from @Type.d, or give the class that name");
}
