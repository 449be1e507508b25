import { ts } from "../../project/compiler.js";
import { parametersOf } from "../syntax.js";
import type { Machine } from "./machine.js";
import { assignProperty, mutate } from "./properties.js";
import type { Call } from "./streams.js";
import {
  CONSTANT,
  container,
  data,
  isWholeInput,
  NOTHING,
  readsIn,
  SELF,
  withRole,
  type Frame,
  type Term,
} from "./terms.js";

const COPIES =
  /^(?:(?:Buffer|Uint8Array|Array)\.from|Buffer\.concat|JSON\.(?:parse|stringify)|Object\.freeze|structuredClone|Promise\.resolve)$/;
const ITERATIONS = new Set(["map", "flatMap", "forEach", "reduce"]);
const SELECTIONS = new Set(["filter", "some", "every", "find", "findIndex", "sort", "toSorted"]);
const TESTS = new Set(["includes", "has", "startsWith", "endsWith", "equals"]);

/** The standard functions that move data about without encoding it. */
export function callBuiltin(machine: Machine, name: string, call: Call, frame: Frame): Term | undefined {
  const { node, args } = call;
  const [first = NOTHING, second] = args;
  if (name.startsWith("console.")) return NOTHING;
  if (/^Buffer\.alloc/.test(name)) return container([], true);
  if (name === "Buffer.byteLength") return data(withRole(machine.tracesOf(first), "size"));
  if (name === "Array.isArray") return data(withRole(machine.tracesOf(first), "test"));
  if (name.endsWith("Array.of"))
    return container(args.map((arg, index) => machine.piece(arg, node.arguments?.[index] ?? node)));
  if (name === "Object.assign") return assignAll(machine, call, frame);
  if (name === "Object.create" && machine.subject.role === "reader" && node.getText().includes(".prototype")) {
    machine.constructs = true;
    return SELF;
  }
  if (name === "Array.from" && second?.kind === "closure") {
    const count = first.kind === "container" ? first.pieces.find((piece) => piece.key === "length")?.value : undefined;
    const item = count ? CONSTANT : machine.blend([first]);
    const result = machine.repeat(count ? machine.tracesOf(count) : [], () => runCallbacks(machine, [second], [item]));
    return container(result.map((value) => ({ ...machine.piece(value, node), repeated: true })));
  }
  if (!COPIES.test(name)) return undefined;
  if (first.kind === "self") return machine.blend([first]);
  if (name.startsWith("JSON.") && second && second.kind !== "constant" && second.kind !== "nothing")
    return machine.blend(args);
  return first.kind === "data" && name.startsWith("JSON.") ? machine.blend([first]) : first;
}

export function assignAll(machine: Machine, { node, args }: Call, frame: Frame): Term {
  const [target = NOTHING, ...sources] = args;
  const assign = (source: Term): void => {
    if (target.kind !== "self") return mutate(machine, target, source, node, frame);
    if (isWholeInput(source)) {
      machine.copiesInput = true;
      return;
    }
    if (source.kind !== "container") {
      const isFromInput = readsIn(machine.tracesOf(source)).length > 0;
      return isFromInput ? machine.giveUp("it copies whatever the input holds onto the instance") : undefined;
    }
    for (const { key, value, node: at } of source.pieces) {
      if (key === undefined) assign(value === source ? NOTHING : value);
      else
        assignProperty(
          machine,
          target,
          key,
          value,
          at,
          ts.isPropertyAssignment(at.parent) ? at.parent.name : at,
          frame,
        );
    }
  };
  sources.forEach(assign);
  return target;
}

/** The standard methods of lists and strings. */
export function callOnValue(machine: Machine, receiver: Term, call: Call, frame: Frame): Term | undefined {
  const { node, name, args } = call;
  const hasCallback = args.some((arg) => arg.kind === "closure");
  if (hasCallback && (ITERATIONS.has(name) || SELECTIONS.has(name))) {
    const item = machine.blend([receiver]);
    const results = runCallbacks(machine, args, [item, ...args]);
    if (name === "forEach") return NOTHING;
    if (SELECTIONS.has(name) || name === "reduce") return machine.blend([item, ...results]);
    const traces = results
      .flatMap((result) => machine.tracesOf(result))
      .map((trace) => ({ ...trace, converted: true }));
    return container([{ ...machine.piece(traces.length > 0 ? data(traces) : item, node), repeated: true }]);
  }
  if (TESTS.has(name))
    return data(
      withRole(
        [receiver, ...args].flatMap((term) => machine.tracesOf(term)),
        "test",
      ),
    );
  if (name === "concat") return container([receiver, ...args].map((value) => machine.piece(value, node)));
  if (receiver.kind === "container") {
    if (name === "reverse" || name === "sort") receiver.unordered = true;
    if (name === "join") return { ...receiver, sink: false, isFlat: true };
    if (
      ["slice", "subarray", "toString", "flat", "fill"].includes(name) &&
      args.every((arg) => arg.kind !== "data" || name !== "fill")
    )
      return receiver;
    if (machine.subject.role === "reader" && args.length > 0 && !hasCallback && !args.some(isWholeInput)) {
      const isGetter = name === "get" || name === "at";
      if (!isGetter) for (const arg of args) mutate(machine, receiver, arg, node, frame);
      return machine.blend([receiver]);
    }
  }
  return name === "slice" && args.length === 0 ? receiver : undefined;
}

/** Runs the callbacks among a call's arguments, each parameter standing for any of `sources`. */
export function runCallbacks(machine: Machine, args: Term[], sources: Term[]): Term[] {
  const closures = args.filter((arg) => arg.kind === "closure");
  if (closures.length === 0) return [];
  const item = machine.blend(
    sources.filter((source) => source.kind !== "self" && !(source.kind === "container" && source.sink)),
  );
  return closures.flatMap(({ fn, frame }) => {
    const items = parametersOf(fn).map(() => item);
    return machine.repeat([], () => machine.invoke(fn, items, { ...frame, parent: frame })) ?? [];
  });
}
