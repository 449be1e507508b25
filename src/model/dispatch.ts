import type { Span } from "./source.js";
import type { DeclarationId, Literal } from "./values.js";

/** A reader's choice of a class by a tag: a `switch`, a chain of tests, or a table. */
export interface Dispatch {
  /** Of the function or the table. */
  name: string;
  span: Span;
  /** The class whose method or property it is. */
  owner?: DeclarationId;
  /** Each tag, as text, with the classes that its branch names. */
  branches: { tag: string; classes: DeclarationId[] }[];
  /** A default, a label that is not known or a later registration may handle other tags. */
  isOpen: boolean;
  /** It is a table that other files can add to. */
  isShared?: boolean;
  /** It never hands on the whole record that it took the tag from. */
  handsOnPart?: boolean;
}

/** The constants that a class gives its instances outside of field initializers. */
export interface Presets {
  /** Assigned by the constructor, or returned by a getter. */
  members: { name: string; value: Literal }[];
  /** Static members that are, or only return, a text. */
  statics?: { name: string; value: Literal }[];
  /** The text that its one descriptive hook hands to the base, as in `describe() { return this.named("link") }`. */
  announced?: string;
  /** Fields that take a static member of the instance's class, as in `this.type = this.constructor.getType()`. */
  fromStatics?: { name: string; source: string }[];
  /** What `super(...)` is given. */
  baseArguments: { position: number; value: Literal }[];
}
