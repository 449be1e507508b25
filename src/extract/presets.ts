import type { Presets } from "../model/dispatch.js";
import { literalOf, type Literal } from "../model/values.js";
import { ts, type Ts } from "../project/compiler.js";
import type { Context } from "./context.js";
import {
  accessOf,
  constructorOf,
  functionOf,
  isStatic,
  isThis,
  nameText,
  returnedExpressions,
  unwrap,
} from "./syntax.js";
import { evaluateShallowly, literalValue, NO_BINDINGS } from "./values.js";

/** The value of a literal, a constant or an enum member. */
export function constantOf(context: Context, expression: Ts.Expression): Literal | undefined {
  const node = unwrap(expression);
  const isName = ts.isIdentifier(node) || accessOf(node) !== undefined || ts.isPrefixUnaryExpression(node);
  return isName ? literalOf(evaluateShallowly(context, node, NO_BINDINGS)) : literalValue(node);
}

/** Only a class in a hierarchy can have a tag. */
export function extractPresets(context: Context, cls: Ts.ClassLikeDeclaration): Presets | undefined {
  if (!cls.heritageClauses) return undefined;
  const presets: Presets = { members: [], baseArguments: [] };
  const add = (name: string | undefined, expression: Ts.Expression | undefined): void => {
    const value = expression && constantOf(context, expression);
    if (name !== undefined && value !== undefined) presets.members.push({ name, value });
  };
  for (const getter of cls.members.filter((member) => ts.isGetAccessor(member) && !isStatic(member))) {
    const fn = functionOf(getter);
    const [only, ...others] = fn ? returnedExpressions(fn) : [];
    if (others.length === 0) add(nameText(getter.name), only);
  }
  for (const { expression } of constructorOf(cls)?.body.statements.filter(ts.isExpressionStatement) ?? []) {
    if (ts.isBinaryExpression(expression) && expression.operatorToken.kind === ts.SyntaxKind.EqualsToken) {
      const access = accessOf(expression.left);
      if (access && isThis(access.target)) add(access.name, expression.right);
    } else if (ts.isCallExpression(expression) && expression.expression.kind === ts.SyntaxKind.SuperKeyword) {
      for (const [position, argument] of expression.arguments.entries()) {
        if (ts.isSpreadElement(argument)) break;
        const value = constantOf(context, argument);
        if (value !== undefined) presets.baseArguments.push({ position, value });
      }
    }
  }
  return presets.members.length + presets.baseArguments.length > 0 ? presets : undefined;
}
