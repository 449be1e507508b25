import type { CompilerFacts, Decorator, Member } from "../../model/classes.js";
import { INFERRED, OPAQUE, type WireType } from "../../model/schema.js";
import { numberOf, optionOf, UNKNOWN, unthunk, type DeclarationId, type Value } from "../../model/values.js";
import { lookUp } from "../../support/collections.js";
import { Api, classType, globalName, reflectedType } from "../engine/index.js";

export const MEMBER_DECORATORS = ["jsonMember", "jsonArrayMember", "jsonSetMember", "jsonMapMember"];

export const api = new Api({
  typedjson: [
    ...MEMBER_DECORATORS,
    ...["jsonObject", "toJson", "TypedJSON", "JsonObjectMetadata", "AnyT", "ArrayT", "SetT", "MapT", "MapShape"],
  ],
});

/** The type that typedjson checks a value against: its `TypeDescriptor`. */
export type Descriptor =
  | { kind: "global"; name: string }
  | { kind: "class"; id: DeclarationId; name: string }
  | { kind: "Array" | "Set"; item: Descriptor }
  | { kind: "Map"; key: Descriptor; item: Descriptor; asObject: boolean }
  | { kind: "any" }
  | { kind: "unknown" };

/** What a member's decorator says. */
export interface Declaration {
  member: Member;
  decorator: string;
  options?: Value;
  descriptor: Descriptor;
  /** No type is given, so it comes from `design:type`. */
  isReflected: boolean;
  /** The type is given as `() => T`. */
  isLazy: boolean;
}

export function declarationOf(member: Member, decorator: Decorator, compiler: CompilerFacts): Declaration {
  const [first] = decorator.args;
  const { options, descriptor } = readArguments(decorator);
  return {
    member,
    decorator: decorator.origin.name,
    options,
    descriptor: descriptor ?? descriptorOf(reflectedType(member, compiler)),
    isReflected: !descriptor,
    isLazy: first?.kind === "function",
  };
}

export function readArguments({ origin, args }: Decorator): { options?: Value; descriptor?: Descriptor } {
  const [first, second, third] = args;
  switch (origin.name) {
    case "jsonArrayMember": {
      const given = optionOf(second, "dimensions");
      const dimensions = given ? numberOf(given) : 1;
      if (dimensions === undefined || dimensions > 32) return { options: second, descriptor: { kind: "unknown" } };
      let descriptor: Descriptor = { kind: "Array", item: descriptorOf(first) };
      for (let depth = 1; depth < dimensions; depth++) descriptor = { kind: "Array", item: descriptor };
      return { options: second, descriptor };
    }
    case "jsonSetMember":
      return { options: second, descriptor: { kind: "Set", item: descriptorOf(first) } };
    case "jsonMapMember":
      return { options: third, descriptor: mapOf(args) };
    default: {
      if (first?.kind === "unknown" && !second) return { options: UNKNOWN, descriptor: { kind: "unknown" } };
      if (first && first.kind !== "object" && first.kind !== "undefined")
        return { options: second, descriptor: descriptorOf(first) };
      const type = optionOf(first, "constructor");
      return { options: first, descriptor: type && descriptorOf(type) };
    }
  }
}

function mapOf([key, item, options]: Value[]): Descriptor {
  const shape = optionOf(options, "shape");
  const asObject = numberOf(shape) === 1 || api.nameOf(shape) === "MapShape.OBJECT";
  return { kind: "Map", key: descriptorOf(key), item: descriptorOf(item), asObject };
}

export function descriptorOf(given: Value | undefined): Descriptor {
  const value = unthunk(given ?? UNKNOWN);
  if (value.kind === "class") return value;
  const name = globalName(value);
  if (name !== undefined) return { kind: "global", name };
  const args = value.kind === "call" ? value.args : [];
  switch (api.nameOf(value)) {
    case "AnyT":
      return { kind: "any" };
    case "ArrayT":
      return { kind: "Array", item: descriptorOf(args[0]) };
    case "SetT":
      return { kind: "Set", item: descriptorOf(args[0]) };
    case "MapT":
      return mapOf(args);
    default:
      return { kind: "unknown" };
  }
}

export function classesNamedBy(descriptor: Descriptor): DeclarationId[] {
  if (descriptor.kind === "class") return [descriptor.id];
  const keys = descriptor.kind === "Map" ? classesNamedBy(descriptor.key) : [];
  return "item" in descriptor ? [...keys, ...classesNamedBy(descriptor.item)] : [];
}

const BINARY = ["Uint8", "Uint8Clamped", "Uint16", "Uint32", "Float32", "Float64"].map((name) => `${name}Array`);

/** The global constructors that typedjson both writes and reads, with the `runtimeKind`s that pass its check. */
export const SCALARS: Readonly<Partial<Record<string, readonly string[]>>> = {
  ...Object.fromEntries([...BINARY, "Date", "ArrayBuffer", "DataView"].map((name) => [name, [name]])),
  Uint8Array: ["Uint8Array", "Buffer"],
  String: ["string", "String"],
  Number: ["number", "Number"],
  Boolean: ["boolean", "Boolean"],
};

export const COLLECTIONS = { Array: ["array"], Set: ["Set", "ReadonlySet"], Map: ["Map", "ReadonlyMap"] };

export function wireTypeOf(descriptor: Descriptor, isMapped: (type: Descriptor) => boolean): WireType {
  if (isMapped(descriptor)) return OPAQUE;
  switch (descriptor.kind) {
    case "global": {
      const holds = lookUp(SCALARS, descriptor.name);
      return holds ? { kind: "scalar", name: descriptor.name, holds } : INFERRED;
    }
    case "class":
      return classType(descriptor);
    case "any":
      return INFERRED;
    case "unknown":
      return OPAQUE;
    default: {
      const { kind, item } = descriptor;
      const name = kind === "Map" ? `Map(${textOf(descriptor.key)}${descriptor.asObject ? ", OBJECT" : ""})` : kind;
      return { kind: "collection", name, holds: COLLECTIONS[kind], item: wireTypeOf(item, isMapped) };
    }
  }
}

/** A descriptor as source code spells it. */
export function textOf(descriptor: Descriptor): string {
  if ("name" in descriptor) return descriptor.name;
  if (descriptor.kind === "Map") return `MapT(${textOf(descriptor.key)}, ${textOf(descriptor.item)})`;
  if ("item" in descriptor) return `${descriptor.kind}T(${textOf(descriptor.item)})`;
  return descriptor.kind === "any" ? "AnyT" : "...";
}
