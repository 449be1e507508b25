import { CUSTOM, type Contract, type Shape } from "../model/contract.js";
import type { Evolution } from "../model/schema.js";
import { slotsOf } from "./snapshot.js";

/** One format's reading of data that was stored under the old contract. */
export interface Reading {
  old: Contract;
  current: Contract;
  format: string;
  evolution: Evolution;
  readsClass(before: string, now: string): boolean;
  /** Told that one of today's enums stands where a locked one did. */
  matchEnum(before: string, now: string): void;
}

/** Whether data of one shape is read whole as another. */
export function readsShape(before: Shape, now: Shape, reading: Reading): boolean {
  const { converts = [], repeatsSingle, framed } = reading.evolution;
  const inner = (a: Shape, b: Shape): boolean => readsShape(a, b, reading);
  // A flag that comes or goes before a converter's bytes moves them, whatever they are.
  const wraps = (a: Shape, b: Shape): boolean => typeof a === "object" && "optional" in a && a.optional === b;
  if (!framed && (wraps(before, now) || wraps(now, before))) return false;
  if (before === CUSTOM || now === CUSTOM) return true;
  if (typeof before === "object" && "oneOf" in before) return before.oneOf.every((option) => inner(option, now));
  if (typeof now === "object" && "oneOf" in now) return now.oneOf.some((option) => inner(before, option));
  if (typeof before === "object" && "enum" in before) {
    if (typeof now === "object" && "enum" in now) reading.matchEnum(before.enum, now.enum);
    return inner(before.as, now);
  }
  if (typeof now === "object" && "enum" in now) return inner(before, now.as);
  if (typeof now === "object" && "optional" in now)
    return typeof before === "object" && "optional" in before
      ? inner(before.optional, now.optional)
      : framed === true && inner(before, now.optional);
  if (typeof now === "object" && "of" in now) {
    if (typeof before === "object" && "of" in before)
      return before.in === now.in && before.length === now.length && inner(before.of, now.of);
    return now.in === repeatsSingle && inner(before, now.of);
  }
  if (typeof before === "string" || typeof now === "string")
    return before === now || converts.some(([from, to]) => from === before && to === now);
  if ("class" in before && "class" in now) return reading.readsClass(before.class, now.class);
  const [a, b] = [fieldsOf(reading.old, before, reading.format), fieldsOf(reading.current, now, reading.format)];
  return (
    a !== undefined &&
    b !== undefined &&
    Object.entries(a).every(([key, shape]) => Object.hasOwn(b, key) && inner(shape, b[key] ?? CUSTOM))
  );
}

/** A class and an interface with the same keys are the same on the wire. */
function fieldsOf(
  contract: Contract,
  shape: Exclude<Shape, string>,
  format: string,
): Record<string, Shape> | undefined {
  if ("fields" in shape) return shape.fields;
  const slots = "class" in shape ? slotsOf(contract, shape.class, format, false) : undefined;
  return (
    slots &&
    Object.fromEntries(
      slots.map(({ member }) => [member.key ?? member.name, typeof member.type === "string" ? member.type : CUSTOM]),
    )
  );
}
