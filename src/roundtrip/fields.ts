import { isField, type ClassInfo, type Member } from "../model/classes.js";
import { boundMembers, type BoundMember } from "../model/generics.js";
import type { Model } from "../model/model.js";
import { isConstantField } from "../handwritten/overrides.js";
import { findPairs } from "../handwritten/pairs.js";
import { indexSerializers } from "../handwritten/serializers.js";
import type { TypeShape } from "../model/types.js";

/** The members that a test sets: every field that is not opted out, an accessor standing in for the field behind it. */
export function testedMembers(model: Model, cls: ClassInfo, args?: TypeShape[]): BoundMember[] {
  const all = boundMembers(model, cls, args);
  const libraries = model.schemasOf(cls).map(({ format }) => format);
  const isOptedOut = ({ owner, member }: BoundMember): boolean =>
    member.tags.nonSerialized !== undefined ||
    [owner, cls].some((one) => model.schemasOf(one).some(({ optedOut }) => optedOut?.includes(member.name)));
  const isGateway = ({ name, accessor }: Member): boolean =>
    accessor?.get === true &&
    accessor.set &&
    (accessor.backing.some((backing) => backing.startsWith("#")) ||
      libraries.some(({ library }) => model.findWritten(cls, library, name)));
  const hidden = new Set(all.flatMap(({ member }) => (isGateway(member) ? (member.accessor?.backing ?? []) : [])));
  // A numbered format lists a virtual member, such as a oneof, without a number.
  const isVirtual = ({ name }: Member): boolean =>
    libraries.some(({ library, layout }) => {
      const wire = model.findWritten(cls, library, name);
      return layout === "numbered" && wire !== undefined && wire.key === undefined;
    });
  return all.filter((bound) => {
    const { member } = bound;
    const holdsState = isGateway(member) || (isField(member) && !hidden.has(member.name));
    return (
      holdsState &&
      member.visibility !== "#private" &&
      !isOptedOut(bound) &&
      !isVirtual(member) &&
      (libraries.length > 0 || !isWorkedOut(model, cls, bound))
    );
  });
}

/** A constant, or a field that a hand-written pair works out for itself, has no value of its own to lose. */
function isWorkedOut(model: Model, cls: ClassInfo, { owner, member }: BoundMember): boolean {
  const index = model.derive(indexSerializers);
  const { name } = member;
  const pairs = model.derive(findPairs).get(cls) ?? [];
  const isFilledOrDerived = pairs.some(({ writer, reader }) => {
    if (index.setterOf(writer, name)) return true;
    const steps = index.carrierOf(reader, name)?.serializer.steps.filter((step) => step.fields.includes(name)) ?? [];
    const isTwin = steps.every((step) => step.isCount === true || step.fields.length > 1);
    return !index.userOf(writer, name) && index.assignerOf(reader, name) !== undefined && isTwin;
  });
  return isFilledOrDerived || (pairs.length > 0 && isConstantField(model, owner, member));
}

/** A field that a reader takes as the count of a later list. */
export function isCountField(model: Model, cls: ClassInfo, name: string): boolean {
  const index = model.derive(indexSerializers);
  return (model.derive(findPairs).get(cls) ?? []).some(({ reader }) =>
    index.carrierOf(reader, name)?.serializer.steps.some((step) => step.isCount && step.fields.includes(name)),
  );
}

/** Only one of its members is set at a time. */
export function isChoiceClass(model: Model, cls: ClassInfo): boolean {
  return model.schemasOf(cls).some(({ layout, format }) => layout !== undefined && layout !== format.layout);
}
