import type { Member } from "../model/classes.js";
import type { RoundTrip } from "../model/schema.js";
import { literalOf, numberOf } from "../model/values.js";

/** What a member's validators allow. */
export interface Limits {
  min?: number;
  max?: number;
  minLength?: number;
  maxLength?: number;
  minItems?: number;
  maxItems?: number;
  /** The template of a string in a required format. */
  text?: string;
  /** The code of one of the listed values. */
  choice?: string;
}

export function limitsOf({ decorators }: Member, recipe: RoundTrip | undefined): Limits {
  const limits: Limits = {};
  for (const { origin, args } of decorators) {
    const meaning = recipe?.validators?.[origin.name];
    if (typeof meaning === "string") limits.text = meaning;
    if (!Array.isArray(meaning)) continue;
    (meaning as Exclude<keyof Limits, "text">[]).forEach((limit, position) => {
      const argument = args[position];
      if (limit !== "choice") limits[limit] = numberOf(argument) ?? limits[limit];
      else if (argument?.kind === "array") limits.choice = JSON.stringify(literalOf(argument.items.at(-1)));
    });
  }
  return limits;
}

export function clamp(value: number, min = -Infinity, max = Infinity): number {
  return Math.min(Math.max(value, min), max);
}
