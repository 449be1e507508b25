import { ts, type Ts } from "../../project/compiler.js";
import type { Context } from "../context.js";
import type { Held } from "../flow/held.js";
import { Holdings } from "../flow/holdings.js";
import { functionOf, isThis, nameText, returnedExpressions, unwrap } from "../syntax.js";

/** The keys that a class's `toJSON` writes beside its fields. Undefined stands for keys that are not known. */
export function keysWrittenBy(context: Context, instance: Held): (string | undefined)[] {
  const writer = new Holdings(context).types.findMember(instance, "toJSON");
  if (!writer) return [];
  const fn = "nodes" in writer ? writer.nodes.map(functionOf).find(Boolean) : undefined;
  if (!fn) return [undefined];
  context.enter(fn);
  const isFields = (property: Ts.Node): boolean => ts.isSpreadAssignment(property) && isThis(property.expression);
  return returnedExpressions(fn)
    .map(unwrap)
    .flatMap((result) =>
      ts.isObjectLiteralExpression(result)
        ? result.properties.filter((property) => !isFields(property)).map(({ name }) => nameText(name))
        : [undefined],
    );
}

/** One of those keys that is a getter with no setter, so that assigning it back throws. */
export function writtenGetterOf(context: Context, instance: Held): string | undefined {
  const { types } = new Holdings(context);
  return keysWrittenBy(context, instance).find((key) => {
    const found = key === undefined ? undefined : types.findMember(instance, key);
    return found && "nodes" in found && found.nodes.every(ts.isGetAccessor);
  });
}
