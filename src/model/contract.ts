import type { Format } from "./schema.js";
import type { Span } from "./source.js";
import type { Literal } from "./values.js";

/** The wire shape of a project's classes: the content of a lock file. Ids are `path#Name`, relative to that file. */
export interface Contract {
  /** That of the file that it was read from, if that is not today's. What it never recorded is no break. */
  olderVersion?: 1;
  classes: Record<string, LockedClass>;
  enums: Record<string, LockedEnum>;
}

export interface LockedClass {
  /** The nearest base that is in the contract. */
  extends?: string;
  abstract?: true;
  /** Its subclasses, in the order in which they are numbered. */
  typeIds?: string[];
  /** By library, or by the writer's name with `()`. */
  formats: Record<string, LockedFormat>;
  /** Its fields that no format lists and nothing opts out, which tells a new one from an old. Not in version 1. */
  otherFields?: string[];
  /** Keys, numbers, positions and subclass tags that old data may still hold. */
  retired?: string[];
}

export interface LockedFormat {
  layout: Format["layout"];
  tag?: string;
  /** The base's members are not written before these. */
  standalone?: true;
  /** Inherited members that the class opts out. */
  omits?: string[];
  /** It is not fully understood, and so is never compared. */
  incomplete?: true;
  /** Only some of its members are understood. Those are compared, and the rest are not listed. */
  partial?: true;
  facts?: Facts;
  members: LockedMember[];
}

export interface LockedMember {
  name: string;
  key?: string;
  /** Other keys that the reader falls back on. */
  accepts?: string[];
  type: Shape;
  /** The reader refuses data that lacks it. */
  required?: true;
  /** What an absent member means. */
  default?: Literal;
  facts?: Facts;
}

/** Further things that old data relies on, such as a discriminator. The library's `Evolution` says how each may change. */
export type Facts = Record<string, Shape[]>;

/** A scalar's name, or `CUSTOM`, or a structure. */
export type Shape =
  | string
  | { class: string }
  | { enum: string; as: string }
  | { in: string; of: Shape; length?: number }
  | { optional: Shape }
  | { fields: Record<string, Shape> }
  | { oneOf: Shape[] };

/** What a converter or an unknown type puts on the wire. It is compatible with anything, as nothing can be proved. */
export const CUSTOM = "custom";

export interface LockedEnum {
  values: Record<string, string | number>;
  retired?: (string | number)[];
}

/** One edit after which stored data is lost, corrupted or refused. */
export interface PlacedBreak {
  span: Span;
  /** The file that a removed class was in, when `span` is its entry in the lock file. */
  concerns?: string;
  /** Names the fault, where another rule may report it too. */
  fault?: string;
  /** The class is a request or response body. */
  affectsClients?: boolean;
  /** What `--accept` takes, the most specific first. */
  names: string[];
  /** Each of those with its file: `src/order.ts#Order.total`. */
  qualifiedNames?: string[];
  message: string;
  help: string;
}

export function nameIn(id: string): string {
  return id.slice(id.lastIndexOf("#") + 1).replace(/~\d+$/, "");
}

export function pathIn(id: string): string {
  return id.slice(0, id.lastIndexOf("#"));
}

function innerShapes(shape: Shape): Shape[] {
  if (typeof shape === "string" || "class" in shape || "enum" in shape) return [];
  if ("of" in shape) return [shape.of];
  return "optional" in shape ? [shape.optional] : "fields" in shape ? Object.values(shape.fields) : shape.oneOf;
}

/** The ids of the classes and enums that a shape mentions. */
export function idsIn(shape: Shape): string[] {
  if (typeof shape === "string") return [];
  return "class" in shape ? [shape.class] : "enum" in shape ? [shape.enum] : innerShapes(shape).flatMap(idsIn);
}

export function referencesOf({ formats }: LockedClass): string[] {
  const listed = ({ facts = {} }: { facts?: Facts }): Shape[] => Object.values(facts).flat();
  return Object.values(formats)
    .flatMap((format) => [...listed(format), ...format.members.flatMap((member) => [member.type, ...listed(member)])])
    .flatMap(idsIn);
}

export function memberNames({ formats }: Pick<LockedClass, "formats">): string[] {
  return Object.values(formats).flatMap(({ members }) => members.map(({ name }) => name));
}

export function shapeText(shape: Shape): string {
  if (typeof shape === "string") return shape;
  if ("class" in shape) return nameIn(shape.class);
  if ("enum" in shape) return `${nameIn(shape.enum)} as ${shape.as}`;
  if ("of" in shape)
    return `${shape.in}<${shapeText(shape.of)}${shape.length === undefined ? "" : `, ${shape.length}`}>`;
  if ("optional" in shape) return `optional<${shapeText(shape.optional)}>`;
  if ("oneOf" in shape) return shape.oneOf.map(shapeText).join(" | ");
  return `{ ${Object.entries(shape.fields)
    .map(([key, field]) => `${key}: ${shapeText(field)}`)
    .join(", ")} }`;
}
