import { ts, type Ts } from "../../project/compiler.js";
import { functionOf, type FunctionNode } from "../syntax.js";
import { findMember, type FoundMember } from "./lookup.js";
import type { Machine } from "./machine.js";
import { findsCurrentCopy, returnsThis } from "./signatures.js";
import {
  ARGUMENT,
  CONSTANT,
  data,
  exactly,
  fieldOf,
  NOTHING,
  readsIn,
  SELF,
  withRole,
  type Container,
  type Frame,
  type Placement,
  type Term,
} from "./terms.js";

const SIZES = new Set(["length", "size", "byteLength"]);

/** The frame in which a member of the instance runs. Code that is inherited is blamed on the access that led to it. */
export function memberFrame(
  machine: Machine,
  found: FoundMember,
  name: string,
  nameNode: Ts.Node,
  caller: Frame,
): Frame {
  const site = caller.site ?? (found.owner === machine.subject.cls ? undefined : { node: nameNode, name });
  return { self: SELF, owner: found.owner, site, variables: new Map(), exits: [] };
}

export function propertyOf(machine: Machine, target: Term, name: string, nameNode: Ts.Node, frame: Frame): Term {
  switch (target.kind) {
    case "self":
      return memberOfSelf(machine, findMember(machine.context, machine.subject.cls, name), name, nameNode, frame);
    case "input":
      if (target.key.length === 0 && name === "buffer") return target;
      if (target.key.length === 0 && name === "byteOffset") return { kind: "constant", value: 0 };
      if (name === "length" || name === "byteLength") {
        // `json.length` may be a key like any other.
        if (target.key.length > 0) return data(withRole(machine.tracesOf(target), "size"));
      }
      return { kind: "input", key: [...target.key, name] };
    case "container":
      return propertyOfContainer(machine, target, name, nameNode, frame);
    case "data":
      if (fieldOf(target) && !SIZES.has(name)) return machine.readPart(target, name);
      return data(SIZES.has(name) ? withRole(target.traces, "size") : target.traces);
    default:
      return target.kind === "nothing" ? NOTHING : CONSTANT;
  }
}

/** The containers that are being looked into, since two may hold each other. */
const opened = new Set<Container>();

function propertyOfContainer(machine: Machine, target: Container, name: string, nameNode: Ts.Node, frame: Frame): Term {
  const keyed = target.pieces.filter((piece) => piece.key === name);
  if (keyed.length > 0) return machine.join(keyed.map((piece) => piece.value));
  if (name === "buffer") return target;
  if (SIZES.has(name)) return data(withRole(machine.tracesOf(target), "size"));
  const spreads = opened.has(target) ? [] : target.pieces.filter((piece) => piece.key === undefined);
  if (spreads.length === 0) return target.sink ? CONSTANT : NOTHING;
  opened.add(target);
  try {
    return machine.join(spreads.map(({ value }) => propertyOf(machine, value, name, nameNode, frame)));
  } finally {
    opened.delete(target);
  }
}

export function memberOfSelf(
  machine: Machine,
  found: FoundMember | undefined,
  name: string,
  nameNode: Ts.Node,
  frame: Frame,
): Term {
  if (name === "constructor") return ARGUMENT;
  const fn = found?.nodes
    .filter((node) => !ts.isSetAccessor(node))
    .map(functionOf)
    .find(Boolean);
  if (!found || !fn) {
    if (found?.nodes.some(ts.isAccessor)) {
      machine.hooks.add(name);
      return machine.blend([SELF]);
    }
    return machine.readField(name, nameNode, frame);
  }
  machine.hooks.add(name);
  const inner = memberFrame(machine, found, name, nameNode, frame);
  return ts.isGetAccessor(fn) ? callMember(machine, fn, [], inner, frame) : { kind: "closure", fn, frame: inner };
}

/** Runs a getter or method. A base's that only hands a field out counts as the caller's own use of that field. */
export function callMember(machine: Machine, fn: FunctionNode, args: Term[], inner: Frame, caller: Frame): Term {
  const before = machine.uses.length;
  if (findsCurrentCopy(fn)) return SELF;
  const result = machine.invoke(fn, args, inner);
  if (result && !caller.site && (ts.isGetAccessor(fn) || fieldOf(result))) {
    for (const use of machine.uses.slice(before)) use.inBaseHelper = false;
  }
  return returnsThis(fn) ? SELF : (result ?? machine.blend(args));
}

/** An item of a list, by its index where that is known. */
export function elementOf(machine: Machine, target: Term, index: number | undefined): Term {
  if (target.kind === "input" && target.key.length === 0 && index !== undefined) {
    return exactly({ source: "read", role: "value", read: machine.read({ offset: index }) });
  }
  const isPlain =
    target.kind === "container" && target.pieces.every((piece) => !piece.repeated && !ts.isSpreadElement(piece.node));
  const piece = isPlain && index !== undefined ? target.pieces[index] : undefined;
  if (piece) return piece.value;
  if (target.kind !== "container" || machine.subject.role === "writer") return machine.blend([target]);
  return { kind: "data", traces: machine.tracesOf(target), exact: false, within: target };
}

export function assignProperty(
  machine: Machine,
  target: Term,
  name: string,
  value: Term,
  node: Ts.Node,
  nameNode: Ts.Node,
  frame: Frame,
): void {
  if (target.kind === "container") return fill(machine, target, value, node, frame, { key: name });
  if (target.kind !== "self") {
    const reads = fieldOf(target) && value.kind === "input" ? readsIn(machine.tracesOf(value)) : [];
    for (const { step } of reads) step.part = name;
    return mutate(machine, target, value, nameNode, frame);
  }
  const found = findMember(machine.context, machine.subject.cls, name);
  const setter = found?.nodes.filter(ts.isSetAccessor).map(functionOf).find(Boolean);
  if (!found || !setter) return machine.assignField(name, value, nameNode, frame);
  machine.hooks.add(name);
  callMember(machine, setter, [value], memberFrame(machine, found, name, nameNode, frame), frame);
}

/** Puts something into a local list or record, and so into the fields that hold it. */
export function fill(
  machine: Machine,
  target: Container,
  value: Term,
  node: Ts.Node,
  frame: Frame,
  details: Placement & { key?: string } = {},
): void {
  machine.append(target, value, node, details);
  for (const field of target.holders ?? []) machine.assignField(field, value, node, frame, false);
}

/** Records that something was stored inside a value: a field's, or a local's that may end up in one. */
export function mutate(machine: Machine, target: Term, value: Term, node: Ts.Node, frame: Frame): void {
  if (target.kind === "container") return fill(machine, target, value, node, frame);
  if (target.kind !== "data") return void machine.tracesOf(value);
  if (target.within) return fill(machine, target.within, value, node, frame);
  const fields = new Set(target.traces.flatMap((trace) => (trace.source === "field" ? [trace.use.field] : [])));
  const [field] = fields;
  if (field !== undefined && (target.exact || fields.size === 1)) machine.assignField(field, value, node, frame, false);
  else if (!target.traces.some((trace) => trace.source === "argument")) {
    target.traces.push(...machine.tracesOf(value));
    target.exact = false;
  }
}
