import type { CompilerFacts, Member } from "../../model/classes.js";
import { lookUp } from "../../support/collections.js";
import { INFERRED, OPAQUE, type Quirk, type WireType } from "../../model/schema.js";
import { innerTypes, presentTypes, runtimeKind, typeText, type TypeShape } from "../../model/types.js";
import type { Value } from "../../model/values.js";
import { code } from "../../support/wording.js";
import { globalName, mismatch, reflectedType, type Typing } from "../engine/index.js";
import { subTypesOf, typeArgument, type Subject } from "./api.js";
import { COERCIONS, CONTAINERS, itemsOf, soleType, typeHint } from "./collections.js";
import { judgeUntyped } from "./revival.js";
import { judgeDiscarded, judgeText } from "./text.js";
import { judgeValidation } from "./validation/index.js";

function fault(consequence: string, help: string): Quirk | undefined {
  return mismatch(`class-transformer ${consequence}`, help);
}

export function typeMember(subject: Subject): Typing & { needsMetadata?: boolean } {
  const { model, cls, member, decorations, passes } = subject;
  if (decorations.opaque || decorations.mayConvert || passes.some((pass) => pass.remapped)) return { type: OPAQUE };
  const options = model.optionsOf(cls);
  const isSettable = member.accessor?.set !== false && !decorations.excludedOnRead;
  const reads = isSettable ? passes.filter((pass) => pass.action === "read") : [];
  const textual = judgeText(subject, reads) ?? judgeDiscarded(subject, reads);
  // A member gets one finding about its type, so a warning gives way to what validation refuses.
  const refusal = textual?.grade && judgeValidation(subject);
  if (textual && (!refusal || refusal.grade))
    return { type: typeMember({ ...subject, passes: [] }).type, quirk: textual };
  if (decorations.transformedOnRead) return { type: OPAQUE, quirk: reads[0] && spoiledBeforeTransform(subject) };
  if (!decorations.type)
    return { type: decorations.transformedOnWrite ? OPAQUE : INFERRED, quirk: judgeUntyped(subject, reads) };
  if (decorations.transformedOnWrite || isOwnContainer(subject)) return { type: OPAQUE };
  const explicit = typeArgument(decorations.type);
  const named = explicit ?? reflectedType(member, options);
  const container = runtimeKind(soleType(member.type) ?? member.type);
  const isWriteOnly = passes.length > 0 && reads.length === 0;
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

/** Under a promise or a subclass of Array, `@Type` names what is inside. */
function isOwnContainer({ model, member }: Subject): boolean {
  const sole = soleType(member.type);
  const cls = sole?.kind === "class" ? model.classById(sole.id) : undefined;
  const base = cls && model.outsideBase(cls);
  return (sole && runtimeKind(sole)) === "Promise" || (base?.kind === "external" && base.origin.name === "Array");
}

/** `@Type` runs first, so a transform that starts from `value` is handed one instance made of the whole record. */
function spoiledBeforeTransform({ member, decorations }: Subject): Quirk | undefined {
  const named = decorations.type && typeArgument(decorations.type);
  const takesValue = decorations.transforms.some(
    ({ args: [transform] }) => transform?.kind === "function" && transform.takes?.join() === "value",
  );
  return takesValue && named?.kind === "class" && soleType(member.type)?.kind === "record"
    ? fault(
        `hands @Transform one ${code(named.name)} made of the whole record`,
        "remove @Type, and let @Transform do the work",
      )
    : undefined;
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
  const inner = sole && innerCollection(sole);
  if (inner) {
    return fault(
      `rebuilds only the outermost collection, so the ${inner} inside is lost`,
      `use an array in the place of the inner ${inner}, or convert it with @Transform`,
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

function innerCollection(type: TypeShape): string | undefined {
  const item = CONTAINERS.includes(runtimeKind(type) ?? "") ? innerTypes(type).at(-1)?.type : undefined;
  const kind = item && runtimeKind(item);
  return kind === "Set" || kind === "Map" ? kind : item && innerCollection(item);
}
