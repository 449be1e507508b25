import { GLOBAL } from "../../model/source.js";
import { ts, type Ts } from "../../project/compiler.js";
import { argumentsOf, type Bindings } from "../bindings.js";
import type { Context } from "../context.js";
import { accessOf, functionOf, unwrap } from "../syntax.js";
import { holdsTarget, localDeclarationOf } from "./tracing.js";

const REDEFINING = /^(?:Reflect\.(?:apply|decorate|defineProperty)|Object\.definePropert(?:y|ies))$/;

/** Whether a call in a wrapper could decorate. Code that never gets hold of the target cannot. */
export function mayDecorate(context: Context, call: Ts.CallExpression, bindings: Bindings): boolean {
  const callee = unwrap(call.expression);
  const local = localDeclarationOf(callee);
  const isClosure = local && functionOf(local) && ts.findAncestor(local.parent, ts.isFunctionLike);
  if (isClosure) return true;
  if (!argumentsOf(call.arguments, bindings).some((arg) => holdsTarget(arg))) return false;
  const target = context.resolver.resolve(callee);
  if (target?.kind === "external" && target.origin.package === GLOBAL) return REDEFINING.test(target.origin.name);
  const method = target ? undefined : accessOf(callee);
  if (!method || method.name === "call" || method.name === "apply") return true;
  // A method of the project's own map or logger only takes note; one of an argument may be a decorator.
  const receiver = localDeclarationOf(method.target);
  return receiver !== undefined && ts.isParameter(receiver);
}
