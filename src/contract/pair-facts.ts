import { findAsymmetry } from "../handwritten/asymmetry.js";
import { expandedSteps, versionsOf } from "../handwritten/overrides.js";
import type { Pair } from "../handwritten/pairs.js";
import type { Link } from "../handwritten/serializers.js";
import type { Facts, Shape } from "../model/contract.js";
import type { Step } from "../model/effects.js";
import type { Model } from "../model/model.js";
import type { Evolution } from "../model/schema.js";
import { compareText } from "../model/source.js";
import { encodingOf } from "./pair-bytes.js";

export const PAIR_EVOLUTION: Evolution = {
  facts: {
    needs: {
      may: "shrink",
      change: "now looks into $items without testing for it, so stored data that lacks it is refused",
      help: "give it a fallback in the reader",
    },
    expects: {
      may: "shrink",
      change: "now accepts only $items, so stored data with another value there is refused",
      help: "keep reading the old version",
    },
    skips: {
      may: "shrink",
      change: "no longer reads $items as it is written, so stored data is lost or misread",
      help: "read what the writer writes, in the same order and width",
    },
    rest: {
      may: "stay",
      change: "has a part that varies, which was $before and is now $now, so stored data may be misread",
      help: "restore the layout, or accept the edit if the reader still takes the old one",
    },
  },
};

export function factsFrom(lists: Record<string, Shape[]>): Facts | undefined {
  const entries = Object.entries(lists).filter(([, items]) => items.length > 0);
  return entries.length > 0 ? Object.fromEntries(entries) : undefined;
}

/** The keys without which the reader throws. A concrete base answers for its own. */
export function neededKeys({ cls }: Pair, reader: Link): string[] {
  const own = cls.abstract ? [] : [...versionsOf(reader)].filter(({ owner }) => owner === cls || owner.abstract);
  const paths = own.flatMap(({ serializer }) => serializer.demands ?? []).map((key) => key.join("."));
  return [...new Set(paths)].sort(compareText);
}

/** The constants, such as a version, that the reader checks, and does not branch on. */
export function expectedConstants(written: Step[], reader: Link): string[] {
  const read = expandedSteps(reader).filter(({ kind }) => kind !== "super");
  return written.flatMap(({ kind, key, text, branch }, index) => {
    const at = key ? read.findIndex((step) => step.key?.join() === key.join()) : index;
    const isChecked = read[at]?.isChecked === true && !read[at].isTested;
    if (kind !== "constant" || text === undefined || branch !== "" || !isChecked) return [];
    return key ? `${key.join(".")}: ${text}` : `value ${index + 1}: ${text}`;
  });
}

/** The places of the written values that the reader does not take as they are. Names may change, and places may not. */
export function skippedPlaces(model: Model, pair: Pair, written: Step[], reader: Link): string[] {
  const read = expandedSteps(reader).filter(({ kind }) => kind !== "super");
  const restored = new Set(read.flatMap(({ fields }) => fields));
  const isShort = pair.opaque === undefined && read.length < written.length;
  const isSkipped = (step: Step, index: number): boolean => {
    if (step.kind !== "value") return false;
    if (isShort) return !step.fields.some((field) => restored.has(field));
    const other = read.length === written.length && pair.opaque === undefined ? read[index] : undefined;
    if (!other || other.fields.length === 0) return false;
    const isRetyped = step.width !== undefined && other.width !== undefined && encodingOf(step) !== encodingOf(other);
    return isRetyped || !other.fields.some((field) => step.fields.includes(field));
  };
  const places = written.flatMap((step, index) => (isSkipped(step, index) ? `value ${index + 1}` : []));
  return places.length === 0 && findAsymmetry(model, pair) ? ["its layout"] : places;
}
