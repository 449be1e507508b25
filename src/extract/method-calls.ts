import type { CallSite } from "../model/classes.js";
import { lookUp } from "../support/collections.js";
import { PROJECT } from "../model/source.js";
import { UNKNOWN, type CallValue, type Value } from "../model/values.js";
import { ts, type Ts } from "../project/compiler.js";
import type { Context } from "./context.js";
import { accessOf, className, isThis, spanOf, unwrap } from "./syntax.js";
import { evaluate } from "./values.js";

/**
 * A call of a method that is known by its subject, not by its receiver's origin. Names such as `join` are common, so
 * only that one operand is evaluated.
 */
export function methodCallAt(context: Context, node: Ts.Node): CallSite | undefined {
  if (!ts.isCallExpression(node)) return undefined;
  const access = accessOf(unwrap(node.expression));
  const name = `.${access?.name}`;
  const subject = lookUp(context.vocabulary.methods ?? {}, name)?.subject;
  if (!access || subject === undefined) return undefined;
  const call: CallValue = { kind: "call", origin: { package: PROJECT, name }, args: [] };
  if (typeof subject !== "number") {
    const instance = receiverOf(context, access.target);
    if (instance.kind !== "instance") return undefined;
    return { ...call, receiver: { ...call, args: [instance] }, span: spanOf(node) };
  }
  const argument = node.arguments[subject];
  const value = argument && evaluate(context, argument);
  if (value?.kind !== "class") return undefined;
  return { ...call, args: node.arguments.map((arg) => (arg === argument ? value : UNKNOWN)), span: spanOf(node) };
}

function receiverOf(context: Context, target: Ts.Expression): Value {
  const cls = isThis(target) ? ts.findAncestor(target, ts.isClassLike) : undefined;
  return cls ? { kind: "instance", id: context.refer(cls), name: className(cls) } : evaluate(context, target);
}
