import type { ClassInfo, Member } from "../model/classes.js";
import type { MemberUse, Step } from "../model/effects.js";
import { CONSTRUCTOR } from "./method-names.js";
import type { Model } from "../model/model.js";
import { stringOf } from "../model/values.js";
import { indexSerializers, type Link } from "./serializers.js";

/** How an override fails to delegate to its base. */
export type Lapse = "never" | "sometimes" | "dropped";

const MAX_EXPANSION = 200;

/** Whether a version writes or reads fields in a way of its own, which an override could bypass. */
export function hasFormat({ serializer }: Link): boolean {
  return serializer.body === "format" || serializer.body === "forwards";
}

/** The versions that a call runs: this one, then those that it reaches through `super`. */
export function* versionsOf(link: Link | undefined): Generator<Link> {
  for (
    let current = link;
    current;
    current = current.serializer.superCall === "never" ? undefined : current.overridden
  ) {
    yield current;
  }
}

/** A version's steps with the bases' in the place of `super`. A base that is out of sight stays a `super` step. */
export function expandedSteps(link: Link, depth = 0): Step[] {
  const { overridden } = link;
  return link.serializer.steps.flatMap((step) => {
    if (step.kind !== "super" || !overridden || depth > MAX_EXPANSION) return [step];
    return expandedSteps(overridden, depth + 1).map((inner) => ({
      ...inner,
      key: step.key ? [...step.key, ...(inner.key ?? [])] : inner.key,
      branch: step.branch + inner.branch.replace(/[^/]+/g, `${depth}^$&`),
      offset: undefined,
    }));
  });
}

/** A field that names its class or version, so that there is nothing to restore. */
export function isConstantField(model: Model, owner: ClassInfo, member: Member): boolean {
  const { type, name, constructed, readonly, visibility, reassigned } = member;
  if (type.kind === "primitive" && type.literal !== undefined) return true;
  const isPreset = ({ initializer }: Member): boolean =>
    initializer?.kind === "literal" || initializer?.kind === "reference";
  if (constructed === "argument" || reassigned || !(isPreset(member) || constructed || member.ambient)) return false;
  if (type.kind !== "primitive" && type.kind !== "enum" && !isPreset(member)) return false;
  if (readonly || visibility === "private" || visibility === "#private") return true;
  // A tag that each subclass sets for itself.
  const inherited = model.findMember(model.baseOf(owner), name)?.member;
  const redeclared = [
    ...(inherited ? [inherited] : []),
    ...model.subclassesOf(owner).flatMap((cls) => cls.members.filter((other) => other.name === name)),
  ];
  return /type|kind|tag|version/i.test(name) && (redeclared.length > 0 || tellsClassApart(model, owner, member));
}

/** A preset text that is the class's name, or that another class with the same interface presets otherwise. */
function tellsClassApart(model: Model, owner: ClassInfo, { name, initializer }: Member): boolean {
  const text = stringOf(initializer);
  if (text === undefined) return false;
  const isPeer = ({ supertypes }: ClassInfo): boolean =>
    supertypes.some((supertype) => owner.supertypes.some((own) => own.name === supertype.name));
  return (
    text.toLowerCase() === owner.name.toLowerCase() ||
    [...model.declarationsOf(name)].some(
      ([cls, other]) => (stringOf(other.initializer) ?? text) !== text && isPeer(cls),
    )
  );
}

export function findLapse(model: Model, link: Link): Lapse | undefined {
  const { serializer, overridden, owner } = link;
  if (
    !overridden ||
    serializer.isStatic ||
    serializer.inherited ||
    serializer.method === CONSTRUCTOR ||
    (serializer.body !== "format" &&
      serializer.body !== "scalar" &&
      serializer.body !== "identity" &&
      !isFalseForward(model, link))
  )
    return undefined;
  if (!hasFormat(overridden) || !overridden.carriesFields) return undefined;
  if (serializer.superCall === "always") {
    const { returnsOutput, assignments } = overridden.serializer;
    return serializer.dropsSuperResult && returnsOutput && assignments.length === 0 ? "dropped" : undefined;
  }
  const index = model.derive(indexSerializers);
  const handled =
    serializer.role === "writer"
      ? serializer.uses.filter((use) => use.written && baseUseOf(overridden, use))
      : serializer.assignments.filter(({ source, overwrites }) => source === "wire" && overwrites);
  const isOwnWork = serializer.opaque !== undefined || serializer.reflects || serializer.copiesInput;
  if (isOwnWork || handled.some(({ field }) => index.carrierOf(overridden, field))) return undefined;
  return baseFields(model, owner, overridden).length > 0 ? serializer.superCall : undefined;
}

/** Where a base's version writes the same data: the same field, and not just another property of it. */
export function baseUseOf(base: Link, { field, part }: MemberUse): MemberUse | undefined {
  const uses = [...versionsOf(base)].flatMap(({ serializer }) => serializer.uses);
  const written = uses.filter((use) => use.field === field && use.written);
  return written.find((use) => use.part === part) ?? written.find((use) => (use.part ?? part) === (part ?? use.part));
}

/** The fields that skipping a base's version loses. */
export function baseFields(model: Model, cls: ClassInfo, base: Link): string[] {
  const carried = [...versionsOf(base)]
    .reverse()
    .flatMap((version) => version.serializer.steps.filter((step) => step.kind !== "length"));
  return [...new Set(carried.flatMap((step) => step.fields))].filter((name) => {
    const found = model.findMember(cls, name);
    return (
      !found || (found.member.tags.nonSerialized === undefined && !isConstantField(model, found.owner, found.member))
    );
  });
}

/** It only calls a field's method, but its counterpart calls `super`, so that field is no wrapped stand-in for the base. */
function isFalseForward(model: Model, { serializer, owner }: Link): boolean {
  const siblings = model.derive(indexSerializers).declaredBy(owner);
  return (
    serializer.body === "forwards" &&
    siblings.some((other) => other.serializer.pair === serializer.pair && other.serializer.superCall !== "never")
  );
}
