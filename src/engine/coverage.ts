import { isField, type ClassInfo, type Member } from "../model/classes.js";
import type { Cause, PlacedDoubt } from "../model/doubts.js";
import type { Model } from "../model/model.js";
import { findPairs } from "../handwritten/pairs.js";
import type { CoverageSummary } from "../formatters/report.js";
import { indexSerializers, isSerializable } from "../handwritten/serializers.js";
import { spanKey } from "../model/source.js";
import { isWritten, unlistedFields } from "./doubts.js";

/**
 * The causes that, said of a class, leave open whether its fields are written. Any other leaves one question about the
 * class open, and its members are judged all the same.
 */
const CLOUDS_FIELDS: readonly Cause[] = ["unknown schema", "code not understood", "no reader"];

/** Copies made for mixins and mapped types keep the original's span, so a place stands for the declaration. */
const placeOf = ({ span }: ClassInfo | Member): string => spanKey(span);

/** How much of `classes` was judged. Their members count where they are declared, if `isSelected` takes that file. */
export function measureCoverage(
  model: Model,
  classes: readonly ClassInfo[],
  doubts: readonly PlacedDoubt[],
  isSelected: (file: string) => boolean,
): CoverageSummary {
  const clouded = cloudedMembers(model, doubts);
  const doubted = new Set(doubts.flatMap(({ cls }) => (cls ? placeOf(cls) : [])));
  const unread = new Set(doubts.filter((doubt) => cloudsFields(model, doubt)).map(({ cls }) => cls));
  const isClouded = (member: Member): boolean => clouded.has(placeOf(member));
  const membersOf = (cls: ClassInfo): Member[] =>
    cls.members.filter((member) => isField(member) || isClouded(member) || isWritten(model, cls, member));

  const counts = { full: 0, partial: 0, none: 0 };
  const owners = new Set<ClassInfo>();
  for (const cls of classes) {
    const own = membersOf(cls);
    const isBlank = own.length > 0 ? own.every(isClouded) : unread.has(cls) && model.schemasOf(cls).length === 0;
    if (isBlank && !overridesWriter(model, cls)) counts.none++;
    else if (doubted.has(placeOf(cls)) || own.some(isClouded)) counts.partial++;
    else counts.full++;
    for (const owner of model.lineage(cls)) {
      if (owners.has(owner)) break;
      owners.add(owner);
    }
  }
  const members = [...owners].flatMap(membersOf).filter(({ span }) => isSelected(span.file));
  const places = new Set(members.map(placeOf));
  const unjudged = [...places].filter((place) => clouded.has(place)).length;
  return { classes: counts, members: { judged: places.size - unjudged, unjudged } };
}

function cloudsFields(model: Model, { cause, member, cls }: PlacedDoubt): boolean {
  // A one-way format beside a two-way one takes nothing from what that one shows.
  const pairs = cls && cause === "no reader" ? model.derive(findPairs).get(cls) : undefined;
  if (pairs?.some(({ reader }) => reader)) return false;
  return !member && CLOUDS_FIELDS.includes(cause);
}

function cloudedMembers(model: Model, doubts: readonly PlacedDoubt[]): Set<string> {
  const owners = new Set<ClassInfo>();
  for (const { cls } of doubts.filter((doubt) => cloudsFields(model, doubt))) {
    for (const owner of model.lineage(cls)) {
      // An abstract or plain base is judged only through its subclasses; any other answers for itself.
      if (owners.has(owner) || (owner !== cls && !owner.abstract && isSerializable(model, owner))) break;
      owners.add(owner);
    }
  }
  const named = doubts.flatMap(({ member }) => member ?? []);
  return new Set([...named, ...[...owners].flatMap((cls) => unlistedFields(model, cls))].map(placeOf));
}

/** An override is held to its base's format, whatever is known of its own fields. */
function overridesWriter(model: Model, cls: ClassInfo): boolean {
  const writers = model.derive(indexSerializers).writersOf(cls);
  return writers.some(({ owner, overridden }) => owner === cls && overridden?.carriesFields);
}
