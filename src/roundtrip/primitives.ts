import type { WireType } from "../model/schema.js";
import { typeText, type TypeShape } from "../model/types.js";
import type { Literal } from "../model/values.js";
import { code } from "../support/wording.js";
import { Unbuildable } from "./imports.js";
import { clamp, type Limits } from "./limits.js";

/** Where a value goes. */
export interface Place {
  name: string;
  wire?: WireType;
  /** The initializer's value, which a sample must differ from. */
  avoid?: Literal;
  limits?: Limits;
}

/** Each value differs from the last, so that swapped fields show, and fits in a byte unless a validator says otherwise. */
export class Primitives {
  private counter = 0;

  nextNumber(avoid?: Literal): number {
    const number = 3 + (this.counter++ % 97);
    return number === avoid ? this.nextNumber() : number;
  }

  codeOf(name: string, { name: field, avoid, limits = {} }: Place): string {
    if (limits.choice !== undefined) return limits.choice;
    if (name === "boolean") return String(avoid !== true);
    if (name === "number") {
      const number = clamp(this.nextNumber(avoid), limits.min, limits.max);
      return String(
        number === avoid ? clamp(number + (number === limits.max ? -1 : 1), limits.min, limits.max) : number,
      );
    }
    if (name === "bigint") return `BigInt(${this.nextNumber()})`;
    if (name === "string") {
      const number = String(this.nextNumber());
      const text = `${field.replace(/[^a-z]/gi, "")}${number}`.padStart(limits.minLength ?? 0, "x");
      return JSON.stringify(
        limits.text?.replace("$number", number.padStart(2, "0")) ?? text.slice(-(limits.maxLength ?? 0)),
      );
    }
    throw noValue({ kind: "unresolved", text: name });
  }
}

export function noValue(type: TypeShape): Unbuildable {
  return new Unbuildable(`serlint has no sample value of type ${code(typeText(type))}`);
}
