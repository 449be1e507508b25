// The reader offers each element to the members in order, and the first whose pattern fits takes it.
import type { Claim, WireMember } from "../../model/schema.js";
import { spanKey } from "../../model/source.js";
import { admits } from "../../model/types.js";
import { numberOf, stringOf } from "../../model/values.js";
import { code } from "../../support/wording.js";
import type { ClassSite } from "../engine/index.js";
import { api, nestedOf, primitiveName, propOf, VALUE_CLASSES } from "./types.js";
import type { Project, Prop, Shape, Slot } from "./types.js";

/** Bounds the work for each member in a very deep hierarchy of optional members. */
const MAX_OPEN = 256;

/** Gives a claim to each two members of a class that the reader cannot tell apart. */
export function claimTags(site: ClassSite<Project>, { kind }: Shape, members: WireMember[]): void {
  const { model, project, cls } = site;
  const slots = members.flatMap((wire) => {
    const prop = propOf(wire.member);
    return prop ? { prop, wire, nested: nestedOf(site, prop.type)[1] } : [];
  });
  const base = model.baseOf(cls);
  const added = slots.filter(({ prop }) => !project.props.find(base, prop.member.name));
  // A redecorated member keeps its place among the base's, where it may end a run of optional ones.
  const continues = base && added.length === slots.length && project.shapes.get(base)?.kind === kind;
  let open = (continues ? project.open.get(base) : undefined) ?? [];
  for (const slot of added) open = place(open, slot, kind === "Choice");
  project.open.set(cls, open);
}

/**
 * Adds claims to `slot` and to the member of `open` that would take its value, if there is one. `open` lists the
 * members before it that may be absent; the result is that list for the next member.
 */
function place(open: readonly Slot[], slot: Slot, isChoice: boolean): readonly Slot[] {
  const rival = open.find((earlier) => takes(earlier, slot, isChoice));
  if (rival) {
    const claim = claimOf(rival, slot, isChoice);
    for (const { wire } of [rival, slot]) (wire.claims ??= []).push(claim);
  }
  // A member that matches anything is one fault, however many members follow it.
  const rest = rival && !rival.prop.context && takesAnything(rival) ? open.filter((other) => other !== rival) : open;
  return isChoice || mayBeAbsent(slot.prop) ? [...rest.slice(-MAX_OPEN), slot] : [];
}

function mayBeAbsent({ member, optional, defaultValue }: Prop): boolean {
  if (defaultValue && defaultValue.kind !== "unknown") return true;
  const isAlwaysSet = member.initializer !== undefined || member.constructed !== undefined;
  return optional === true && (member.optional || admits(member.type, "undefined") || !isAlwaysSet);
}

function takes(earlier: Slot, later: Slot, isChoice: boolean): boolean {
  const [first, second] = [earlier.prop, later.prop];
  // A CHOICE looks for an implicitly tagged class by its number before it tries any pattern.
  const isFoundByNumber = isChoice && second.context && second.implicit !== false && !isPrimitive(later);
  if (!first.context) {
    if (takesAnything(earlier)) return !isFoundByNumber;
    return !second.context && isSameType(earlier, later);
  }
  const tag = numberOf(first.context);
  if (tag === undefined || tag !== numberOf(second.context)) return false;
  if (isChoice && (intercepts(earlier, later) || intercepts(later, earlier))) return true;
  if (first.implicit === undefined || first.implicit !== second.implicit) return false;
  // An implicit tag hides a primitive's type; inside an explicit one the reader still compares it.
  if (first.implicit && isPrimitive(earlier) && isPrimitive(later) && !first.repeated && !second.repeated) return true;
  return isSameType(earlier, later) || (!first.implicit && takesAnything(earlier));
}

/** A CHOICE hands every constructed element with the number of an implicitly tagged SEQUENCE to that class. */
function intercepts({ prop, nested }: Slot, other: Slot): boolean {
  const isSequence = (nested?.registered && !nested.convertible && nested.kind === "Sequence") ?? false;
  const isConstructed =
    other.prop.implicit === false ||
    stringOf(other.prop.repeated) !== undefined ||
    (other.nested?.registered === true && !isPrimitive(other));
  return prop.implicit === true && isSequence && isConstructed;
}

function isPrimitive({ prop: { type }, nested }: Slot): boolean {
  return (
    primitiveName(type) !== undefined || VALUE_CLASSES.includes(api.nameOf(type) ?? "") || nested?.convertible === true
  );
}

/** A class gets a pattern of its own only when it is `optional` and no CHOICE. */
function takesAnything({ prop, nested }: Slot): boolean {
  if (prop.repeated) return false;
  if (!nested) return primitiveName(prop.type) === "Any";
  return (
    nested.registered && !nested.convertible && !nested.open && (prop.optional === false || nested.kind === "Choice")
  );
}

function isSameType(a: Slot, b: Slot): boolean {
  const identity = identityOf(a.prop);
  return identity !== undefined && identity === identityOf(b.prop);
}

function identityOf({ type, repeated }: Prop): string | undefined {
  const container = repeated ? stringOf(repeated) : "";
  if (container === undefined) return undefined;
  if (type?.kind === "class") return `${container} ${type.id}`;
  if (type?.kind !== "reference") return undefined;
  return `${container} ${type.origin.package} ${primitiveName(type) ?? type.origin.name}`;
}

function claimOf(rival: Slot, slot: Slot, isChoice: boolean): Claim {
  const [first, second] = [rival, slot].map(({ prop }) => code(prop.member.name));
  const tag = numberOf(rival.prop.context);
  const scope = [rival, slot].map(({ prop }) => spanKey(prop.member.span)).join(" ");
  const consequence =
    isChoice && tag !== undefined && intercepts(slot, rival) && !intercepts(rival, slot)
      ? `the reader gives ${second} the value of ${first}, or throws`
      : `when ${first} is absent the reader gives it the value of ${second}, or throws`;
  if (tag !== undefined)
    return { label: `context tag [${tag}]`, scope, consequence, help: "give one of the two another `context` number" };
  const help = `give ${first} a \`context\` number`;
  if (isSameType(rival, slot)) return { label: "its untagged type", scope, consequence, help };
  return {
    label: "its position",
    scope,
    consequence: `${consequence}: untagged, ${first} matches any value`,
    help: narrowing(rival),
  };
}

/** A tag changes the bytes, which a standard often fixes, so a remedy that keeps them comes first. */
function narrowing({ prop, nested }: Slot): string {
  const name = code(prop.member.name);
  const tagging = `give it a \`context\` number, which changes the bytes`;
  if (!nested) return `give ${name} its exact \`type\`, or ${tagging}`;
  return nested.kind === "Choice"
    ? `replace ${name} with one optional member for each of its alternatives, or ${tagging}`
    : `add \`optional: true\` to ${name}, so that the reader checks its members, or ${tagging}`;
}
