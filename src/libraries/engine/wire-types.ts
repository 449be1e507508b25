import { OPAQUE, type Quirk, type WireMember, type WireType } from "../../model/schema.js";
import type { TypeShape } from "../../model/types.js";
import type { DeclarationId, Value } from "../../model/values.js";
import { lookUp } from "../../support/collections.js";
import { itemTypes } from "./declared.js";

export type Typing = Pick<WireMember, "type" | "quirk">;

/** A name from another package is known to be a class only when the member is also declared with it. */
export function packageClass(value: Value | undefined, declared: TypeShape): WireType | undefined {
  if (value?.kind !== "reference") return undefined;
  const { name } = value.origin;
  const isDeclared = itemTypes(declared).some((type) => type.kind === "external" && type.origin.name === name);
  return isDeclared ? { kind: "scalar", name, holds: ["class", "object"] } : undefined;
}

export interface Scalar {
  /** The `runtimeKind`s that come back whole. */
  holds: readonly string[];
  width?: number;
  /** Replaces the table's wording. */
  otherwise?(name: string): string;
}

/** A library's scalars by name. Each is the one `runtimeKind` that it holds, alone or with its width, or a `Scalar`. */
export interface Scalars {
  /** What the source writes before each name, such as the name of an enum. */
  prefix?: string;
  table: Readonly<Record<string, string | readonly [string, number] | Scalar>>;
  /** What happens to a value of another kind. */
  otherwise?(name: string, holds: string): string;
}

export function scalarOf(scalars: Scalars | undefined, written: string | undefined): WireType | undefined {
  const prefix = scalars?.prefix ?? "";
  if (!scalars || !written?.startsWith(prefix)) return undefined;
  const name = written.slice(prefix.length);
  const entry = lookUp(scalars.table, name);
  if (!entry) return undefined;
  const scalar: Scalar =
    typeof entry === "string" ? { holds: [entry] } : "holds" in entry ? entry : { holds: [entry[0]], width: entry[1] };
  const { holds, width } = scalar;
  const otherwise = scalar.otherwise?.(written) ?? scalars.otherwise?.(written, holds.join(" or "));
  return { kind: "scalar", name, holds, width, otherwise };
}

export function classType({ id, name }: { id: DeclarationId; name: string }, otherwise?: string): WireType {
  return { kind: "class", id, name, otherwise };
}

/** A kind of collection, whatever its items are. */
export type Collection = Omit<Extract<WireType, { kind: "collection" }>, "kind" | "item">;

export function collectionOf(collection: Collection, item: WireType): WireType {
  return { kind: "collection", ...collection, item };
}

export function optionalIf(isOptional: boolean | undefined, item: WireType): WireType {
  return isOptional ? { kind: "optional", item } : item;
}

/** It is a class, or a collection of one. That class decides what is written, whatever its declared interface lists. */
export function holdsClass(type: WireType): boolean {
  return (type.kind === "collection" ? type.item : type).kind === "class";
}

/** A type that the library cannot use at all. */
export function broken(quirk: Quirk): Typing {
  return { type: OPAQUE, quirk };
}
