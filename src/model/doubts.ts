import type { ClassInfo, Member } from "./classes.js";
import type { Span } from "./source.js";

/** Why something could not be judged. `--statistics` counts these, so each is a short phrase with no names in it. */
export type Cause =
  | "unknown decorator"
  | "unknown type"
  | "unknown base"
  | "unknown schema"
  | "unknown source"
  | "unknown compiler options"
  | "unknown order"
  | "code not understood"
  | "no reader";

/** Something that could not be judged. */
export interface Doubt {
  cause: Cause;
  /** A clause for `--verbose`. */
  reason: string;
  /** The one member that it clouds. Without one it is about the class. */
  member?: Member;
}

export interface PlacedDoubt extends Doubt {
  span: Span;
  /** The class that was being judged; a call site has none. */
  cls?: ClassInfo;
}
