import { lookUp } from "../../support/collections.js";
import { GLOBAL, type Origin } from "../../model/source.js";
import { primitive } from "../../model/types.js";
import { ts, type Ts } from "../../project/compiler.js";
import { accessOf, functionOf, nameText, parametersOf, unwrap, type FunctionNode } from "../syntax.js";
import { bindArguments, type Bindings } from "../values.js";
import {
  either,
  instanceOf,
  isKnown,
  itemOf,
  listOf,
  NO_TYPES,
  NOT_KNOWN,
  optionsOf,
  PARSED,
  type Held,
  type TypeArguments,
} from "./held.js";
import type { Holdings } from "./holdings.js";
import { HTTP_CLIENTS, KEEPS_ARGUMENT, KEEPS_ITEMS, MAPS_ITEMS, PICKS_ITEM, STORES, UTILITIES } from "./packages.js";
import type { FoundMember } from "./written-types.js";

export type CallNode = Ts.CallExpression | Ts.NewExpression;

const GIVES_TEXT = /^(?:toISOString|toJSON|toString|toUTCString)$/;

/** What a call or `new` gives. */
export function resultOfCall(holdings: Holdings, node: CallNode, bindings: Bindings): Held {
  const callee = unwrap(node.expression);
  const target = holdings.context.resolver.resolve(callee);
  if (ts.isNewExpression(node)) {
    const args = node.typeArguments?.map((arg) => holdings.types.of(arg, NO_TYPES)) ?? [];
    const made = holdings.types.ofTarget(target, args);
    return isKnown(made) ? made : instanceOf(holdings.of(callee, bindings));
  }
  if (target?.kind === "external") return resultOfExternal(holdings, node, target.origin, bindings);
  const found = declarationsOfCallee(holdings, node, bindings);
  if ("nodes" in found) return resultOfDeclared(holdings, node, found, bindings);
  const name = accessOf(callee)?.name;
  if (name === undefined) return found.kind === "function" ? holdings.returnedBy(found.fn, found.bindings) : NOT_KNOWN;
  return either(optionsOf(found).map((receiver) => resultOfMethod(holdings, node, receiver, name, bindings)));
}

/** The project's function that a call runs, with its parameters and `this` bound. */
export function enterCall(
  holdings: Holdings,
  node: Ts.CallExpression,
  bindings: Bindings,
): { fn: FunctionNode; bindings: Bindings } | undefined {
  const found = declarationsOfCallee(holdings, node, bindings);
  const fn = "nodes" in found ? found.nodes.map(functionOf).find(Boolean) : undefined;
  return fn && { fn, bindings: bindCall(fn, node, bindings) };
}

function bindCall(fn: FunctionNode, node: Ts.CallExpression, bindings: Bindings): Bindings {
  const bound = new Map(bindArguments(fn, node.arguments, bindings));
  const receiver = accessOf(unwrap(node.expression))?.target;
  const owner = ts.isArrowFunction(fn) ? fn.parent : fn;
  const isOwn = !receiver || receiver.kind === ts.SyntaxKind.SuperKeyword;
  return isOwn ? bound : bound.set(owner, { expression: receiver, bindings });
}

/** What is called, or else what its receiver holds. */
export function declarationsOfCallee(
  holdings: Holdings,
  node: Ts.CallExpression,
  bindings: Bindings,
): FoundMember | Held {
  const callee = unwrap(node.expression);
  const target = holdings.context.resolver.resolve(callee);
  if (target?.kind === "external") return NOT_KNOWN;
  if (target?.kind === "declared" && target.nodes.some(functionOf)) return { nodes: target.nodes, types: NO_TYPES };
  const access = accessOf(callee);
  if (!access) return holdings.of(callee, bindings);
  const receiver = holdings.of((callee as Ts.AccessExpression).expression, bindings);
  return holdings.types.findMember(receiver, access.name) ?? NOT_KNOWN;
}

function resultOfDeclared(holdings: Holdings, node: Ts.CallExpression, found: FoundMember, bindings: Bindings): Held {
  const fn = found.nodes.map(functionOf).find(Boolean);
  const signature = onlyOverloadFor(node, found.nodes) ?? fn ?? found.nodes.find(ts.isFunctionLike);
  if (!signature) return NOT_KNOWN;
  const written = holdings.types.of(signature.type, typeArgumentsOf(holdings, node, signature, found.types, bindings));
  return isKnown(written) || !fn ? written : holdings.returnedBy(fn, bindCall(fn, node, bindings));
}

/** The overload that the number of arguments singles out. */
function onlyOverloadFor(call: Ts.CallExpression, nodes: readonly Ts.Node[]): Ts.SignatureDeclaration | undefined {
  if (nodes.length < 2 || call.arguments.some(ts.isSpreadElement)) return undefined;
  const count = call.arguments.length;
  const fitting = nodes.filter(ts.isFunctionLike).filter((signature) => {
    const parameters = parametersOf(signature);
    const required = parameters.filter(({ questionToken, dotDotDotToken }) => !questionToken && !dotDotDotToken);
    const takesAll = count <= parameters.length || parameters.at(-1)?.dotDotDotToken !== undefined;
    return !functionOf(signature) && required.length <= count && takesAll;
  });
  return fitting.length === 1 ? fitting[0] : undefined;
}

/** A type parameter is what is written for it, or else what the first argument that mentions it holds or builds. */
function typeArgumentsOf(
  holdings: Holdings,
  node: Ts.CallExpression,
  signature: Ts.SignatureDeclaration,
  outer: TypeArguments,
  bindings: Bindings,
): TypeArguments {
  const types = new Map(outer);
  const parameters = parametersOf(signature);
  for (const [index, generic] of (signature.typeParameters ?? []).entries()) {
    const isIt = (type: Ts.Node | undefined): boolean =>
      type !== undefined && ts.isTypeReferenceNode(type) && nameText(type.typeName) === generic.name.text;
    const infer = ({ type }: Ts.ParameterDeclaration, arg: Ts.Expression | undefined): Held => {
      if (!type || !arg) return NOT_KNOWN;
      if (isIt(type)) return holdings.of(arg, bindings);
      const isPromised =
        ts.isFunctionTypeNode(type) && ts.forEachChild(type.type, (part) => isIt(part) || ts.forEachChild(part, isIt));
      const isAmongOptions = ts.isUnionTypeNode(type) && type.types.some((option) => ts.forEachChild(option, isIt));
      if (!isPromised && !isAmongOptions && !ts.forEachChild(type, isIt)) return NOT_KNOWN;
      const held = holdings.of(arg, bindings);
      if (held.kind === "function") return holdings.returnedBy(held.fn, held.bindings);
      return ts.isArrayTypeNode(type) ? itemOf(held) : instanceOf(held);
    };
    let held = holdings.types.of(node.typeArguments?.[index], NO_TYPES);
    for (const [at, parameter] of parameters.entries()) if (!isKnown(held)) held = infer(parameter, node.arguments[at]);
    types.set(generic, held);
  }
  return types;
}

function resultOfExternal(holdings: Holdings, node: Ts.CallExpression, origin: Origin, bindings: Bindings): Held {
  const argument = (index: number): Held => {
    const given = node.arguments[index];
    return given ? holdings.of(given, bindings) : NOT_KNOWN;
  };
  const shape = lookUp(holdings.context.vocabulary.usage, `${origin.package} ${origin.name}`);
  if (shape?.flattens) return { kind: "flattened", original: argument(0) };
  if (shape?.action === "read" && typeof shape.subject === "number") {
    const made = instanceOf(argument(shape.subject));
    return shape.source !== undefined && argument(shape.source).kind === "list" ? listOf(made) : made;
  }
  if (STORES.test(origin.package)) return { kind: "store" };
  if (HTTP_CLIENTS.test(origin.package)) return { kind: "external", origin, args: [] };
  if (origin.package !== GLOBAL && !UTILITIES.test(origin.package)) return NOT_KNOWN;
  const name = origin.name.replace(/^default\./, "");
  const copied = holdings.view === "declared" ? originalOfCopy(name, node) : undefined;
  if (copied) return holdings.of(copied, bindings);
  if (holdings.view === "whole" && /^(?:omit|pick)/.test(name)) return NOT_KNOWN;
  const table = name === "Object.values" ? argument(0) : NOT_KNOWN;
  if (table.kind === "record") return listOf(table.value);
  if (name === "BigInt") return { kind: "value", type: primitive("bigint") };
  if (name === "JSON.parse") return PARSED;
  if (name === "structuredClone") return { kind: "flattened", original: argument(0) };
  const isShallowCopy =
    name === "Object.assign" && node.arguments.length === 2 && node.arguments[0]?.getText() === "{}";
  if (isShallowCopy && holdings.view === "whole" && argument(1).kind !== "value") return argument(1);
  if (name === "Object.assign") return argument(0).kind === "instance" ? argument(0) : NOT_KNOWN;
  if (name === "Array.from" && node.arguments.length > 1) return mapped(holdings, argument(1));
  if (name === "Array.from" && optionsOf(argument(0)).some(({ kind }) => kind === "value" || kind === "instance"))
    return listOf(NOT_KNOWN);
  if (MAPS_ITEMS.has(name)) return mapped(holdings, argument(1));
  return KEEPS_ARGUMENT.has(name) ? argument(0) : NOT_KNOWN;
}

function originalOfCopy(name: string, { arguments: [first] }: Ts.CallExpression): Ts.Expression | undefined {
  if (name !== "JSON.parse") return name === "structuredClone" ? first : undefined;
  const text = first && unwrap(first);
  const isCopy = text && ts.isCallExpression(text) && text.expression.getText() === "JSON.stringify";
  return isCopy && text.arguments.length === 1 ? text.arguments[0] : undefined;
}

function resultOfMethod(
  holdings: Holdings,
  node: Ts.CallExpression,
  receiver: Held,
  name: string,
  bindings: Bindings,
): Held {
  const first = (): Held => (node.arguments[0] ? holdings.of(node.arguments[0], bindings) : NOT_KNOWN);
  if (name === "json" && node.arguments.length === 0) return PARSED;
  if (GIVES_TEXT.test(name)) return { kind: "value", type: primitive("string") };
  if (MAPS_ITEMS.has(name)) return mapped(holdings, first());
  if (name === "then") return itemOf(mapped(holdings, first()));
  if (receiver.kind === "store") {
    const entity = receiver.entity ?? (first().kind === "class" ? instanceOf(first()) : undefined);
    return { kind: "store", entity };
  }
  if (receiver.kind === "external") return HTTP_CLIENTS.test(receiver.origin.package) ? receiver : NOT_KNOWN;
  if (KEEPS_ITEMS.has(name) || name === "catch") return receiver;
  return PICKS_ITEM.has(name) ? itemOf(receiver) : NOT_KNOWN;
}

function mapped(holdings: Holdings, callback: Held): Held {
  return listOf(callback.kind === "function" ? holdings.returnedBy(callback.fn, callback.bindings) : NOT_KNOWN);
}
