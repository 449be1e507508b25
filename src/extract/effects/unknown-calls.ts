import { runCallbacks } from "./builtins.js";
import type { Machine } from "./machine.js";
import { isPassedOn, isStatement } from "./positions.js";
import { mutate } from "./properties.js";
import { readFrom, writeValues, type Call } from "./streams.js";
import { data, fieldOf, isSink, isWholeInput, readsIn, SELF, type Frame, type Term } from "./terms.js";

const MUTATORS = /^(?:push|unshift|splice|set|add|append|write|put|fill)/;

/** A call whose body is not followed: one step if it is given the stream, else a conversion of its operands. */
export function callUnknown(machine: Machine, call: Call, frame: Frame, receiver?: Term): Term {
  const { node, args } = call;
  const operands = receiver ? [receiver, ...args] : args;
  const isFilled = (arg: Term): boolean =>
    isSink(arg) && (isStatement(node) || arg.pieces.length === 0 || isPassedOn(node));
  const stream = args.find(isWholeInput) ?? args.find(isFilled);
  const values = operands.filter((arg) => arg !== stream && arg.kind !== "closure");
  const results = runCallbacks(machine, args, values);
  if ([...operands, ...results].some((term) => term.kind === "self")) handOver(machine, call, operands);
  for (const value of values) machine.passOn(value);
  if (stream?.kind === "container") {
    writeValues(machine, stream, [...values, ...results], call);
    return stream;
  }
  if (stream) return takeFromInput(machine, call, frame, receiver, values, results);
  const traces = [...values, ...results].flatMap((term) => machine.tracesOf(term));
  if (isStatement(node)) {
    // A call made for its effect may store its operands in its receiver, and the input in any of them.
    const isReader = machine.subject.role === "reader";
    const targets = values.filter((term) =>
      term === receiver ? isReader || MUTATORS.test(call.name) : readsIn(traces).length > 0 && canHold(term),
    );
    for (const target of args.length > 0 ? targets : []) {
      mutate(machine, target, machine.blend([...values.filter((other) => other !== target), ...results]), node, frame);
    }
  }
  const [only, ...rest] = values.filter((arg) => arg.kind !== "constant" && arg.kind !== "nothing");
  // A list keeps its order through a conversion, but the keys of an object may not survive one.
  const keepsOrder =
    only?.kind === "container" && rest.length === 0 && only.pieces.every((piece) => piece.key === undefined);
  return keepsOrder
    ? { ...only, sink: false, isFlat: true }
    : data(traces.map((trace) => ({ ...trace, converted: true })));
}

/** Code that is given the instance can restore only what it is given of the input, and write only where it sees the output. */
export function handOver(machine: Machine, { node }: Call, operands: Term[]): void {
  for (const operand of operands) {
    const isOutput = operand.kind === "container" && !operand.sink && machine.subject.role === "writer";
    if (isOutput && isStatement(node)) machine.append(operand, SELF, node);
    const traces = machine.tracesOf(operand).filter(({ role }) => role === "value");
    for (const { step } of readsIn(traces)) {
      if (step.key?.length) step.isOpen = true;
      else machine.giveUp("it hands the instance and the input to code that serlint does not follow");
    }
  }
}

function canHold(term: Term): boolean {
  return fieldOf(term) !== undefined || term.kind === "container";
}

function takeFromInput(
  machine: Machine,
  call: Call,
  frame: Frame,
  receiver: Term | undefined,
  values: Term[],
  results: Term[],
): Term {
  const taken = readFrom(
    machine,
    call,
    values.filter((term) => term !== receiver),
    false,
  );
  const targets = values.filter((term) => term === receiver || (isStatement(call.node) && canHold(term)));
  for (const target of targets) mutate(machine, target, taken, call.node, frame);
  return results.some((term) => term.kind === "data") ? machine.blend([taken, ...results]) : taken;
}
