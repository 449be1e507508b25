import { UNKNOWN_SOURCE, type Source } from "../../model/flow.js";
import { primitive, UNRESOLVED, type TypeShape } from "../../model/types.js";
import { UNKNOWN, type Value } from "../../model/values.js";
import { ts, type Ts } from "../../project/compiler.js";
import type { Context } from "../context.js";
import { className, nameText } from "../syntax.js";
import type { Bindings } from "../values.js";
import { optionsOf, type Held, type View } from "./held.js";
import { Holdings } from "./holdings.js";

const MAX_DEPTH = 4;
const MAX_PARTS = 150;

/** What an expression holds, as plain data. */
export function sourceOf(context: Context, expression: Ts.Expression, bindings: Bindings): Source {
  return describeHeld(context, new Holdings(context).of(expression, bindings), "held");
}

export function describeHeld(context: Context, held: Held, view: View): Source {
  return new Description(context, view).of(held, 0);
}

/** The classes that an expression is, or is an instance or a list of. */
export function subjectOf(context: Context, expression: Ts.Expression, bindings: Bindings): Value {
  const valuesOf = (held: Held): Value[] =>
    optionsOf(held).flatMap((option) => {
      if (option.kind === "list") return valuesOf(option.item);
      if (option.kind === "store") return option.entity ? valuesOf(option.entity) : [];
      if (option.kind !== "class" && option.kind !== "instance") return [];
      return { kind: option.kind, id: context.refer(option.cls), name: className(option.cls) };
    });
  const items = valuesOf(new Holdings(context).of(expression, bindings));
  return items.length > 1 ? { kind: "array", items } : (items[0] ?? UNKNOWN);
}

function typeOf(source: Source): TypeShape {
  if (source.kind === "list") return { kind: "array", item: typeOf(source.item) };
  return source.kind === "typed" ? source.type : UNRESOLVED;
}

class Description {
  private parts = 0;

  constructor(
    private readonly context: Context,
    private readonly view: View,
  ) {}

  of(held: Held, depth: number): Source {
    if (depth > MAX_DEPTH || ++this.parts > MAX_PARTS) return UNKNOWN_SOURCE;
    const { context } = this;
    switch (held.kind) {
      case "json":
        return { kind: "json" };
      case "absent":
        return { kind: "typed", type: primitive("undefined") };
      case "function":
        return this.view === "whole" ? { kind: "typed", type: { kind: "function" } } : UNKNOWN_SOURCE;
      case "value":
        return { kind: "typed", type: held.type };
      case "store":
        return held.entity ? this.of(held.entity, depth) : { kind: "row" };
      case "instance": {
        const { cls, types } = held;
        const args = this.view === "whole" ? [...types.values()].map((arg) => typeOf(this.of(arg, depth + 1))) : [];
        return { kind: "typed", type: { kind: "class", id: context.refer(cls), name: className(cls), args } };
      }
      case "list":
        return { kind: "list", item: this.of(held.item, depth) };
      case "record":
        return { kind: "list", item: this.of(held.value, depth) };
      case "flattened":
        return { kind: "flattened", original: this.of(held.original, depth) };
      case "either":
        return { kind: "either", options: held.options.map((option) => this.of(option, depth)) };
      case "literal":
        return {
          kind: "literal",
          parts: held.node.properties.map((property) => {
            const key = nameText(property.name);
            if (key === undefined && !ts.isSpreadAssignment(property)) return { source: UNKNOWN_SOURCE };
            const value = new Holdings(context, this.view).ofProperty(property, held.bindings);
            return { key, source: this.of(value, depth + 1) };
          }),
        };
      case "shape": {
        const holdings = new Holdings(context, this.view);
        const members = held.declarations.flatMap((declaration) => [...declaration.members]);
        const inherited = holdings.types.basesOf(held).map((base) => ({ source: this.of(base, depth + 1) }));
        const own = members.map(({ name, questionToken }) => {
          const key = nameText(name);
          return {
            key,
            isOptional: questionToken && true,
            source:
              key === undefined || (questionToken && this.view === "whole" && depth > 0)
                ? UNKNOWN_SOURCE
                : this.of(holdings.memberOf(held, key), depth + 1),
          };
        });
        return { kind: "literal", parts: [...inherited, ...own], isType: true };
      }
      default:
        return UNKNOWN_SOURCE;
    }
  }
}
