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

export function extractPresets(context: Context, cls: Ts.ClassLikeDeclaration): Presets | undefined {
  const own = instancePresets(context, cls);
  const fromStatics = fieldsFromStatics(cls);
  const statics = cls.heritageClauses || fromStatics.length > 0 ? staticTexts(cls) : [];
  const announced = cls.heritageClauses && announcedText(cls);
  if (statics.length + fromStatics.length === 0 && announced === undefined) return own;
  return { members: [], baseArguments: [], ...own, statics, fromStatics, announced };
}

function announcedText(cls: Ts.ClassLikeDeclaration): string | undefined {
  const texts = cls.members.filter(ts.isMethodDeclaration).flatMap((method) => {
    const [only, ...others] = isStatic(method) || method.parameters.length > 0 ? [] : (method.body?.statements ?? []);
    const call = only && others.length === 0 && ts.isReturnStatement(only) ? only.expression : undefined;
    if (!call || !ts.isCallExpression(call)) return [];
    const [access, [first]] = [accessOf(call.expression), call.arguments];
    return access && isThis(access.target) && first && ts.isStringLiteralLike(first) ? first.text : [];
  });
  return texts.length === 1 ? texts[0] : undefined;
}

function staticTexts(cls: Ts.ClassLikeDeclaration): NonNullable<Presets["statics"]> {
  return cls.members.filter(isStatic).flatMap((member) => {
    const [name, fn] = [nameText(member.name), functionOf(member)];
    const initializer = ts.isPropertyDeclaration(member) ? member.initializer : undefined;
    const [only, ...others] = fn ? returnedExpressions(fn) : [initializer];
    const value = only && others.length === 0 ? literalValue(unwrap(only)) : undefined;
    return name !== undefined && typeof value === "string" ? { name, value } : [];
  });
}

function fieldsFromStatics(cls: Ts.ClassLikeDeclaration): NonNullable<Presets["fromStatics"]> {
  const entry = (name: string | undefined, value: Ts.Expression | undefined): NonNullable<Presets["fromStatics"]> => {
    const node = value && unwrap(value);
    const access = node && accessOf(ts.isCallExpression(node) ? unwrap(node.expression) : node);
    const holder = access && accessOf(unwrap(access.target));
    const isOwnClass = holder?.name === "constructor" && isThis(holder.target);
    return name !== undefined && access && isOwnClass ? [{ name, source: access.name }] : [];
  };
  const statements = constructorOf(cls)?.body.statements.filter(ts.isExpressionStatement) ?? [];
  return [
    ...cls.members.filter(ts.isPropertyDeclaration).flatMap((field) => entry(nameText(field.name), field.initializer)),
    ...statements.flatMap(({ expression }) => {
      if (!ts.isBinaryExpression(expression) || expression.operatorToken.kind !== ts.SyntaxKind.EqualsToken) return [];
      const access = accessOf(expression.left);
      return access && isThis(access.target) ? entry(access.name, expression.right) : [];
    }),
  ];
}

/** Only a class in a hierarchy can have a tag. */
function instancePresets(context: Context, cls: Ts.ClassLikeDeclaration): Presets | undefined {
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
