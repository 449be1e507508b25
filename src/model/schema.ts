import type { Member } from "./classes.js";
import type { Doubt } from "./doubts.js";
import type { Span } from "./source.js";
import type { DeclarationId, Literal } from "./values.js";

/**
 * What one library does with one class. Adapters state these facts and rules judge them.
 * A schema lists the class's own members; those of its bases are in the bases' schemas.
 */
export interface Schema {
  format: Format;
  classId: DeclarationId;
  /** Replaces the format's layout for this class, as for a choice among alternatives. */
  layout?: Format["layout"];
  /** For a class that is written as a list, its items. */
  items?: WireType;
  /** The project writes it and never reads it. */
  isWriteOnly?: boolean;
  /** The options that the project reads it with, as code. */
  readOptions?: string;
  /** The members that are written, in wire order. */
  members: WireMember[];
  /** The fields that are not written, unless they are opted out. */
  dropped?: DroppedMember[];
  /** The names of the fields that are opted out. */
  optedOut?: string[];
  /** Set when the class lacks a marker or base class that it needs. */
  missingMarker?: Omission;
  /** The class has no marker of its own and needs none; the schema is there only because its base has one. */
  unmarked?: boolean;
  /** Set when the library calls `new T()` with no arguments; says when it does. */
  constructs?: Advice;
  needs?: OptionNeed[];
  /** What names the class on the wire, such as a variant number. */
  tag?: Tag;
  /** A name such as "oneof place" has the member that the fact belongs to as its second word. */
  facts?: WireFacts;
  /** What must not be shared with another class. */
  claims?: Claim[];
  /** Set when the class as a whole is declared in a way that loses data. */
  mismatch?: Advice;
  /** What could not be judged. */
  unjudged?: Doubt[];
  /** Members may be written that are not listed. */
  incomplete?: boolean;
}

/** The facts about a library that hold for every class. */
export interface Format {
  /** The name that messages use. */
  library: string;
  /** How a reader finds a member: by name, by position or by number. */
  layout: "keyed" | "positional" | "numbered";
  /**
   * What is lost wherever it occurs in a written member, by `runtimeKind`, with what happens to it.
   * "class" stands for a class that has no schema in this library.
   */
  loses: Losses;
  /** How to keep a member off the wire, to follow "or": "mark it @Exclude()". */
  optOut: string;
  /** Packages whose types are wire values, such as the library's own integer classes. */
  valuePackages?: readonly string[];
  evolution?: Evolution;
  roundTrip?: RoundTrip;
}

/** Which edits leave old data readable, beyond what the layout and each member's `required` say. */
export interface Evolution {
  /** An instance and each member have a header or length, so the reader can tell where they end. */
  framed?: boolean;
  /** The last members may be removed: always, or if a required one is left last. */
  dropsLast?: "always" | "afterRequired";
  /** An optional member may be inserted anywhere, if its tag or type sets it apart from the next ones. */
  skipsOptional?: boolean;
  /** The scalar that takes a value of any type. */
  anyType?: string;
  /** Subclasses are numbered in the order in which they are declared. */
  numbersSubclasses?: boolean;
  /** The collection that also reads a single item. */
  repeatsSingle?: string;
  /** Changes of scalar type that keep every value, as `[from, to]`. */
  converts?: readonly (readonly [string, string])[];
  /** It writes any class that it is given, so a class that loses its decorators is still read. */
  needsNoDecorators?: boolean;
  /** A tag is written only where a subclass stands for its base, so a member cannot be widened to that base. */
  tagsOnlySubclasses?: boolean;
  /** A class that has subclasses is read as one of them, and never as itself. */
  readsOnlySubclasses?: boolean;
  /** How each of the facts that its schemas state may change. */
  facts?: Readonly<Record<string, FactRule>>;
}

/** Further things that old data relies on, for the lock file. An empty list is the same as none. */
export type WireFacts = Readonly<Record<string, readonly Fact[]>>;

export type Fact = string | WireType | { label: string; type: WireType };

export interface FactRule {
  /**
   * "grow" and "shrink" are of a set. Under "renumberGaps" each class keeps its index, and a text is only a gap. Under
   * "split" the fact is a group of keys, which may not take in two that were stored apart.
   */
  may: "stay" | "grow" | "shrink" | "append" | "renumberGaps" | "split";
  /** The classes that it lists are written inside this one. */
  nests?: boolean;
  /** It says nothing once the member's type has changed. */
  ofSameType?: boolean;
  /** Follows the name of the class or member. It may use `$before`, `$now` and the `$items` at fault. */
  change: string;
  help: string;
}

/**
 * How a generated test calls the library. `write` has `value` and `read` has `stored`; each is some statements and then
 * the result. `$Class` stands for the class, `$blank` for a new instance, and `$options` for further arguments.
 */
export interface RoundTrip {
  package: string;
  imports: readonly string[];
  write: readonly string[];
  read: readonly string[];
  usesReflection?: boolean;
  /** Replaces `new $Class(...)`. */
  construct?: string;
  /** Functions that give a class its schema, whose files a test has to load. */
  tables?: readonly string[];
  /**
   * Sample values, each for a pattern that matches one of the library's classes or a quoted wire type. They may use
   * `$Type`, `$item`, `$number` and `$letter`.
   */
  values?: readonly (readonly [string, string])[];
  /** For each validator, what its arguments limit, or a string that it accepts, which may use `$number`. */
  validators?: Readonly<Record<string, string | readonly (`${"min" | "max"}${"" | "Length" | "Items"}` | "choice")[]>>;
}

export type Losses = Readonly<Partial<Record<string, string>>>;

/** What goes wrong at run time, and the remedy. */
export interface Advice {
  /** A clause to follow "so" or "but": "class-transformer leaves `expires` a string when it reads". */
  consequence: string;
  /** An imperative: "add @Type(() => Date)". */
  help: string;
  /** Set when the project shows that it copes, or that this was meant. */
  grade?: "warning";
  /** The places that show it. */
  related?: { span: Span; message: string }[];
}

export interface Omission extends Advice {
  /** What is missing, to follow "has no": "@jsonObject", "`Schema` base class". */
  lacks: string;
}

export interface WireMember {
  member: Member;
  /** The wire name, or the field number in a numbered layout. In a positional one, the tag that precedes it, if any.
   * Absent when it is not known. */
  key?: string;
  type: WireType;
  /** The reader refuses data that lacks it. */
  required?: boolean;
  /** A value that is left off the wire, and so is what an absent member means. */
  omittedValue?: Literal;
  facts?: WireFacts;
  /** What must not be shared with another member. */
  claims?: Claim[];
  /** Replaces the format's table for this member. */
  loses?: Losses;
  /** Lowers what `loses` finds. */
  lossGrade?: "warning";
  /** Set when an unset value fails for want of a flag; it applies if the member's type admits one of `values`. */
  rejects?: Advice & { values: ("undefined" | "null")[] };
  /** Set when the library needs an initial value. */
  needsInitializer?: Advice;
  /** Set when an initializer would overwrite the stored value. */
  clobberedBy?: Advice;
  /** Set when validation accepts other values than the member declares; the consequence follows the member's name. */
  misvalidated?: Advice;
  quirk?: Quirk;
}

/** A fault at a framework's handler rather than in a class. */
export interface SiteFault extends Advice {
  kind: "validation" | "leak";
  span: Span;
  /** What the consequence is said of. */
  subject: string;
}

/** A fault that comparing a member's wire type with its declared type would not find, or would word less well. */
export interface Quirk extends Advice {
  kind: "mismatch" | "unserializable";
  lacks?: string;
}

/**
 * What the decorators say goes on the wire. `name` is the library's own word for it, `holds` lists the `runtimeKind`s
 * (or names of classes in `valuePackages`) that come back whole, and `otherwise` says what happens to any other.
 */
export type WireType =
  | { kind: "scalar"; name: string; holds: readonly string[]; width?: number; otherwise?: string }
  | { kind: "class"; id: DeclarationId; name: string; otherwise?: string }
  | {
      kind: "collection";
      name: string;
      holds: readonly string[];
      item: WireType;
      /** The number of items, when it is fixed. */
      length?: number;
      otherwise?: string;
    }
  | { kind: "optional"; item: WireType }
  /** The value decides, as in `JSON.stringify`. */
  | { kind: "inferred" }
  /** A custom converter, or a type that could not be worked out. */
  | { kind: "opaque" };

export const INFERRED: WireType = { kind: "inferred" };
export const OPAQUE: WireType = { kind: "opaque" };

export interface DroppedMember extends Omission {
  member: Member;
  /** False where a bare member is the library's way to keep it local, and nothing shows that it was forgotten. */
  forgotten: boolean;
  /** A decorator on it shows that it was meant to be written, whatever its type. */
  intended?: boolean;
}

export interface OptionNeed extends Advice {
  option: "experimentalDecorators" | "emitDecoratorMetadata" | "useDefineForClassFields";
  /** The value under which the class works. */
  value: boolean;
}

export interface Tag {
  value: string;
  /** Bytes that it adds, when that is fixed. */
  width?: number;
}

/** A wire name, number or tag that only one holder within `scope` may have. */
export interface Claim extends Advice {
  /** As a message shows it, and what is compared: 'wire name "id"', "field number 2". */
  label: string;
  /** `LINEAGE`, or any text that the rivals share, such as the id of their common base. */
  scope: string;
  /** Within `LINEAGE`, redeclaring the same member collides too. */
  evenIfRedeclared?: boolean;
  /** The library has run out of slots, so the claim fails with no rival. */
  exhausted?: boolean;
}

/** The scope made of a class and its ancestors. */
export const LINEAGE = "<lineage>";

export function wireTypeText(type: WireType): string {
  switch (type.kind) {
    case "collection":
      return `${type.name}<${wireTypeText(type.item)}${type.length === undefined ? "" : `, ${type.length}`}>`;
    case "optional":
      return `optional<${wireTypeText(type.item)}>`;
    case "inferred":
      return "inferred";
    case "opaque":
      return "custom";
    default:
      return type.name;
  }
}
