import type { Source } from "./flow.js";
import type { Span } from "./source.js";
import type { DeclarationId } from "./values.js";

/** What a value is turned into on its way. `document` is Firestore's, and `props` a Next.js page's. */
export type Medium = "json" | "clone" | "document" | "props";

/** A way out of the program's memory with no serialization library in between. */
export interface Boundary {
  /** As a message names it. */
  name: string;
  medium: Medium;
  /** Standard classes that it converts itself. */
  converts?: string[];
  /** A pattern that shows, anywhere in the project, that values are converted first. */
  unless?: string;
  /** What is read was written by another call of the project, and a fault is reported on that one. */
  isChannel?: boolean;
}

/** The type that a value is said to have. `key` tells it from its namesakes. */
export interface Subject {
  key: string;
  name: string;
  classId?: DeclarationId;
}

interface Site {
  boundary: Boundary;
  span: Span;
  subject?: Subject;
}

export interface Departure extends Site {
  direction: "out";
  source: Source;
  /** The text only goes to a log or an error message. */
  isLogged?: boolean;
  /** A library has made it plain first, so only what that leaves as it is can fail. */
  isFlattened?: boolean;
  /** The value is `this`. */
  isThis?: boolean;
  /** The members that the code deletes first, or replaces behind the compiler's back. */
  replaced?: string[];
}

export interface Arrival extends Site {
  direction: "in";
  uses: InstanceUse[];
  /** The helpers that return the value. */
  returnedBy: string[];
  /** The helper that it comes from, if that names its type. */
  namedBy?: string;
}

/** One call at which a value crosses a boundary. */
export type Crossing = Departure | Arrival;

/** A use of a value that plain data does not support. */
export interface InstanceUse {
  /** `callback` calls a function that is held as data; `assignment` copies the data onto an instance. */
  kind: "method" | "callback" | "assignment" | "getter" | "accessor" | "instanceof" | "arithmetic";
  /** The method or accessor, or the operator. */
  name: string;
  /** The class that the code takes the value for: one of the project's, or a standard one. */
  owner: { name: string; classId?: DeclarationId };
  /** A `toJSON` or a library may have written the getter's value as data. */
  mayBeData?: boolean;
  /** The use is in a class that a constructor gave the part to, in a field that it may lack. */
  mayBeUnset?: boolean;
  /** The members that lead to the value. */
  path: string[];
  span: Span;
}

/** A sign that code mends or tests what lies at a path. `below` extends that to all that it holds. */
export interface Guard {
  path: string[];
  below?: boolean;
  /** The value only lies over defaults, whose functions remain. */
  isOverDefaults?: boolean;
}

/** A helper of the project that hands its callers' values to a boundary, or hands them what came from one. */
export type Passage = {
  /** `file#Owner.name`, then the same for the declarations that it implements or overrides. */
  ids: string[];
  /** What a call of it may be named. */
  names: string[];
  /** The names, one of which another file imports to reach it. None when only its own file counts. */
  owners: string[];
  boundary: Boundary;
} & (
  | { direction: "out"; argument: number; isLogged?: boolean; isFlattened?: boolean }
  | {
      direction: "in";
      /** Where the value lies in the result. */
      within: string[];
      guards: Guard[];
      namedBy?: string;
      isGetter?: boolean;
    }
);

/** An entry of the configuration's `boundaries`. */
export interface NamedBoundary {
  format: "json" | "clone";
  read?: string;
  write?: string;
  argument?: number;
}
