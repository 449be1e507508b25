import type { EnumInfo } from "../model/classes.js";
import { lookUp } from "../support/collections.js";
import { nameIn, shapeText, type LockedEnum, type LockedMember, type PlacedBreak } from "../model/contract.js";
import type { Span } from "../model/source.js";
import { code, codeList } from "../support/wording.js";
import { TAIL, type Edit } from "./edits.js";
import type { FactBreak } from "./facts.js";
import { TAG_SLOT, type Slot } from "./snapshot.js";

export interface Break extends Omit<PlacedBreak, "span" | "concerns"> {
  /** The contract id of the class whose data is at stake: today's, or the locked one if it is gone. */
  subject: string;
  /** Absent when nothing in the source stands for it any more. */
  span?: Span;
}

/** A break before it is placed: on a member of a class, or on the class. */
export interface Verdict {
  owner: string;
  member?: string;
  /** The member that `--accept` names, when that no longer exists. */
  gone?: string;
  message: string;
  help: string;
}

function label({ owner, member }: Slot): string {
  return member.name.startsWith("(")
    ? `a constant of ${code(nameIn(owner))}`
    : code(`${nameIn(owner)}.${fieldName(member)}`);
}

/** A hand-written step is named after its field, with a suffix for a length or a repeat. */
function fieldName({ name }: LockedMember): string {
  return name.replace(/[.+~].*/, "");
}

function on(slot: Slot, message: string, help: string): Verdict {
  return { owner: slot.owner, member: fieldName(slot.member), message: `${label(slot)} ${message}`, help };
}

export interface EditContext {
  isNumbered: boolean;
  isPositional: boolean;
  isRetired(identity: string): boolean;
  /** Whether what was written under one member's type can be read under another's. */
  reads(before: LockedMember, now: LockedMember): boolean;
  /** Today's id of a locked class. */
  translate(id: string): string;
  judgeFacts(before: Slot, now: Slot): FactBreak | undefined;
}

export function judgeEdit(edit: Edit, context: EditContext): Verdict | undefined {
  const noun = context.isNumbered ? "number" : "key";
  switch (edit.kind) {
    case "kept":
      return judgeKept(edit.before, edit.now, context);
    case "rekeyed": {
      const [key, keep] = [code(edit.now.member.key ?? ""), `keep the wire ${noun} ${code(edit.key)}`];
      // That one member went and another came is only a sign of a rename.
      const verdict =
        edit.before.member.name === edit.now.member.name
          ? on(
              edit.now,
              `has the ${noun} ${key}, but its value is stored under ${code(edit.key)} and no longer reaches it`,
              keep,
            )
          : on(
              edit.now,
              `is new and ${label(edit.before)} is gone, so what is stored under ${code(edit.key)} is no longer read`,
              `if it is a rename, ${keep}`,
            );
      return { ...verdict, gone: fieldName(edit.before.member) };
    }
    case "removed": {
      if (edit.isSafe) return undefined;
      const outcome = context.isPositional
        ? "stored data no longer lines up with the members"
        : `what is stored under the ${edit.identity} is lost`;
      return {
        owner: context.translate(edit.before.owner),
        gone: fieldName(edit.before.member),
        message: `${label(edit.before)} is no longer read, so ${outcome}`,
        help: "put the member back on the wire",
      };
    }
    case "added":
      if (context.isRetired(edit.identity))
        return on(
          edit.now,
          `reuses the retired ${edit.identity}, so it gets another member's stored value`,
          `give it a new ${context.isPositional ? "position" : noun}`,
        );
      if (edit.isLast && context.isRetired(TAIL))
        return on(
          edit.now,
          "is appended where stored data may still hold a removed member, so that data is misread or refused",
          "put the removed member back before it",
        );
      if (edit.isSafe) return undefined;
      return edit.shifts
        ? on(
            edit.now,
            "is inserted before other members, so their stored values land in the wrong ones",
            "keep the positions of the existing members",
          )
        : on(
            edit.now,
            "is new, and stored data is refused or misread for lacking it",
            "make it one that old data may lack, or add a new version of the class",
          );
    case "reordered": {
      const names = (slots: Slot[]): string =>
        codeList(slots.map(({ member }) => (member.name.startsWith(TAG_SLOT) ? TAG_SLOT : member.name)));
      const owner = edit.now[0]?.owner ?? "";
      return {
        owner,
        message: `${code(nameIn(owner))} now reads ${names(edit.now)}, but stored data has ${names(edit.before)}, so values land in the wrong members`,
        help: "restore the order",
      };
    }
  }
}

function judgeKept(before: Slot, now: Slot, context: EditContext): Verdict | undefined {
  const [a, b] = [before.member, now.member];
  if (!context.reads(a, b)) {
    const change =
      shapeText(a.type) === shapeText(b.type)
        ? "has another shape than the stored one"
        : `is now ${code(shapeText(b.type))}, but is stored as ${code(shapeText(a.type))}`;
    return on(
      now,
      `${change}, so old data is misread or refused`,
      "restore the type, and add a new member for the new one",
    );
  }
  if (a.default !== undefined && a.default !== b.default && !b.required) {
    return on(
      now,
      `no longer defaults to ${code(JSON.stringify(a.default))}, which is stored by leaving the member out`,
      "restore the default",
    );
  }
  if (a.default === undefined && b.default !== undefined && !a.required) {
    const message = `now defaults to ${code(JSON.stringify(b.default))}, so stored data that left it unset gains a value`;
    return on(now, message, "remove the default");
  }
  const fact = context.judgeFacts(before, now);
  if (fact) return on(now, fact.message, fact.help);
  const isComparable = (a.key?.startsWith("offset") ?? false) === (b.key?.startsWith("offset") ?? false);
  if (context.isPositional && a.key !== b.key && isComparable) {
    return on(
      now,
      `is now at ${code(b.key ?? "no tag")}, but is stored at ${code(a.key ?? "no tag")}, so old data is misread or refused`,
      "restore it",
    );
  }
  return b.required && !a.required
    ? on(now, "is now required, so stored data that lacks it is refused", "keep it optional")
    : undefined;
}

/** The first way in which stored values of an enum change their meaning. */
export function judgeEnum(
  old: LockedEnum,
  current: EnumInfo,
): Pick<Break, "span" | "names" | "message" | "help"> | undefined {
  const { name, members, span } = current;
  const help = "give each member its old value explicitly, and new members new values";
  const at = (member: EnumInfo["members"][number], message: string): ReturnType<typeof judgeEnum> => ({
    span: member.span,
    names: [`${name}.${member.name}`, name],
    message: `${code(`${name}.${member.name}`)} ${message}`,
    help,
  });
  const stored = (member: string): string | number | undefined => lookUp(old.values, member);
  const changed = members.find(
    (member) => member.value !== undefined && stored(member.name) !== undefined && stored(member.name) !== member.value,
  );
  const [lost] =
    Object.entries(old.values).find(
      ([member, value]) =>
        !members.some((other) => other.name === member || other.value === value || other.value === undefined),
    ) ?? [];
  if (changed) {
    const usurper = members.find(
      (member) => stored(member.name) === undefined && member.value === stored(changed.name),
    );
    if (usurper)
      return at(
        usurper,
        `takes the value of ${code(changed.name)}, so a stored ${code(changed.name)} is read as ${code(usurper.name)}`,
      );
    return at(
      changed,
      `is now ${JSON.stringify(changed.value)}, but is stored as ${JSON.stringify(stored(changed.name))}`,
    );
  }
  if (lost !== undefined)
    return {
      span,
      names: [`${name}.${lost}`, name],
      message: `${code(`${name}.${lost}`)} is gone, so its stored value has no meaning`,
      help: "restore the member",
    };
  const reused = members.find(({ value }) => value !== undefined && old.retired?.includes(value));
  return (
    reused && at(reused, `reuses the retired value ${JSON.stringify(reused.value)}, which old data may still hold`)
  );
}
