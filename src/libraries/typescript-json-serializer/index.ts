import { type ClassInfo, type Decorator, type Member } from "../../model/classes.js";
import type { Model } from "../../model/model.js";
import { OPAQUE, type DroppedMember, type Omission, type OptionNeed, type Quirk } from "../../model/schema.js";
import type { Schema, WireMember } from "../../model/schema.js";
import { classesIn, presentTypes } from "../../model/types.js";
import { flagOf, optionOf, stringOf, type DeclarationId, type Value } from "../../model/values.js";
import { code } from "../../support/wording.js";
import type { Usages } from "../../usage/usages.js";
import {
  addsField,
  Api,
  BINARY_DATA,
  droppedFields,
  GIVE_DEFAULT,
  isFixedLiteral,
  isOpaque,
  JSON_LOSSES,
  nameClaim,
  NEVER_DATA,
  opaqueMembers,
  OPT_OUT,
  RAW,
} from "../engine/index.js";
import { decoratorArguments, Reach } from "../../usage/reach.js";
import { USAGE } from "./usage.js";
import type { Library, SchemaFacts } from "../library.js";
import { isCustom, LIBRARY, readingOf, structureOf, typeFault, wireTypeOf } from "./types.js";
import { remedies } from "./remedies.js";

/** Early versions call the marker `Serializable`. */
const MARKERS = ["JsonObject", "Serializable"];
const api = new Api({ [LIBRARY]: [...MARKERS, "JsonProperty", "JsonSerializer"] });

/** The first major whose conversions are the ones described here. */
const TESTED_MAJOR = 6;
const PLAIN_OPTIONS = ["name", "type", "dataStructure", "required"];
const CLASS_LOSS = `${LIBRARY} copies a class without @JsonObject() raw and does not restore it`;
const RAW_LOSSES = {
  ...JSON_LOSSES,
  ...Object.fromEntries(BINARY_DATA.map((name) => [name, `${LIBRARY} reads binary data back as a plain object`])),
  class: CLASS_LOSS,
};

const NEEDS_LEGACY: OptionNeed = {
  option: "experimentalDecorators",
  value: true,
  consequence: `${LIBRARY} ignores its decorators and reads none of its members`,
  help: 'set "experimentalDecorators": true in the tsconfig',
};

const NEEDS_METADATA: OptionNeed = {
  option: "emitDecoratorMetadata",
  value: true,
  consequence: `${LIBRARY} cannot tell its members' types and fails when it reads them`,
  help: 'set "emitDecoratorMetadata": true in the tsconfig',
};

/** How the project as a whole uses the library. */
interface Usage {
  model: Model;
  reach: Reach;
  /** The classes that a member holds, with no hook or predicate to convert them. */
  nested: Set<DeclarationId>;
  /** `additionalPropertiesPolicy` may be "allow", which copies the undecorated members too. */
  keepsBare: boolean;
  /** `formatPropertyName` may change the names that are not given. */
  formatsNames: boolean;
}

export const typescriptJsonSerializer: Library = {
  format: {
    library: LIBRARY,
    layout: "keyed",
    evolution: { converts: [["number", "string"]], facts: { raw: RAW } },
    roundTrip: {
      package: "typescript-json-serializer",
      imports: ["JsonSerializer"],
      write: ["new JsonSerializer().serializeObject(value)"],
      read: ["new JsonSerializer().deserializeObject(stored, $Class)"],
    },
    loses: { ...NEVER_DATA, class: CLASS_LOSS },
    optOut: OPT_OUT,
  },
  remedies,
  packages: api.packages,
  usage: USAGE,
  calls: ["JsonSerializer"],
  read(model, usages) {
    const usage = usageOf(model, usages);
    return (cls, inherited) => describe(usage, cls, inherited);
  },
};

function usageOf(model: Model, usages: Usages): Usage {
  const settings = (key: string): Value[] =>
    api.calls(model, "JsonSerializer").flatMap(({ args }) => optionOf(args[0], key) ?? []);
  const nested = model.classes.flatMap((cls) =>
    cls.members.flatMap((member) => {
      const decorator = api.decorator(member, "JsonProperty");
      if (!decorator || isConverted(decorator)) return [];
      const reading = readingOf(model, cls, member, decorator.args[0]);
      if (isCustom(reading)) return [];
      return reading.type?.kind === "class" ? [reading.type.id] : classesIn(member.type);
    }),
  );
  return {
    model,
    reach: new Reach(model, usages, { calls: api.calls(model), table: USAGE, definitions: decoratorArguments(model) }),
    nested: new Set(nested),
    keepsBare: settings("additionalPropertiesPolicy").some((policy) => (stringOf(policy) ?? "allow") === "allow"),
    formatsNames: settings("formatPropertyName").length > 0,
  };
}

function describe(usage: Usage, cls: ClassInfo, inherited: Schema | undefined): SchemaFacts | undefined {
  const marker = api.decorator(cls, ...MARKERS);
  const decorated = cls.members.flatMap((member) =>
    api
      .decorators(member, "JsonProperty")
      .slice(0, 1)
      .map((decorator) => ({ member, decorator })),
  );
  const isDecorated = marker !== undefined || decorated.length > 0;
  if (!isDecorated && !inherited) return undefined;
  const members = decorated.map(({ member, decorator }) => wireMember(usage, cls, member, decorator));
  const hidden = cls.members.filter((member) => isOpaque(member) && !api.decorator(member, "JsonProperty"));
  const missingMarker = marker || isOpaque(cls) ? undefined : missingMarkerOf(usage, cls, isDecorated, inherited);
  const parameters = optionOf(marker?.args[0], "constructorParams");
  const getsArguments = parameters !== undefined && !(parameters.kind === "array" && parameters.items.length === 0);
  const isWriteOnly = usage.reach.isWriteOnly(cls);
  const needsMetadata = decorated.some(({ member, decorator }) => dependsOnMetadata(usage.model, member, decorator));
  return {
    members,
    dropped: usage.keepsBare || isOpaque(cls) ? [] : dropped(usage.model, cls, members, inherited),
    missingMarker: usage.reach.graded(cls, missingMarker),
    unmarked: !isDecorated && !missingMarker,
    constructs:
      getsArguments || isWriteOnly || !isDecorated || (!marker && usage.model.subclassesOf(cls).length > 0)
        ? undefined
        : {
            consequence: `${LIBRARY} calls it with no arguments when it reads`,
            help: `${GIVE_DEFAULT}, or give @JsonObject \`constructorParams\``,
          },
    needs: isDecorated ? [NEEDS_LEGACY, ...(needsMetadata ? [NEEDS_METADATA] : [])] : [],
    unjudged: opaqueMembers(hidden),
    incomplete: usage.keepsBare || hidden.length > 0 || isOpaque(cls) || usage.model.outsideBase(cls) !== undefined,
  };
}

/** The marker records the bases' names, and makes a nested value be converted. A root with no base needs neither. */
function missingMarkerOf(
  { model, nested }: Usage,
  cls: ClassInfo,
  isDecorated: boolean,
  inherited?: Schema,
): Omission | undefined {
  const omission = { lacks: "@JsonObject()", help: "add @JsonObject() to the class" };
  if (cls.abstract) return undefined;
  if (nested.has(cls.id))
    return { ...omission, consequence: `as a member ${LIBRARY} copies it raw and reads it back as a plain object` };
  const base = model.baseOf(cls);
  const addsState = isDecorated || addsField(model, cls);
  if (!base || !inherited || !addsState || model.subclassesOf(cls).length > 0) return undefined;
  return { ...omission, consequence: `${LIBRARY} loses members that it inherits from ${code(base.name)}` };
}

function dropped(model: Model, cls: ClassInfo, members: WireMember[], inherited: Schema | undefined): DroppedMember[] {
  // A base that has no decorator at all has no schema in which to list its fields.
  const owners = inherited ? [cls] : [...model.lineage(cls)];
  return owners.flatMap((owner) =>
    droppedFields(owner, members, (member) => {
      // The decorator may be on the plain constructor parameter that the field is assigned from.
      const mayBeParameter = members.length === 0 && member.kind === "field" && member.constructed === "argument";
      return {
        lacks: "@JsonProperty()",
        consequence: `${LIBRARY} leaves it out and it comes back as its default`,
        help: "add @JsonProperty()",
        forgotten: !isFixedLiteral(member) && !mayBeParameter,
      };
    }),
  );
}

/** It has a hook, merges several keys, or has options that cannot be read. */
function isConverted({ args: [options], origin }: Decorator): boolean {
  if ((origin.major ?? TESTED_MAJOR) < TESTED_MAJOR) return true;
  if (!options || options.kind === "literal" || options.kind === "undefined") return false;
  if (options.kind !== "object" || options.open) return true;
  return options.entries.some(
    ({ key, value }) => !PLAIN_OPTIONS.includes(key) || (key === "name" && value.kind === "array"),
  );
}

function dependsOnMetadata(model: Model, member: Member, { args: [options] }: Decorator): boolean {
  const type = optionOf(options, "type");
  // A class with no `design:paramtypes` and one or two parameters is taken for a predicate.
  const parameters = type?.kind === "class" ? model.classById(type.id)?.construction?.parameters : undefined;
  if ([1, 2].includes(parameters?.filter(({ optional }) => !optional).length ?? 0)) return true;
  if (member.kind === "parameter") return true;
  if (optionOf(options, "dataStructure")) return false;
  return !type || (type.kind === "class" && presentTypes(member.type).some(structureOf));
}

function wireMember({ model, formatsNames }: Usage, cls: ClassInfo, member: Member, decorator: Decorator): WireMember {
  const [options] = decorator.args;
  const name = options?.kind === "literal" ? options : optionOf(options, "name");
  const key = name ? stringOf(name) : member.name;
  const isClaimed = key !== undefined && (name !== undefined || !formatsNames);
  const wire: WireMember = {
    member,
    key,
    type: OPAQUE,
    // An initial value satisfies the check.
    required: flagOf(optionOf(options, "required")) === true && !member.initializer,
    claims: isClaimed
      ? [nameClaim(key, "the later member overwrites the other, and both are read from its value")]
      : [],
  };
  const { emitDecoratorMetadata, experimentalDecorators } = model.optionsOf(cls);
  if (isConverted(decorator) || experimentalDecorators === false) return wire;
  if (emitDecoratorMetadata === false && dependsOnMetadata(model, member, decorator)) return wire;
  // A redeclared member keeps the options that it does not give again.
  const overridden = model.findWritten(model.baseOf(cls), LIBRARY, member.name);
  const reading = readingOf(model, cls, member, options);
  if (overridden && (!reading.isGiven || overridden.type.kind === "opaque"))
    return { ...wire, type: overridden.type, loses: {} };
  const quirk = accessorFault(member);
  if (isCustom(reading)) return { ...wire, quirk };
  return {
    ...wire,
    type: wireTypeOf(reading, member),
    loses: reading.type?.kind === "class" ? undefined : RAW_LOSSES,
    quirk: quirk ?? typeFault(model, member, reading),
    rejects: nullFault(member),
  };
}

/** Only an instance's own keys are written. A setter alone is a way to read, and nothing more is expected of it. */
function accessorFault({ kind, accessor }: Member): Quirk | undefined {
  if (kind !== "auto-accessor" && !accessor?.get) return undefined;
  const onRead = accessor?.set === false ? ", and throws when it assigns one with no setter" : "";
  return {
    kind: "mismatch",
    consequence: `${LIBRARY} never writes an accessor${onRead}`,
    help: "move @JsonProperty() to a field",
  };
}

function nullFault({ initializer }: Member): WireMember["rejects"] {
  if (!initializer || initializer.kind === "undefined" || initializer.kind === "unknown") return undefined;
  if (initializer.kind === "literal" && initializer.value === null) return undefined;
  return {
    values: ["null"],
    consequence: `${LIBRARY} does not read a null over an initial value, so it comes back as that value`,
    help: "start the member as null, or with no value",
  };
}
