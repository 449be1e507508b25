import type { Step } from "../../model/effects.js";
import type { Ts } from "../../project/compiler.js";
import type { Machine } from "./machine.js";
import type { Container, Piece, Term, Trace } from "./terms.js";

export interface Layout {
  steps: Step[];
  ordered: boolean;
}

const MAX_STEPS = 5000;
const MAX_TEXT = 80;

/** Lays a writer's output out as steps, and marks the uses that reach it. */
export function writtenSteps(machine: Machine, outputs: Piece[]): Layout {
  const layout: Layout = { steps: [], ordered: !machine.unordered };
  const open = new Set<Term>();

  function flatten(piece: Piece, key: string[] | undefined, keepsOffsets: boolean): void {
    const { value } = piece;
    if (layout.steps.length > MAX_STEPS) return machine.giveUp("its output is too large to follow");
    if (value.kind !== "container") {
      if (value.kind !== "nothing" || key) layout.steps.push(stepOf(machine, piece, key, keepsOffsets, layout.steps));
      return;
    }
    if (open.has(value)) return;
    open.add(value);
    const pieces = byOffset(value.pieces);
    layout.ordered &&= pieces !== undefined && !value.unordered;
    // An encoder that is given a whole buffer still takes its place on the wire, even if nothing is known to be in it.
    if (value.pieces.length === 0 && (key ?? piece.codec))
      flatten({ ...piece, value: { kind: "constant" } }, key, keepsOffsets);
    for (const inner of pieces ?? value.pieces) {
      const merged = {
        ...inner,
        ...(isLoneValue(value) && inner.codec === undefined
          ? { codec: piece.codec, width: piece.width, endian: piece.endian }
          : {}),
        branch: inner.branch.length > piece.branch.length ? inner.branch : piece.branch,
        repeated: inner.repeated || piece.repeated,
      };
      // An offset within one part of the output is not an offset within the whole.
      const isPart = inner.value.kind === "container" && (!isLoneValue(value) || Boolean(inner.offset));
      flatten(merged, inner.key === undefined ? key : [...(key ?? []), inner.key], keepsOffsets && !isPart);
    }
    open.delete(value);
  }

  for (const output of outputs) flatten(output, undefined, outputs.length === 1);
  return layout;
}

function isLoneValue({ pieces }: Container): boolean {
  return pieces.length === 1 && pieces[0]?.key === undefined;
}

function stepOf(
  machine: Machine,
  piece: Piece,
  key: string[] | undefined,
  keepsOffset: boolean,
  earlier: Step[],
): Step {
  const { value, codec, width, endian, branch, repeated, node } = piece;
  const traces = machine.tracesOf(value);
  const fieldsIn = (role: Trace["role"]): string[] => [
    ...new Set(traces.flatMap((trace) => (trace.source === "field" && trace.role === role ? [trace.use.field] : []))),
  ];
  const [kind, fields] = classify(value, traces, fieldsIn);
  const isOpen = traces.some(({ source, role }) => source === "self" && role === "value");
  if (isOpen && !key) machine.giveUp("it hands the instance to code that serlint does not follow");
  const [first] = traces;
  const isPlain = value.kind === "data" && (value.exact || value.isPart === true);
  for (const trace of traces) {
    if (trace.source !== "field" || trace.role !== "value") continue;
    if (key) trace.use.keys = [...(trace.use.keys ?? []), { key, isPlain }];
    const replaces = trace.converted && key?.length === 1 && earlier.some((step) => step.kind === "super" && !step.key);
    trace.use.replacesKey = replaces && (!trace.use.written || trace.use.replacesKey) ? key[0] : undefined;
    trace.use.written = true;
  }
  const known = value.kind === "constant" && value.value !== undefined ? JSON.stringify(value.value) : undefined;
  return {
    kind,
    fields,
    exact: value.kind === "data" && value.exact ? fields.slice(0, 1) : [],
    part: isPlain && first?.source === "field" ? first.use.part : undefined,
    isOpen: isOpen || undefined,
    key,
    offset: keepsOffset && !repeated ? piece.offset : undefined,
    codec,
    width,
    endian,
    branch,
    repeated,
    text: kind === "constant" ? known : key && sourceText(node),
  };
}

/** An expression without its spaces and the names of its callbacks' parameters, so that equal ones read alike. */
function sourceText(node: Ts.Node): string {
  const text = node.getText();
  const parameters = new Set(Array.from(text.matchAll(/([\w$]+)\)?\s*=>/g), ([, name]) => name));
  const unnamed = text.replace(/(?<![.\w$])[\w$]+/g, (name) => (parameters.has(name) ? "_" : name));
  return unnamed.replace(/\s+/g, "").slice(0, MAX_TEXT);
}

function classify(value: Term, traces: Trace[], fieldsIn: (role: Trace["role"]) => string[]): [Step["kind"], string[]] {
  const [values, sizes, tests] = [fieldsIn("value"), fieldsIn("size"), fieldsIn("test")];
  if (values.length > 0) return ["value", values];
  if (sizes.length > 0) return ["length", sizes];
  if (tests.length > 0) return ["flag", tests];
  if (!traces.some(({ source, role }) => source === "super" || (source === "self" && role === "value")))
    return ["constant", []];
  return [value.kind === "data" && value.exact ? "super" : "other", []];
}

/** A reader's steps. A read that only sizes later ones is their length prefix. */
export function readSteps(machine: Machine): Layout {
  for (const { step, measures } of machine.reads) {
    if (step.repeated) step.offset = undefined;
    if (measures.length === 0 || step.kind === "super") continue;
    const measured = [...new Set(measures.flatMap((read) => read.step.fields))];
    if (step.kind === "value" && !step.fields.every((field) => measured.includes(field))) step.isCount = true;
    else Object.assign(step, { kind: "length", fields: measured, exact: [] });
  }
  const all = machine.reads.map(({ step }) => step);
  // Among plain reads, a string argument names a type or an encoding rather than a key.
  if (all.some((step) => !step.key && step.kind !== "super" && step.kind !== "other")) {
    for (const step of all) if (step.codec !== undefined) step.key = undefined;
  }
  // Testing or measuring the input as a whole takes nothing from it.
  const steps = all.filter(
    (step) =>
      step.kind !== "other" ||
      step.isOpen ||
      (step.key?.length !== 0 && !/^(?:length|byteLength)$/.test(step.key?.join() ?? "")),
  );
  const positional = byOffset(steps.filter((step) => !step.key));
  return {
    steps: positional ? [...positional, ...steps.filter((step) => step.key)] : steps,
    ordered: positional !== undefined && !machine.unordered,
  };
}

/** Explicit offsets outrank the order of statements. Undefined when only some are known and they disagree with it. */
function byOffset<Item extends { offset?: number; branch: string }>(items: Item[]): Item[] | undefined {
  const offsets = items.flatMap(({ offset }) => offset ?? []);
  if (offsets.every((offset, index) => offset >= (offsets[index - 1] ?? 0))) return items;
  return offsets.length === items.length ? items.toSorted((a, b) => (a.offset ?? 0) - (b.offset ?? 0)) : undefined;
}
