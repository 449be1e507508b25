import type { Decorator } from "../model/classes.js";
import { ensure } from "../model/collections.js";
import { ts, type Ts } from "../project/compiler.js";
import type { Context } from "./context.js";
import { decoratorNodes } from "./syntax.js";
import { Expansion } from "./wrappers/expansion.js";

/** Kept for one file's extraction only, so that the first expansion has recorded all that the others depend on. */
const expansions = new WeakMap<Context, Map<string, Decorator[]>>();

export function extractDecorators(context: Context, node: Ts.Node): Decorator[] {
  return decoratorNodes(node).flatMap(({ expression }) => {
    // Among top-level classes, the same text means the same.
    const cls = ts.findAncestor(node, ts.isClassLike);
    if (!cls || !ts.isSourceFile(cls.parent) || ts.isParameter(node)) return expandDecorator(context, expression);
    const known = ensure(expansions, context, () => new Map<string, Decorator[]>());
    const key = `${cls.parent.fileName}\0${expression.getText(cls.parent)}`;
    return ensure(known, key, () => expandDecorator(context, expression)).map((decorator) => ({ ...decorator }));
  });
}

/** The decorators that an expression applies, with the project's wrappers opened up. */
export function expandDecorator(context: Context, expression: Ts.Expression): Decorator[] {
  return [...new Expansion(context).of(expression)];
}
