import { expandedSteps, hasFormat } from "../handwritten/overrides.js";
import { consumedTags, findPairs, isKeyed, type Pair } from "../handwritten/pairs.js";
import type { ClassInfo } from "../model/classes.js";
import { groupBy } from "../model/collections.js";
import { CUSTOM, type LockedMember } from "../model/contract.js";
import type { Step } from "../model/effects.js";
import { isSynthetic } from "../model/mixins.js";
import type { Model } from "../model/model.js";
import { compareText } from "../model/source.js";
import { innerTypes, presentTypes } from "../model/types.js";
import type { Shaper } from "./shapes.js";
import { byKey, type View } from "./view.js";

export function pairView(model: Model, shaper: Shaper, pair: Pair): View {
  const { cls, writer, reader, opaque } = pair;
  const own = writer.serializer.steps;
  const base = model.baseOf(cls);
  const isBaseUnderstood =
    base !== undefined &&
    !isSynthetic(base) &&
    (model.derive(findPairs).get(base) ?? []).some(
      (other) => other.writer === (writer.owner === cls ? writer.overridden : writer) && other.reader,
    );
  const startsWithBase = own[0]?.kind === "super" && !own[0].key && own[0].branch === "";
  const extendsBase = isBaseUnderstood && reader?.top !== cls && (writer.owner !== cls || startsWithBase);
  const all = extendsBase ? (writer.owner === cls ? own.slice(1) : []) : expandedSteps(writer);
  // What a base from outside writes first cannot be locked, but it does not move what follows.
  const steps = all[0]?.kind === "super" && !all[0].key ? all.slice(1) : all;
  const layout =
    isKeyed(steps.length > 0 ? steps : own) || (steps.length === 0 && isKeyed(expandedSteps(writer)))
      ? "keyed"
      : "positional";
  const read = reader ? (extendsBase ? reader.serializer.steps : expandedSteps(reader)) : [];
  const isStraight =
    [writer, reader].every((link) => link?.serializer.ordered) &&
    [...steps, ...read].every((step) => step.branch === "") &&
    steps.every((step) => step.kind !== "super");
  if (!reader || opaque || !hasFormat(writer) || (layout === "positional" && !isStraight))
    return { layout, incomplete: true, members: [] };
  const standalone = !extendsBase && base ? true : undefined;
  if (layout === "keyed")
    return { layout, tag: keyedTag(steps), standalone, members: keyedMembers(model, shaper, cls, steps, read) };
  const tags = steps.slice(0, consumedTags(model, pair).length).map((step) => tagValue(model, cls, step));
  const tag = tags.length > 0 && !tags.includes(undefined) ? tags.join(" ") : undefined;
  return { layout, tag, standalone, members: positionalMembers(model, shaper, cls, steps) };
}

function tagValue(model: Model, cls: ClassInfo, step: Step): string | undefined {
  const preset = model.findMember(cls, step.exact[0] ?? "")?.member.initializer;
  return step.kind === "constant" ? step.text : preset?.kind === "literal" ? JSON.stringify(preset.value) : undefined;
}

function keyedTag(steps: Step[]): string | undefined {
  const step = steps.findLast(
    ({ kind, key, text }) =>
      kind === "constant" && /(?:type|kind|tag)$/i.test(key?.join() ?? "") && text?.startsWith('"'),
  );
  return step?.text && (JSON.parse(step.text) as string);
}

function keyedMembers(model: Model, shaper: Shaper, cls: ClassInfo, steps: Step[], read: Step[]): LockedMember[] {
  const carrying = steps.filter(({ kind, key }) => key && (kind === "value" || kind === "flag"));
  const members = [...groupBy(carrying, (step) => step.key?.join(".") ?? "")].flatMap(
    ([key, [step]]): LockedMember[] => {
      // A key that nothing reads back holds no data of its own.
      const name = step?.fields.find((field) => read.some((other) => other.fields.includes(field)));
      if (!step || name === undefined || step.fields.length > 1) return [];
      const declared = model.findMember(cls, name)?.member.type;
      const keysRead = read.flatMap((other) =>
        other.fields.includes(name) && other.key?.length ? other.key.join(".") : [],
      );
      const accepts = keysRead.filter(
        (other) =>
          !`${other}.`.startsWith(`${key}.`) &&
          !key.startsWith(`${other}.`) &&
          !carrying.some((written) => written.key?.join(".") === other),
      );
      const type = declared && step.exact.includes(name) ? shaper.ofType(declared) : CUSTOM;
      return [{ name, key, accepts: accepts.length > 0 ? accepts.sort(compareText) : undefined, type }];
    },
  );
  return members.sort(byKey);
}

function positionalMembers(model: Model, shaper: Shaper, cls: ClassInfo, steps: Step[]): View["members"] {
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
function encodingOf({ codec = "", width, endian }: Step): string {
  if (typeof width !== "number") return "varint";
  const family = /^(?:f\d|float|double)/i.test(codec) ? "f" : /^(?:big)?(?:i|s)/i.test(codec) ? "i" : "u";
  return `${family}${width * 8}${width > 1 && endian ? `${endian[0]}e` : ""}`;
}
