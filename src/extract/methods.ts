import type { Method, Parameter } from "../model/classes.js";
import { classesIn, UNRESOLVED, type TypeShape } from "../model/types.js";
import { ts, type Ts } from "../project/compiler.js";
import type { Context } from "./context.js";
import { extractDecorators } from "./decorators.js";
import { touchedByOverride } from "./effects/templates.js";
import { erasureOf } from "./erasure.js";
import { usesOf } from "./flow/uses.js";
import { decoratorNodes, isStatic, nameText, spanOf, startOf } from "./syntax.js";
import { typeOfNode } from "./types.js";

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
        }
      : undefined;
    return [{ name, start: startOf(method), decorators, signature, touches: touchedByOverride(context, method) }];
  });
}

function extractParameter(context: Context, node: Ts.ParameterDeclaration): Parameter {
  const decorators = extractDecorators(context, node);
  const type = decorators.length > 0 ? typeOf(context, node.type) : UNRESOLVED;
  return {
    name: nameText(node.name) ?? "",
    span: spanOf(node.name),
    decorators,
    type,
    erasedTo: erasureOf(context, node.type),
    uses: classesIn(type).length > 0 ? usesOf(context, node).uses : [],
  };
}

function typeOf(context: Context, node: Ts.TypeNode | undefined): TypeShape {
  return node ? typeOfNode(context, node) : UNRESOLVED;
}
