import type { Boundary, Departure, Passage } from "../../model/crossings.js";
import { UNKNOWN_SOURCE, type Source } from "../../model/flow.js";
import { ts, type Ts } from "../../project/compiler.js";
import type { Context } from "../context.js";
import { isKnown, NO_TYPES } from "../flow/held.js";
import { Holdings } from "../flow/holdings.js";
import { describeHeld } from "../flow/sources.js";
import { referencesTo } from "../flow/variables.js";
import { declarationsInScope, isConstant } from "../resolver.js";
import { accessOf, heldExpression, isAssignment, parametersOf, spanOf, unwrap, withWrappers } from "../syntax.js";
import { helperOf } from "./helpers.js";
import { subjectOfHeld } from "./subjects.js";

const MAX_DEPTH = 4;

interface Way {
  boundary: Boundary;
  isLogged?: boolean;
  /** The one key of the value, or of its items, that leaves. */
  key?: string;
}

/** What a value holds when it leaves at `site`, and the helpers that take it from their callers. */
export function departureOf(
  context: Context,
  value: Ts.Expression,
  site: Ts.Node,
  { boundary, isLogged, key }: Way,
): { crossing: Departure; passages: Passage[] } {
  const holdings = new Holdings(context, "whole");
  const whole = holdings.of(value);
  const held = key === undefined ? whole : holdings.memberOf(whole.kind === "list" ? whole.item : whole, key);
  const source = withoutReplaced(describeHeld(context, held, "whole"), value);
  const passages = openParametersIn(context, value, 0).flatMap((parameter): Passage[] => {
    const helper = helperOf(context, parameter.parent);
    if (!helper) return [];
    // Nearly every file calls a logger, and parsing them all would take longer than the rest of the run.
    const owners = isLogged ? [] : helper.owners;
    return [
      {
        ...helper,
        owners,
        direction: "out",
        boundary,
        isLogged,
        argument: parametersOf(parameter.parent).indexOf(parameter),
      },
    ];
  });
  const subject = subjectOfHeld(context, held);
  return { crossing: { direction: "out", boundary, span: spanOf(site), subject, source, isLogged }, passages };
}

/** Leaves out the members that the code deletes, or replaces behind the compiler's back. */
function withoutReplaced(source: Source, value: Ts.Expression): Source {
  const node = unwrap(value);
  const [variable] = ts.isIdentifier(node) ? declarationsInScope(node) : [];
  const keys = (variable ? referencesTo(variable as Ts.NamedDeclaration) : []).flatMap((reference) => {
    const access = withWrappers(reference).parent;
    const user = withWrappers(access).parent;
    const isCast = withWrappers(reference) !== reference || withWrappers(access) !== access;
    const isAssigned = isAssignment(user) && user.left === withWrappers(access);
    const isReplaced = isAssigned && (isCast || source.kind === "literal" || ts.isAssertionExpression(user.right));
    return isReplaced || ts.isDeleteExpression(user) ? [accessOf(access)?.name] : [];
  });
  if (keys.length === 0) return source;
  const isOpen = keys.includes(undefined) || source.kind === "typed";
  return isOpen
    ? UNKNOWN_SOURCE
    : { kind: "literal", parts: [{ source }, ...keys.map((key) => ({ key, source: UNKNOWN_SOURCE }))] };
}

/** The parameters that go into a value as they are, and whose type only the callers know. */
function openParametersIn(
  context: Context,
  value: Ts.Expression | undefined,
  depth: number,
): Ts.ParameterDeclaration[] {
  if (!value || depth > MAX_DEPTH) return [];
  const node = unwrap(value);
  const inner = (part: Ts.Expression | undefined): Ts.ParameterDeclaration[] =>
    openParametersIn(context, part, depth + 1);
  if (ts.isObjectLiteralExpression(node)) return node.properties.flatMap((property) => inner(heldExpression(property)));
  if (ts.isArrayLiteralExpression(node)) return node.elements.flatMap(inner);
  const [declaration] = ts.isIdentifier(node) ? declarationsInScope(node) : [];
  if (!declaration) return [];
  if (!ts.isParameter(declaration)) return isConstant(declaration) ? inner(heldExpression(declaration)) : [];
  const isOpen = !declaration.dotDotDotToken && !isKnown(new Holdings(context).types.of(declaration.type, NO_TYPES));
  return isOpen && !referencesTo(declaration).some(mayConvert) ? [declaration] : [];
}

/** A helper that replaces its parameter, or looks at its class, may deal with the cases that would fail. */
function mayConvert(reference: Ts.Node): boolean {
  const { parent } = withWrappers(reference);
  if (ts.isTypeOfExpression(parent)) return /bigint|function/.test(parent.parent.getText());
  if (!ts.isBinaryExpression(parent) || unwrap(parent.left) !== reference) return false;
  return parent.operatorToken.kind === ts.SyntaxKind.InstanceOfKeyword || isAssignment(parent);
}
