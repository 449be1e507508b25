import type { ClassInfo } from "../../model/classes.js";
import type { Model } from "../../model/model.js";
import { OPAQUE, type Evolution, type WireFacts, type WireType } from "../../model/schema.js";
import { classType, optionalIf } from "../engine/index.js";
import type { TypeGraph } from "./graph.js";
import { isStruct, libraryBase, type Field } from "./types.js";

export const EVOLUTION: Evolution = {
  dropsLast: "always",
  facts: {
    alternatives: {
      may: "append",
      nests: true,
      change: "no longer has $items at the stored index, so old data is read as another type or refused",
      help: "keep the order of its types, and add new ones last",
    },
    variant: {
      may: "stay",
      change: "holds the variant $now in place of $before, so old data is misread or refused",
      help: "restore the type, and add a new member for the new one",
    },
  },
};

export function variantFacts(model: Model, graph: TypeGraph, cls: ClassInfo): WireFacts {
  const typeOf = (field: Field): WireType => {
    const named = field.cls ?? (field.name === undefined ? undefined : graph.resolve(cls, field.name));
    const isOwn = typeof named === "object" && (isStruct(model, named) || libraryBase(model, named) === "Variant");
    const scalar: WireType = field.name === undefined ? OPAQUE : { kind: "scalar", name: field.name, holds: [] };
    const item: WireType = isOwn ? classType(named) : scalar;
    const list: WireType = field.array ? { kind: "collection", name: "array", holds: [], item } : item;
    return optionalIf(field.optional, list);
  };
  return { alternatives: graph.of(cls).alternatives.map(typeOf) };
}

export function heldVariant(model: Model, { array }: Field, target: ClassInfo | undefined): WireFacts | undefined {
  if (!target || libraryBase(model, target) !== "Variant") return undefined;
  const item: WireType = classType(target);
  return { variant: [array ? { kind: "collection", name: "array", holds: [], item } : item] };
}
