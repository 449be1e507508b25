import { ts, type Ts } from "../../project/compiler.js";
import { accessOf, isThis, unwrap, withWrappers } from "../syntax.js";
import type { Machine } from "./machine.js";
import { isDiscarded, isStatement } from "./positions.js";
import { returnsThis } from "./signatures.js";
import { container, exactly, isSink, SELF, type Frame, type Term } from "./terms.js";

/** `super.method(...)`, or `Base.prototype.method.call(this, ...)`, for the method being analysed. */
export function isSuperCall(machine: Machine, node: Ts.CallExpression, frame: Frame): boolean {
  const { method, cls } = machine.subject;
  const access = frame.owner === cls ? accessOf(unwrap(node.expression)) : undefined;
  if (!access) return false;
  if (access.target.kind === ts.SyntaxKind.SuperKeyword) return access.name === method;
  const [first] = node.arguments;
  const borrowed = (access.name === "call" || access.name === "apply") && accessOf(access.target);
  return (
    Boolean(borrowed) && borrowed !== false && borrowed?.name === method && first !== undefined && isThis(unwrap(first))
  );
}

/** The base's version is left as one step, so that a summary never depends on how deep the hierarchy is. */
export function callSuper(machine: Machine, node: Ts.CallExpression, args: Term[]): Term {
  machine.superCall = "always";
  const result = exactly({ source: "super", role: "value" });
  if (machine.subject.role === "reader") {
    const input = args.find((arg) => arg.kind === "input");
    machine.read(input && input.key.length > 0 ? { key: input.key } : {}).step.kind = "super";
    // The base is handed something reshaped, so where its keys lie is not known.
    if (!input && !machine.ownStream) machine.unordered = true;
    if (!machine.subject.isStatic) return givesInstance(node) ? SELF : machine.blend([result]);
    machine.giveUp("the base's reader makes the instance");
    machine.constructs = true;
    return SELF;
  }
  const sink = [...args, machine.ownStream ?? SELF].find(isSink) ?? args.find((arg) => arg.kind === "container");
  // A list that is handed up holds the names of more members to write.
  if (sink && !isStatement(node) && node.arguments.some(ts.isArrayLiteralExpression)) {
    machine.reflects = true;
    return container([machine.piece(result, node)]);
  }
  if (sink) {
    machine.append(sink, result, node);
    return sink;
  }
  machine.dropsSuperResult ||= args.length === 0 && isDiscarded(node);
  return container([machine.piece(result, node)]);
}

function givesInstance(call: Ts.CallExpression): boolean {
  const method = ts.findAncestor(call, ts.isMethodDeclaration);
  return ts.isPropertyAccessExpression(withWrappers(call).parent) || (method !== undefined && returnsThis(method));
}
