import type { Rule } from "../src/engine/rule.js";
import type { ClassInfo } from "../src/model/classes.js";
import type { Model } from "../src/model/model.js";
import { tellApart } from "../src/support/namesakes.js";
import { wireTypeText, type Advice, type Format, type WireMember, type WireType } from "../src/model/schema.js";
import { spanKey } from "../src/model/source.js";
import {
  admits,
  classesIn,
  innerTypes,
  presentTypes,
  runtimeKind,
  TYPED_ARRAYS,
  typeText,
  type TypeShape,
} from "../src/model/types.js";
import { code } from "../src/support/wording.js";

/** Classes of the standard library that, unlike its interfaces, cannot describe an instance of another class. */
const CONCRETE = [...TYPED_ARRAYS, "ArrayBuffer", "Buffer", "Date"];

export const noWireTypeMismatch: Rule = {
  id: "no-wire-type-mismatch",
  summary: "A member's decorator must agree with its declared type, and carry the flags that the type needs.",

  check(cls, { model, report }) {
    for (const { format, members, mismatch } of model.schemasOf(cls)) {
      if (mismatch)
        report({
          span: cls.span,
          message: `${code(cls.name)} does not come back whole: ${mismatch.consequence}`,
          help: mismatch.help,
          grade: mismatch.grade,
        });
      for (const wire of members) {
        const { span, type, optional, tags } = wire.member;
        const advice = tags.nonSerialized === undefined ? judge(model, format, wire) : undefined;
        if (!advice) continue;
        const declared = typeText(type) + (optional && !admits(type, "undefined") ? " | undefined" : "");
        report({
          span,
          message: `${code(model.nameOf(cls, wire.member))} is ${code(declared)}, but ${advice.consequence}`,
          help: advice.help,
          grade: advice.grade,
          related: advice.related,
          fix:
            wire.quirk?.lacks === undefined
              ? undefined
              : { kind: "decorator", library: format.library, lacks: wire.quirk.lacks, cls, member: wire.member },
          fault: `type ${spanKey(span)}`,
        });
      }
    }
  },
};

function judge(model: Model, format: Format, { member, type, quirk, rejects }: WireMember): Advice | undefined {
  if (quirk) return quirk.kind === "mismatch" ? quirk : undefined;
  const culprit = disagreement(model, format, member.type, type);
  if (culprit) {
    const confusion = namesakeFault(model, format, member.type, culprit);
    if (confusion) return confusion;
    const otherwise = "otherwise" in culprit ? culprit.otherwise : undefined;
    return {
      consequence: otherwise ?? `${format.library} writes and reads it as ${code(wireTypeText(type))}`,
      help: "make the decorator and the declared type agree",
    };
  }
  const isUnset = rejects?.values.some(
    (value) => admits(member.type, value) || (value === "undefined" && member.optional),
  );
  return isUnset ? rejects : undefined;
}

/** The decorator and the declared type name two classes of one name. */
function namesakeFault(model: Model, format: Format, declared: TypeShape, wire: WireType): Advice | undefined {
  const named = wire.kind === "class" ? model.classById(wire.id) : undefined;
  const namesake = classesIn(declared)
    .map((id) => model.classById(id))
    .find((cls) => cls !== named && cls?.name === named?.name);
  if (!named || !namesake) return undefined;
  return {
    consequence: `${format.library} reads it as ${tellApart(named, namesake)}, not as ${tellApart(namesake, named)}`,
    help: "use the same class in the decorator and in the declared type",
    related: [{ span: named.span, message: "the decorator names this class" }],
  };
}

/** The part of a wire type that no alternative of the declared type fits. */
function disagreement(model: Model, format: Format, declared: TypeShape, wire: WireType): WireType | undefined {
  if (wire.kind === "optional") return disagreement(model, format, declared, wire.item);
  if (wire.kind === "inferred" || wire.kind === "opaque") return undefined;
  const verdicts = presentTypes(declared).map((type) => {
    const isValueClass = type.kind === "external" && format.valuePackages?.includes(type.origin.package);
    const kind = isValueClass ? type.origin.name : runtimeKind(type);
    if (kind === undefined) return undefined;
    if (wire.kind === "class") return fitsClass(model, format, type, wire.id) ? undefined : wire;
    if (!wire.holds.includes(kind)) return mayBeSubclass(model, format, type, wire.holds) ? undefined : wire;
    const item = wire.kind === "collection" && type.kind !== "object" ? innerTypes(type).at(-1)?.type : undefined;
    return item && wire.kind === "collection" ? disagreement(model, format, item, wire.item) : undefined;
  });
  return verdicts.every(Boolean) ? verdicts[0] : undefined;
}

/** A class with a base from outside may extend the very type that the wire holds. */
function mayBeSubclass(model: Model, format: Format, type: TypeShape, holds: readonly string[]): boolean {
  const cls = type.kind === "class" ? model.classById(type.id) : undefined;
  if (!cls || !model.outsideBase(cls) || model.schemasOf(cls).length > 0) return false;
  const base = valueBaseOf(model, format, cls);
  return base === undefined || holds.includes(base);
}

/** The library's value class that a class extends, at any depth. */
function valueBaseOf(model: Model, format: Format, cls: ClassInfo): string | undefined {
  const base = model.outsideBase(cls);
  const isValue = base?.kind === "external" && !base.call && format.valuePackages?.includes(base.origin.package);
  return isValue ? base.origin.name : undefined;
}

function fitsClass(model: Model, format: Format, type: TypeShape, id: string): boolean {
  const named = model.classById(id);
  // An interface may describe the class, and a class with a base from outside may be a list or a library's value.
  if (!named || type.kind === "object") return true;
  if (type.kind === "builtin" && CONCRETE.includes(type.name) && valueBaseOf(model, format, named)) return false;
  if (type.kind !== "class")
    return (
      type.kind !== "primitive" &&
      type.kind !== "enum" &&
      type.kind !== "array" &&
      model.outsideBase(named) !== undefined
    );
  const declared = model.classById(type.id);
  if (!declared || model.isA(declared, named) || model.isA(named, declared)) return true;
  return [...model.lineage(named)].some((cls) => cls.implemented.includes(declared.id));
}
