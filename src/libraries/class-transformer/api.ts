import type { ClassInfo, Decorator, Member } from "../../model/classes.js";
import type { Model } from "../../model/model.js";
import { flagOf, optionOf, stringOf, unthunk, type Value } from "../../model/values.js";
import { Api, isOpaque } from "../support.js";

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
});

/** A member's decorators as the libraries see them in one class: they are inherited, and add up. */
export interface Decorations {
  expose?: Decorator;
  /** Excluded in both directions. */
  excluded: boolean;
  excludedOnWrite: boolean;
  excludedOnRead: boolean;
  type?: Decorator;
  transformed: boolean;
  validators: string[];
  /** The compiler emits `design:type` for any decorated member. */
  decorated: boolean;
  opaque: boolean;
}

export function decorationsOf(model: Model, cls: ClassInfo, name: string): Decorations {
  const declarations: Member[] = [];
  for (let found = model.findMember(cls, name); found; found = model.findMember(model.baseOf(found.owner), name)) {
    declarations.push(found.member);
  }
  const all = { decorators: declarations.flatMap((member) => member.decorators) };
  const excludes = transformer.decorators(all, "Exclude");
  const excludesUnless = (option: string): boolean =>
    excludes.some(({ args }) => flagOf(optionOf(args[0], option)) !== true);
  const [excludedOnWrite, excludedOnRead] = [excludesUnless("toClassOnly"), excludesUnless("toPlainOnly")];
  return {
    expose: transformer.decorator(all, "Expose"),
    excluded: excludedOnWrite && excludedOnRead,
    excludedOnWrite,
    excludedOnRead,
    type: transformer.decorator(all, "Type"),
    transformed: transformer.decorator(all, "Transform") !== undefined,
    validators: validator.decorators(all).map(({ origin }) => origin.name),
    decorated: all.decorators.length > 0,
    opaque: isOpaque(all),
  };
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
