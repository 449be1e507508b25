import type { Boundary, Departure, Passage } from "../../model/crossings.js";
import { UNKNOWN_SOURCE } from "../../model/flow.js";
import { ts, type Ts } from "../../project/compiler.js";
import type { Context } from "../context.js";
import { isKnown, NO_TYPES, type Held } from "../flow/held.js";
import { Holdings } from "../flow/holdings.js";
import { describeHeld } from "../flow/sources.js";
import { referencesTo } from "../flow/variables.js";
import { declarationsInScope, isConstant } from "../resolver.js";
import {
  accessOf,
  heldExpression,
  isAssignment,
  isThis,
  parametersOf,
  spanOf,
  unwrap,
  withWrappers,
} from "../syntax.js";
import { helperOf } from "./helpers.js";
import { subjectOfHeld } from "./subjects.js";
import { lookUp } from "../../support/collections.js";

const MAX_DEPTH = 4;

interface Way {
  boundary: Boundary;
  isLogged?: boolean;
  isFlattened?: boolean;
  /** The one key of the value, or of its items, that leaves. */
  key?: string;
}

/** What a value holds when it leaves at `site`, and the helpers that take it from their callers. */
export function departureOf(
  context: Context,
  given: Ts.Expression,
  site: Ts.Node,
  { boundary, isLogged, key, ...way }: Way,
): { crossing: Departure; passages: Passage[] } {
  const original = originalOfFlattened(context, given);
  const [value, isFlattened] = original ? [original, true] : [given, way.isFlattened];
  const holdings = new Holdings(context, "whole");
  const whole = holdings.of(value);
  const held = key === undefined ? whole : holdings.memberOf(whole.kind === "list" ? whole.item : whole, key);
  const replaced = replacedKeys(value, held);
  const source = replaced.includes(undefined) ? UNKNOWN_SOURCE : describeHeld(context, held, "whole");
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
        isFlattened,
        argument: parametersOf(parameter.parent).indexOf(parameter),
      },
    ];
  });
  const subject = subjectOfHeld(context, held);
  return {
    crossing: {
      direction: "out",
      boundary,
      span: spanOf(site),
      subject,
      source,
      isLogged,
      isFlattened,
      isThis: isThis(unwrap(value)) || undefined,
      replaced: replaced.filter((name) => name !== undefined),
    },
    passages,
  };
}

/** What a library's call without options makes a plain copy of. */
function originalOfFlattened(context: Context, value: Ts.Expression): Ts.Expression | undefined {
  const call = unwrap(value);
  const target =
    ts.isCallExpression(call) && call.arguments.length === 1 ? context.resolver.resolve(call.expression) : undefined;
  const shape =
    target?.kind === "external" && lookUp(context.vocabulary.usage, `${target.origin.package} ${target.origin.name}`);
  return shape && shape.flattens && ts.isCallExpression(call) ? call.arguments[0] : undefined;
}

/** The members that the code deletes or replaces; undefined stands for one whose name is computed. */
function replacedKeys(value: Ts.Expression, held: Held): (string | undefined)[] {
  const node = unwrap(value);
  const [variable] = ts.isIdentifier(node) ? declarationsInScope(node) : [];
  const isUntyped = (variable as Ts.HasType | undefined)?.type?.kind === ts.SyntaxKind.AnyKeyword;
  return (variable ? referencesTo(variable as Ts.NamedDeclaration) : []).flatMap((reference) => {
    const access = withWrappers(reference).parent;
    const user = withWrappers(access).parent;
    const isCast = withWrappers(reference) !== reference || withWrappers(access) !== access;
    const isAssigned = isAssignment(user) && user.left === withWrappers(access);
    const isReplaced =
      isAssigned && (isCast || held.kind !== "instance" || isUntyped || ts.isAssertionExpression(user.right));
    return isReplaced || ts.isDeleteExpression(user) ? [accessOf(access)?.name] : [];
  });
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
