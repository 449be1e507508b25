import type { MemberUse, Step } from "../../model/effects.js";
import type { Literal } from "../../model/values.js";
import type { Ts } from "../../project/compiler.js";
import type { FunctionNode } from "../syntax.js";

/** What the interpreter knows of a value: not the value, but where it came from. */
export type Term =
  | { kind: "self" }
  | { kind: "nothing" }
  /** Owes nothing to the instance or the input. */
  | { kind: "constant"; value?: Literal }
  /** A reader's input, or the part of it under a path of keys. */
  | { kind: "input"; key: string[] }
  | Data
  | Container
  | Closure;

export interface Data {
  kind: "data";
  traces: Trace[];
  /** It is its one source, unconverted. */
  exact: boolean;
  /** It is one property of that source, unconverted. */
  isPart?: boolean;
  /** The local list or table that it is an item of. */
  within?: Container;
}

/** A stream, buffer, array, string or object that is being filled. */
export interface Container {
  kind: "container";
  pieces: Piece[];
  /** Calls that are given it, or made on it, write into it. */
  sink: boolean;
  /** A string or an encoded value, so it has an order but no structure. */
  isFlat?: boolean;
  unordered?: boolean;
  /** The fields that have been given it, and so get whatever is put into it later. */
  holders?: string[];
}

export interface Piece extends Placement {
  value: Term;
  key?: string;
  node: Ts.Node;
  branch: string;
  repeated: boolean;
}

export type Placement = Pick<Step, "codec" | "width" | "endian" | "offset">;

export interface Closure {
  kind: "closure";
  fn: FunctionNode;
  frame: Frame;
}

export type Trace = {
  /** Whether the value is the source's own, its size, or something chosen by testing it. */
  role: "value" | "size" | "test";
  /** It has passed through a call. */
  converted?: boolean;
} & (
  | { source: "field"; use: MemberUse }
  | { source: "read"; read: Read }
  /** `self` is whatever code out of sight makes of the whole instance. */
  | { source: "super" | "argument" | "self" }
);

/** A reader's step while it is being worked out. */
export interface Read {
  step: Step;
  /** The reads whose size or count this one gives. */
  measures: Read[];
  /** The call may only have wrapped the input in a cursor. */
  mayWrap?: boolean;
}

/** One function call in progress. */
export interface Frame {
  variables: Map<Ts.Node, { term: Term; branch: string; loops: number }>;
  parent?: Frame;
  self: Term;
  /** The class whose code is running. */
  owner?: Ts.ClassLikeDeclaration;
  /** The access in the analysed class's own code that led into inherited code. */
  site?: { node: Ts.Node; name: string };
  exits: Exit[];
}

export interface Exit {
  value: Term;
  superCall: SuperState;
  /** A guard or error path, which owes the base no call. */
  excused: boolean;
}

export type SuperState = "never" | "sometimes" | "always";

export const SELF: Term = { kind: "self" };
export const NOTHING: Term = { kind: "nothing" };
export const CONSTANT: Term = { kind: "constant" };
export const ARGUMENT: Term = { kind: "data", traces: [{ source: "argument", role: "value" }], exact: false };

export function data(traces: Trace[]): Term {
  return traces.length > 0 ? { kind: "data", traces: distinct(traces), exact: false } : CONSTANT;
}

export function exactly(trace: Trace): Data {
  return { kind: "data", traces: [trace], exact: true };
}

export function container(pieces: Piece[] = [], sink = false): Container {
  return { kind: "container", pieces, sink };
}

/** Keeps `x = x + x` in a long method from doubling the list each time. */
function distinct(traces: Trace[]): Trace[] {
  const seen = new Map<unknown, Set<string>>();
  return traces.filter((trace) => {
    const source = trace.source === "field" ? trace.use : trace.source === "read" ? trace.read : trace.source;
    const roles = seen.get(source) ?? new Set<string>();
    const isNew = !roles.has(trace.role);
    seen.set(source, roles.add(trace.role));
    return isNew;
  });
}

export function withRole(traces: Trace[], role: Trace["role"]): Trace[] {
  return traces.map((trace) => (trace.role === "value" ? { ...trace, role } : trace));
}

export function readsIn(traces: Trace[]): Read[] {
  return traces.flatMap((trace) => (trace.source === "read" ? [trace.read] : []));
}

/** The field that a term is, unconverted. */
export function fieldOf(term: Term): MemberUse | undefined {
  const [trace] = term.kind === "data" && term.exact ? term.traces : [];
  return trace?.source === "field" ? trace.use : undefined;
}

export function isWholeInput(term: Term): boolean {
  return term.kind === "input" && term.key.length === 0;
}

export function isSink(term: Term): term is Container {
  return term.kind === "container" && term.sink;
}

export function numberIn(term: Term | undefined): number | undefined {
  return term?.kind === "constant" && typeof term.value === "number" ? term.value : undefined;
}

export function stringIn(term: Term | undefined): string | undefined {
  return term?.kind === "constant" && typeof term.value === "string" ? term.value : undefined;
}

export function truthOf(term: Term): boolean | undefined {
  if (term.kind === "nothing") return false;
  return term.kind === "constant" && term.value !== undefined ? Boolean(term.value) : undefined;
}

export function mergeStates(states: SuperState[]): SuperState | undefined {
  return states.every((state) => state === states[0]) ? states[0] : "sometimes";
}
