import type { ClassInfo } from "../model/classes.js";
import { CUSTOM } from "../model/contract.js";
import type { Step } from "../model/effects.js";
import type { Model } from "../model/model.js";
import { innerTypes, presentTypes } from "../model/types.js";
import type { Shaper } from "./shapes.js";
import type { View } from "./view.js";

/** One member for each step of a writer, in wire order. */
export function positionalMembers(model: Model, shaper: Shaper, cls: ClassInfo, steps: Step[]): View["members"] {
  const seen = new Map<string, number>();
  return steps.map((step) => {
    const label =
      step.fields.length === 0 ? "(constant)" : step.fields.join("+") + (step.kind === "length" ? ".length" : "");
    const count = (seen.get(label) ?? 0) + 1;
    seen.set(label, count);
    const field =
      step.kind === "value" && step.fields.length === 1
        ? model.findMember(cls, step.fields[0] ?? "")?.member.type
        : undefined;
    const [present, ...others] = field ? presentTypes(field) : [];
    const declared = step.repeated && present && others.length === 0 ? innerTypes(present).at(-1)?.type : field;
    const isAsDeclared = declared && (step.exact.length > 0 || (step.repeated && step.codec === undefined));
    const item =
      step.width === undefined
        ? isAsDeclared
          ? shaper.ofType(declared)
          : CUSTOM
        : shaper.withEnum(encodingOf(step), declared);
    return {
      name: count > 1 ? `${label}~${count}` : label,
      key: step.offset === undefined ? undefined : `offset ${step.offset}`,
      type: step.repeated ? { in: "repeated", of: item } : item,
      required: true,
      width: typeof step.width === "number" && !step.repeated ? step.width : undefined,
    };
  });
}

/** `writeUInt16LE` and `putU16` with a little-endian flag are both `u16le`. */
export function encodingOf({ codec = "", width, endian }: Step): string {
  if (typeof width !== "number") return "varint";
  const family = /^(?:f\d|float|double)/i.test(codec) ? "f" : /^(?:big)?(?:i|s)/i.test(codec) ? "i" : "u";
  return `${family}${width * 8}${width > 1 && endian ? `${endian[0]}e` : ""}`;
}
