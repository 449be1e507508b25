import type { Dice } from "./harness.js";
import { holding, newMember, type Edit, type Member, type World } from "./world.js";

/** A member of a class that is stored. */
export function anyMember(world: World, dice: Dice, fits: (member: Member) => unknown = () => true) {
  const all = world.classes.flatMap((cls) =>
    cls.role === "Twin" ? [] : cls.members.map((member) => ({ cls, member })),
  );
  const fitting = all.filter(({ member }) => fits(member));
  return fitting.length > 0 ? dice.pick(fitting) : undefined;
}

export function ofMember(change: (member: Member, dice: Dice) => unknown, fits?: (member: Member) => unknown): Edit {
  return (world, dice) => {
    const found = anyMember(world, dice, fits);
    if (found) change(found.member, dice);
  };
}

export const isScalar = ({ type }: Member) => type.holds === undefined;

function swap(items: unknown[], at: number) {
  if (at + 1 < items.length) items.splice(at, 2, items[at + 1], items[at]);
}

/** The edits that every library has. One that changes nothing is drawn again. */
export const EDITS: Record<string, Edit> = {
  "adding a member"(world, dice, dialect) {
    const { members } = anyMember(world, dice)!.cls;
    const member = { ...newMember(world, dice, dialect), isOptional: dice.oneIn(2) };
    members.splice(dice.oneIn(2) ? members.length : dice.below(members.length), 0, member);
  },
  "removing a member"(world, dice) {
    const { cls, member } = anyMember(world, dice)!;
    if (cls.members.length > 1) cls.members.splice(cls.members.indexOf(member), 1);
  },
  "renaming a member": ofMember((member) => (member.name += "b")),
  "changing a key"(world, dice, { keys }) {
    if (keys !== "never") anyMember(world, dice)!.member.key = world.next();
  },
  "reordering members"(world, dice) {
    const { cls, member } = anyMember(world, dice)!;
    swap(cls.members, cls.members.indexOf(member));
  },
  "changing a type"(world, dice, dialect) {
    anyMember(world, dice, isScalar)!.member.type = dice.pick(dialect.scalars);
  },
  "holding another class"(world, dice, dialect) {
    const { member } = anyMember(world, dice, (other) => !isScalar(other))!;
    const { role } = dice.pick(world.classes.filter((cls) => cls !== world.root));
    member.type = holding(dialect, role, dice.oneIn(5) !== member.type.isList);
    member.options = {};
  },
  "making a member optional": ofMember((member) => (member.isOptional = true)),
  "making a member required": ofMember((member) => (member.isOptional = false)),
  "moving a member to the base"(world, dice) {
    const { cls, member } = anyMember(world, dice)!;
    const base = world.get(cls.base);
    if (base && cls.members.length > 1) base.members.push(...cls.members.splice(cls.members.indexOf(member), 1));
  },
  "renaming a class"(world, dice) {
    dice.pick(world.classes).name += "B";
  },
  "adding a subclass"(world, dice, dialect) {
    if (dialect.isFlat) return;
    const base = dice.pick(world.classes.filter(({ role }) => role !== "Root" && role !== "Twin"));
    const after = world.classes.indexOf(base) + 1;
    const added = world.newClass("Third", [newMember(world, dice, dialect)], base.role);
    world.classes.splice(after + dice.below(world.classes.length - after), 0, added);
  },
  "removing a subclass"(world, _, { subclasses }) {
    if (subclasses && world.descendants("First").length === 0)
      world.classes = world.classes.filter(({ role }) => role !== "First");
  },
  "changing a tag"(world, dice) {
    dice.pick(world.classes).tag = world.next();
  },
  "reordering classes"(world) {
    const at = world.classes.findIndex(({ role }) => role === "First");
    if (world.get("Second")?.base === "Base") swap(world.classes, at);
  },
  "adding an enum member"(world, dice) {
    world.levels.splice(1 + dice.below(2), 0, "Other");
  },
};
