import { ts, type Ts } from "../project/compiler.js";
import { declarationsInScope } from "./resolver.js";
import { parametersOf, unwrap, type FunctionNode } from "./syntax.js";

/** An argument, with the bindings that it was written under. One that was left out has no expression. */
export interface Binding {
  expression?: Ts.Expression;
  bindings: Bindings;
  /** The arguments that a rest parameter gathers. */
  rest?: readonly Binding[];
  /** Its value cannot be told; if there is an expression, it is that or one of its elements. */
  isVague?: boolean;
  /** It is a spread of unknown length. */
  isSpread?: boolean;
  /** It is the class or prototype that is being decorated. */
  isTarget?: boolean;
}

/** What the parameters of the calls being followed stand for. */
export type Bindings = ReadonlyMap<Ts.Node, Binding>;

export const NO_BINDINGS: Bindings = new Map();

export function bindArguments(fn: FunctionNode, args: readonly Ts.Expression[], outer: Bindings): Bindings {
  return bindParameters(fn, argumentsOf(args, outer), outer);
}

/** The arguments of a call, with a rest parameter that is passed on taken apart. */
export function argumentsOf(args: readonly Ts.Expression[], bindings: Bindings): Binding[] {
  return args.flatMap((arg): readonly Binding[] => {
    if (!ts.isSpreadElement(arg)) return [{ expression: arg, bindings }];
    const list = unwrap(arg.expression);
    const [declaration] = ts.isIdentifier(list) ? declarationsInScope(list) : [];
    const gathered = declaration && bindings.get(declaration)?.rest;
    return gathered ?? [{ expression: list, bindings, isVague: true, isSpread: true }];
  });
}

export function bindParameters(fn: FunctionNode, args: readonly Binding[], outer: Bindings): Bindings {
  const bindings = new Map(outer);
  const spreadAt = args.findIndex(({ isSpread }) => isSpread);
  for (const [index, parameter] of parametersOf(fn).entries()) {
    const isShifted = spreadAt >= 0 && spreadAt < index + (parameter.dotDotDotToken ? 0 : 1);
    if (isShifted) bindings.set(parameter, { bindings, isVague: true });
    else if (parameter.dotDotDotToken) bindings.set(parameter, { bindings, rest: args.slice(index) });
    else bindings.set(parameter, args[index] ?? { expression: parameter.initializer, bindings });
  }
  return bindings;
}
