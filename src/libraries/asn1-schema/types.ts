import type { ClassInfo, Member } from "../../model/classes.js";
import { InheritedIndex } from "../../model/hierarchy.js";
import type { Model } from "../../model/model.js";
import { OPAQUE, type WireMember, type WireType } from "../../model/schema.js";
import { GLOBAL } from "../../model/source.js";
import type { TypeShape } from "../../model/types.js";
import { flagOf, optionOf, UNKNOWN, type Value } from "../../model/values.js";
import { lookUp } from "../../support/collections.js";
import { code } from "../../support/wording.js";
import { Api, classType, havingMethods, isOpaque, packageClass, type Scope } from "../engine/index.js";

export const LIBRARY = "@peculiar/asn1-schema";

export const MARKERS = { AsnChoiceType: "Choice", AsnSequenceType: "Sequence", AsnSetType: "Set" };
export const VALUE_CLASSES = ["OctetString", "BitString"];

export const api = new Api({
  [LIBRARY]: [
    ...["AsnProp", "AsnType", "AsnPropTypes", "AsnTypeTypes", "AsnArray", "AsnConvert", "AsnParser", "AsnSerializer"],
    ...Object.keys(MARKERS),
    ...VALUE_CLASSES,
  ],
});

const STRINGS = [
  ...["Utf8", "Bmp", "Universal", "Numeric", "Printable", "Teletex"],
  ...["Videotex", "IA5", "Graphic", "Visible", "General", "Character"],
].map((name) => `${name}String`);

/** What the default converter of each of `AsnPropTypes` gives back. */
const RETURNS: Readonly<Record<string, string>> = {
  ...Object.fromEntries([...STRINGS, "ObjectIdentifier", "RelativeObjectIdentifier"].map((name) => [name, "string"])),
  Any: "ArrayBuffer",
  BitString: "ArrayBuffer",
  OctetString: "ArrayBuffer",
  Boolean: "boolean",
  Enumerated: "number",
  Integer: "number",
  GeneralizedTime: "Date",
  UTCTime: "Date",
  Null: "null",
};

/** The library's own converters, by the name between `Asn` and `Converter`. */
const CONVERTERS: Readonly<Record<string, string>> = {
  ...RETURNS,
  IntegerArrayBuffer: "ArrayBuffer",
  IntegerBigInt: "bigint",
  ConstructedOctetString: "OctetString",
};

/** These are in `AsnPropTypes`, but have no default converter. */
export const UNCONVERTED = ["DATE", "TimeOfDay", "DateTime", "Duration", "TIME"];

/** `Integer` for `AsnPropTypes.Integer`. */
export function primitiveName(type: Value | undefined): string | undefined {
  return /^AsnPropTypes\.(\w+)$/.exec(api.nameOf(type) ?? "")?.[1];
}

/** The wire type of one value, before `repeated` and `optional`. */
export function itemWireType(type: Value | undefined, converter: Value | undefined, declared: TypeShape): WireType {
  const name = primitiveName(type);
  if (name !== undefined) {
    const converterName = /^Asn(\w+)Converter$/.exec(api.nameOf(converter) ?? "")?.[1];
    const held = converter ? lookUp(CONVERTERS, converterName) : lookUp(RETURNS, name);
    if (held === undefined) return OPAQUE;
    const source = api.nameOf(converter ?? type) ?? name;
    return { kind: "scalar", name, holds: [held], otherwise: `${code(source)} reads it back as ${code(held)}` };
  }
  if (converter) return OPAQUE;
  if (type?.kind === "class") return classType(type, `${LIBRARY} reads it as ${code(type.name)}`);
  const own = VALUE_CLASSES.find((candidate) => candidate === api.nameOf(type));
  if (own === undefined) return packageClass(type, declared) ?? OPAQUE;
  const otherwise = `${LIBRARY} writes and reads only instances of its class ${code(own)} there`;
  return { kind: "scalar", name: own, holds: [own, "class", "object", "ArrayBufferView"], otherwise };
}

/** The options of one `@AsnProp`. A flag is undefined when it is not known. */
export interface Prop {
  member: Member;
  type?: Value;
  converter?: Value;
  defaultValue?: Value;
  context?: Value;
  repeated?: Value;
  optional?: boolean;
  implicit?: boolean;
  raw?: boolean;
}

export function propOf(member: Member): Prop | undefined {
  const decorator = api.decorator(member, "AsnProp");
  if (!decorator) return undefined;
  const option = (name: string): Value | undefined => optionOf(isOpaque(member) ? UNKNOWN : decorator.args[0], name);
  return {
    member,
    type: option("type"),
    converter: option("converter"),
    defaultValue: option("defaultValue"),
    context: option("context"),
    repeated: option("repeated"),
    optional: flagOf(option("optional")),
    implicit: flagOf(option("implicit")),
    raw: flagOf(option("raw")),
  };
}

/** What the library takes a class for. */
export interface Shape {
  /** "Sequence", "Set" or "Choice"; undefined when it is not known. */
  kind?: string;
  itemType?: Value;
  /** Its own decorators register it; the library looks schemas up by exact class. */
  registered: boolean;
  /** It or an ancestor is registered, or it extends `AsnArray`. */
  related: boolean;
  isArray: boolean;
  /** It has `toASN` and `fromASN`, so no schema is consulted. */
  convertible: boolean;
  /** A base or a decorator that serlint cannot see may add to it. */
  open: boolean;
}

const convertsItself = havingMethods("toASN", "fromASN");

export interface Project {
  shapes: Map<ClassInfo, Shape>;
  props: InheritedIndex<Prop>;
  /** For each class that has been described, its last members that may all be absent. */
  open: Map<ClassInfo, readonly Slot[]>;
}

/** A member, and the pattern by which the reader knows it. */
export interface Slot {
  prop: Prop;
  wire: WireMember;
  /** The shape of the project's class that `type` names. */
  nested?: Shape;
}

export function study(model: Model): Project {
  const props = new InheritedIndex<Prop>(model);
  for (const cls of model.classes)
    for (const prop of cls.members.map(propOf)) if (prop) props.add(cls, prop.member.name, prop);
  return { shapes: shapesOf(model), props, open: new Map() };
}

/** The project's class that a `type` names, with its shape. */
export function nestedOf({ model, project }: Scope<Project>, type: Value | undefined): [ClassInfo, Shape] | [] {
  const named = type?.kind === "class" ? model.classById(type.id) : undefined;
  const shape = named && project.shapes.get(named);
  return shape ? [named, shape] : [];
}

function shapesOf(model: Model): Map<ClassInfo, Shape> {
  return model.inherit<Shape>((cls, inherited) => {
    const base = inherited ?? rootShape(model, cls);
    const marker = api.decorator(cls, "AsnType", ...Object.keys(MARKERS));
    const named = /^AsnTypeTypes\.(\w+)$/.exec(api.nameOf(optionOf(marker?.args[0], "type")) ?? "")?.[1];
    const kind = marker ? (named ?? lookUp(MARKERS, marker.origin.name)) : base.kind;
    const registered = marker !== undefined || cls.members.some(propOf);
    return {
      kind: isOpaque(cls) ? undefined : kind,
      itemType: optionOf(marker?.args[0], "itemType") ?? base.itemType,
      registered,
      related: registered || base.related,
      isArray: base.isArray,
      convertible: base.convertible || convertsItself(cls, { model }),
      open: base.open || isOpaque(cls) || cls.members.some(isOpaque),
    };
  });
}

function rootShape(model: Model, cls: ClassInfo): Shape {
  const base = model.outsideBase(cls);
  const origin = base?.kind === "external" ? base.origin : undefined;
  const isAsnArray = origin !== undefined && api.owns(origin, "AsnArray");
  const open = base !== undefined && !(origin && (origin.package === GLOBAL || api.owns(origin)));
  return {
    kind: open ? undefined : "Sequence",
    registered: false,
    related: isAsnArray,
    isArray: isAsnArray || (origin?.package === GLOBAL && origin.name === "Array"),
    convertible: origin !== undefined && api.owns(origin, ...VALUE_CLASSES),
    open,
  };
}
