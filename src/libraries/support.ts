import { isField, type CallSite, type ClassInfo, type Decorator, type Member } from "../model/classes.js";
import type { Doubt } from "../model/doubts.js";
import type { Model } from "../model/model.js";
import {
  LINEAGE,
  type Claim,
  type DroppedMember,
  type Losses,
  type Omission,
  type OptionNeed,
  type Quirk,
  type WireMember,
} from "../model/schema.js";
import { PROJECT, type Origin } from "../model/source.js";
import { TYPED_ARRAYS } from "../model/types.js";
import type { Value } from "../model/values.js";
import { code } from "../support/wording.js";
import { isBystander } from "./bystanders.js";

interface Decorated {
  decorators: Decorator[];
}

/** Picks out what comes from one library's packages. */
export class Api {
  constructor(readonly packages: Readonly<Record<string, readonly string[]>>) {}

  /** Whether a name is the library's, and one of `names` if any are given. */
  owns(origin: Origin, ...names: string[]): boolean {
    return Object.hasOwn(this.packages, origin.package) && (names.length === 0 || names.includes(origin.name));
  }

  decorators(target: Decorated, ...names: string[]): Decorator[] {
    return target.decorators.filter(({ origin }) => this.owns(origin, ...names));
  }

  decorator(target: Decorated, ...names: string[]): Decorator | undefined {
    return this.decorators(target, ...names)[0];
  }

  calls(model: Model, ...names: string[]): CallSite[] {
    return model.calls.filter(({ origin }) => this.owns(origin, ...names));
  }

  /** The library's name that a value is, or calls: `list` for both `list` and `list(item)`. */
  nameOf(value: Value | undefined): string | undefined {
    const isNamed = value?.kind === "reference" || value?.kind === "call";
    return isNamed && this.owns(value.origin) ? value.origin.name : undefined;
  }

  /** Whether the class extends one of the library's, at any depth. Undefined when its base cannot be followed. */
  extendedBy(model: Model, cls: ClassInfo, ...names: string[]): boolean | undefined {
    const base = model.outsideBase(cls);
    if (base?.kind === "external" && this.owns(base.origin, ...names)) return true;
    return base ? undefined : false;
  }
}

/** The need of a library whose decorators throw when they are called in the standard way. */
export function needsLegacyDecorators(library: string): OptionNeed {
  return {
    option: "experimentalDecorators",
    value: true,
    consequence: `${library}'s decorators throw when the class is defined`,
    help: 'set "experimentalDecorators": true in the tsconfig',
  };
}

export const OPT_OUT = "tag it /** @nonSerialized */";

export type Typing = Pick<WireMember, "type" | "quirk">;

export function mismatch(consequence: string, help: string): Quirk {
  return { kind: "mismatch", consequence, help };
}

/** Every instance has the same value, so none is lost. */
export function isFixedLiteral({ readonly, initializer, constructed }: Member): boolean {
  return readonly && initializer?.kind === "literal" && !constructed;
}

/** It declares a field that its bases do not have. */
export function addsField(model: Model, cls: ClassInfo): boolean {
  return cls.members.some(
    (member) =>
      isField(member) && member.tags.nonSerialized === undefined && !model.findMember(model.baseOf(cls), member.name),
  );
}

/** Whether a subclass declares the member again, in a way that passes a test. */
export function isRedeclaredBelow(
  model: Model,
  cls: ClassInfo,
  name: string,
  test: (member: Member) => unknown,
): boolean {
  if (model.subclassesOf(cls).length === 0) return false;
  return [...model.declarationsOf(name)].some(([owner, member]) => model.isA(owner, cls) && test(member));
}

/** The decorators that a call applies, which works under any compiler options and in any order. */
export function handApplied(model: Model): Set<Decorator> {
  return new Set([...model.files.values()].flatMap((file) => file.applied.flatMap(({ decorators }) => decorators)));
}

/** It has a decorator that may apply any other, or a serialization library's that may or may not be applied. */
export function isOpaque({ decorators }: Decorated): boolean {
  return decorators.some(isDoubtful);
}

/** Validators and a framework's decorators register no member for writing. */
const BESIDE_SERIALIZATION = /^(?:@nestjs\/)?class-validator$|^@nestjs\/(?:common|core)$/;

export function isDoubtful({ opaque, isConditional, origin }: Decorator): boolean {
  if (opaque || !isConditional) return opaque;
  return origin.package !== PROJECT && !isBystander(origin.package) && !BESIDE_SERIALIZATION.test(origin.package);
}

/** For `--verbose`: the members on which an unknown decorator leaves the outcome open. */
export function opaqueMembers(members: Member[]): Doubt[] {
  return members.map((member) => {
    const { name } = member.decorators.findLast(isDoubtful)?.origin ?? {};
    const reason = `${code(member.name)} has a decorator that serlint cannot see into${name ? `: ${code(name)}` : ""}`;
    return { cause: "unknown decorator", reason, member };
  });
}

/** The class's own fields that are not among `written`, each described by `describe`. */
export function droppedFields(
  cls: ClassInfo,
  written: { member: Member }[],
  describe: (member: Member) => Omission & Partial<DroppedMember>,
): DroppedMember[] {
  const taken = new Set(written.map(({ member }) => member.name));
  return cls.members
    .filter((member) => isField(member) && !taken.has(member.name) && !isOpaque(member))
    .map((member) => ({ member, forgotten: true, ...describe(member) }));
}

/** A wire name that must be unique in a class and its ancestors. */
export function nameClaim(key: string, consequence: string): Claim {
  return {
    label: `wire name ${JSON.stringify(key)}`,
    scope: LINEAGE,
    consequence,
    help: "give one of the two another wire name",
  };
}

export const BINARY_DATA = [...TYPED_ARRAYS, "Buffer", "ArrayBuffer", "DataView"];

/** What no format can keep. */
export const NEVER_DATA: Losses = {
  function: "a function cannot be written as data",
  constructor: "a class reference cannot be written as data",
  symbol: "a symbol cannot be written as data",
  Promise: "a promise cannot be written as data",
  WeakMap: "a weak collection cannot be listed, so none of it is written",
  WeakSet: "a weak collection cannot be listed, so none of it is written",
  WeakRef: "a weak reference cannot be written as data",
};

/** What `JSON.stringify` loses. */
export const JSON_LOSSES: Losses = {
  ...NEVER_DATA,
  Map: "JSON writes a Map as `{}`",
  Set: "JSON writes a Set as `{}`",
  RegExp: "JSON writes a RegExp as `{}`",
  bigint: "JSON.stringify throws on a bigint",
};
