import { storedMembers } from "../libraries/purposes.js";
import { isField } from "../model/classes.js";
import { lookUp } from "../support/collections.js";
import { CUSTOM, type Contract, type LockedClass, type LockedFormat, type LockedMember } from "../model/contract.js";
import type { Comparison } from "./compare.js";
import type { Snapshot } from "./snapshot.js";

/**
 * Version 1 listed any field under an unknown decorator as `custom`, whether it was written or not. One that is still
 * declared so, and that today's analysis knows to be unwritten, never held data. Nor did an entity's member that is no
 * column.
 */
export function withoutGuesses(old: Contract, snapshot: Snapshot): Contract {
  const { model } = snapshot;
  const classes = Object.entries(old.classes).map(([id, locked]): [string, LockedClass] => {
    const cls = snapshot.classes.get(id);
    const formats = Object.entries(locked.formats).map(([name, format]): [string, LockedFormat] => {
      const schema = model.schemaOf(cls, name);
      const isGuess = (listed: LockedMember): boolean => {
        const member = model.findMember(cls, listed.name)?.member;
        if (!schema || !member || listed.type !== CUSTOM || model.findWritten(cls, name, member.name)) return false;
        const isOptedOut = member.tags.nonSerialized !== undefined || schema.optedOut?.includes(member.name);
        return isField(member) && member.decorators.length > 0 && !isOptedOut;
      };
      const stored = cls && schema ? storedMembers(model, cls, schema).map(({ member }) => member.name) : [];
      const isNoColumn = (listed: LockedMember): boolean =>
        !stored.includes(listed.name) && (schema?.members.some(({ member }) => member.name === listed.name) ?? false);
      return [name, { ...format, members: format.members.filter((member) => !isGuess(member) && !isNoColumn(member)) }];
    });
    return [id, { ...locked, formats: Object.fromEntries(formats) }];
  });
  return { ...old, classes: Object.fromEntries(classes) };
}

/**
 * Whether the sources have plainly changed since a version 1 file was written. Further classes, formats and facts, and a
 * type in the place of `custom`, may come from a better analysis of the same sources.
 */
export function hasPlainChanges({ old, matches, snapshot }: Comparison, isJudged: (id: string) => boolean): boolean {
  const { classes, enums } = snapshot.contract;
  const hasClassChanged = ([id, locked]: [string, LockedClass]): boolean => {
    const now = matches.get(id);
    if (now !== id) return now !== undefined || !snapshot.classes.has(id);
    const today = lookUp(classes, id);
    return (
      locked.abstract !== today?.abstract ||
      (locked.typeIds !== undefined && String(locked.typeIds) !== String(today?.typeIds)) ||
      Object.entries(locked.formats).some(([name, format]) => {
        const successor = lookUp(today?.formats ?? {}, name);
        return (
          successor !== undefined &&
          haveMembersChanged(format, successor, name.endsWith("()"), (member) => isPlain(snapshot, id, name, member))
        );
      })
    );
  };
  return (
    Object.entries(old.classes).some((entry) => isJudged(entry[0]) && hasClassChanged(entry)) ||
    Object.entries(old.enums).some(([id, { values }]) => {
      const today = lookUp(enums, id)?.values;
      return isJudged(id) && today !== undefined && JSON.stringify(today) !== JSON.stringify(values);
    })
  );
}

/** Version 1 saw every field that a class declares and a library writes, and every field that a pair carries as it is. */
function isPlain(snapshot: Snapshot, id: string, format: string, { name, type }: LockedMember): boolean {
  const member = snapshot.classes.get(id)?.members.find((own) => own.name === name);
  return member !== undefined && (!format.endsWith("()") || (isField(member) && type !== CUSTOM));
}

function haveMembersChanged(
  before: LockedFormat,
  now: LockedFormat,
  isNamedByAnalysis: boolean,
  wasVisible: (member: LockedMember) => boolean,
): boolean {
  if (before.incomplete || now.incomplete) return false;
  const counterparts = ({ members }: LockedFormat, { name, key }: LockedMember): LockedMember[] =>
    members.filter((other) => other.name === name || (isNamedByAnalysis && key !== undefined && other.key === key));
  return (
    (!now.partial && before.members.some((member) => counterparts(now, member).length === 0)) ||
    now.members.some((member) => {
      const earlier = counterparts(before, member);
      return earlier.length === 0 ? wasVisible(member) : !earlier.some((other) => isSameMember(other, member));
    })
  );
}

function isSameMember(before: LockedMember, now: LockedMember): boolean {
  if (before.key !== undefined && before.key !== now.key) return false;
  if (before.type === CUSTOM) return true;
  return before.required === now.required && before.default === now.default && fits(before.type, now.type);
}

/** Compares two shapes part by part. `custom` fits anything, and a class fits the list of fields that stood for it. */
function fits(before: unknown, now: unknown): boolean {
  if (before === CUSTOM || now === CUSTOM) return true;
  if (!isRecord(before) || !isRecord(now)) return before === now;
  if (("fields" in before && "class" in now) || ("class" in before && "fields" in now)) return true;
  return Object.keys({ ...before, ...now }).every((key) => fits(before[key], now[key]));
}

function isRecord(value: unknown): value is Record<string, unknown> {
  return typeof value === "object" && value !== null;
}
