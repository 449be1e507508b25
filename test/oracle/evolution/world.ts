// A small set of classes that each library spells in its own way: a root, a part that it holds, and a hierarchy.
import type { Dice } from "./harness.js";

export interface Type {
  /** In these, `$Part` stands for the name of the class with that role. */
  wire: string;
  declared: string;
  /** A value that is not the default. One that holds a class has none. */
  value?: string;
  holds?: string;
  isList?: boolean;
}

export interface Member {
  /** Stays through every edit. */
  id: number;
  name: string;
  /** A wire name, number or tag. */
  key?: number;
  type: Type;
  isOptional: boolean;
  /** Stored data has no value for it. */
  isUnset?: boolean;
  options: Record<string, string | undefined>;
}

export interface Class {
  role: string;
  name: string;
  base?: string;
  isAbstract?: boolean;
  tag: number;
  members: Member[];
  options: Record<string, string | undefined>;
}

export class World {
  classes: Class[] = [];
  levels = ["Low", "High"];
  private count = 0;

  next() {
    return ++this.count;
  }

  get(role: string | undefined) {
    return this.classes.find((cls) => cls.role === role);
  }

  get root() {
    return this.get("Root")!;
  }

  /** The base comes first. */
  lineage(role: string | undefined): Class[] {
    const cls = this.get(role);
    return cls ? [...this.lineage(cls.base), cls] : [];
  }

  descendants(role: string) {
    return this.classes.filter((cls) => this.lineage(cls.base).some((base) => base.role === role));
  }

  membersOf(role: string) {
    return this.lineage(role).flatMap(({ members }) => members);
  }

  newClass(role: string, members: Member[], base?: string): Class {
    return { role, name: role, base, tag: this.next(), members, options: {} };
  }

  copy() {
    const classes = this.classes.map((cls) => structuredClone(cls));
    return Object.assign(new World(), this, { classes, levels: [...this.levels] });
  }
}

/** Gives false when it does not fit the classes. */
export type Edit = (world: World, dice: Dice, dialect: Dialect) => unknown;

export interface Dialect {
  header: string;
  scalars: Type[];
  /** The type of a member that holds one instance of a class, or a list. */
  holding(role: string, isList: boolean): Pick<Type, "wire" | "declared">;
  member(member: Member, cls: Class, world: World): string;
  /** The class's decorators. */
  marker?(cls: Class, world: World): string;
  /** What a class with no base extends. */
  root?: string;
  /** Code that follows a class. */
  trailer?(cls: Class, world: World): string;
  /** Expressions of `value` and of `data`. */
  write: string;
  read: string;
  build?(name: string, fields: string): string;
  list?(items: string): string;
  /** Members have a number; may have a name or tag of their own; or have no key. */
  keys: "always" | "some" | "never";
  /** A member is no more than a place, so to remove one gives up its value on purpose. */
  removesOnPurpose?: boolean;
  /** A member may hold subclasses of its class, and with "only" never the class itself. */
  subclasses?: "also" | "only";
  isFlat?: boolean;
  needsMetadata?: boolean;
  prepare?(world: World, dice: Dice): void;
  edits?: Record<string, Edit>;
}

export function holding(dialect: Dialect, role: string, isList: boolean): Type {
  return { ...dialect.holding(`$${role}`, isList), holds: role, isList };
}

export function newMember(world: World, dice: Dice, dialect: Dialect, type = dice.pick(dialect.scalars)): Member {
  const id = world.next();
  const hasKey = dialect.keys === "always" || (dialect.keys === "some" && dice.oneIn(2));
  const isOptional = type.holds === undefined && dice.oneIn(3);
  const isUnset = isOptional && dice.oneIn(2);
  return { id, name: `m${id}`, key: hasKey ? id : undefined, type, isOptional, isUnset, options: {} };
}

export function newWorld(dice: Dice, dialect: Dialect) {
  const world = new World();
  const some = () => Array.from({ length: 1 + dice.below(2) }, () => newMember(world, dice, dialect));
  const holder = (role: string, isList = dice.oneIn(2)) =>
    newMember(world, dice, dialect, holding(dialect, role, isList));
  const part = world.newClass("Part", some());
  const twin = world.newClass("Twin", dice.oneIn(2) ? structuredClone(part.members) : some());
  world.classes.push(part, twin);
  const held = [holder("Part")];
  if (!dialect.isFlat) {
    const base = { ...world.newClass("Base", some()), isAbstract: dialect.subclasses === "only" };
    const second = world.newClass("Second", some(), dialect.subclasses !== "only" && dice.oneIn(3) ? "First" : "Base");
    world.classes.push(base, world.newClass("First", some(), "Base"), second);
    held.push(holder("Second", false), dialect.subclasses ? holder("Base", true) : holder("First"));
    if (!dialect.subclasses) held.push(holder("Base", false));
  }
  const members = [...some(), ...held].map((member) => ({ member, rank: dice.below(100) }));
  world.classes.push(
    world.newClass(
      "Root",
      members.sort((a, b) => a.rank - b.rank).map(({ member }) => member),
    ),
  );
  dialect.prepare?.(world, dice);
  return world;
}

export function scalar(wire: string, declared: string, value: string): Type {
  return { wire, declared, value };
}

/** An object literal of the entries that are not false or undefined. */
export function literal(...entries: (string | false | undefined)[]) {
  return `{ ${entries.filter(Boolean).join(", ")} }`;
}

export function declaration({ name, isOptional, type }: Member) {
  return `${name}${isOptional ? "?" : "!"}: ${type.declared};`;
}

export function keyOf({ key, name }: Member) {
  return JSON.stringify(key === undefined ? name : `m${key}`);
}
