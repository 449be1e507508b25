import { ts, type Ts } from "../../project/compiler.js";
import { declarationsInScope } from "../resolver.js";
import { nameText } from "../syntax.js";
import type { Machine } from "./machine.js";
import { elementOf, propertyOf } from "./properties.js";
import type { Frame, Term } from "./terms.js";

type Declaration = Ts.VariableDeclaration | Ts.ParameterDeclaration | Ts.BindingElement;
type Variable = NonNullable<ReturnType<Frame["variables"]["get"]>>;

export function variableNamed(name: Ts.Identifier, frame: Frame): Variable | undefined {
  const [declaration] = declarationsInScope(name);
  for (let scope: Frame | undefined = frame; scope && declaration; scope = scope.parent) {
    const variable = scope.variables.get(declaration);
    if (variable) return variable;
  }
  return undefined;
}

/** Gives a declaration's names their values, taking patterns apart. */
export function bind(machine: Machine, declaration: Declaration, term: Term, frame: Frame): void {
  const { name } = declaration;
  if (ts.isIdentifier(name)) {
    frame.variables.set(declaration, { term, branch: machine.branch, loops: machine.loops });
    return;
  }
  for (const [index, element] of name.elements.entries()) {
    if (!ts.isBindingElement(element)) continue;
    const keyNode = element.propertyName ?? element.name;
    const key = nameText(keyNode);
    let part: Term;
    if (element.dotDotDotToken)
      part =
        term.kind === "container" || (term.kind === "input" && ts.isObjectBindingPattern(name))
          ? term
          : machine.blend([term]);
    else if (ts.isArrayBindingPattern(name)) part = elementOf(machine, term, index);
    else part = key === undefined ? machine.blend([term]) : propertyOf(machine, term, key, keyNode, frame);
    bind(machine, element, withDefault(machine, part, element.initializer, frame), frame);
  }
}

function withDefault(machine: Machine, term: Term, fallback: Ts.Expression | undefined, frame: Frame): Term {
  if (!fallback) return term;
  return term.kind === "nothing"
    ? machine.evaluate(fallback, frame)
    : machine.join([term, machine.evaluate(fallback, frame)]);
}

/** An assignment that may not run leaves the old value possible. */
export function reassign(machine: Machine, variable: Variable, term: Term): void {
  const isCertain = variable.branch === machine.branch && variable.loops === machine.loops;
  variable.term = isCertain ? term : machine.join([variable.term, term]);
}
