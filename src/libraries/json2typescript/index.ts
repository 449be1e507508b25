import type { ClassInfo, Member } from "../../model/classes.js";
import type { Model } from "../../model/model.js";
import { OPAQUE, type Omission, type WireMember, type WireType } from "../../model/schema.js";
import { flagOf, stringOf, type Value } from "../../model/values.js";
import type { CallTable } from "../../usage/calls.js";
import { decoratorArguments, Reach } from "../../usage/reach.js";
import {
  defineAdapter,
  GIVE_DEFAULT,
  inheritedFields,
  isDoubtful,
  isFixedLiteral,
  isOpaque,
  JSON_LOSSES,
  onPlainField,
  opaqueMembers,
  optionalIf,
  RAW,
} from "../engine/index.js";
import type { ClassSite, Reading, Standard } from "../engine/index.js";
import type { SchemaFacts } from "../library.js";
import { isNameTaken, remedies } from "./remedies.js";
import { api, Types } from "./types.js";

const NAME = "json2typescript";

const USAGE: CallTable = Object.fromEntries([
  ...["serialize", "serializeObject", "serializeArray", "partialSerialize"].map((name): [string, CallTable[string]] => [
    `JsonConvert#${name}`,
    { action: "write", subject: [1, 0] },
  ]),
  ...["deserialize", "deserializeObject", "deserializeArray", "partialDeserialize"].map(
    (name): [string, CallTable[string]] => [`JsonConvert#${name}`, { action: "read", subject: 1, source: 0 }],
  ),
]);

/** What a `JsonConvert` of the project relaxes for every member. */
interface Settings {
  allowsNull: boolean;
  allowsUnset: boolean;
  ignoresPrimitives: boolean;
}

interface Project {
  types: Types;
  settings: Settings;
  reach: Reach;
}

export const json2typescript = defineAdapter<Project>({
  name: NAME,
  api,
  decorators: { markers: ["JsonObject"], members: ["JsonProperty"] },
  trustsDecorator: true,
  args: { name: 0 },
  wording: {
    bare: (member) => ({
      forgotten: !isFixedLiteral(member),
      lacks: "@JsonProperty",
      consequence: "json2typescript neither writes nor reads it",
      help: onPlainField(member, `add @JsonProperty(${JSON.stringify(member.name)}) with its type`),
    }),
    collision: "json2typescript writes only the later one and reads that value into both",
    accessor: {
      consequence: "it is an accessor, which json2typescript never maps",
      help: "move @JsonProperty to a plain field",
    },
    constructs: { consequence: "json2typescript calls it with no arguments", help: GIVE_DEFAULT },
  },
  format: {
    layout: "keyed",
    evolution: { facts: { raw: RAW } },
    roundTrip: {
      package: "json2typescript",
      imports: ["JsonConvert"],
      write: ["new JsonConvert().serializeObject(value)"],
      read: ["new JsonConvert().deserializeObject(stored, $Class as never)"],
    },
    loses: JSON_LOSSES,
  },
  remedies,
  usage: USAGE,
  calls: [
    ...["JsonConvert", "#registerClasses"],
    // Assignments to the properties of the same names.
    ...["=valueCheckingMode", "=ignorePrimitiveChecks", "=propertyConvertingMode"],
    ...["=ignoreRequiredCheck", "=mapUndefinedToNull"],
  ],

  study(model, usages) {
    const registered = model.calls
      .filter(({ origin }) => origin.name === "#registerClasses")
      .flatMap(({ args }) => args);
    const definitions = [...decoratorArguments(model), ...registered];
    const reach = new Reach(model, usages, { calls: api.calls(model), table: USAGE, definitions });
    return { types: new Types(model), settings: settingsOf(model), reach };
  },
  member: wireMember,
  fields: inheritedFields,
  describe,
});

function settingsOf(model: Model): Settings {
  const given = (property: string, position?: number): Value[] => [
    ...model.calls.filter(({ origin }) => origin.name === `=${property}`).flatMap(({ args }) => args),
    ...(position === undefined ? [] : api.calls(model, "JsonConvert").flatMap(({ args }) => args[position] ?? [])),
  ];
  const mayBeOn = (value: Value): boolean => flagOf(value) !== false;
  const isStrict = (value: Value): boolean =>
    /\.(?:ALLOW_OBJECT_NULL|DISALLOW_NULL|MAP_NULLABLE)$/.test(api.nameOf(value) ?? "") || !mayBeOn(value);
  return {
    allowsNull: !given("valueCheckingMode", 1).every(isStrict),
    allowsUnset:
      !given("propertyConvertingMode").every(isStrict) ||
      [...given("ignoreRequiredCheck"), ...given("mapUndefinedToNull")].some(mayBeOn),
    ignoresPrimitives: given("ignorePrimitiveChecks", 2).some(mayBeOn),
  };
}

function describe(site: ClassSite<Project>, schema: Standard): SchemaFacts {
  const { model, project, cls, marker, isDecorated } = site;
  const unknown = inheritedFields(site).filter((member) => isOpaque(member) && !api.decorator(member, "JsonProperty"));
  const identifier = stringOf(marker?.args[0]);
  const claim = {
    label: `the class identifier ${JSON.stringify(identifier)}`,
    scope: model.programOf(cls.span.file) ?? "",
    consequence: "json2typescript throws when the second of them is loaded",
    help: "give one of the two another @JsonObject identifier",
  };
  return {
    ...schema,
    missingMarker: marker || !isDecorated ? undefined : project.reach.graded(cls, missingMarker(model, cls)),
    constructs: isDecorated ? schema.constructs : undefined,
    claims: identifier === undefined ? [] : [claim],
    unjudged: opaqueMembers(unknown),
    incomplete: unknown.length > 0,
  };
}

/** Members wait under a placeholder name, and the next `@JsonObject` in the hierarchy takes them all. */
function missingMarker(model: Model, cls: ClassInfo): Omission | undefined {
  const subclasses = model.subclassesOf(cls);
  // With a single line of descent they reach every instance, or the subclass is the one to report.
  if (isOpaque(cls) || (cls.abstract && subclasses.length === 1)) return undefined;
  return {
    lacks: "@JsonObject",
    consequence:
      subclasses.length > 0
        ? "only its first marked subclass gets its @JsonProperty members"
        : "its @JsonProperty members are silently dropped",
    help: isNameTaken(model, cls)
      ? "add @JsonObject to the class, with an identifier that no other class has"
      : `add @JsonObject(${JSON.stringify(cls.name)}) to the class`,
  };
}

function wireMember({ model, project, cls, member, decorator, wire: keyed }: Reading<Project>): WireMember {
  if (isDoubtful(decorator)) return { member, type: OPAQUE };
  const { types, settings } = project;
  const [, declared, mode] = decorator.args;
  const facts = types.factsOf(member, declared);
  const type = settings.ignoresPrimitives ? unchecked(facts.type) : facts.type;
  const isStrict = flagOf(mode) === false || api.nameOf(mode) === "PropertyConvertingMode.MAP_NULLABLE";
  const required = isStrict && !settings.allowsUnset && type.kind !== "inferred" && type.kind !== "opaque";
  const wire: WireMember = { ...keyed, ...facts, type: optionalIf(!isStrict, type), required };
  if (required) {
    wire.rejects = {
      values: type.kind === "scalar" && !settings.allowsNull ? ["undefined", "null"] : ["undefined"],
      consequence: "json2typescript throws when it is unset",
      help: "pass PropertyConvertingMode.PASS_NULLABLE or IGNORE_NULLABLE as the third argument of @JsonProperty",
    };
  }
  // Only the own keys of `new T()` are mapped.
  wire.quirk = keyed.quirk ?? facts.quirk;
  if (member.kind === "field" && !isDefined(model, cls, member)) {
    const consequence = "json2typescript, which maps only the keys of a new instance, never reads it";
    wire.needsInitializer = { consequence, help: "give it an initializer, even `= undefined`" };
  }
  return wire;
}

/** Whether the compiler may emit the field even though it has no initializer. */
function isDefined(model: Model, cls: ClassInfo, { ambient, name }: Member): boolean {
  const inherited = model.findMember(model.baseOf(cls), name)?.member;
  if (inherited?.kind === "parameter") return true;
  if (model.optionsOf(cls).useDefineForClassFields === false) return false;
  return !ambient || inherited !== undefined || cls.abstract;
}

/** With `ignorePrimitiveChecks`, any primitive passes for any other. */
function unchecked(type: WireType): WireType {
  if (type.kind === "collection") return { ...type, item: unchecked(type.item) };
  return type.kind === "scalar" ? { ...type, holds: ["string", "number", "boolean"] } : type;
}
