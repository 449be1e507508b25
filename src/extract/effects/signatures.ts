import { ts, type Ts } from "../../project/compiler.js";
import { isThis, nameText, parametersOf, returnedExpressions, unwrap, type FunctionNode } from "../syntax.js";

const QUESTION = /^[$_]*(?:is|has|can|should|assert|check|validate|invariant|errorOn)(?![a-z])/;

/** It answers yes or no, or only throws, so that nothing of its arguments travels through it. */
export function isPredicate(name: string, fn?: FunctionNode): boolean {
  if (fn?.type && ts.isTypePredicateNode(fn.type)) return true;
  return QUESTION.test(name);
}

/** The parameter that a function such as `<T>(value: T): T` hands back. */
export function identityParameter(fn: FunctionNode): number | undefined {
  const returned = genericName(fn, fn.type);
  const parameters = parametersOf(fn);
  const index = parameters.findIndex(({ type }) => genericName(fn, type) === returned);
  return returned !== undefined && index >= 0 ? index : undefined;
}

function genericName(fn: FunctionNode, type: Ts.TypeNode | undefined): string | undefined {
  const name = type && ts.isTypeReferenceNode(type) ? nameText(type.typeName) : undefined;
  return fn.typeParameters?.some((parameter) => parameter.name.text === name) ? name : undefined;
}

export function returnsThis(fn: Ts.SignatureDeclarationBase): boolean {
  return fn.type?.kind === ts.SyntaxKind.ThisType;
}

/** It looks up the current or writable copy of the instance, which stands for the instance. */
export function findsCurrentCopy(fn: FunctionNode): boolean {
  const isOther = (value: Ts.Expression): boolean => !isThis(unwrap(value));
  return returnsThis(fn) && fn.parameters.length === 0 && returnedExpressions(fn).some(isOther);
}
