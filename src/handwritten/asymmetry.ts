import { groupBy } from "../support/collections.js";
import type { Step } from "../model/effects.js";
import type { Model } from "../model/model.js";
import { expandedSteps } from "./overrides.js";
import { consumedTags, isKeyed, overlaps, type Pair } from "./pairs.js";
import { comparePartKeys } from "./parts.js";
import type { Link } from "./serializers.js";
import { code, codeList, plural } from "../support/wording.js";

/** The first disagreement between a writer and its reader, with what each side does there. */
export interface Asymmetry {
  kind: "order" | "shape" | "sign" | "part" | "width" | "offset" | "key" | "gap";
  writes: string;
  reads: string;
}

/** One side of a pair: its steps, and those that belong to one field alone. */
interface Side {
  steps: Step[];
  byField: Map<string, Step[]>;
}

interface Comparison {
  written: Side;
  read: Side;
  /** The fields that both sides handle, in the writer's order. */
  common: string[];
}

/** Stands for all that a base's version handles, when both sides leave it to the same base. */
const BASE = "super";

export function findAsymmetry(model: Model, pair: Pair): Asymmetry | undefined {
  const { writer, reader } = pair;
  if (!reader) return undefined;
  const shape = compareShapes(model, pair);
  if (shape ?? writer.serializer.body === "scalar") return shape;
  const sharesBase = [writer, reader].every(
    ({ serializer, overridden }) => serializer.superCall !== "never" && overridden?.owner === writer.overridden?.owner,
  );
  const [written, read] = [sideOf(writer, sharesBase), sideOf(reader, sharesBase)];
  const comparison = { written, read, common: [...written.byField.keys()].filter((field) => read.byField.has(field)) };
  if (isKeyed(written.steps) || isKeyed(read.steps)) {
    const parts = hasEnvelope(written.steps, read.steps) ? undefined : comparePartKeys(model, pair);
    return compareKeys(comparison) ?? compareWidths(comparison) ?? (parts && { kind: "key", ...parts });
  }
  if (!writer.serializer.ordered || !reader.serializer.ordered) return compareWidths(comparison);
  const gaps = pair.opaque || pair.hooked.size > 0 ? undefined : compareGaps(comparison, consumedTags(model, pair));
  return (
    compareOrder(comparison) ??
    compareWidths(comparison) ??
    compareOffsets(comparison) ??
    comparePrefixes(comparison) ??
    compareParts(comparison) ??
    gaps
  );
}

/** A writer that gives one plain value, with a reader that looks for keys in it. */
function compareShapes(model: Model, { cls, writer, reader }: Pair): Asymmetry | undefined {
  const { body, steps } = writer.serializer;
  const field = body === "identity" && steps.length === 1 ? steps[0]?.exact[0] : undefined;
  const type = field === undefined ? undefined : model.findMember(cls, field)?.member.type;
  const read = reader?.serializer.steps.filter((step) => step.fields.length > 0) ?? [];
  if (type?.kind !== "primitive" || read.length === 0 || !read.every((step) => step.key?.length)) return undefined;
  const keys = [...new Set(read.map((step) => step.key?.join(".") ?? ""))];
  return { kind: "shape", writes: `${label(field ?? "")} as a bare value`, reads: `an object with ${codeList(keys)}` };
}

/** One property of a field in two places, where the reader takes each place for another. */
function compareParts({ written, read, common }: Comparison): Asymmetry | undefined {
  for (const field of common) {
    const [out, back] = [stepsOf(written, field, "value"), stepsOf(read, field, "value")];
    const isStraight = [...out, ...back].every((step) => step.branch === "" && !step.repeated);
    const twice = out.find(
      ({ part }, index) => part !== undefined && out.findIndex((step) => step.part === part) < index,
    );
    if (twice && isStraight && out.length === back.length)
      return { kind: "part", writes: `${code(`${field}.${twice.part}`)} twice`, reads: "two different parts" };
  }
  return undefined;
}

function sideOf(link: Link, sharesBase: boolean): Side {
  const hasBase = sharesBase && link.overridden?.carriesFields === true;
  const steps = sharesBase
    ? link.serializer.steps.map((step) =>
        step.kind === "super" && hasBase ? { ...step, fields: [BASE], exact: [BASE] } : step,
      )
    : expandedSteps(link);
  // Of the fields that share a read, the one that takes it unconverted owns it and the others are derived.
  const ownerOf = ({ fields, exact }: Step): string | undefined =>
    fields.length === 1 ? fields[0] : link.serializer.role === "reader" && exact.length === 1 ? exact[0] : undefined;
  const byField = groupBy(steps, (step) => ownerOf(step) ?? "");
  const shared = new Set(
    link.serializer.role === "writer" ? [] : (byField.get("") ?? []).flatMap((step) => step.fields),
  );
  for (const [field, own] of byField) {
    if (field === "" || shared.has(field) || own.every((step) => step.kind === "length")) byField.delete(field);
  }
  return { steps, byField };
}

function label(field: string): string {
  return field === BASE ? "the base's fields" : code(field);
}

function stepsOf(side: Side, field: string, ...kinds: Step["kind"][]): Step[] {
  return (side.byField.get(field) ?? []).filter((step) => kinds.includes(step.kind));
}

/** One key around everything, capitalised or beside a tag, names a variant: whoever picks the class takes it off. */
function hasEnvelope(written: Step[], read: Step[]): boolean {
  const content = written.filter(({ kind, key }) => kind !== "constant" || key?.length !== 1);
  const [envelope, ...others] = new Set(content.map(({ key }) => key?.[0]));
  const isTagged = content.length < written.length && content.every(({ key = [] }) => key.length > 1);
  const isOpened = read.some((step) => written.some(({ key }) => key?.[0] === step.key?.[0]));
  return others.length === 0 && (isTagged || /^[A-Z]/.test(envelope ?? "")) && !isOpened;
}

function compareKeys({ written, read, common }: Comparison): Asymmetry | undefined {
  const describe = (field: string, keys: string[][]): string =>
    `${label(field)} ${keys[0]?.length ? `under ${codeList([...new Set(keys.map((key) => key.join(".")))])}` : "at the top level"}`;
  if (!isKeyed(written.steps) || hasEnvelope(written.steps, read.steps)) return undefined;
  for (const field of common) {
    const [out, back] = [written, read].map((side) =>
      stepsOf(side, field, "value", "flag", "super").map((step) => step.key ?? (field === BASE ? [] : undefined)),
    );
    if (!out || !back || !out.every((key) => key !== undefined) || !back.every((key) => key !== undefined)) continue;
    const agrees = (a: string[], b: string[]): boolean => (field === BASE ? a.join() === b.join() : overlaps(a, b));
    if (out.some((key) => back.some((other) => agrees(key, other)))) continue;
    // The field may also travel inside a computed key, or be worked out from another field's.
    const elsewhere = written.steps.filter(({ key }) => key && back.some((other) => overlaps(key, other)));
    const isExact = stepsOf(read, field, "value").some((step) => step.exact.includes(field));
    const isRebuilt = !isExact && elsewhere.some((step) => !step.fields.some((other) => read.byField.has(other)));
    if (field !== BASE && (isRebuilt || elsewhere.some((step) => step.fields.includes(field)))) continue;
    if (out.length > 0 && back.length > 0)
      return { kind: "key", writes: describe(field, out), reads: describe(field, back) };
  }
  return undefined;
}

/** A field's place, if it has exactly one: its values lie together, on one path. */
function placeOf(side: Side, field: string, common: string[]): { index: number; branch: string } | undefined {
  const values = stepsOf(side, field, "value", "super");
  const [first] = values;
  if (!first || values.some((step) => step.key)) return undefined;
  const span = side.steps.slice(side.steps.indexOf(first), side.steps.indexOf(values.at(-1) ?? first));
  const isInterleaved = span.some(
    (step) => !step.fields.includes(field) && step.fields.some((other) => common.includes(other)),
  );
  return isInterleaved || values.some((step) => step.branch !== first.branch)
    ? undefined
    : { index: side.steps.indexOf(first), branch: first.branch };
}

function compareOrder({ written, read, common }: Comparison): Asymmetry | undefined {
  const placed = common.flatMap((field) => {
    const [out, back] = [placeOf(written, field, common), placeOf(read, field, common)];
    return out && back ? [{ field, out, back }] : [];
  });
  placed.sort((a, b) => a.out.index - b.out.index);
  const together = (a: { branch: string }, b: { branch: string }): boolean =>
    a.branch.startsWith(b.branch) || b.branch.startsWith(a.branch);
  const moved = placed.filter((a) =>
    placed.some(
      (b) =>
        a.out.index < b.out.index !== a.back.index < b.back.index && together(a.out, b.out) && together(a.back, b.back),
    ),
  );
  if (moved.length === 0) return undefined;
  const list = (entries: typeof moved): string => entries.map(({ field }) => label(field)).join(", ");
  return { kind: "order", writes: list(moved), reads: list(moved.toSorted((a, b) => a.back.index - b.back.index)) };
}

function sizeText({ width, endian }: Pick<Step, "width" | "endian">, withEndian: boolean): string {
  const size = typeof width === "number" ? plural(width, "byte") : "a varint";
  return withEndian ? `${size}, ${endian}-endian` : size;
}

function widthDifference(
  subject: string,
  out: Pick<Step, "width" | "endian">,
  back: Pick<Step, "width" | "endian">,
): Asymmetry | undefined {
  if (out.width === undefined || back.width === undefined) return undefined;
  const isReversed =
    out.width === back.width && out.endian !== undefined && back.endian !== undefined && out.endian !== back.endian;
  if (out.width === back.width && !isReversed) return undefined;
  return { kind: "width", writes: `${subject} as ${sizeText(out, isReversed)}`, reads: sizeText(back, isReversed) };
}

const NUMBER_KINDS: [RegExp, string][] = [
  [/zig_?z[ao]n?g/i, "zigzag-encoded"],
  [/^(?:f\d|float|double)/i, "a floating-point number"],
  [/^(?:big)?u(?:int|\d|short)/i, "unsigned"],
  [/^(?:big)?(?:s?int|i\d)/i, "signed"],
  [/^u?var/i, "a plain varint"],
];

/** The same bytes, taken for another kind of number. Bit fields and conversions may not care. */
function signDifference(subject: string, out: Step, back: Step): Asymmetry | undefined {
  const [writes, reads] = [out, back].map(({ codec = "" }) => NUMBER_KINDS.find(([name]) => name.test(codec))?.[1]);
  const isPlain = out.exact.length > 0 && back.exact.length > 0 && out.width === back.width && out.width !== undefined;
  return isPlain && writes && reads && writes !== reads
    ? { kind: "sign", writes: `${subject} as ${writes}`, reads: `it as ${reads}` }
    : undefined;
}

function compareWidths({ written, read, common }: Comparison): Asymmetry | undefined {
  for (const field of common) {
    for (const kind of ["length", "value"] as const) {
      const [out = [], back = []] = [written, read].map((side) => stepsOf(side, field, kind));
      const isOnOnePath = [out, back].every((steps) => steps.every((step) => step.branch === steps[0]?.branch));
      // A loop on one side only may be copying the bytes of what the other side takes at once.
      const isCopied = kind === "value" && out[0]?.repeated !== back[0]?.repeated;
      if (out.length !== back.length || !isOnOnePath || isCopied) continue;
      const subject = kind === "length" ? `the length of ${label(field)}` : label(field);
      const differs = (step: Step, other: Step): Asymmetry | undefined =>
        widthDifference(subject, step, other) ?? (kind === "value" ? signDifference(subject, step, other) : undefined);
      const difference = out.map((step, index) => differs(step, back[index] ?? step)).find(Boolean);
      if (difference) return difference;
    }
  }
  return undefined;
}

/** A shift that all fields share is a header which something else takes off. */
function compareOffsets({ written, read, common }: Comparison): Asymmetry | undefined {
  const offsets = common.flatMap((field) => {
    const [out, back] = [written, read].map((side) => stepsOf(side, field, "value"));
    const [from, to] = [out?.[0]?.offset, back?.[0]?.offset];
    return out?.length === 1 && back?.length === 1 && from !== undefined && to !== undefined
      ? [{ field, from, to }]
      : [];
  });
  const [first] = offsets;
  const isShared = offsets.every(({ from, to }) => first && from - to === first.from - first.to);
  const hasHeader = written.steps[0]?.kind === "constant" && first?.to === 0;
  const moved = isShared && hasHeader ? undefined : offsets.find(({ from, to }) => from !== to);
  return (
    moved && {
      kind: "offset",
      writes: `${label(moved.field)} at offset ${moved.from}`,
      reads: `it at offset ${moved.to}`,
    }
  );
}

/** A loop over items on both sides, with a count on one side only. */
function comparePrefixes({ written, read, common }: Comparison): Asymmetry | undefined {
  const isAccounted = (side: Side): boolean =>
    side.steps.every(
      (step) => !step.isCount && step.kind !== "other" && step.fields.every((field) => common.includes(field)),
    );
  const lengths = (side: Side): number => side.steps.filter(({ kind }) => kind === "length").length;
  if (!isAccounted(written) || !isAccounted(read) || lengths(written) === lengths(read)) return undefined;
  for (const field of common) {
    const [out = [], back = []] = [written, read].map((side) => side.byField.get(field) ?? []);
    const isLoop = [out, back].every(
      (steps) => steps.some((step) => step.repeated) && steps.every((step) => step.repeated || step.kind === "length"),
    );
    const [writesCount, readsCount] = [written, read].map((side) =>
      side.steps.some((step) => step.kind === "length" && !step.repeated && step.fields.includes(field)),
    );
    const before = out[0] && written.steps[written.steps.indexOf(out[0]) - 1];
    const isSharedCount = read.steps.some((step) => step.kind === "length" && step.fields.length > 1);
    if (
      !isLoop ||
      writesCount === readsCount ||
      isSharedCount ||
      before?.kind === "constant" ||
      out.some((step) => step.width === undefined && step.codec === undefined && !readsCount)
    )
      continue;
    const describe = (hasCount: boolean | undefined): string =>
      `the items of ${label(field)} ${hasCount ? "after their count" : "with no count"}`;
    return { kind: "gap", writes: describe(writesCount), reads: describe(readsCount) };
  }
  return undefined;
}

/** Compares what lies between the fields of two straight-line methods: tags, versions, padding. */
function compareGaps({ written, read, common }: Comparison, consumed: Step[]): Asymmetry | undefined {
  const all = [...written.steps, ...read.steps];
  const isPlain = (step: Step): boolean =>
    step.branch === "" &&
    step.offset === undefined &&
    !step.key &&
    step.fields.every((field) => common.includes(field)) &&
    (step.kind !== "super" || step.fields.length > 0);
  if (!all.every(isPlain)) return undefined;
  const [out, back] = [gapsOf(written.steps), gapsOf([...consumed, ...read.steps], consumed.length)];
  for (const [index, { next, steps: taken }] of back.entries()) {
    const given = out[index];
    if (
      !given ||
      given.next?.fields[0] !== next?.fields[0] ||
      [...taken, ...given.steps].some((step) => step.width === undefined || step.repeated)
    )
      return undefined;
    const place = next ? `before ${label(next.fields[0] ?? "")}` : index > 0 ? "at the end" : "in all";
    if (given.steps.length === taken.length) {
      const difference = taken
        .map((step, at) => widthDifference(`the tag ${place}`, given.steps[at] ?? step, step))
        .find(Boolean);
      if (difference) return difference;
      continue;
    }
    // More may be written at the start, for a dispatcher out of sight, and at the end; a field's own codec may hold a prefix.
    const isTolerated = given.steps.length > taken.length && (index === 0 || !next);
    const isOwnPrefix =
      next !== undefined &&
      given.next?.codec !== next.codec &&
      (next.width === undefined || given.next?.width === undefined) &&
      index > 0;
    if (isTolerated || isOwnPrefix || bytesOf(given.steps) === bytesOf(taken)) continue;
    const describe = (steps: Step[]): string =>
      `${steps.length === 0 ? "no tag or count" : plural(steps.length, "tag or count", "tags or counts")} ${place}`;
    return {
      kind: "gap",
      writes: describe(given.steps),
      reads: describe(taken) + (index === 0 && consumed.length > 0 ? ", counting the base's dispatcher" : ""),
    };
  }
  return undefined;
}

function bytesOf(steps: Step[]): number {
  return steps.reduce((total, { width }) => total + (typeof width === "number" ? width : Number.NaN), 0);
}

/** The runs of steps with no field, each with the field's step that follows it. */
function gapsOf(steps: Step[], leading = 0): { steps: Step[]; next?: Step }[] {
  const gaps: { steps: Step[]; next?: Step }[] = [];
  let pending: Step[] = [];
  for (const [index, step] of steps.entries()) {
    const isTotal = step.kind === "length" && step.fields.length > 1;
    if (step.fields.length === 0 || isTotal || index < leading) pending.push(step);
    else if (gaps.at(-1)?.next?.fields[0] !== step.fields[0]) gaps.push({ steps: pending.splice(0), next: step });
    else pending = [];
  }
  return [...gaps, { steps: pending }];
}
