import type { ClassInfo, CompilerFacts, Member } from "../../model/classes.js";
import { lookUp } from "../../model/collections.js";
import type { Model } from "../../model/model.js";
import { INFERRED, OPAQUE, type Advice, type Quirk, type WireType } from "../../model/schema.js";
import { innerTypes, presentTypes, runtimeKind, typeText, type TypeShape } from "../../model/types.js";
import type { Value } from "../../model/values.js";
import { code } from "../../model/wording.js";
import { globalName, reflectedType } from "../reflection.js";
import { mismatch, type Typing } from "../support.js";
import { subTypesOf, typeArgument, type Decorations } from "./api.js";
import type { Usage } from "./usage.js";

export interface Subject {
  model: Model;
  cls: ClassInfo;
  member: Member;
  decorations: Decorations;
  usages: Usage[];
}

const COERCIONS = { String: "string", Number: "number", Boolean: "boolean", Date: "Date", Buffer: "Buffer" };
const CONTAINERS = ["array", "Set", "Map"];
const LEFT_AS = {
  Date: "a string",
  Buffer: "a plain object",
  class: "a plain object",
  Set: "an array",
  Map: "a plain object",
};

function fault(consequence: string, help: string): Quirk | undefined {
  return mismatch(`class-transformer ${consequence}`, help);
}

function soleType(type: TypeShape): TypeShape | undefined {
  const [only, ...others] = presentTypes(type);
  return others.length === 0 ? only : undefined;
}

/** What is left of a type without the arrays, sets and maps around it. */
function itemsOf(type: TypeShape): TypeShape[] {
  return presentTypes(type).flatMap((option) => {
    const item =
      CONTAINERS.includes(runtimeKind(option) ?? "") && option.kind !== "tuple"
        ? innerTypes(option).at(-1)?.type
        : undefined;
    return item ? itemsOf(item) : [option];
  });
}

function typeHint(type: TypeShape): string {
  const [item] = itemsOf(type);
  const kind = item && runtimeKind(item);
  const name = item?.kind === "class" ? item.name : Object.entries(COERCIONS).find(([, held]) => held === kind)?.[0];
  return `@Type(() => ${name ?? "Object"})`;
}

export function typeMember(subject: Subject): Typing & { needsMetadata?: boolean } {
  const { model, cls, member, decorations, usages } = subject;
  if (decorations.transformed || decorations.opaque || usages.some((usage) => usage.remapped)) return { type: OPAQUE };
  const options = model.optionsOf(cls);
  const isSettable = member.accessor?.set !== false && !decorations.excludedOnRead;
  const reads = isSettable ? usages.filter((usage) => usage.action === "read") : [];
  if (!decorations.type) {
    const found = reads.map((usage) => untypedFault(subject, usage, options)).find(Boolean);
    return { type: INFERRED, quirk: found && { ...found, lacks: "@Type" } };
  }
  const explicit = typeArgument(decorations.type);
  const named = explicit ?? reflectedType(member, options);
  const container = runtimeKind(soleType(member.type) ?? member.type);
  const isWriteOnly = usages.length > 0 && reads.length === 0;
  const isKeyed = (container === "Set" || (container === "Map" && globalName(named) !== "Map")) && !isWriteOnly;
  if ((isKeyed || !explicit) && options.emitDecoratorMetadata === false)
    return { type: OPAQUE, needsMetadata: !isWriteOnly };
  const item = wireOf(named);
  if (!explicit && !isWriteOnly && item.kind === "opaque" && globalName(named))
    return { type: OPAQUE, quirk: bareTypeFault(member) };
  return {
    type: wrap(member.type, item),
    quirk: isWriteOnly ? undefined : typedFault(subject, item, isKeyed, options),
  };
}

function wireOf(named: Value | undefined): WireType {
  if (named?.kind === "class") {
    return {
      kind: "class",
      id: named.id,
      name: named.name,
      otherwise: `class-transformer reads it as ${code(named.name)}`,
    };
  }
  const name = globalName(named);
  const held = lookUp(COERCIONS, name);
  if (name === "BigInt") return INFERRED; // It is not among the coercions, so the bigint is left as it is.
  if (!name || !held) return OPAQUE;
  return {
    kind: "scalar",
    name,
    holds: held === "Buffer" ? [held, "Uint8Array"] : [held],
    otherwise: `class-transformer coerces it with ${name}(...)`,
  };
}

/** `@Type` names the item, so the collections around it are whatever is declared. */
function wrap(declared: TypeShape, item: WireType): WireType {
  const sole = soleType(declared);
  const kind = (sole && runtimeKind(sole)) ?? "";
  const inner = sole && CONTAINERS.includes(kind) ? innerTypes(sole).at(-1)?.type : undefined;
  if (inner) return { kind: "collection", name: kind, holds: [kind], item: wrap(inner, item) };
  return presentTypes(declared).some((option) => CONTAINERS.includes(runtimeKind(option) ?? "")) ? OPAQUE : item;
}

function bareTypeFault(member: Member): Quirk | undefined {
  if (!itemsOf(member.type).some((item) => ["Date", "class"].includes(runtimeKind(item) ?? ""))) return undefined;
  return fault(`gets no usable type for ${code(member.name)} from a bare @Type()`, `write ${typeHint(member.type)}`);
}

function typedFault(
  { model, member, decorations }: Subject,
  item: WireType,
  isKeyed: boolean,
  options: CompilerFacts,
): Quirk | undefined {
  const sole = soleType(member.type);
  if (isKeyed && sole?.kind === "builtin" && globalName(reflectedType(member, options)) === "Object") {
    const outcome = sole.name === "Set" ? "leaves it an array" : "applies @Type to the whole Map";
    return fault(
      `${outcome}, since it is not reflected as a ${sole.name}`,
      `annotate it as a plain ${code(typeText(sole))}, with no \`| null\``,
    );
  }
  if (sole?.kind === "record" && item.kind !== "opaque") {
    return fault(
      "applies @Type to the whole record, not to its values",
      "declare it as a Map, or convert the values with @Transform",
    );
  }
  const listed = subTypesOf(decorations.type)?.map(({ id }) => id);
  const alternatives = itemsOf(member.type).flatMap((option) =>
    option.kind === "class" ? (model.classById(option.id) ?? []) : [],
  );
  const unlisted =
    listed && alternatives.length > 1 && alternatives.find((cls) => !cls.abstract && !listed.includes(cls.id));
  return unlisted
    ? fault(`throws on a ${code(unlisted.name)}, which the discriminator does not list`, "add it to `subTypes`")
    : undefined;
}

function untypedFault({ member, decorations }: Subject, usage: Usage, options: CompilerFacts): Quirk | undefined {
  const { name, type } = member;
  const reflected =
    decorations.decorated && options.emitDecoratorMetadata !== false
      ? reflectedType(member, options)
      : { kind: "undefined" as const };
  const items = itemsOf(type).map((item) => runtimeKind(item) ?? "");
  const help = `add ${typeHint(type)}${usage.handsOverPlain ? ", and give the pipe `transform: true`" : ""}`;
  if (
    usage.implicit &&
    globalName(reflected) === "Array" &&
    items.every((kind) => kind === "class" || kind === "object")
  ) {
    return fault(`turns each item of ${code(name)} into an empty array under implicit conversion`, help);
  }
  const container = runtimeKind(soleType(type) ?? type) ?? "";
  const isFlatMap = container === "Map" && items.every((kind) => !lookUp(LEFT_AS, kind) && kind !== "object");
  const isRevived =
    !reflected ||
    reflected.kind === "class" ||
    ["Date", "Buffer", ...(isFlatMap ? ["Map"] : [])].includes(globalName(reflected) ?? "");
  if (usage.implicit !== false && isRevived) return undefined;
  const lost = lookUp(LEFT_AS, container)
    ? container
    : items.every((kind) => lookUp(LEFT_AS, kind))
      ? items[0]
      : undefined;
  // The handler gets plain objects anyway, so a nested class matters only to its validators.
  if (lost === "class" && usage.handsOverPlain && !decorations.validators.includes("ValidateNested")) return undefined;
  const advice = lost === undefined ? hiddenFault(type, name) : undefined;
  if (advice) return fault(advice.consequence, advice.help);
  const subject = lost === container ? code(name) : `each item of ${code(name)}`;
  const unchecked =
    lost === "class" && decorations.validators.includes("ValidateNested") ? ", which @ValidateNested cannot check" : "";
  return lost === undefined
    ? undefined
    : fault(`leaves ${subject} ${lookUp(LEFT_AS, lost)} when it reads${unchecked}`, help);
}

/** A Date inside a plain object, where no @Type can reach. */
function hiddenFault(type: TypeShape, path: string): Advice | undefined {
  if (presentTypes(type).length > 1) return undefined;
  if (runtimeKind(type) === "Date") {
    return {
      consequence: `leaves ${code(path)} a string when it reads`,
      help: "make the nested type a class with @Type, or convert it with @Transform",
    };
  }
  return innerTypes(type)
    .map((inner) => hiddenFault(inner.type, path + inner.step))
    .find(Boolean);
}
