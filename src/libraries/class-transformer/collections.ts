import { innerTypes, presentTypes, runtimeKind, type TypeShape } from "../../model/types.js";

/** The constructors that `@Type` calls as conversions, each with what it gives. */
export const COERCIONS = { String: "string", Number: "number", Boolean: "boolean", Date: "Date", Buffer: "Buffer" };
export const CONTAINERS = ["array", "Set", "Map"];

export function soleType(type: TypeShape): TypeShape | undefined {
  const [only, ...others] = presentTypes(type);
  return others.length === 0 ? only : undefined;
}

/** What is left of a type without the arrays, sets and maps around it. */
export function itemsOf(type: TypeShape): TypeShape[] {
  if (type.kind === "class" || type.kind === "primitive") return presentTypes(type);
  return presentTypes(type).flatMap((option) => {
    const item =
      CONTAINERS.includes(runtimeKind(option) ?? "") && option.kind !== "tuple"
        ? innerTypes(option).at(-1)?.type
        : undefined;
    return item ? itemsOf(item) : [option];
  });
}

export function typeHint(type: TypeShape): string {
  const [item] = itemsOf(type);
  const kind = item && runtimeKind(item);
  const name = item?.kind === "class" ? item.name : Object.entries(COERCIONS).find(([, held]) => held === kind)?.[0];
  return `@Type(() => ${name ?? "Object"})`;
}
