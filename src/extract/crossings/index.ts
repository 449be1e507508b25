import type { Gate } from "../../boundaries/table.js";
import { groupBy } from "../../support/collections.js";
import type { Crossing, Passage } from "../../model/crossings.js";
import { ts, type Ts } from "../../project/compiler.js";
import { exportedNameOf } from "../calls.js";
import type { Context } from "../context.js";
import { isParsed } from "../flow/held.js";
import { Holdings } from "../flow/holdings.js";
import { accessOf, functionOf, isInlineFunction, nameText, returnedExpressions, unwrap, walk } from "../syntax.js";
import { arrivalAt } from "./arrivals.js";
import { departureOf } from "./departures.js";
import { helperIdsAt } from "./helpers.js";
import { isOnlyLogged } from "./logs.js";
import { isOnRoute, isUnderOption, mayPassThrough, routeOfDeclaration } from "./routes.js";

interface Found {
  crossing: Crossing;
  passages: Passage[];
}

/** A file's crossings through these helpers or, if none is given, through the gates themselves. */
export function extractCrossings(
  context: Context,
  source: Ts.SourceFile,
  through: Passage[],
): { crossings: Crossing[]; passages: Passage[] } {
  const gates = through.length > 0 ? [] : context.vocabulary.gates.filter(({ sign }) => sign.test(source.text));
  const gatesByName = groupBy(
    gates.flatMap((gate) => gate.names.map((name) => ({ name, gate }))),
    ({ name }) => name,
  );
  const passagesByName = groupBy(
    through.flatMap((passage) => passage.names.map((name) => ({ name, passage }))),
    ({ name }) => name,
  );
  const found: Found[] = [];
  walk(source, (node) => {
    const name = nameAt(node) ?? "";
    for (const { gate } of gatesByName.get(name) ?? []) found.push(...throughGate(context, node, gate));
    for (const { passage } of passagesByName.get(name) ?? []) found.push(...throughHelper(context, node, passage));
    // What an assertion sends is meant to show how it fares.
    return !isAssertion(node);
  });
  return { crossings: found.map(({ crossing }) => crossing), passages: found.flatMap(({ passages }) => passages) };
}

function isAssertion(node: Ts.Node): boolean {
  if (!ts.isCallExpression(node)) return false;
  const name = nameText(accessOf(node.expression)?.target ?? node.expression);
  return name === "assert" || name === "expect";
}

function nameAt(node: Ts.Node): string | undefined {
  if (ts.isCallExpression(node)) return exportedNameOf(node.expression);
  if (ts.isBindingElement(node)) return nameText(node.propertyName ?? node.name);
  return ts.isFunctionDeclaration(node) || ts.isVariableDeclaration(node) ? nameText(node.name) : accessOf(node)?.name;
}

function throughGate(context: Context, node: Ts.Node, gate: Gate): Found[] {
  const { boundary, takes, gives } = gate;
  if (typeof takes === "object") {
    const fn = functionOf(node);
    return (fn ? returnedExpressions(fn) : []).map((result) =>
      departureOf(context, result, result, { boundary, ...takes }),
    );
  }
  if (gives !== "property")
    return ts.isCallExpression(node) && passes(context, node, gate) ? throughCall(context, node, gate) : [];
  if (ts.isBindingElement(node))
    return gate.route?.test(routeOfDeclaration(context, node) ?? "") ? [arrivalAt(context, node, { boundary })] : [];
  return ts.isPropertyAccessExpression(node) && isOnRoute(context, gate, node)
    ? [arrivalAt(context, node, { boundary })]
    : [];
}

function passes(context: Context, call: Ts.CallExpression, gate: Gate): boolean {
  const converter = gate.converter === undefined ? undefined : call.arguments[gate.converter];
  if (converter && !/^(?:null|undefined|void 0)$/.test(converter.getText())) return false;
  if (!gate.route) return call.arguments.length === 0 && isParsed(new Holdings(context).of(call));
  if (!isOnRoute(context, gate, call.expression)) return false;
  if (gate.schemaKey !== undefined && isUnderOption(context, call, gate.schemaKey)) return false;
  const place = gate.takes === 0 ? call.expression : call.arguments[0];
  return gate.convertedBy === undefined || !place || !mayPassThrough(context, place, gate.convertedBy);
}

function throughCall(context: Context, call: Ts.CallExpression, gate: Gate): Found[] {
  const { boundary, takes, gives, itemKey: key } = gate;
  const last = call.arguments.at(-1);
  const callback = last && isInlineFunction(unwrap(last)) ? functionOf(unwrap(last)) : undefined;
  const from = <Item>(items: readonly Item[], position: unknown): Item[] =>
    typeof position === "number" ? items.slice(position, gate.isVariadic ? undefined : position + 1) : [];
  const values = from(call.arguments, takes).flatMap((value) =>
    key !== undefined && ts.isArrayLiteralExpression(value) ? [...value.elements] : [value],
  );
  const results = takes === "callback" && callback ? returnedExpressions(callback) : [];
  const arrived = gives === "result" ? [call] : from(callback?.parameters ?? [], gives);
  return [
    ...values.map((value) =>
      departureOf(context, value, call, { boundary, key, isLogged: isOnlyLogged(call) || undefined }),
    ),
    ...results.map((result) => departureOf(context, result, result, { boundary })),
    ...arrived.map((node) => arrivalAt(context, node, { boundary })),
  ];
}

function throughHelper(context: Context, node: Ts.Node, passage: Passage): Found[] {
  const isRead = passage.direction === "in" && passage.isGetter;
  const use = isRead ? ts.isPropertyAccessExpression(node) && node : ts.isCallExpression(node) && node;
  if (!use || !helperIdsAt(context, use).some((id) => passage.ids.includes(id))) return [];
  if (passage.direction === "in") return [arrivalAt(context, use, passage)];
  const value = ts.isCallExpression(use) ? use.arguments[passage.argument] : undefined;
  const isLogged = passage.isLogged ?? (isOnlyLogged(use) || undefined);
  return value ? [departureOf(context, value, use, { ...passage, isLogged })] : [];
}
