import { lookUp } from "../../../support/collections.js";
import { presentTypes, runtimeKind, type TypeShape } from "../../../model/types.js";
import { globalName, reflectedType } from "../../engine/index.js";
import { typeArgument, type Subject } from "../api.js";
import { COERCIONS } from "../collections.js";
import type { Pass } from "../passes.js";
import { KINDS, type Kind } from "./table.js";

/** What a type's values are to a validator. Undefined unless every alternative is known. */
export function kindsOf(type: TypeShape): Kind[] | undefined {
  const kinds = presentTypes(type).map((option) => {
    const kind = runtimeKind(option);
    // A list is also a record of anything.
    if (option.kind === "record" && option.value.kind === "any") return undefined;
    return kind === "class" ? "object" : KINDS.find((known) => known === kind);
  });
  return kinds.length > 0 && kinds.every((kind) => kind !== undefined) ? [...new Set(kinds)] : undefined;
}

/** The kind that a read converts a member, or each of its items, to before validation. */
export function conversionOf({ model, cls, member, decorations }: Subject, pass: Pass): Kind | "unknown" | undefined {
  if (pass.action !== "read") return undefined;
  const explicit = decorations.type && typeArgument(decorations.type);
  if (!explicit && !decorations.type && pass.implicit === false) return undefined;
  const options = model.optionsOf(cls);
  if (!explicit && options.emitDecoratorMetadata === false) return undefined;
  const named = explicit ?? reflectedType(member, options);
  if (!named || named.kind === "unknown" || (!decorations.type && pass.implicit === undefined)) return "unknown";
  return KINDS.find((kind) => kind === lookUp(COERCIONS, globalName(named)));
}
