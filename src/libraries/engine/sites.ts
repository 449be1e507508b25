// What the engine hands to an adapter's hooks. `Project` is what the adapter's `study` found.
import type { ClassInfo, Decorator, Member } from "../../model/classes.js";
import type { Model } from "../../model/model.js";
import type { Quirk, Schema, WireMember, WireType } from "../../model/schema.js";
import type { Value } from "../../model/values.js";
import type { Usages } from "../../usage/usages.js";

export interface Scope<Project = unknown> {
  model: Model;
  usages: Usages;
  project: Project;
  /** The library's member decorators on a member. */
  decoratorsOn: (member: Member) => Decorator[];
}

export interface ClassSite<Project = unknown> extends Scope<Project> {
  cls: ClassInfo;
  /** The schema of its base. */
  inherited?: Schema;
  marker?: Decorator;
  /** It has a marker or a decorated member of its own. */
  isDecorated: boolean;
}

export type Argument = "name" | "type" | "list" | "optional" | "default" | "converter";

export interface MemberSite<Project = unknown> extends ClassSite<Project> {
  member: Member;
  decorator: Decorator;
  args: Partial<Record<Argument, Value>>;
}

/** What the engine made of one decorator. */
export interface Reading<Project = unknown> extends MemberSite<Project> {
  wire: WireMember;
  /** The wire type, before it is made optional. */
  type: WireType;
  /** The standard faults that it has. `wire.quirk` is the first, in this order. */
  faults: Partial<Record<"accessor" | "schemaless" | "listUnderOne" | "staysPlain" | "lostDefault", Quirk>>;
}
