import { ts, type Ts } from "../../project/compiler.js";
import { isAssignment, unwrap } from "../syntax.js";
import { codecOf, isBufferAccessor, isReadCall, isViewAccessor, isWriteCall } from "./codecs.js";
import type { Machine } from "./machine.js";
import { isStored } from "./positions.js";
import { exactly, numberIn, readsIn, stringIn, truthOf, type Container, type Placement, type Term } from "./terms.js";

/** A call whose arguments have been evaluated. */
export interface Call {
  node: Ts.CallExpression | Ts.NewExpression;
  name: string;
  args: Term[];
}

const LIST_METHODS = new Set(["push", "append", "add", "write"]);
const SLICES = new Set(["slice", "subarray"]);

/** Where a Buffer or DataView accessor puts its value, and which argument the value is. */
function accessorLayout(
  machine: Machine,
  { node, name, args }: Call,
  writes: boolean,
): (Placement & { valueAt: number }) | undefined {
  const isView = isViewAccessor(name) && args.length > (writes ? 1 : 0);
  const isCopy = writes && name === "set" && args.length <= 2 && stringIn(args[0]) === undefined;
  if (!isView && !isCopy && !isBufferAccessor(name)) return undefined;
  const offsetAt = writes && !isView ? 1 : 0;
  const placement = { ...codecOf(name), valueAt: isView ? 1 : 0, offset: numberIn(args[offsetAt]) };
  const offsetNode = node.arguments?.[offsetAt];
  const inner = offsetNode && unwrap(offsetNode);
  // `base + 4` with an unknown base says nothing of the order, whereas a running cursor follows the statements.
  if (inner && placement.offset === undefined && ts.isBinaryExpression(inner) && !isAssignment(inner))
    machine.unordered = true;
  if (/^(?:write|read)U?[Ii]nt[LB]E$/.test(name)) placement.width = numberIn(args[offsetAt + 1]);
  if (isView && placement.width !== 1) {
    const flag = args[writes ? 2 : 1];
    const isLittle = flag ? truthOf(flag) : false;
    placement.endian = isLittle === undefined ? undefined : isLittle ? "little" : "big";
  }
  return placement;
}

/** Records a method call on the output, and gives its result: the output itself, or the offset after a Buffer's write. */
export function writeTo(machine: Machine, sink: Container, call: Call): Term {
  const { node, name, args } = call;
  const nodeOf = (index: number): Ts.Node => node.arguments?.[index] ?? node;
  const layout = accessorLayout(machine, call, true);
  const key = isWriteCall(name) && args.length === 2 && name !== "write" ? stringIn(args[0]) : undefined;
  if (layout) {
    const { valueAt, ...placement } = layout;
    machine.append(sink, args[valueAt] ?? machine.blend([]), nodeOf(valueAt), placement);
    const { offset, width } = placement;
    if (isBufferAccessor(name) && offset !== undefined && typeof width === "number" && isStored(node))
      return { kind: "constant", value: offset + width };
  } else if (key !== undefined && args[1]) machine.append(sink, args[1], nodeOf(1), { ...codecOf(name), key });
  else if (name === "unshift") sink.pieces.unshift(...args.map((arg, index) => machine.piece(arg, nodeOf(index))));
  else if (name === "push" || (LIST_METHODS.has(name) && args.every((arg) => arg.kind !== "constant"))) {
    for (const [index, arg] of args.entries()) machine.append(sink, arg, nodeOf(index));
  } else {
    sink.unordered ||= name === "splice" || (args.length > 1 && numberIn(args[0]) !== undefined);
    writeValues(machine, sink, args, call);
  }
  return sink;
}

/** Records one write of whichever arguments carry something. */
export function writeValues(machine: Machine, sink: Container, values: Term[], { node, name }: Call): void {
  const carrying = values.filter((value) => value.kind !== "constant" && value.kind !== "nothing");
  const [only, ...others] = carrying.length > 0 ? carrying : values.slice(0, 1);
  machine.append(sink, only && others.length === 0 ? only : machine.blend(carrying), node, codecOf(name));
}

/** Records a call that takes something from the input; `sizes` are its other arguments. */
export function readFrom(machine: Machine, call: Call, sizes: Term[], isMethod: boolean): Term {
  const { name, args } = call;
  const key = isMethod && isReadCall(name) ? stringIn(args[0]) : undefined;
  const layout = isMethod ? accessorLayout(machine, call, false) : undefined;
  const [start, end] = isMethod && SLICES.has(name) ? args.map(numberIn) : [];
  const placement: Placement = layout
    ? { codec: layout.codec, width: layout.width, endian: layout.endian, offset: layout.offset }
    : { ...codecOf(name), offset: start };
  if (start !== undefined && end !== undefined && end > start) placement.width = end - start;
  // A stream that is moved about, or a function that is told where to read, leaves the statement order meaningless.
  if (/^(?:seek|peek|rewind|reset|pop|at)/.test(name) || (start ?? 0) < 0) machine.unordered = true;
  if (!isMethod && args.some((arg) => numberIn(arg) !== undefined) && placement.width !== undefined) {
    placement.offset = args.map(numberIn).find((offset) => offset !== undefined);
  }
  const measuring = layout ? [] : readsIn(sizes.flatMap((size) => machine.tracesOf(size)));
  const read = machine.read(key === undefined ? placement : { ...placement, key: [key] }, measuring);
  read.mayWrap = !isMethod;
  return exactly({ source: "read", role: "value", read });
}

/** Whether a value is a cursor over the input, as a read from it now shows. Its making was then no read. */
export function unwrapCursor(machine: Machine, term: Term, method: string): boolean {
  const [read] = term.kind === "data" && term.exact ? readsIn(term.traces) : [];
  if (
    !read?.mayWrap ||
    read.step.fields.length > 0 ||
    !isReadCall(method) ||
    (method.startsWith("get") && !isViewAccessor(method))
  )
    return false;
  if (machine.reads.includes(read)) machine.reads.splice(machine.reads.indexOf(read), 1);
  return true;
}

/** An accessor on a slice of the input takes the place of the slice, and has its own width. */
export function readFromSlice(machine: Machine, term: Term, call: Call): Term | undefined {
  const [slice] = term.kind === "data" && term.exact ? readsIn(term.traces) : [];
  const isBare = slice && !slice.step.key && !slice.step.codec && slice.step.fields.length === 0;
  const layout = isBare && isBufferAccessor(call.name) && accessorLayout(machine, call, false);
  if (!layout || (layout.offset ?? 0) !== 0) return undefined;
  Object.assign(slice.step, { codec: layout.codec, width: layout.width, endian: layout.endian });
  return term;
}
