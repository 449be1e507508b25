import { ensure } from "../../support/collections.js";
import type { Assignment, MemberUse, Serializer } from "../../model/effects.js";
import type { Ts } from "../../project/compiler.js";
import type { Context } from "../context.js";
import { spanOf, type FunctionNode } from "../syntax.js";
import {
  data,
  exactly,
  isWholeInput,
  mergeStates,
  readsIn,
  withRole,
  type Container,
  type Data,
  type Frame,
  type Piece,
  type Placement,
  type Read,
  type SuperState,
  type Term,
  type Trace,
} from "./terms.js";

export interface Subject {
  cls: Ts.ClassLikeDeclaration;
  role: Serializer["role"];
  method: string;
  isStatic: boolean;
}

/** How a statement ends. */
export type Completion = "normal" | "jump" | "return" | "throw";

/**
 * The state of one abstract run through a serializer, and the effects recorded so far. Every branch is entered, and
 * every loop once.
 */
export abstract class Machine {
  readonly uses: MemberUse[] = [];
  readonly assignments: Assignment[] = [];
  readonly reads: Read[] = [];
  readonly hooks = new Set<string>();
  readonly dispatches: Serializer["dispatches"] = [];
  readonly deletes: string[] = [];
  readonly demands: string[][] = [];
  opaque?: string;
  reflects?: boolean;
  copiesInput?: boolean;
  /** The output or input, where the instance is its own stream. */
  ownStream?: Term;
  superCall: SuperState = "never";
  dropsSuperResult = false;
  /** It has called the same method on one of its fields. */
  forwards = false;
  /** A static reader has made an instance of its class. */
  constructs = false;
  unordered = false;
  branch = "";
  loops = 0;
  /** What the conditions around the running code depend on. */
  control: Trace[] = [];
  /** The reads that bound the loops around the running code. */
  bounds: Read[] = [];
  /** The keys that the input is known to have in the running code. */
  guards: string[][] = [];
  inConstructor = false;
  private branches = 0;
  private readonly stored = new Map<string, Trace[]>();
  private readonly keyedReads = new Map<string, Read>();

  constructor(
    readonly context: Context,
    readonly subject: Subject,
  ) {}

  abstract evaluate(node: Ts.Expression, frame: Frame): Term;
  abstract execute(node: Ts.Statement, frame: Frame): Completion;
  /** Runs a function's body; undefined when it recurses or lies too deep to follow. */
  abstract invoke(fn: FunctionNode, args: Term[], outer: Omit<Frame, "variables" | "exits">): Term | undefined;

  giveUp(reason: string): void {
    this.opaque ??= reason;
  }

  /** All that a term depends on. */
  tracesOf(term: Term, seen = new Set<Term>()): Trace[] {
    switch (term.kind) {
      case "self":
        return [{ source: "self", role: "value" }];
      case "input":
        return [{ source: "read", role: "value", read: this.readKey(term.key) }];
      case "data":
        return term.traces;
      case "container":
        return seen.has(term) ? [] : term.pieces.flatMap((piece) => this.tracesOf(piece.value, seen.add(term)));
      default:
        return [];
    }
  }

  blend(terms: Term[]): Term {
    return data(terms.flatMap((term) => this.tracesOf(term)));
  }

  /** A value that is one of several, depending on the path taken. */
  join(terms: Term[]): Term {
    const all = [...new Set(terms)];
    const [first] = all;
    if (first && all.length === 1) return first;
    const informative = all.filter((term) => term.kind !== "nothing" && term.kind !== "constant" && !isEmpty(term));
    const [only] = informative;
    if (only && informative.length === 1) return only;
    const whole = informative.find((term) => term.kind === "self" || isWholeInput(term));
    if (whole) return whole;
    const containers = informative.filter((term) => term.kind === "container");
    if (containers.length === 0) return (only ? undefined : all.find(isEmpty)) ?? this.blend(all);
    const pieces = [...new Set(containers.flatMap((part) => part.pieces))];
    const [sample] = pieces;
    const others = informative.filter((term) => term.kind !== "container");
    if (sample && others.length > 0)
      pieces.push({ value: this.blend(others), node: sample.node, branch: "?/", repeated: false });
    return { kind: "container", pieces, sink: containers.some((part) => part.sink), isFlat: containers[0]?.isFlat };
  }

  piece(value: Term, node: Ts.Node, details: Placement & { key?: string } = {}): Piece {
    return { value, node, branch: this.branch, repeated: this.loops > 0, ...details };
  }

  append(target: Container, value: Term, node: Ts.Node, details: Placement & { key?: string } = {}): void {
    // A constant written only when a field passes a test is how a flag travels.
    const isFlag = details.key !== undefined && value.kind === "constant" && this.control.length > 0;
    this.passOn(value);
    target.pieces.push(this.piece(isFlag ? data(this.control) : value, node, details));
  }

  passOn(value: Term): void {
    for (const trace of this.subject.role === "writer" ? this.tracesOf(value) : [])
      if (trace.source === "field" && trace.role === "value") trace.use.isPassedOn = true;
  }

  read(placement: Placement & { key?: string[] }, sizes: Read[] = []): Read {
    const repeated = this.loops > 0;
    const read: Read = {
      step: { kind: "other", fields: [], exact: [], branch: this.branch, repeated, ...placement },
      measures: [],
    };
    if (!placement.key) for (const size of [...sizes, ...this.bounds]) size.measures.push(read);
    this.reads.push(read);
    return read;
  }

  readKey(key: string[]): Read {
    const read = ensure(this.keyedReads, JSON.stringify(key), () => {
      const first = this.read({ key });
      if (this.guards.length > 0) first.step.guards = this.guards;
      return first;
    });
    read.step.guards &&= read.step.guards.filter((guard) => this.guards.includes(guard));
    return read;
  }

  readField(field: string, nameNode: Ts.Node, frame: Frame): Term {
    const { site } = frame;
    const span = spanOf(site?.node ?? nameNode);
    const use: MemberUse = { field, name: site?.name ?? field, span, written: false, inBaseHelper: site !== undefined };
    if (this.control.some(({ source }) => source === "super")) use.fillsGap = true;
    if (!this.inConstructor) this.uses.push(use);
    const term = exactly({ source: "field", role: "value", use });
    term.traces.push(...(this.stored.get(field) ?? []));
    return term;
  }

  /** One property of a field, which is other data than the field's other properties. */
  readPart(whole: Data, part: string): Term {
    const traces = whole.traces.map((trace, index): Trace => {
      if (trace.source !== "field" || index > 0) return trace;
      const use: MemberUse = { ...trace.use, part, written: false, keys: undefined };
      if (!this.inConstructor) this.uses.push(use);
      return { ...trace, use };
    });
    return { kind: "data", traces, exact: false, isPart: true };
  }

  /** `replaces` is false when the field's value is changed in place. */
  assignField(field: string, value: Term, nameNode: Ts.Node, frame: Frame, replaces = true): void {
    const traces = this.tracesOf(value).filter(({ source }) => source !== "self");
    if (value.kind === "container" && replaces) value.holders = [...new Set([...(value.holders ?? []), field])];
    const reads = traces.flatMap((trace) => (trace.source === "read" ? [trace] : []));
    const isExact = replaces && (value.kind === "input" || (value.kind === "data" && value.exact));
    for (const { read, role } of reads) {
      const { step } = read;
      if (role === "size" || (role === "test" && step.kind === "value") || step.kind === "super") continue;
      if (role === "value" && step.kind === "flag") step.fields = [];
      step.kind = role === "value" ? "value" : "flag";
      if (!step.fields.includes(field)) step.fields.push(field);
      if (isExact) step.exact.push(field);
    }
    this.passOn(value);
    // Clamping a field is no way of restoring it, and neither is clearing it.
    const isOther = (trace: Trace): boolean => trace.source !== "field" || trace.use.field !== field;
    const isChosen = value.kind !== "nothing" && this.control.some((trace) => isOther(trace) && isTelling(trace));
    const isDerived = traces.some(isOther) || isChosen;
    this.assignments.push({
      field,
      span: spanOf(frame.site?.node ?? nameNode),
      source: reads.some(({ role }) => role !== "size") ? "wire" : isDerived ? "derived" : "constant",
      afterSuper: this.superCall === "always" && !frame.site,
      inConstructor: this.inConstructor,
      overwrites:
        replaces &&
        this.branch === "" &&
        !traces.some((trace) => trace.source === "field" && trace.use.field === field),
    });
    const kept = replaces && this.branch === "" ? [] : (this.stored.get(field) ?? []);
    this.stored.set(field, [...kept, ...traces.filter(isOther)].slice(-32));
  }

  /**
   * Runs exclusive alternatives. When only one of them goes on and the others return, the code that follows is on that
   * one's branch, until `scoped` ends.
   */
  fork(condition: Term, arms: (() => Completion)[]): Completion {
    const { branch, control, superCall } = this;
    const id = ++this.branches;
    const tested = [...control, ...withRole(condition.kind === "self" ? [] : this.tracesOf(condition), "test")];
    for (const { step } of readsIn(tested)) step.isTested = true;
    const results = arms.map((arm, index) => {
      Object.assign(this, { branch: `${branch}${id}.${index}/`, control: tested, superCall });
      return { index, completion: arm(), superCall: this.superCall };
    });
    const onward = results.filter(({ completion }) => completion === "normal");
    const left = results.filter(({ completion }) => completion === "return" || completion === "jump");
    const staysOnBranch = left.length > 0 && onward.length > 0;
    this.branch = staysOnBranch ? `${branch}${id}.${onward.map(({ index }) => index).join("|")}/` : branch;
    this.control = staysOnBranch ? tested : control;
    this.superCall = mergeStates(onward.map((result) => result.superCall)) ?? superCall;
    if (onward.length > 0) return "normal";
    return left.some(({ completion }) => completion === "jump") ? "jump" : left.length > 0 ? "return" : "throw";
  }

  /** Runs code after which the branch is what it was before. */
  scoped<Result>(run: () => Result): Result {
    const { branch, control } = this;
    const result = run();
    Object.assign(this, { branch, control });
    return result;
  }

  /** Runs a loop's body or a callback, `bound` being what decides how often. */
  repeat<Result>(bound: Trace[], run: () => Result): Result {
    const { bounds, control } = this;
    this.bounds = [...bounds, ...readsIn(bound)];
    this.loops++;
    this.control = [
      ...control,
      ...withRole(
        bound.filter((trace) => trace.source === "read"),
        "test",
      ),
    ];
    const result = this.scoped(run);
    this.loops--;
    Object.assign(this, { bounds, control });
    return result;
  }
}

function isEmpty(term: Term): boolean {
  return term.kind === "container" && term.pieces.length === 0 && !term.sink;
}

/** Whether there is any input at all says nothing about one field. */
function isTelling(trace: Trace): boolean {
  return trace.source !== "self" && (trace.source !== "read" || trace.read.step.key?.length !== 0);
}
