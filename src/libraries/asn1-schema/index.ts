import type { ClassInfo, Member } from "../../model/classes.js";
import type { Model } from "../../model/model.js";
import type { Advice, FactRule, Omission } from "../../model/schema.js";
import { presentTypes, runtimeKind, typeText } from "../../model/types.js";
import { stringOf } from "../../model/values.js";
import { code } from "../../support/wording.js";
import {
  constructedBy,
  defineAdapter,
  isOpaque,
  mayBeArrayClass,
  NEVER_DATA,
  unclaimedFields,
} from "../engine/index.js";
import type { ClassSite, Standard } from "../engine/index.js";
import type { SchemaFacts } from "../library.js";
import { itemOf, listNamed, unreadable, wireMember } from "./members.js";
import { remedies } from "./remedies.js";
import { claimTags } from "./tags.js";
import { api, itemWireType, LIBRARY, MARKERS, nestedOf, propOf, study, type Project, type Shape } from "./types.js";

const CONTAINER: FactRule = {
  may: "stay",
  change: "has changed between SEQUENCE and SET, so its stored data is refused",
  help: "restore the `type` in its decorator",
};

export const asn1Schema = defineAdapter<Project>({
  name: LIBRARY,
  api,
  decorators: { markers: ["AsnType", ...Object.keys(MARKERS)], members: ["AsnProp"] },
  args: { type: "type", list: "repeated", optional: "optional", default: "defaultValue", converter: "converter" },
  list: ({ model, member, args }) => listNamed(stringOf(args.list) ?? "", mayBeArrayClass(model, member)),
  wording: {
    bare: {
      lacks: "@AsnProp",
      consequence: "it is not written and comes back as its initial value",
      help: "add @AsnProp",
    },
    constructs: constructedBy(LIBRARY),
    listUnderOne: (name) => ({
      consequence: `without \`repeated\` the whole array is taken for one ${code(name)}`,
      help: 'add `repeated: "sequence"`',
    }),
  },
  format: {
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
    valuePackages: [LIBRARY],
  },
  remedies,
  usage: {
    "AsnConvert.parse": { action: "read", subject: 1, source: 0 },
    "AsnParser.parse": { action: "read", subject: 1, source: 0 },
    "AsnParser.fromASN": { action: "read", subject: 1, source: 0 },
    "AsnConvert.serialize": { action: "write", subject: 0 },
    "AsnSerializer.serialize": { action: "write", subject: 0 },
    "AsnSerializer.toASN": { action: "write", subject: 0 },
  },

  study,
  concerns: ({ project, cls }) => project.shapes.get(cls)?.related === true,
  convertsItself: (cls, { project }) => project.shapes.get(cls)?.convertible === true,
  item: itemOf,
  isList: ({ args }) => stringOf(args.list) !== undefined,
  takesList: (site, { kind }) => kind === "class" && nestedOf(site, site.args.type)[1]?.convertible === true,
  member: wireMember,
  fields: unclaimedFields,
  describe,
});

function describe(site: ClassSite<Project>, schema: Standard): SchemaFacts {
  const { model, project, cls } = site;
  const shape = project.shapes.get(cls);
  if (!shape) return schema;
  claimTags(site, shape, schema.members);
  const raw = schema.dropped.filter(({ member }) => isRawCompanion(site, member));
  return {
    ...schema,
    layout: shape.kind === "Choice" ? "keyed" : undefined,
    facts: { container: shape.kind === "Set" ? ["SET"] : [] },
    items: shape.isArray && shape.itemType ? itemWireType(shape.itemType, undefined, { kind: "any" }) : undefined,
    // @AsnProp would not help on an array class, of which only the items are written.
    dropped: isOpaque(cls) || shape.isArray ? [] : schema.dropped.filter((field) => !raw.includes(field)),
    optedOut: raw.map(({ member }) => member.name),
    missingMarker: missingMarker(site, shape),
    unmarked: !shape.registered,
    mismatch: shape.registered && !isOnlyBase(model, cls) ? listFault(site, shape) : undefined,
    incomplete: shape.open,
    constructs: shape.registered ? schema.constructs : undefined,
  };
}

/** The parser fills `xRaw` for a member `x` with `raw: true`. */
function isRawCompanion({ project, cls }: ClassSite<Project>, { name }: Member): boolean {
  if (!name.endsWith("Raw")) return false;
  const prop = project.props.find(cls, name.slice(0, -"Raw".length))?.item;
  return prop ? prop.raw !== false : project.shapes.get(cls)?.open === true;
}

function isOnlyBase(model: Model, cls: ClassInfo): boolean {
  return cls.abstract || (cls.typeParameters.length > 0 && model.subclassesOf(cls).length > 0);
}

function missingMarker({ model, cls }: ClassSite, shape: Shape): Omission | undefined {
  if (shape.registered || isOpaque(cls) || cls.members.some(isOpaque) || isOnlyBase(model, cls)) return undefined;
  const itemType = shape.isArray && !shape.itemType ? ", itemType: ..." : "";
  return {
    lacks: "@AsnType",
    consequence: `${LIBRARY}, which looks schemas up by exact class, throws when it writes or reads one`,
    help: `add @AsnType({ type: AsnTypeTypes.${shape.kind ?? "Sequence"}${itemType} }) to the class`,
  };
}

function listFault(site: ClassSite<Project>, { isArray, itemType, open }: Shape): Advice | undefined {
  const { model, cls } = site;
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
  const fault = unreadable(site, itemType);
  if (fault) return { consequence: fault.consequence, help: "name another `itemType`" };
  const item = itemWireType(itemType, undefined, declared);
  const [named] = nestedOf(site, itemType);
  const options = presentTypes(declared);
  const mayFit = options.some((type) => {
    const kind = runtimeKind(type);
    if (kind === undefined) return true;
    if (item.kind === "scalar") return item.holds.includes(kind);
    if (!named) return true;
    const other = type.kind === "class" ? model.classById(type.id) : undefined;
    if (!other) return type.kind !== "primitive" && type.kind !== "enum";
    return model.isA(other, named) || model.isA(named, other) || named.implemented.includes(other.id);
  });
  if (mayFit || options.length === 0 || !("name" in item)) return undefined;
  return {
    consequence: `its items are ${code(typeText(declared))}, but they are read as ${code(item.name)}`,
    help: "make `itemType` and the declared item type agree",
  };
}
