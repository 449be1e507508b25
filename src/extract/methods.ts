import type { Decorator, HandlerResult, Method, Parameter } from "../model/classes.js";
import { UNKNOWN_SOURCE } from "../model/flow.js";
import { classesIn, UNRESOLVED, type TypeShape } from "../model/types.js";
import { ts, type Ts } from "../project/compiler.js";
import type { Context } from "./context.js";
import { extractDecorators } from "./decorators.js";
import { touchedByOverride } from "./effects/templates.js";
import { erasureOf } from "./erasure.js";
import { sourceOf } from "./flow/sources.js";
import { usesOf } from "./flow/uses.js";
import {
  decoratorNodes,
  functionOf,
  isStatic,
  nameText,
  returnedExpressions,
  spanOf,
  startOf,
  unwrap,
} from "./syntax.js";
import { typeOfNode } from "./types.js";
import { NO_BINDINGS } from "./values.js";

export function extractMethods(context: Context, cls: Ts.ClassLikeDeclaration): Method[] {
  return cls.members.filter(ts.isMethodDeclaration).flatMap((method): Method[] => {
    const name = nameText(method.name);
    if (name === undefined || isStatic(method)) return [];
    const decorators = extractDecorators(context, method);
    const isCalledByFramework = decorators.length > 0 || method.parameters.some((node) => decoratorNodes(node)[0]);
    const signature = isCalledByFramework
      ? {
          parameters: method.parameters.map((parameter) => extractParameter(context, parameter)),
          returns: typeOf(context, method.type),
          results: decorators.some(isRoute) ? resultsOf(context, method) : [],
        }
      : undefined;
    return [{ name, start: startOf(method), decorators, signature, touches: touchedByOverride(context, method) }];
  });
}

function isRoute({ origin }: Decorator): boolean {
  return /^(?:Get|Post|Put|Patch|Delete|All|Search)$/.test(origin.name);
}

/** Where the return type is written, following a call would only find that type again. */
function resultsOf(context: Context, method: Ts.MethodDeclaration): HandlerResult[] {
  const fn = functionOf(method);
  return (fn ? returnedExpressions(fn) : []).map((result) => {
    const value = unwrap(result);
    const isServiceCall = ts.isCallExpression(value) && /^this\.[\w$]+\.[\w$]+$/.test(value.expression.getText());
    const source = method.type && isServiceCall ? UNKNOWN_SOURCE : sourceOf(context, result, NO_BINDINGS);
    return { span: spanOf(result), source };
  });
}

function extractParameter(context: Context, node: Ts.ParameterDeclaration): Parameter {
  const decorators = extractDecorators(context, node);
  const reshaped = reshapedType(node.type);
  const type = decorators.length > 0 ? typeOf(context, reshaped ?? node.type) : UNRESOLVED;
  const erasedTo = reshaped ? "Object" : erasureOf(context, node.type);
  return {
    name: nameText(node.name) ?? "",
    span: spanOf(node.name),
    decorators,
    type,
    erasedTo,
    typeText: erasedTo && node.type?.getText().replace(/\s+/g, " "),
    uses: classesIn(type).length > 0 ? usesOf(context, node).uses : [],
  };
}

/** The class that a utility type such as `Partial<Order>` starts from, which the compiler does not reflect. */
function reshapedType(node: Ts.TypeNode | undefined): Ts.TypeNode | undefined {
  const isUtility =
    node && ts.isTypeReferenceNode(node) && /^(?:Partial|Required|Pick|Omit)$/.test(nameText(node.typeName) ?? "");
  return isUtility ? node.typeArguments?.[0] : undefined;
}

function typeOf(context: Context, node: Ts.TypeNode | undefined): TypeShape {
  return node ? typeOfNode(context, node) : UNRESOLVED;
}
