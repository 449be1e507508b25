import type { Finding } from "../engine/rule.js";
import type { ClassInfo, Member } from "../model/classes.js";
import type { Model } from "../model/model.js";
import { spanKey } from "../model/source.js";
import { code } from "../support/wording.js";
import { Coverage } from "./coverage.js";
import { hasFormat, isConstantField } from "./overrides.js";
import { findPairs } from "./pairs.js";
import { indexSerializers, methodName } from "./serializers.js";

/** Warns of those of a class's new fields that none of its writers and readers mentions. */
export function judgeNewFields(model: Model, cls: ClassInfo, fields: readonly Member[]): Finding[] {
  if (fields.length === 0) return [];
  const pairs = (model.derive(findPairs).get(cls) ?? []).filter(({ writer }) => hasFormat(writer));
  const coverages = pairs.map((pair) => new Coverage(model, pair));
  const pair = pairs.find(({ reader }) => reader) ?? pairs[0];
  if (!pair) return [];
  const { writer, reader } = pair;
  const isForgotten = (member: Member): boolean =>
    !isAccountedFor(model, cls, member) &&
    coverages.every((coverage) => coverage.isJudged(member) && coverage.isIgnored(member));
  const restore = reader ? ` and restore it in ${code(methodName(reader))}` : "";
  return fields.filter(isForgotten).map((member) => ({
    span: member.span,
    message: `${code(`${cls.name}.${member.name}`)} is new and is never written by ${code(methodName(writer))}, so its value is lost`,
    help: `write it in ${code(methodName(writer))}${restore}, or tag it /** @nonSerialized */`,
    grade: "warning",
    related: [{ span: writer.serializer.span, message: "this does not write it" }],
    fault: `incomplete ${spanKey(member.span)}`,
  }));
}

/** Whether a hand-written writer of the class reads the field. */
export function isWrittenByHand(model: Model, cls: ClassInfo, { name }: Member): boolean {
  const index = model.derive(indexSerializers);
  return index.writersOf(cls).some((writer) => index.userOf(writer, name));
}

/** It is opted out, a constant, or the business of a library or of a decorator that may write it. */
function isAccountedFor(model: Model, cls: ClassInfo, member: Member): boolean {
  const { name, tags, decorators, readonly, type } = member;
  const { owner, member: nearest } = model.findMember(cls, name) ?? { owner: cls, member };
  if ((tags.nonSerialized ?? nearest.tags.nonSerialized) !== undefined) return true;
  if (decorators.some(({ opaque }) => opaque)) return true;
  const isFixed = readonly || (type.kind === "primitive" && type.literal !== undefined);
  if (isFixed && isConstantField(model, owner, member)) return true;
  return model
    .schemasOf(owner)
    .some(
      ({ members, dropped = [], optedOut = [] }) =>
        optedOut.includes(name) || [...members, ...dropped].some((entry) => entry.member.name === name),
    );
}
