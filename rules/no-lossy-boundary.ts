import { casualtiesOf, isCertain, type Casualty } from "../src/boundaries/departures.js";
import { MEDIA } from "../src/boundaries/media.js";
import type { Finding, Rule } from "../src/engine/rule.js";
import type { Crossing, Departure, InstanceUse } from "../src/model/crossings.js";
import type { Model } from "../src/model/model.js";
import { spanKey } from "../src/model/source.js";
import { code } from "../src/support/wording.js";
import { findSent, usesByCrossing } from "../src/usage/crossings.js";

export const noLossyBoundary: Rule = {
  id: "no-lossy-boundary",
  summary: "A value that crosses JSON, a structured clone or a queue must arrive with all that the code needs of it.",
  needsCrossings: true,

  checkProject({ model, report }) {
    for (const crossing of model.crossings.filter((one) => one.direction === "out")) {
      for (const casualty of casualtiesOf(model, crossing)) report(onTheWayOut(crossing, casualty));
    }
    for (const [crossing, uses] of usesByCrossing(model)) {
      const finding = onTheWayBack(model, crossing, uses);
      if (finding) report({ ...finding, fault: faultAt(crossing) });
    }
  },
};

/** A call gets one finding, unless it fails for several subclasses. */
function faultAt({ span }: Crossing, detail = ""): string {
  return `boundary ${spanKey(span)} ${detail}`;
}

function onTheWayOut(departure: Departure, casualty: Casualty): Finding {
  const { span, boundary, subject, isLogged, isThis } = departure;
  const { path, member, what, fate } = casualty;
  const whole = path.length === 0 ? "" : [subject?.name ?? [], path].flat().join(".");
  const name = isThis && member && path.length === 1 ? member.name : whole;
  const kind = what === "constructor" ? "class reference" : what;
  return {
    span,
    message: `${name ? code(name) : "the value"} is ${/^[AEIO]/.test(kind) ? "an" : "a"} ${kind}, and ${boundary.name} ${fate.consequence}`,
    help: fate.help,
    fault: faultAt(departure, isThis ? name : ""),
    grade: isCertain(casualty) && (fate.throws === true || !isLogged) ? undefined : "warning",
    related: member && [{ span: member.span, message: `${code(member.name)} is declared here` }],
  };
}

function onTheWayBack(model: Model, { span, boundary, subject }: Crossing, all: InstanceUse[]): Finding | undefined {
  const medium = MEDIA[boundary.medium];
  const uses = all.filter(({ kind, owner, mayBeData }) => {
    const cls = model.classById(owner.classId ?? "");
    if (!cls) return !medium.keepsBuiltins;
    if (kind === "assignment") return medium.callsToJson && model.derive(findSent).has(cls);
    if (mayBeData) return !medium.callsToJson && model.derive(findSent).has(cls);
    // Data from elsewhere may well have a key for a getter and setter; an instance's has only the field behind them.
    return kind !== "accessor" || model.derive(findSent).has(cls);
  });
  const first = uses.find(({ mayBeUnset }) => !mayBeUnset) ?? uses[0];
  if (!first) return undefined;
  const name = [subject?.name ?? [], first.path].flat().join(".");
  const becomes = isOnDate(first) ? "a string" : "plain data";
  return {
    span,
    message: `${name ? code(name) : "the value"} comes back from ${boundary.name} as ${becomes}, so ${failureOf(first)}`,
    help: remedyFor(first) ?? medium.revival,
    grade: first.mayBeUnset ? "warning" : undefined,
    related: [
      ...new Map(uses.map((use) => [spanKey(use.span), { span: use.span, message: failureOf(use) }])).values(),
    ].slice(0, 5),
  };
}

function isOnDate({ owner }: InstanceUse): boolean {
  return owner.name === "Date" && owner.classId === undefined;
}

function remedyFor(use: InstanceUse): string | undefined {
  if (use.kind === "assignment") return `take ${code(use.name)}, which toJSON writes, out of the data first`;
  return isOnDate(use) ? "rebuild it with new Date(...) after reading, or give JSON.parse a reviver" : undefined;
}

function failureOf({ kind, name, owner }: InstanceUse): string {
  if (kind === "method") return `calling ${code(`${owner.name}.${name}`)} throws`;
  if (kind === "assignment") return `assigning it to ${code(`${owner.name}.${name}`)}, which has only a getter, throws`;
  if (kind === "callback") return `calling ${code(name)} throws`;
  if (kind === "instanceof") return `${code(`instanceof ${owner.name}`)} is never true`;
  if (kind === "arithmetic") return `${code(name)} works on NaN`;
  return `${code(`${owner.name}.${name}`)} is undefined`;
}
