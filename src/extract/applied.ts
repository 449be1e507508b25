import type { AppliedDecorators } from "../model/classes.js";
import { stringOf } from "../model/values.js";
import { ts, type Ts } from "../project/compiler.js";
import type { Context } from "./context.js";
import { expandDecorator } from "./decorators.js";
import { declarationsInScope } from "./resolver.js";
import { accessOf, lastName, unwrap } from "./syntax.js";
import { evaluate } from "./values.js";

/** What a call applies from outside: `Decorator(options)(Class.prototype, "member")` or `Decorator(options)(Class)`. */
export function appliedBy(context: Context, node: Ts.CallExpression): AppliedDecorators | undefined {
  const [target, key] = node.arguments;
  if (!target) return undefined;
  const fits = key ? accessOf(unwrap(target))?.name === "prototype" : mayDecorateClass(context, node, unwrap(target));
  if (!fits) return undefined;
  const decorated = evaluate(context, target);
  if ((decorated.kind !== "instance" && decorated.kind !== "class") || (decorated.kind === "class") === Boolean(key))
    return undefined;
  const decorators = expandDecorator(context, node.expression);
  if (!decorators.some(({ origin }) => context.isLibrary(origin.package))) return undefined;
  return key
    ? { classId: decorated.id, member: stringOf(evaluate(context, key)), decorators }
    : { classId: decorated.id, isOnClass: true, decorators };
}

/** Goes by syntax alone, as it is asked of every call with one argument. */
function mayDecorateClass(context: Context, call: Ts.CallExpression, target: Ts.Expression): boolean {
  if (!/^[A-Z]/.test(lastName(target) ?? "")) return false;
  if (ts.isIdentifier(target) && declarationsInScope(target).some(ts.isParameter)) return false;
  if (ts.isCallExpression(unwrap(call.expression))) return true;
  // A marker that takes no options, as in `jsonObject(Parcel);`, is called for its effect alone.
  const name = lastName(call.expression) ?? "";
  const { packages, calls } = context.vocabulary;
  return (
    ts.isExpressionStatement(call.parent) &&
    !calls.has(name) &&
    Object.values(packages).some((names) => names.includes(name))
  );
}
