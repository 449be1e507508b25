import { ts, type Ts } from "../../project/compiler.js";
import { basesOf } from "../heritage.js";
import { constructorOf, isStatic, isThis, lastName, nameText, unwrap } from "../syntax.js";
import type { Machine } from "./machine.js";
import { readFrom } from "./streams.js";
import {
  ARGUMENT,
  container,
  data,
  isSink,
  isWholeInput,
  numberIn,
  readsIn,
  SELF,
  type Frame,
  type Term,
} from "./terms.js";
import { handOver } from "./unknown-calls.js";

const BYTE_VIEW = /^(?:DataView|(?:Ui|I)nt8(?:Clamped)?Array|Buffer)$/;

/** How far up to look for a constructor that is given nothing. */
const MAX_BARE_BASES = 8;

export function evaluateNew(machine: Machine, node: Ts.NewExpression, frame: Frame): Term {
  const args = (node.arguments ?? []).map((arg) => machine.evaluate(arg, frame));
  const callee = unwrap(node.expression);
  const { cls, role, isStatic } = machine.subject;
  const name = lastName(callee) ?? "";
  if (role === "reader" && isStatic && !machine.inConstructor) {
    const isOwn = isThis(callee) || machine.context.resolver.declarationOf(callee, ts.isClassLike) === cls;
    if (isOwn) return instantiate(machine, args, node);
  }
  const [first, start] = args;
  if (first && BYTE_VIEW.test(name) && (isWholeInput(first) || first.kind === "container")) {
    machine.unordered ||=
      start !== undefined && numberIn(start) !== 0 && !node.arguments?.[1]?.getText().endsWith("byteOffset");
    return first;
  }
  if (args.some((arg) => arg.kind === "self")) handOver(machine, { node, name, args }, args);
  if (args.some(isWholeInput)) return readFrom(machine, { node, name, args }, [], false);
  if (first && isSink(first)) return first;
  // What a buffer is made with is its size, unless that is a field as it is, which is then copied.
  const traces = args.flatMap((arg) => machine.tracesOf(arg));
  const isSized =
    /(?:Array|Buffer|Writer|Stream|Serializer)$/.test(name) &&
    !(first?.kind === "data" && first.exact && BYTE_VIEW.test(name));
  if (traces.length === 0 || (isSized && role === "writer") || name === "Array")
    return container([], role === "writer");
  return first && args.length === 1 && BYTE_VIEW.test(name)
    ? first
    : data(traces.map((trace) => ({ ...trace, converted: true })));
}

export function instantiate(machine: Machine, args: Term[], node: Ts.NewExpression | Ts.CallExpression): Term {
  machine.constructs = true;
  if (node.arguments?.some(ts.isSpreadElement)) machine.giveUp("it spreads a list into the constructor");
  // A constant that is passed on one path only stands for the test that led there; the constructor's defaults do not.
  const { control } = machine;
  const isChosen = (arg: Term): boolean => arg.kind === "constant" && arg.value !== null && control.length > 0;
  Object.assign(machine, { inConstructor: true, control: [] });
  construct(
    machine,
    [machine.subject.cls],
    args.map((arg) => (isChosen(arg) ? data(control) : sealed(machine, arg))),
  );
  Object.assign(machine, { inConstructor: false, control });
  return SELF;
}

/** What a constructor looks for inside one stored value is for other callers' sake, and no key of the format. */
function sealed(machine: Machine, arg: Term): Term {
  return arg.kind === "input" && arg.key.length > 0
    ? { kind: "data", traces: machine.tracesOf(arg), exact: true }
    : arg;
}

/** Follows `super(...)`. A constant that a subclass passes up is its way of naming itself, not lost data. */
export function constructBase(machine: Machine, node: Ts.CallExpression, args: Term[], frame: Frame): void {
  if (!frame.owner) return;
  const { classes, end } = basesOf(machine.context, frame.owner);
  const isForwarded = node.arguments.some(ts.isSpreadElement);
  if ((isForwarded || end !== "class") && args.some((arg) => readsIn(machine.tracesOf(arg)).length > 0)) {
    machine.giveUp("its constructor hands its arguments to a base that serlint cannot follow");
  }
  construct(
    machine,
    classes,
    args.map((arg) => (arg.kind === "constant" ? ARGUMENT : arg)),
  );
}

function construct(machine: Machine, candidates: Ts.ClassLikeDeclaration[], args: Term[]): void {
  const chain = new Set(candidates);
  for (const owner of chain) {
    machine.context.enter(owner);
    const constructor = constructorOf(owner);
    for (const member of owner.members.filter(ts.isPropertyDeclaration)) {
      const name = nameText(member.name);
      const isDerived = name !== undefined && !isStatic(member) && member.initializer?.getText().includes("this.");
      if (isDerived) machine.assignField(name, ARGUMENT, member.name, { self: SELF, variables: new Map(), exits: [] });
    }
    // A mixin's constructor passes everything on.
    if (constructor && !(constructor.parameters[0]?.dotDotDotToken && chain.size > 1 && owner !== candidates.at(-1))) {
      const isFollowed = machine.invoke(constructor, args, { self: SELF, owner }) !== undefined;
      if (!isFollowed && args.length > 0) machine.giveUp("its constructors nest too deeply");
      return;
    }
    if (args.length === 0 && chain.size > MAX_BARE_BASES) return;
    const { classes, end } = basesOf(machine.context, owner);
    for (const base of classes) chain.add(base);
    if (args.length > 0 && classes.length === 0 && end !== "nothing" && owner === [...chain].at(-1)) {
      machine.giveUp("it inherits a constructor that serlint cannot follow");
    }
  }
}

/** Stores a parameter property. */
export function storeParameter(machine: Machine, parameter: Ts.ParameterDeclaration, term: Term, frame: Frame): void {
  const name = nameText(parameter.name);
  if (name !== undefined && ts.isParameterPropertyDeclaration(parameter, parameter.parent)) {
    machine.assignField(name, term, parameter.name, frame);
  }
}
