import type { Span } from "./source.js";
import type { TypeShape } from "./types.js";
import type { DeclarationId } from "./values.js";

/** A writer's name, and the names that its reader may have. */
export interface MethodPair {
  write: string;
  read: string[];
}

/** What one hand-written writer or reader does, with helpers followed and `super` left as a step. */
export interface Serializer {
  role: "writer" | "reader";
  method: string;
  /** The writer's name in lower case; it ties a reader to its writer. */
  pair: string;
  /** Its name only hints at its role, which holds if the two sides turn out to handle the same fields. */
  isHinted?: boolean;
  isStatic: boolean;
  span: Span;
  /** A type is given only where it is a class, a list or a record, which may be a stream. */
  parameters: { name: string; optional: boolean; type: TypeShape }[];
  /** It is a base's method, summarised again because this class overrides something that it calls. */
  inherited?: boolean;
  body: BodyKind;
  /** What goes out or comes in, in wire order where `ordered`. */
  steps: Step[];
  ordered: boolean;
  /** Every read of a member of the instance. */
  uses: MemberUse[];
  assignments: Assignment[];
  superCall: "never" | "sometimes" | "always";
  /** The base's version is called as a statement, so that what it returns is lost. */
  dropsSuperResult: boolean;
  /** The output is the returned value, not an argument that is filled. */
  returnsOutput: boolean;
  /** Methods and accessors of the instance that it calls, which a subclass may override. */
  hooks: string[];
  /** Subclasses' readers that it hands over to, with the steps that it has taken by then. */
  dispatches: { classId: DeclarationId; consumed: Step[] }[];
  /** The property of a reader's argument that holds the record. Its steps' keys lie inside that. */
  envelope?: string;
  /** The paths of keys that it looks into on every path with no guard, and so throws without. */
  demands?: string[][];
  /** The keys that it deletes from its output. */
  deletes?: string[];
  /** It reaches members by computed name, as a helper for decorated members does. */
  reflects?: boolean;
  /** It gives every key of its input to the member of that name. */
  copiesInput?: boolean;
  /** Why it may handle fields that are not listed. */
  opaque?: string;
}

export type BodyKind =
  | "abstract"
  | "throws"
  /** Returns a field as it is. */
  | "identity"
  /** A `toJSON` that gives a single value. */
  | "scalar"
  /** Only calls the same method of a wrapped object. */
  | "forwards"
  /** A reader that gives back something other than an instance of its class. */
  | "foreign"
  | "format";

export interface Step {
  /** `length` is a count or size prefix; `flag` is a value chosen by testing a field; `other` involves no field. */
  kind: "value" | "length" | "flag" | "constant" | "super" | "other";
  fields: string[];
  /** Those of `fields` that travel as they are, with no conversion. */
  exact: string[];
  /** The one property of the field that it carries. */
  part?: string;
  /** Code out of sight joins it with the instance, so it may carry any field. */
  isOpen?: boolean;
  /** A reader branches on it. */
  isTested?: boolean;
  /** A reader takes it only where the input has these keys. */
  guards?: string[][];
  /** A reader throws unless it passes a test. */
  isChecked?: boolean;
  /** A value that is read also gives the size or count of a later step. */
  isCount?: boolean;
  /** The path of keys, in a keyed format. */
  key?: string[];
  /** The explicit byte offset or index. */
  offset?: number;
  /** The call that encodes it, without the verb: `U16` for `writeU16` and `readU16`. */
  codec?: string;
  /** Bytes taken, or "varint". */
  width?: number | "varint";
  endian?: "little" | "big";
  /** The branches taken to reach it, such as `1.0/3.1/`; empty when it always runs. */
  branch: string;
  repeated: boolean;
  /** The source of a written value, or a constant's value. */
  text?: string;
}

export interface MemberUse {
  /** The field that is read in the end. */
  field: string;
  /** The name that the method's own code uses, which differs behind a getter. */
  name: string;
  span: Span;
  /** The property of the field that is taken, when it is not used whole. */
  part?: string;
  /** The keys that it goes out under, each with whether it does so alone and unconverted. */
  keys?: { key: string[]; isPlain: boolean }[];
  /** Its value is put somewhere or handed to a call, so it may reach the output unseen. */
  isPassedOn?: boolean;
  /** It is read only after a look at what the base has written. */
  fillsGap?: boolean;
  /** The value itself reaches the output. */
  written: boolean;
  /** It is read inside a base's helper method, so the format is still the base's. */
  inBaseHelper: boolean;
  /** The key of the base's result that a conversion of this value replaces. */
  replacesKey?: string;
}

export interface Assignment {
  field: string;
  span: Span;
  /** `wire`: from the input. `derived`: from other fields or an argument, or under a test of the input. */
  source: "wire" | "derived" | "constant";
  afterSuper: boolean;
  inConstructor: boolean;
  /** It replaces the value outright, on every path. */
  overwrites: boolean;
}

export const BUILT_IN_PAIRS: readonly MethodPair[] = [
  { write: "serialize", read: ["deserialize", "load", "from"] },
  { write: "toJSON", read: ["fromJSON"] },
  { write: "exportJSON", read: ["importJSON"] },
  { write: "toBuffer", read: ["fromBuffer"] },
  { write: "toBytes", read: ["fromBytes"] },
  { write: "toByteArray", read: ["fromByteArray"] },
  { write: "encode", read: ["decode"] },
];

/** Method names match with the first letter in either case. */
export function methodKey(name: string): string {
  return name.charAt(0).toLowerCase() + name.slice(1);
}

/** The fields whose content a serializer's own steps carry. */
export function carriedFields(serializer: Serializer): string[] {
  const carrying = serializer.steps.filter((step) => step.kind === "value" || step.kind === "flag");
  return [...new Set(carrying.flatMap((step) => step.fields))];
}
