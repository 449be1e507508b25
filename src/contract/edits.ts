import { CUSTOM, idsIn, type LockedMember } from "../model/contract.js";
import type { Reading } from "./compatibility.js";
import { formatOf } from "./lineage.js";
import { slotsOf, type Slot } from "./snapshot.js";

/** One difference between two versions of an instance's slots. `before` is a locked slot, and `now` one of today's. */
export type Edit =
  | { kind: "kept"; before: Slot; now: Slot }
  | { kind: "rekeyed"; before: Slot; now: Slot; key: string }
  | { kind: "removed"; before: Slot; isSafe: boolean; identity: string }
  | { kind: "added"; now: Slot; isSafe: boolean; identity: string; shifts: boolean; isLast?: boolean }
  | { kind: "reordered"; before: Slot[]; now: Slot[] };

/** Retired when the last member goes, since stored data still ends with it. */
export const TAIL = "tail";

function keysOf({ key, accepts = [] }: LockedMember): string[] {
  return key === undefined ? [] : [key, ...accepts];
}

export function keyIdentity(key: string, isNumbered: boolean): string {
  return isNumbered ? `number ${key}` : `key ${JSON.stringify(key)}`;
}

/** Members are found by key or number, so names and order mean nothing. */
export function diffByKey(old: Slot[], current: Slot[], isNumbered: boolean): Edit[] {
  const byKey = new Map(current.flatMap((slot) => keysOf(slot.member).map((key) => [key, slot])));
  const byName = new Map(current.map((slot) => [slot.member.name, slot]));
  const oldKeys = new Set(old.flatMap((slot) => keysOf(slot.member)));
  const oldNames = new Set(old.map((slot) => slot.member.name));
  const fresh = new Set(
    current.filter(({ member }) => member.key !== undefined && !keysOf(member).some((key) => oldKeys.has(key))),
  );
  const edits = old.flatMap((before) =>
    keysOf(before.member).flatMap((key): Edit[] => {
      const [holder, namesake] = [byKey.get(key), byName.get(before.member.name)];
      // A key that cannot be worked out may well be the old one.
      if (namesake && namesake.member.key === undefined) return [];
      if (namesake?.member.accepts?.includes(key)) return [{ kind: "kept", before, now: namesake }];
      const hasMoved =
        namesake !== undefined &&
        holder !== namesake &&
        !old.some((other) => other !== before && other.member.name === before.member.name);
      if (holder && !hasMoved) return [{ kind: "kept", before, now: holder }];
      if (!hasMoved) return [{ kind: "removed", before, isSafe: isNumbered, identity: keyIdentity(key, isNumbered) }];
      fresh.delete(namesake);
      return [{ kind: "rekeyed", before, now: namesake, key }];
    }),
  );
  // A member whose name is its key, and that was renamed, shows as one removal and one addition of the same type.
  const renames = edits.map((edit): Edit => {
    if (edit.kind !== "removed" || edit.isSafe) return edit;
    const isSameType = (slot: Slot): boolean =>
      JSON.stringify(slot.member.type) === JSON.stringify(edit.before.member.type);
    const now = [...fresh].find((slot) => !oldNames.has(slot.member.name) && isSameType(slot));
    return now && fresh.delete(now)
      ? { kind: "rekeyed", before: edit.before, now, key: edit.before.member.key ?? "" }
      : edit;
  });
  const added = [...fresh].filter(
    ({ member }) => !old.some((slot) => slot.member.name === member.name && slot.member.key === undefined),
  );
  return [
    ...renames,
    ...added.map((now): Edit => ({
      kind: "added",
      now,
      isSafe: !now.member.required,
      shifts: false,
      identity: keyIdentity(now.member.key ?? "", isNumbered),
    })),
  ];
}

/** Members are found by position. Those whose names have changed are paired up between the ones that kept theirs. */
export function diffByPosition(old: Slot[], current: Slot[], reading: Reading, isNested: boolean): Edit[] {
  const { evolution } = reading;
  const [oldNames, newNames] = [old, current].map((slots) => new Set(slots.map(({ member }) => member.name)));
  const anchors = old.filter(({ member }) => newNames?.has(member.name));
  const newAnchors = current.filter(({ member }) => oldNames?.has(member.name));
  const isMoved = (_: Slot, index: number): boolean => anchors[index]?.member.name !== newAnchors[index]?.member.name;
  if (anchors.some(isMoved))
    return [{ kind: "reordered", before: anchors.filter(isMoved), now: newAnchors.filter(isMoved) }];
  // Without a frame around it, what follows a nested instance is taken for its tail.
  const hasOpenEnd = evolution.framed === true || !isNested;
  const dropsLast = evolution.dropsLast === "afterRequired" ? current.at(-1)?.member.required : evolution.dropsLast;
  const edits: Edit[] = [];
  let [from, to] = [0, 0];
  for (let index = 0; index <= anchors.length; index++) {
    const [anchor, newAnchor] = [anchors[index], newAnchors[index]];
    const removed = old.slice(from, anchor ? old.indexOf(anchor, from) : undefined);
    const added = current.slice(to, newAnchor ? current.indexOf(newAnchor, to) : undefined);
    for (const [at, before] of removed.entries()) {
      const now = added[at];
      const isSafe = !anchor && dropsLast !== undefined && hasOpenEnd;
      edits.push(
        now
          ? { kind: "kept", before, now }
          : { kind: "removed", before, isSafe, identity: identityAt(before, from + at) },
      );
    }
    for (const [at, now] of [...added.entries()].slice(removed.length)) {
      const isSkippable = evolution.skipsOptional === true && isDistinct(now, current.slice(to + at + 1), reading);
      const isSafe = !now.member.required && (anchor ? isSkippable : hasOpenEnd);
      edits.push({
        kind: "added",
        now,
        isSafe,
        isLast: !anchor,
        shifts: anchor !== undefined && !isSkippable,
        identity: identityAt(now, to + at),
      });
    }
    if (anchor && newAnchor) edits.push({ kind: "kept", before: anchor, now: newAnchor });
    [from, to] = [from + removed.length + 1, to + added.length + 1];
  }
  return edits;
}

function identityAt({ member }: Slot, index: number): string {
  return member.key === undefined ? `position ${index + 1}` : keyIdentity(member.key, false);
}

/** Whether a reader can tell an absent member from those that may come next. */
function isDistinct({ member }: Slot, following: Slot[], reading: Reading): boolean {
  const firstRequired = following.findIndex((slot) => slot.member.required);
  const rivals = following.slice(0, firstRequired < 0 ? undefined : firstRequired + 1);
  const [own, others] = [markOf(member, reading), rivals.flatMap((slot) => marksOf(slot.member, reading))];
  return own !== undefined && !others.includes(own) && !others.includes(undefined);
}

/** What a member's value starts with. Undefined when that may be anything, or one of several alternatives. */
function markOf({ key, type }: LockedMember, { current, format, evolution }: Reading): string | undefined {
  // What follows the tag in a key says only how the value is wrapped.
  if (key !== undefined) return key.split(" ")[0];
  const present = typeof type === "object" && "optional" in type ? type.optional : type;
  if (typeof present === "string") return present === CUSTOM || present === evolution.anyType ? undefined : present;
  if ("enum" in present) return present.as;
  return "class" in present && formatOf(current, present.class, format)?.layout === "keyed" ? undefined : "structure";
}

/** An untagged choice starts as any of its alternatives does. */
function marksOf(member: LockedMember, reading: Reading, open: string[] = []): (string | undefined)[] {
  const [mark, [id]] = [markOf(member, reading), idsIn(member.type)];
  if (mark !== undefined || id === undefined || open.includes(id)) return [mark];
  const alternatives = slotsOf(reading.current, id, reading.format, false);
  return (
    alternatives?.flatMap(({ member: { name, key, type } }) =>
      // An untagged alternative has its type or its name for a key.
      marksOf({ name, type, key: key === name || key === type ? undefined : key }, reading, [...open, id]),
    ) ?? [undefined]
  );
}
