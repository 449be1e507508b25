import type { ClassInfo, Decorator, Member } from "../../model/classes.js";
import { ensure } from "../../support/collections.js";
import type { Model } from "../../model/model.js";
import { flagOf, optionOf, stringOf, unthunk, type Value } from "../../model/values.js";
import type { Usages } from "../../usage/usages.js";
import { isDatabase } from "../bystanders.js";
import { Api } from "../engine/index.js";
import type { Pass } from "./passes.js";

const TRANSFORMER_NAMES = ["Expose", "Exclude", "Type", "Transform", "plainToInstance", "instanceToPlain"];

export const transformer = new Api({
  "class-transformer": TRANSFORMER_NAMES,
  "@nestjs/class-transformer": TRANSFORMER_NAMES,
});
export const validator = new Api({ "class-validator": [], "@nestjs/class-validator": [] });
export const nest = new Api({
  "@nestjs/common": [],
  "@nestjs/core": [],
  "@nestjs/mapped-types": [],
  "@nestjs/swagger": [],
  "@nestjs/graphql": [],
  "@nestjs/microservices": [],
  "@nestjs/websockets": [],
});

/** A member's decorators as the libraries see them in one class: they are inherited, and add up. */
export interface Decorations {
  expose?: Decorator;
  /** Excluded in both directions. */
  excluded: boolean;
  excludedOnWrite: boolean;
  excludedOnRead: boolean;
  type?: Decorator;
  transforms: Decorator[];
  transformedOnRead: boolean;
  transformedOnWrite: boolean;
  /** A wrapper applies `@Type` or `@Transform` on some paths only. */
  mayConvert: boolean;
  /** The validators that are certainly applied. */
  validators: string[];
  mayValidate: boolean;
  /** The compiler emits `design:type` for any decorated member. */
  decorated: boolean;
  opaque: boolean;
}

/** A member outlives its run while its file is unchanged, and most have one declaration. */
const soleDecorations = new WeakMap<Member, Decorations>();

export function decorationsOf(model: Model, cls: ClassInfo, name: string): Decorations {
  const declarations: Member[] = [];
  for (let found = model.findMember(cls, name); found; found = model.findMember(model.baseOf(found.owner), name)) {
    declarations.push(found.member);
  }
  const [sole, other] = declarations;
  return sole && !other ? ensure(soleDecorations, sole, () => addUp(declarations)) : addUp(declarations);
}

function addUp(declarations: Member[]): Decorations {
  const all = { decorators: declarations.flatMap((member) => member.decorators) };
  const excludes = transformer.decorators(all, "Exclude");
  const transforms = transformer.decorators(all, "Transform");
  const appliesUnless = (decorators: Decorator[], position: number, option: string): boolean =>
    decorators.some(({ args }) => flagOf(optionOf(args[position], option)) !== true);
  const excludedOnWrite = appliesUnless(excludes, 0, "toClassOnly");
  const excludedOnRead = appliesUnless(excludes, 0, "toPlainOnly");
  const validators = validator.decorators(all);
  const isCertain = ({ isConditional }: Decorator): boolean => !isConditional;
  return {
    expose: transformer.decorator(all, "Expose"),
    excluded: excludedOnWrite && excludedOnRead,
    excludedOnWrite,
    excludedOnRead,
    type: transformer.decorator(all, "Type"),
    transforms,
    transformedOnRead: appliesUnless(transforms, 1, "toPlainOnly"),
    transformedOnWrite: appliesUnless(transforms, 1, "toClassOnly"),
    mayConvert: !transformer.decorators(all, "Type", "Transform").every(isCertain),
    validators: validators.filter(isCertain).map(({ origin }) => origin.name),
    mayValidate: validators.length > 0,
    decorated: all.decorators.length > 0,
    opaque: all.decorators.some(({ opaque }) => opaque),
  };
}

/** One member of a class, with all that bears on it. */
export interface Subject {
  model: Model;
  usages: Usages;
  cls: ClassInfo;
  member: Member;
  decorations: Decorations;
  passes: Pass[];
}

/** The member is declared in a database's entity, whose members are mostly the server's to set. */
export function isInEntity({ model, cls, member }: Subject): boolean {
  return isEntity(model.declarerOf(cls, member));
}

const entities = new WeakMap<ClassInfo, boolean>();

export function isEntity(cls: ClassInfo): boolean {
  return ensure(entities, cls, () =>
    cls.members.some(({ decorators }) => decorators.some(({ origin }) => isDatabase(origin.package))),
  );
}

/** The name under which a member is read and written. */
export function wireNameOf({ member, decorations }: Subject): string {
  return stringOf(optionOf(decorations.expose?.args[0], "name")) ?? member.name;
}

/** What `@Type(() => T)` names; undefined for a bare `@Type()`. */
export function typeArgument({ args: [thunk] }: Decorator): Value | undefined {
  return thunk && thunk.kind !== "undefined" ? unthunk(thunk) : undefined;
}

/** The entries of a discriminator; undefined when there is none, or when they are not all known. */
export function subTypesOf(type: Decorator | undefined): { name: string; id: string }[] | undefined {
  const list = optionOf(optionOf(type?.args[1], "discriminator"), "subTypes");
  if (list?.kind !== "array") return undefined;
  const entries = list.items.flatMap((item) => {
    const [name, value] = [stringOf(optionOf(item, "name")), optionOf(item, "value")];
    return name !== undefined && value?.kind === "class" ? [{ name, id: value.id }] : [];
  });
  return entries.length === list.items.length ? entries : undefined;
}

/** A class-level decorator, which is not inherited. */
export function ownStrategy(cls: ClassInfo): "excludeAll" | "exposeAll" | undefined {
  const [excludes, exposes] = ["Exclude", "Expose"].map((name) => transformer.decorator(cls, name) !== undefined);
  return excludes === exposes ? undefined : excludes ? "excludeAll" : "exposeAll";
}
