import type { Arrival, Boundary, Guard, Passage } from "../../model/crossings.js";
import { ts, type Ts } from "../../project/compiler.js";
import type { Context } from "../context.js";
import { isKnown, isParsed, NO_TYPES, type Held } from "../flow/held.js";
import { Holdings } from "../flow/holdings.js";
import { START, type Variable } from "../flow/trail.js";
import { spanOf, withWrappers } from "../syntax.js";
import { helperOf } from "./helpers.js";
import { covers, instanceUsesOn } from "./instance-uses.js";
import { PlainTrail } from "./plain-trail.js";
import { mayHoldInstance, subjectOfHeld } from "./subjects.js";

/** A gate, or a helper that has already done something with the value. */
interface Way {
  boundary: Boundary;
  within?: string[];
  guards?: Guard[];
  namedBy?: string;
}

/** What becomes of the plain value that an expression or variable gets. */
export function arrivalAt(
  context: Context,
  node: Ts.Expression | Variable,
  { boundary, within = [], guards: known = [], namedBy }: Way,
): { crossing: Arrival; passages: Passage[] } {
  const trail = new PlainTrail(context);
  if (ts.isExpression(node)) trail.follow(node, { ...START, within });
  else trail.followVariable(node, START);
  const { uses, guards } = instanceUsesOn(context, trail, known);
  const results = trail.exits.map((exit) => ({ ...exit, held: typeOfResult(context, exit) }));
  const candidates = [
    typeAt(context, node),
    ...results.filter(({ place }) => place.path.length === 0).map(({ held }) => held),
  ];
  const subject = candidates.map((held) => subjectOfHeld(context, held)).find(Boolean);
  const passages = results.flatMap(({ fn, place, held }): Passage[] => {
    const isMended = guards.some((guard) => guard.below && covers(guard, place.path));
    const helper = !isMended && mayHoldInstance(context, held) ? helperOf(context, fn) : undefined;
    if (!helper) return [];
    const inner = guards
      .filter(({ path }) => covers({ path: place.path, below: true }, path))
      .map((guard) => ({ ...guard, path: guard.path.slice(place.path.length) }));
    const way = { boundary, within: place.within, guards: inner, namedBy: namedBy ?? (subject && helper.ids[0]) };
    return [{ ...helper, ...way, direction: "in", isGetter: ts.isGetAccessor(fn) || undefined }];
  });
  const returnedBy = passages.flatMap(({ ids }) => ids[0] ?? []);
  return { crossing: { direction: "in", boundary, span: spanOf(node), subject, uses, returnedBy, namedBy }, passages };
}

/** The type that a cast, a type argument or the variable's annotation gives the value. */
function typeAt(context: Context, node: Ts.Expression | Variable): Held {
  const holdings = new Holdings(context, "declared");
  if (!ts.isExpression(node)) return holdings.ofDeclaration(node);
  const outer = withWrappers(node) as Ts.Expression;
  return ts.isVariableDeclaration(outer.parent) ? holdings.ofDeclaration(outer.parent) : holdings.of(outer);
}

function typeOfResult(context: Context, { fn, node, place }: PlainTrail["exits"][number]): Held {
  const holdings = new Holdings(context, "declared");
  const written = holdings.types.of(fn.type, NO_TYPES);
  const whole = isKnown(written) ? written : holdings.of(node as Ts.Expression);
  return isParsed(whole) ? whole : place.within.reduce((held, key) => holdings.memberOf(held, key), whole);
}
