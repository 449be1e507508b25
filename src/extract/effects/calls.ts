import { GLOBAL } from "../../model/source.js";
import { CONSTRUCTOR } from "../../handwritten/method-names.js";
import { ts, type Ts } from "../../project/compiler.js";
import { membersOf } from "../scopes.js";
import {
  accessOf,
  className,
  functionOf,
  isThis,
  lastName,
  nameText,
  unwrap,
  withWrappers,
  type Access,
  type FunctionNode,
} from "../syntax.js";
import { assignAll, callBuiltin, callOnValue, runCallbacks } from "./builtins.js";
import { codecOf, isReadCall, isWriteCall } from "./codecs.js";
import { noteDemand } from "./demands.js";
import { constructBase, instantiate } from "./instances.js";
import { findInherited, findMember, type FoundMember } from "./lookup.js";
import type { Machine } from "./machine.js";
import { callSuper, isSuperCall } from "./overrides.js";
import { classNamedBy } from "./parameters.js";
import { isOperand, isStatement, isWritingChain } from "./positions.js";
import { callMember, memberFrame, mutate } from "./properties.js";
import { identityParameter, isPredicate, returnsThis } from "./signatures.js";
import { readFrom, readFromSlice, unwrapCursor, writeTo, type Call } from "./streams.js";
import {
  ARGUMENT,
  CONSTANT,
  container,
  data,
  fieldOf,
  isSink,
  isWholeInput,
  NOTHING,
  SELF,
  withRole,
  type Frame,
  type Term,
} from "./terms.js";
import { callUnknown } from "./unknown-calls.js";
import { variableNamed } from "./variables.js";

/** Functions that are known by their name to put their arguments one after the other. */
/** What utility libraries call their `Object.assign`. */
const MERGES = /^(?:merge|assign|assignIn|extend)$/;
const JOINS = /concat|^pack|join|^serialize(?:To\w+)?$/i;

const ASKS = /^(?:get|has|is|find|lookup|resolve|check|assert|validate|log|debug|info|warn|error|trace)(?![a-z])/;

export function evaluateCall(machine: Machine, node: Ts.CallExpression, frame: Frame): Term {
  const callee = unwrap(node.expression);
  const evaluateArguments = (): Term[] =>
    node.arguments.map((arg) => (isThis(arg) && machine.ownStream) || machine.evaluate(arg, frame));
  if (callee.kind === ts.SyntaxKind.SuperKeyword) {
    if (machine.subject.method === CONSTRUCTOR) return callSuper(machine, node, evaluateArguments());
    constructBase(machine, node, evaluateArguments(), frame);
    return NOTHING;
  }
  if (isSuperCall(machine, node, frame)) return callSuper(machine, node, evaluateArguments());
  const access = accessOf(callee);
  const isSuper = access?.target.kind === ts.SyntaxKind.SuperKeyword;
  const isLocal = !ts.isIdentifier(callee) || variableNamed(callee, frame) !== undefined;
  const receiver = isSuper ? frame.self : isLocal ? machine.evaluate(access?.target ?? callee, frame) : CONSTANT;
  if (access) noteDemand(machine, receiver, access.target, callee);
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
  if (machine.ownStream && isStreamMethod(machine, name, found))
    return callMethod(machine, machine.ownStream, call, frame);
  if (!isSuper) machine.hooks.add(name);
  if (found && fn) {
    const result = callMember(machine, fn, call.args, memberFrame(machine, found, name, nameNode, frame), frame);
    // Looking an instance up by a field does not write that field.
    const isLookUp = result.kind === "data" && !result.exact && classNamedBy(context, fn.type) === found.owner;
    return isLookUp && call.args.length === 0 ? ARGUMENT : result;
  }
  const declared = found?.nodes.find(ts.isMethodDeclaration);
  const result = isPredicate(name) ? answer(machine, call) : callUnknown(machine, call, frame, SELF);
  return declared && returnsThis(declared) ? SELF : result;
}

/** The methods of a base that is a byte stream, as opposed to the message's own helpers. */
function isStreamMethod({ subject }: Machine, name: string, found: FoundMember | undefined): boolean {
  const isCodec = subject.role === "writer" ? isWriteCall(name) : isReadCall(name);
  if (!isCodec || found?.owner === subject.cls) return false;
  return (
    !found ||
    codecOf(name).width !== undefined ||
    [...membersOf(found.owner).keys()].some((other) => codecOf(other).width)
  );
}

function answer(machine: Machine, { args }: Call): Term {
  const asked = args.filter((arg) => arg.kind !== "self" && !isWholeInput(arg));
  return data(
    withRole(
      asked.flatMap((arg) => machine.tracesOf(arg)),
      "test",
    ),
  );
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
  const known = readFromSlice(machine, receiver, call) ?? callOnValue(machine, receiver, call, frame);
  if (known) return known;
  if (receiver.kind === "container" && args.length === 0 && !isStatement(node)) return receiver;
  if (receiver.kind === "container" && machine.subject.role === "writer" && (receiver.sink || isStatement(node))) {
    // A parameter may be a context or a logger rather than the output.
    if (ASKS.test(name) || (isOperand(node) && !isWritingChain(node))) return callUnknown(machine, call, frame);
    runCallbacks(machine, args, args);
    return writeTo(machine, receiver, call);
  }
  machine.forwards ||= name === machine.subject.method && fieldOf(receiver) !== undefined;
  return callUnknown(machine, call, frame, receiver);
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
  const hasInstance = call.args.some((arg) => arg.kind === "self");
  if (hasInstance && isPredicate(call.name, fn)) return answer(machine, call);
  const handedBack = fn && hasInstance ? call.args[identityParameter(fn) ?? -1] : undefined;
  if (handedBack?.kind === "self" && call.args.length === 1) return SELF;
  if (isGivenOwnClass(machine, call)) return instantiate(machine, [], call.node);
  if (fn) noteDispatch(machine, fn, call);
  const owner = fn && ts.findAncestor(fn, ts.isClassLike);
  // A function outside the class is no helper of its own, and may well be the one that its base uses.
  const site = frame.site ?? (owner === machine.subject.cls ? undefined : { node: call.node, name: call.name });
  const followed =
    fn && isWorthFollowing(machine, fn, call) && machine.invoke(fn, call.args, { self: CONSTANT, owner, site });
  if (followed) return handedBack?.kind === "self" ? SELF : followed;
  if (!fn && machine.subject.role === "writer" && MERGES.test(call.name) && call.args.slice(1).some(isRecord)) {
    return assignAll(machine, call, frame);
  }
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

function isRecord(term: Term): boolean {
  return term.kind === "container" && term.pieces.some(({ key }) => key !== undefined);
}

/** A factory such as `create(Heading)` makes the instance. */
function isGivenOwnClass({ subject, context, inConstructor }: Machine, { node }: Call): boolean {
  const [only, ...others] = node.arguments ?? [];
  if (subject.role !== "reader" || !subject.isStatic || inConstructor || !only || others.length > 0) return false;
  return (
    nameText(only) === className(subject.cls) && context.resolver.declarationOf(only, ts.isClassLike) === subject.cls
  );
}

/** A helper is followed when it may touch several fields; one that handles a single value is one step. */
function isWorthFollowing(machine: Machine, fn: FunctionNode, { name, args, node }: Call): boolean {
  const { cls, role, method, isStatic } = machine.subject;
  if (args.some((arg) => arg.kind === "self")) return true;
  if (node.arguments?.some(ts.isSpreadElement) || fn.parameters.some((parameter) => parameter.dotDotDotToken))
    return false;
  const owner = ts.findAncestor(fn, ts.isClassLike);
  if (role === "reader" && isStatic && !machine.inConstructor) {
    if (!owner) machine.context.enter(fn);
    const builds = (code: FunctionNode): boolean => code.body.getText().includes(`new ${className(cls)}(`);
    const isFactory = !owner && (builds(fn) || classNamedBy(machine.context, fn.type) === cls);
    if (isFactory || (owner === cls && name !== method)) return true;
    if (args.some((arg) => arg.kind === "closure" && builds(arg.fn))) return true;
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
