import { ts, type Ts } from "../../project/compiler.js";
import { functionOf, type FunctionNode } from "../syntax.js";
import { findMember, type FoundMember } from "./lookup.js";
import type { Machine } from "./machine.js";
import { CONSTANT, data, exactly, fieldOf, NOTHING, SELF, withRole, type Frame, type Term } from "./terms.js";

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
    case "container": {
      const keyed = target.pieces.filter((piece) => piece.key === name);
      if (keyed.length > 0) return machine.join(keyed.map((piece) => piece.value));
      if (name === "buffer") return target;
      if (SIZES.has(name)) return data(withRole(machine.tracesOf(target), "size"));
      const spreads = target.pieces.filter((piece) => piece.key === undefined);
      if (spreads.length === 0) return target.sink ? CONSTANT : NOTHING;
      return machine.join(
        spreads.map(({ value }) => (value === target ? NOTHING : propertyOf(machine, value, name, nameNode, frame))),
      );
    }
    case "data":
      return data(SIZES.has(name) ? withRole(target.traces, "size") : target.traces);
    default:
      return target.kind === "nothing" ? NOTHING : CONSTANT;
  }
}

export function memberOfSelf(
  machine: Machine,
  found: FoundMember | undefined,
  name: string,
  nameNode: Ts.Node,
  frame: Frame,
): Term {
  if (name === "constructor") return CONSTANT;
  const fn = found?.nodes
    .filter((node) => !ts.isSetAccessor(node))
    .map(functionOf)
    .find(Boolean);
  if (!found || !fn) {
    if (found?.nodes.some(ts.isAccessor)) machine.giveUp(`it uses the abstract accessor ${name}`);
    return machine.readField(name, nameNode, frame);
  }
  machine.hooks.add(name);
  const inner = memberFrame(machine, found, name, nameNode, frame);
  return ts.isGetAccessor(fn) ? callMember(machine, fn, [], inner, frame) : { kind: "closure", fn, frame: inner };
}

/** Runs a getter or method. A base's that only hands a field out counts as the caller's own use of that field. */
export function callMember(machine: Machine, fn: FunctionNode, args: Term[], inner: Frame, caller: Frame): Term {
  const before = machine.uses.length;
  const result = machine.invoke(fn, args, inner);
  if (!result) machine.giveUp("its helpers recurse or nest too deeply");
  if (result && !caller.site && (ts.isGetAccessor(fn) || fieldOf(result))) {
    for (const use of machine.uses.slice(before)) use.inBaseHelper = false;
  }
  return result ?? machine.blend(args);
}

/** An item of a list, by its index where that is known. */
export function elementOf(machine: Machine, target: Term, index: number | undefined): Term {
  if (target.kind === "input" && target.key.length === 0 && index !== undefined) {
    return exactly({ source: "read", role: "value", read: machine.read({ offset: index }) });
  }
  const isPlain =
    target.kind === "container" && target.pieces.every((piece) => !piece.repeated && !ts.isSpreadElement(piece.node));
  const piece = isPlain && index !== undefined ? target.pieces[index] : undefined;
  return piece?.value ?? machine.blend([target]);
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
  if (target.kind === "container") return machine.append(target, value, node, { key: name });
  if (target.kind !== "self") return mutate(machine, target, value, nameNode, frame);
  const found = findMember(machine.context, machine.subject.cls, name);
  const setter = found?.nodes.filter(ts.isSetAccessor).map(functionOf).find(Boolean);
  if (!found || !setter) return machine.assignField(name, value, nameNode, frame);
  machine.hooks.add(name);
  callMember(machine, setter, [value], memberFrame(machine, found, name, nameNode, frame), frame);
}

/** Records that something was stored inside a value: a field's, or a local's that may end up in one. */
export function mutate(machine: Machine, target: Term, value: Term, node: Ts.Node, frame: Frame): void {
  if (target.kind === "container") return machine.append(target, value, node);
  if (target.kind !== "data") return void machine.tracesOf(value);
  const fields = new Set(target.traces.flatMap((trace) => (trace.source === "field" ? [trace.use.field] : [])));
  const [field] = fields;
  if (field !== undefined && (target.exact || fields.size === 1)) machine.assignField(field, value, node, frame, false);
  else if (!target.traces.some((trace) => trace.source === "argument")) {
    target.traces.push(...machine.tracesOf(value));
    target.exact = false;
  }
}
