import type { ClassInfo, Decorator, Member } from "../../model/classes.js";
import type { Model } from "../../model/model.js";
import { OPAQUE, type Omission, type OptionNeed, type Quirk, type WireMember } from "../../model/schema.js";
import { classesIn, presentTypes } from "../../model/types.js";
import { flagOf, optionOf, stringOf, type DeclarationId, type Value } from "../../model/values.js";
import { code } from "../../support/wording.js";
import { decoratorArguments, Reach } from "../../usage/reach.js";
import type { Usages } from "../../usage/usages.js";
import {
  addsField,
  Api,
  BINARY_DATA,
  constructedBy,
  defineAdapter,
  GIVE_DEFAULT,
  isFixedLiteral,
  isOpaque,
  JSON_LOSSES,
  lineageFields,
  mismatch,
  needsLegacyDecorators,
  needsMetadata,
  NEVER_DATA,
  RAW,
} from "../engine/index.js";
import type { ClassSite, Reading, Standard } from "../engine/index.js";
import type { SchemaFacts } from "../library.js";
import { remedies } from "./remedies.js";
import { isCustom, LIBRARY, structureOf, targetOf, typeFault, wireTypeOf } from "./types.js";
import { USAGE } from "./usage.js";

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
  ...needsLegacyDecorators(LIBRARY),
  consequence: `${LIBRARY} ignores its decorators and reads none of its members`,
};

const NEEDS_METADATA = needsMetadata(`${LIBRARY} cannot tell its members' types and fails when it reads them`);

/** How the project as a whole uses the library. */
interface Project {
  reach: Reach;
  /** The classes that a member holds, with no hook or predicate to convert them. */
  nested: Set<DeclarationId>;
  /** `additionalPropertiesPolicy` may be "allow", which copies the undecorated members too. */
  keepsBare: boolean;
  /** `formatPropertyName` may change the names that are not given. */
  formatsNames: boolean;
}

export const typescriptJsonSerializer = defineAdapter<Project>({
  name: LIBRARY,
  api,
  decorators: { markers: MARKERS, members: ["JsonProperty"] },
  trustsDecorator: true,
  args: { name: ({ args: [options] }) => (options?.kind === "literal" ? options : optionOf(options, "name")) },
  wording: {
    bare: (member, { cls }) => ({
      lacks: "@JsonProperty()",
      consequence: `${LIBRARY} leaves it out and it comes back as its default`,
      help: "add @JsonProperty()",
      forgotten: !isFixedLiteral(member) && !mayBeParameter(cls, member),
    }),
    collision: "the later member overwrites the other, and both are read from its value",
    constructs: { ...constructedBy(LIBRARY), help: `${GIVE_DEFAULT}, or give @JsonObject \`constructorParams\`` },
  },
  format: {
    layout: "keyed",
    evolution: { converts: [["number", "string"]], facts: { raw: RAW } },
    roundTrip: {
      package: "typescript-json-serializer",
      imports: ["JsonSerializer"],
      write: ["new JsonSerializer().serializeObject(value)"],
      read: ["new JsonSerializer().deserializeObject(stored, $Class)"],
    },
    loses: { ...NEVER_DATA, class: CLASS_LOSS },
  },
  remedies,
  usage: USAGE,
  calls: ["JsonSerializer"],

  study,
  member: wireMember,
  fields: (site) => (site.project.keepsBare ? [] : lineageFields(site)),
  describe,
});

function study(model: Model, usages: Usages): Project {
  const settings = (key: string): Value[] =>
    api.calls(model, "JsonSerializer").flatMap(({ args }) => optionOf(args[0], key) ?? []);
  const nested = model.classes.flatMap((cls) =>
    cls.members.flatMap((member) => {
      const decorator = api.decorator(member, "JsonProperty");
      if (!decorator || isConverted(decorator)) return [];
      const target = targetOf(model, cls, member, decorator.args[0]);
      if (isCustom(target)) return [];
      return target.type?.kind === "class" ? [target.type.id] : classesIn(member.type);
    }),
  );
  return {
    reach: new Reach(model, usages, { calls: api.calls(model), table: USAGE, definitions: decoratorArguments(model) }),
    nested: new Set(nested),
    keepsBare: settings("additionalPropertiesPolicy").some((policy) => (stringOf(policy) ?? "allow") === "allow"),
    formatsNames: settings("formatPropertyName").length > 0,
  };
}

function describe(site: ClassSite<Project>, schema: Standard): SchemaFacts {
  const { model, project, cls, marker, isDecorated, decoratorsOn } = site;
  const parameters = optionOf(marker?.args[0], "constructorParams");
  const getsArguments = parameters !== undefined && !(parameters.kind === "array" && parameters.items.length === 0);
  const isOnlyBase = !marker && model.subclassesOf(cls).length > 0;
  const isConstructed = isDecorated && !getsArguments && !isOnlyBase && !project.reach.isWriteOnly(cls);
  const usesMetadata = cls.members.some((member) => {
    const [decorator] = decoratorsOn(member);
    return decorator && dependsOnMetadata(model, member, decorator);
  });
  return {
    ...schema,
    missingMarker: marker || isOpaque(cls) ? undefined : project.reach.graded(cls, missingMarkerOf(site)),
    constructs: isConstructed ? schema.constructs : undefined,
    needs: isDecorated ? [NEEDS_LEGACY, ...(usesMetadata ? [NEEDS_METADATA] : [])] : [],
    incomplete: project.keepsBare || schema.incomplete,
  };
}

/** The marker records the bases' names, and makes a nested value be converted. A root with no base needs neither. */
function missingMarkerOf({ model, project, cls, isDecorated, inherited }: ClassSite<Project>): Omission | undefined {
  const omission = { lacks: "@JsonObject()", help: "add @JsonObject() to the class" };
  if (cls.abstract) return undefined;
  if (project.nested.has(cls.id))
    return { ...omission, consequence: `as a member ${LIBRARY} copies it raw and reads it back as a plain object` };
  const base = model.baseOf(cls);
  const addsState = isDecorated || addsField(model, cls);
  if (!base || !inherited || !addsState || model.subclassesOf(cls).length > 0) return undefined;
  return { ...omission, consequence: `${LIBRARY} loses members that it inherits from ${code(base.name)}` };
}

/** The decorator may be on the plain constructor parameter that the field is assigned from. */
function mayBeParameter(cls: ClassInfo, { kind, constructed }: Member): boolean {
  if (kind !== "field" || constructed !== "argument") return false;
  return !cls.members.some((member) => api.decorator(member, "JsonProperty"));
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

function wireMember({ model, project, cls, member, decorator, args, wire: keyed }: Reading<Project>): WireMember {
  const [options] = decorator.args;
  const wire: WireMember = {
    ...keyed,
    type: OPAQUE,
    // An initial value satisfies the check.
    required: flagOf(optionOf(options, "required")) === true && !member.initializer,
    claims: args.name || !project.formatsNames ? keyed.claims : [],
  };
  const { emitDecoratorMetadata, experimentalDecorators } = model.optionsOf(cls);
  if (isConverted(decorator) || experimentalDecorators === false) return wire;
  if (emitDecoratorMetadata === false && dependsOnMetadata(model, member, decorator)) return wire;
  // A redeclared member keeps the options that it does not give again.
  const overridden = model.findWritten(model.baseOf(cls), LIBRARY, member.name);
  const target = targetOf(model, cls, member, options);
  if (overridden && (!target.isGiven || overridden.type.kind === "opaque"))
    return { ...wire, type: overridden.type, loses: {} };
  const quirk = accessorFault(member);
  if (isCustom(target)) return { ...wire, quirk };
  return {
    ...wire,
    type: wireTypeOf(target, member),
    loses: target.type?.kind === "class" ? undefined : RAW_LOSSES,
    quirk: quirk ?? typeFault(model, member, target),
    rejects: nullFault(member),
  };
}

/** Only an instance's own keys are written. A setter alone is a way to read, and nothing more is expected of it. */
function accessorFault({ kind, accessor }: Member): Quirk | undefined {
  if (kind !== "auto-accessor" && !accessor?.get) return undefined;
  const onRead = accessor?.set === false ? ", and throws when it assigns one with no setter" : "";
  return mismatch(`${LIBRARY} never writes an accessor${onRead}`, "move @JsonProperty() to a field");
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
