import { GLOBAL } from "../../model/source.js";
import { ts, type Ts } from "../../project/compiler.js";
import { argumentsOf, type Bindings } from "../bindings.js";
import type { Context } from "../context.js";
import { accessOf, functionOf, unwrap } from "../syntax.js";
import { evaluateShallowly } from "../values.js";
import { holdsTarget, localDeclarationOf, methodOf } from "./tracing.js";

const REDEFINING = /^(?:Reflect\.(?:apply|decorate|defineProperty)|Object\.definePropert(?:y|ies))$/;
const LOGGING = /^(?:log|trace|debug|verbose|info|warn|error)$/;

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
  if (methodOf(context, callee)) return true;
  // A map or a list only takes note, but an argument's method may be a decorator, and a package's may do anything.
  const receiver = localDeclarationOf(method.target);
  if (receiver && ts.isParameter(receiver)) return true;
  const made = evaluateShallowly(context, method.target, bindings);
  return made.kind === "call" && made.origin.package !== GLOBAL && !LOGGING.test(method.name);
}
