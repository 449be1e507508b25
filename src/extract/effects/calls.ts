import { GLOBAL } from "../../model/source.js";
import { ts, type Ts } from "../../project/compiler.js";
import {
  accessOf,
  className,
  functionOf,
  isThis,
  lastName,
  unwrap,
  withWrappers,
  type Access,
  type FunctionNode,
} from "../syntax.js";
import { callBuiltin, callOnValue, runCallbacks } from "./builtins.js";
import { codecOf } from "./codecs.js";
import { constructBase } from "./instances.js";
import { findInherited, findMember } from "./lookup.js";
import type { Machine } from "./machine.js";
import { callSuper, isSuperCall } from "./overrides.js";
import { callMember, memberFrame, mutate } from "./properties.js";
import { readFrom, unwrapCursor, writeTo, writeValues, type Call } from "./streams.js";
import {
  CONSTANT,
  container,
  data,
  fieldOf,
  isSink,
  isWholeInput,
  NOTHING,
  readsIn,
  type Frame,
  type Term,
} from "./terms.js";
import { variableNamed } from "./variables.js";

/** Functions that are known by their name to put their arguments one after the other. */
const JOINS = /concat|^pack|join|^serialize(?:To\w+)?$/i;

export function evaluateCall(machine: Machine, node: Ts.CallExpression, frame: Frame): Term {
  const callee = unwrap(node.expression);
  const evaluateArguments = (): Term[] => node.arguments.map((arg) => machine.evaluate(arg, frame));
  if (callee.kind === ts.SyntaxKind.SuperKeyword) {
    constructBase(machine, node, evaluateArguments(), frame);
    return NOTHING;
  }
  if (isSuperCall(machine, node, frame)) return callSuper(machine, node, evaluateArguments());
  const access = accessOf(callee);
  const isSuper = access?.target.kind === ts.SyntaxKind.SuperKeyword;
  const isLocal = !ts.isIdentifier(callee) || variableNamed(callee, frame) !== undefined;
  const receiver = isSuper ? frame.self : isLocal ? machine.evaluate(access?.target ?? callee, frame) : CONSTANT;
  const call: Call = { node, name: lastName(callee) ?? "", args: evaluateArguments() };
  if (receiver.kind === "closure") {
    if (access?.name === "bind") return receiver;
    return callClosure(machine, receiver, access ? call.args.slice(1) : call.args);
  }
  if (receiver.kind === "self" && access) return callOwnMethod(machine, call, access, frame);
  if (receiver.kind === "constant" || receiver.kind === "nothing") return callFunction(machine, call, callee, frame);
  return callMethod(machine, receiver, call, frame);
}

function callClosure(machine: Machine, { fn, frame }: Term & { kind: "closure" }, args: Term[]): Term {
  return machine.invoke(fn, args, { ...frame, parent: frame }) ?? machine.blend(args);
}

function callOwnMethod(machine: Machine, call: Call, { name, nameNode, target }: Access, frame: Frame): Term {
  const { context, subject } = machine;
  const isSuper = target.kind === ts.SyntaxKind.SuperKeyword;
  const found =
    isSuper && frame.owner ? findInherited(context, frame.owner, name) : findMember(context, subject.cls, name);
  const fn = found?.nodes
    .filter((node) => !ts.isAccessor(node))
    .map(functionOf)
    .find(Boolean);
  if (!isSuper) machine.hooks.add(name);
  if (found && fn) return callMember(machine, fn, call.args, memberFrame(machine, found, name, nameNode, frame), frame);
  machine.giveUp(`it calls ${name}(), whose body is not in sight`);
  return callUnknown(machine, call, frame);
}

/** A call on something that comes from the instance, the input or the output. */
function callMethod(machine: Machine, receiver: Term, call: Call, frame: Frame): Term {
  const { name, args, node } = call;
  if (isWholeInput(receiver) || unwrapCursor(machine, receiver, name)) {
    const results = runCallbacks(machine, args, args);
    const read = readFrom(machine, call, args, true);
    if (isStatement(node)) for (const arg of args) if (arg.kind !== "constant") mutate(machine, arg, read, node, frame);
    return results.length > 0 ? machine.blend([read, ...results]) : read;
  }
  const known = callOnValue(machine, receiver, call, frame);
  if (known) return known;
  if (receiver.kind === "container" && machine.subject.role === "writer" && (receiver.sink || isStatement(node))) {
    if (args.length === 0 && !isStatement(node)) return receiver;
    if (isOperand(node) && !isWritingChain(node)) return callUnknown(machine, call, frame);
    runCallbacks(machine, args, args);
    writeTo(machine, receiver, call);
    return receiver;
  }
  machine.forwards ||= name === machine.subject.method && fieldOf(receiver) !== undefined;
  if (receiver.kind === "container" && args.length === 0) return receiver;
  const result = callUnknown(machine, { ...call, args: [receiver, ...args] }, frame, true);
  return result;
}

function callFunction(machine: Machine, call: Call, callee: Ts.Expression, frame: Frame): Term {
  const { resolver } = machine.context;
  const access = accessOf(callee);
  const isOwnStatic = access !== undefined && isThis(access.target) && frame.owner !== undefined;
  const target = isOwnStatic ? undefined : resolver.resolve(callee);
  if (target?.kind === "external" && target.origin.package === GLOBAL) {
    const known = callBuiltin(machine, target.origin.name, call, frame);
    if (known) return known;
  }
  const nodes = isOwnStatic
    ? findMember(machine.context, machine.subject.cls, `static ${access.name}`)?.nodes
    : target?.kind === "declared"
      ? target.nodes
      : undefined;
  const fn = nodes?.map(functionOf).find(Boolean);
  if (fn) noteDispatch(machine, fn, call);
  const owner = fn && ts.findAncestor(fn, ts.isClassLike);
  const followed =
    fn &&
    isWorthFollowing(machine, fn, call) &&
    machine.invoke(fn, call.args, { self: CONSTANT, owner, site: frame.site });
  if (followed) return followed;
  const isVariadic = fn
    ? fn.parameters.length === 1 && fn.parameters[0]?.dotDotDotToken !== undefined
    : JOINS.test(call.name);
  if (
    isVariadic &&
    call.args.length > 1 &&
    machine.subject.role === "writer" &&
    !call.args.some((arg) => isSink(arg) && arg.pieces.length === 0)
  ) {
    return container(call.args.map((arg, index) => machine.piece(arg, call.node.arguments?.[index] ?? call.node)));
  }
  return callUnknown(machine, call, frame);
}

/** A helper is followed when it may touch several fields; one that handles a single value is one step. */
function isWorthFollowing(machine: Machine, fn: FunctionNode, { name, args, node }: Call): boolean {
  const { cls, role, method, isStatic } = machine.subject;
  if (args.some((arg) => arg.kind === "self")) return true;
  if (node.arguments?.some(ts.isSpreadElement) || fn.parameters.some((parameter) => parameter.dotDotDotToken))
    return false;
  const owner = ts.findAncestor(fn, ts.isClassLike);
  if (role === "reader" && isStatic && !machine.inConstructor) {
    if (owner ? owner === cls && name !== method : fn.body.getText().includes(`new ${className(cls)}(`)) return true;
  }
  const takesStream = args.some((arg) => isSink(arg) || isWholeInput(arg));
  if (takesStream)
    return (
      codecOf(name).width === undefined && (!owner || owner === cls) && !args.some((arg) => arg.kind === "closure")
    );
  return role === "writer" && args.filter((arg) => arg.kind === "data").length > 1;
}

/** Notes a reader that returns what another class's reader makes of the rest of the input. */
function noteDispatch(machine: Machine, fn: FunctionNode, { node, args }: Call): void {
  const owner = ts.isClassLike(fn.parent) ? fn.parent : undefined;
  let outer = withWrappers(node);
  while (ts.isConditionalExpression(outer.parent)) outer = withWrappers(outer.parent);
  if (!owner || owner === machine.subject.cls || !args.some(isWholeInput) || !ts.isReturnStatement(outer.parent))
    return;
  const consumed = machine.reads
    .map(({ step }) => step)
    .filter((step) => !step.key && isOnPath(step.branch, machine.branch));
  machine.dispatches.push({ classId: machine.context.refer(owner), consumed });
}

function isOnPath(earlier: string, current: string): boolean {
  return current.startsWith(earlier);
}

/** A call whose body is not followed: one step if it is given the stream, else a conversion of its arguments. */
function callUnknown(machine: Machine, call: Call, frame: Frame, hasReceiver = false): Term {
  const { node, args } = call;
  const stream =
    args.find(isWholeInput) ??
    args.find((arg) => isSink(arg) && (isStatement(node) || arg.pieces.length === 0 || isPassedOn(node)));
  const others = args.filter((arg) => arg !== stream);
  const results = runCallbacks(machine, others, others);
  if (stream?.kind === "container") {
    writeValues(machine, stream, [...others.filter((arg) => arg.kind !== "closure"), ...results], call);
    return stream;
  }
  const taken =
    stream &&
    readFrom(
      machine,
      call,
      hasReceiver
        ? others.slice(1)
        : others.filter((arg) => !fieldOf(arg) || (arg.kind === "data" && readsIn(arg.traces).length > 0)),
      false,
    );
  const traces = [...(taken ? [taken] : others), ...results].flatMap((term) => machine.tracesOf(term));
  if (stream) for (const arg of others) if (arg.kind === "self") machine.tracesOf(arg);
  const result =
    taken && results.every((term) => term.kind !== "data")
      ? taken
      : data(traces.map((trace) => ({ ...trace, converted: true })));
  // A call made for its effect may store the input, or in a writer anything, in its receiver or an argument.
  const stores = taken !== undefined || readsIn(traces).length > 0;
  const filled = others.filter(
    (arg, index) =>
      (hasReceiver && index === 0 && args.length > 1) ||
      (stores && isStatement(node) && (fieldOf(arg) !== undefined || arg.kind === "container")),
  );
  if (isStatement(node) || (taken && hasReceiver)) {
    for (const arg of filled)
      mutate(
        machine,
        arg,
        taken ?? machine.blend([...others.filter((other) => other !== arg), ...results]),
        node,
        frame,
      );
  }
  const [only, ...rest] = others.filter((arg) => arg.kind !== "constant" && arg.kind !== "nothing");
  // A list keeps its order through a conversion, but the keys of an object may not survive one.
  const keepsOrder =
    !stream && only?.kind === "container" && rest.length === 0 && only.pieces.every((piece) => piece.key === undefined);
  return keepsOrder ? { ...only, sink: false, isFlat: true } : result;
}

function isStatement(node: Ts.Node): boolean {
  const { parent } = withWrappers(node);
  return ts.isExpressionStatement(parent) || ts.isArrowFunction(parent) || ts.isVoidExpression(parent);
}

/** The result is returned or moves a cursor, as with `offset = writeName(buffer, offset, name)`. */
function isPassedOn(node: Ts.Node): boolean {
  const { parent } = withWrappers(node);
  return ts.isBinaryExpression(parent) && /offset|pos|cursor|index/i.test(parent.left.getText());
}

/** The result is a part of some other value. */
function isOperand(node: Ts.Node): boolean {
  const outer = withWrappers(node);
  const { parent } = outer;
  const isArgument = (ts.isCallExpression(parent) || ts.isNewExpression(parent)) && parent.expression !== outer;
  return (
    isArgument ||
    ts.isPropertyAssignment(parent) ||
    ts.isArrayLiteralExpression(parent) ||
    ts.isTemplateSpan(parent) ||
    ts.isSpreadElement(parent) ||
    ts.isSpreadAssignment(parent)
  );
}

/** `new Writer().u8(a).u8(b)` fills a stream even where it stands as an argument. */
function isWritingChain(node: Ts.CallExpression | Ts.NewExpression): boolean {
  const target = accessOf(unwrap(node.expression))?.target;
  return target !== undefined && (ts.isCallExpression(target) || ts.isNewExpression(target));
}
