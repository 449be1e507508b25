import { isField, type ClassInfo } from "../model/classes.js";
import { lookUp } from "../support/collections.js";
import { CUSTOM, type Facts, type Shape } from "../model/contract.js";
import { boundMembers } from "../model/generics.js";
import type { Model } from "../model/model.js";
import type { Fact, Format, WireFacts, WireType } from "../model/schema.js";
import { isSerializable } from "../handwritten/serializers.js";
import { compareText } from "../model/source.js";
import { innerTypes, presentTypes, runtimeKind, type TypeShape } from "../model/types.js";
import type { DeclarationId } from "../model/values.js";

const JSON_COLLECTIONS = { array: "list", Set: "list", Map: "map", object: "map" };
const MAX_DEPTH = 6;

/** Turns types into wire shapes, from which TypeScript's names are gone. */
export class Shaper {
  constructor(
    private readonly model: Model,
    private readonly idOf: (declaration: DeclarationId) => string | undefined,
  ) {}

  ofWire(wire: WireType, declared: TypeShape | undefined, layout: Format["layout"]): Shape {
    const [sole, ...others] = declared ? presentTypes(declared) : [];
    switch (wire.kind) {
      case "scalar":
        // JSON has few types, so the library's name for one says less than what it holds.
        return this.withEnum(
          layout === "keyed" && wire.holds.length === 1
            ? (wire.holds[0] ?? wire.name)
            : this.scalarName(wire.name, declared, layout),
          others.length === 0 ? sole : undefined,
        );
      case "class":
        return this.ofType({ kind: "class", id: wire.id, name: wire.name, args: [] });
      case "collection": {
        const item = sole && others.length === 0 ? innerTypes(sole).at(-1)?.type : undefined;
        const isList = wire.holds.includes("array") || wire.holds.includes("Set");
        const name =
          layout !== "keyed"
            ? wire.name
            : isList
              ? "list"
              : /^(?:map|dictionary|record)$/i.test(wire.name)
                ? "map"
                : wire.name;
        return { in: name, of: this.ofWire(wire.item, item, layout), length: wire.length };
      }
      case "optional":
        return layout === "keyed"
          ? this.ofWire(wire.item, declared, layout)
          : { optional: this.ofWire(wire.item, declared, layout) };
      case "inferred":
        return declared ? this.ofType(declared) : CUSTOM;
      case "opaque":
        return CUSTOM;
    }
  }

  ofFacts(facts: WireFacts, layout: Format["layout"]): Facts | undefined {
    const shapeOf = (fact: Fact): Shape => {
      if (typeof fact === "string") return fact;
      return "label" in fact ? { fields: { [fact.label]: shapeOf(fact.type) } } : this.ofWire(fact, undefined, layout);
    };
    const stated = Object.entries(facts).filter(([, items]) => items.length > 0);
    return stated.length > 0
      ? Object.fromEntries(stated.map(([name, items]) => [name, items.map(shapeOf)]))
      : undefined;
  }

  /** The shape of a value that is written as it is. */
  ofType(type: TypeShape, open: ClassInfo[] = [], depth = 0): Shape {
    if (depth > MAX_DEPTH) return CUSTOM;
    const inner = (part: TypeShape | undefined): Shape => (part ? this.ofType(part, open, depth + 1) : CUSTOM);
    switch (type.kind) {
      case "union": {
        const options = new Map(
          presentTypes(type)
            .map(inner)
            .map((shape) => [JSON.stringify(shape), shape]),
        );
        const oneOf = [...options].sort(([a], [b]) => compareText(a, b)).map(([, shape]) => shape);
        return oneOf.includes(CUSTOM) ? CUSTOM : oneOf.length > 1 ? { oneOf } : (oneOf[0] ?? CUSTOM);
      }
      case "enum":
        return this.withEnum(runtimeKind(type) ?? CUSTOM, type);
      case "object":
        return fieldsOf(type.properties.map(({ name, type: part }) => [name, inner(part)]));
      case "tuple":
        return fieldsOf(type.items.map((item, index) => [String(index), inner(item)]));
      case "class":
        return this.ofClass(type, open, depth);
      default: {
        const collection = lookUp(JSON_COLLECTIONS, runtimeKind(type));
        return collection
          ? { in: collection, of: inner(innerTypes(type).at(-1)?.type) }
          : (runtimeKind(type) ?? CUSTOM);
      }
    }
  }

  withEnum(name: string, declared: TypeShape | undefined): Shape {
    const id = declared?.kind === "enum" ? this.idOf(declared.id) : undefined;
    return id === undefined ? name : { enum: id, as: name };
  }

  /** A keyed library's "any primitive" stores whichever one is declared. */
  private scalarName(name: string, declared: TypeShape | undefined, layout: Format["layout"]): string {
    if (layout !== "keyed") return name;
    const kinds = new Set((declared ? presentTypes(declared) : []).map(runtimeKind));
    return (kinds.size === 1 ? [...kinds][0] : undefined) ?? CUSTOM;
  }

  private ofClass(type: TypeShape & { kind: "class" }, open: ClassInfo[], depth: number): Shape {
    const cls = this.model.classById(type.id);
    if (!cls || open.includes(cls)) return CUSTOM;
    const id = this.idOf(cls.id);
    if (id !== undefined && isSerializable(this.model, cls)) return { class: id };
    const fields = boundMembers(this.model, cls, type.args).filter(
      ({ member }) => isField(member) && member.tags.nonSerialized === undefined,
    );
    return fields.length === 0 && id !== undefined
      ? { class: id }
      : fieldsOf(fields.map((bound) => [bound.member.name, this.ofType(bound.type, [...open, cls], depth + 1)]));
  }
}

function fieldsOf(entries: [string, Shape][]): Shape {
  return { fields: Object.fromEntries(entries.sort(([a], [b]) => compareText(a, b))) };
}
