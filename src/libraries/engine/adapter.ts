import type { ClassInfo, Decorator, Member } from "../../model/classes.js";
import type { Model } from "../../model/model.js";
import type { Advice, DroppedMember, Format, Losses, Omission, WireMember, WireType } from "../../model/schema.js";
import type { Value } from "../../model/values.js";
import type { Usages } from "../../usage/usages.js";
import type { Library, SchemaFacts } from "../library.js";
import type { Api } from "./api.js";
import type { Argument, ClassSite, MemberSite, Reading, Scope } from "./sites.js";
import type { Collection, Scalars } from "./wire-types.js";

/** What an adapter states about its library. */
export interface Adapter<Project>
  extends Hooks<Project>, Pick<Library, "usage" | "calls" | "methods" | "statics" | "remedies"> {
  /** The name that messages use. */
  name: string;
  api: Api;
  format: Omit<Format, "library" | "optOut">;
  decorators: { markers?: readonly string[]; members: readonly string[] };
  /** An unknown decorator beside the library's cannot change what that says. Otherwise such a member is not judged. */
  trustsDecorator?: boolean;
  /** A `default` is a value that the library leaves out when it writes, and does not put back when it reads. */
  args?: Partial<Record<Argument, Place>>;
  /** By the names in `api`. One that holds "any" leaves the value as it is. */
  scalars?: Scalars;
  /** What the `list` flag makes of a member. Unless it says what it holds, that is any array. */
  list?: ListFacts | ((site: MemberSite<Project>) => ListFacts);
  /** What is lost in a member that is given no type. */
  untypedLosses?: Losses;
  wording: Wording<Project>;
}

/** Where a decorator says something: the position of an argument, a key of the first one, or a way to find it. */
export type Place = number | string | ((decorator: Decorator) => Value | undefined);

export type ListFacts = Omit<Collection, "holds"> & Partial<Collection>;

export type Bare = Omission & Partial<DroppedMember>;

/** The library's words for each standard fault. One that has none is not looked for. */
export interface Wording<Project> {
  /** A field has no member decorator. */
  bare: Bare | ((member: Member, site: ClassSite<Project>) => Bare);
  /** Two members have one wire name. */
  collision?: string;
  /** The constructor is called with no arguments. */
  constructs?: Advice;
  /** A decorated member is an accessor. */
  accessor?: Advice;
  /** A member that is not optional is unset. */
  unset?: Advice;
  /** A member that has a type is null. */
  null?: Advice;
  /** A member is declared as something other than the class that its decorator names. */
  otherClass?(name: string): string;
  /** The type has no schema. `isOwn` tells a class of the project from a built-in one. */
  schemaless?(name: string, isOwn: boolean): Advice;
  /** A list has the type of one item. */
  listUnderOne?(name: string): Advice;
  /** A class that has a schema is in a member with no type. `holds` says how, unless it is deeper or one of several. */
  staysPlain?(name: string, holds: "one" | "list" | undefined): Advice;
}

/** For what is a library's own. Each replaces one step of the engine, in this order. */
export interface Hooks<Project> {
  /** Looks at the project as a whole, once. Every other hook gets the result as `project`. */
  study?(model: Model, usages: Usages): Project;
  /** Whether the class has a schema. By default, when it or a base is decorated. */
  concerns?(site: ClassSite<Project>): boolean;
  /** Whether the class has methods that the library calls in place of reading its decorators. */
  convertsItself?(cls: ClassInfo, scope: Scope<Project>): boolean;
  /** The written members, where they do not all come from decorators. It replaces the hooks down to `choose`. */
  members?(site: ClassSite<Project>): WireMember[];
  /** The wire type before the list and optional flags apply. */
  item?(site: MemberSite<Project>): WireType;
  /** Whether the member is written as a list of `item`. By default, when the `list` flag is on. */
  isList?(site: MemberSite<Project>, item: WireType): boolean;
  /** Whether one value of the type may stand for a whole declared list. */
  takesList?(site: MemberSite<Project>, type: WireType): boolean;
  /** Amends what the engine made of a decorator. Undefined leaves the member out. */
  member?(reading: Reading<Project>): WireMember | undefined;
  /** Joins the readings of all of a member's decorators. By default only the first is read. */
  choose?(first: Reading<Project>, all: Reading<Project>[]): WireMember;
  /** The fields that the class answers for, of which the unwritten ones are bare. */
  fields?(site: ClassSite<Project>): Member[];
  /** Amends what the engine made of the class. */
  describe?(site: ClassSite<Project>, schema: Standard): SchemaFacts;
}

/** What the engine says of every class. */
export type Standard = SchemaFacts & Required<Pick<SchemaFacts, "dropped" | "needs" | "unjudged" | "incomplete">>;
