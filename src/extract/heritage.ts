import type { ClassInfo, Heritage } from "../model/classes.js";
import { ts, type Ts } from "../project/compiler.js";
import type { Context } from "./context.js";
import type { Target } from "./resolver.js";
import {
  extendsClause,
  functionOf,
  heldExpression,
  isAmbient,
  parametersOf,
  returnedExpressions,
  tagsOf,
  unwrap,
  type FunctionNode,
} from "./syntax.js";
import { typeOfNode } from "./types.js";
import { bindArguments, evaluate, NO_BINDINGS, type Bindings } from "./values.js";

/** One step up from a class: a mixin's class, then what it was applied to, and so on to a plain base. */
export interface Bases {
  classes: Ts.ClassLikeDeclaration[];
  /** What lies above the last of `classes` when that is a mixin's, or above the class itself when there are none. */
  end: "class" | "nothing" | "unknown" | { target: Target; call?: Ts.CallExpression };
}

const MAX_MIXIN_DEPTH = 32;

export function basesOf(context: Context, cls: Ts.ClassLikeDeclaration): Bases {
  const clause = extendsClause(cls);
  return clause ? follow(context, clause.expression, NO_BINDINGS, 0) : { classes: [], end: "nothing" };
}

function follow(context: Context, expression: Ts.Expression, bindings: Bindings, depth: number): Bases {
  const unknown: Bases = { classes: [], end: "unknown" };
  if (depth > MAX_MIXIN_DEPTH) return unknown;
  const node = unwrap(expression);
  if (ts.isExpressionWithTypeArguments(node)) return follow(context, node.expression, bindings, depth + 1);
  const call = ts.isCallExpression(node) ? node : undefined;
  const target = context.resolver.resolve(call ? unwrap(call.expression) : node);
  if (!target || target.kind === "module") return unknown;
  if (target.kind === "external" || target.nodes.some(isAmbient)) return { classes: [], end: { target, call } };
  if (call) {
    const fn = target.nodes.map(functionOf).find(Boolean);
    return fn ? followFunction(context, fn, bindArguments(fn, call.arguments, bindings), depth) : unknown;
  }
  const cls = target.nodes.find(ts.isClassLike);
  if (cls) {
    const clause = extendsClause(cls);
    const isMixin = bindings.size > 0 && ts.findAncestor(cls.parent, ts.isFunctionLike) !== undefined;
    if (!clause || !isMixin) return { classes: [cls], end: "class" };
    const inner = follow(context, clause.expression, bindings, depth + 1);
    return { classes: [cls, ...inner.classes], end: inner.end };
  }
  const bound = target.nodes.map((declaration) => bindings.get(declaration)).find(Boolean);
  const held = bound?.expression ?? target.nodes.map(heldExpression).find(Boolean);
  return held ? follow(context, held, bound?.bindings ?? bindings, depth + 1) : unknown;
}

function followFunction(context: Context, fn: FunctionNode, bindings: Bindings, depth: number): Bases {
  context.enter(fn);
  const [only, ...others] = returnedExpressions(fn);
  const known = only && others.length === 0;
  return known
    ? follow(context, only, parametersOf(fn).length > 0 ? bindings : NO_BINDINGS, depth + 1)
    : { classes: [], end: "unknown" };
}

export function extractHeritage(context: Context, cls: Ts.ClassLikeDeclaration): Heritage | undefined {
  const { classes, end } = basesOf(context, cls);
  const args = (extendsClause(cls)?.typeArguments ?? []).map((arg) => typeOfNode(context, arg));
  const plain = end === "class" ? classes.at(-1) : undefined;
  let heritage: Heritage | undefined;
  if (plain) heritage = { kind: "class", id: context.refer(plain), args };
  else if (typeof end === "object" && end.target.kind !== "module") {
    const call = end.call && evaluate(context, end.call);
    heritage = { kind: "external", origin: end.target.origin, args, call: call?.kind === "call" ? call : undefined };
  } else if (end !== "nothing") heritage = { kind: "unknown" };
  for (const mixin of classes.toReversed()) {
    if (mixin !== plain) heritage = { kind: "mixin", id: context.refer(mixin), base: heritage };
  }
  return heritage;
}

/** Walks up through the supertypes that get no model of their own, for their names and tags. */
export function extractSupertypes(
  context: Context,
  cls: Ts.ClassLikeDeclaration,
): Pick<ClassInfo, "supertypes" | "implemented"> {
  const result: Pick<ClassInfo, "supertypes" | "implemented"> = { supertypes: [], implemented: [] };
  const seen = new Set<Ts.Node>([cls]);
  for (const declaration of seen) {
    for (const reference of supertypeReferences(declaration)) {
      const isBase = ts.isClassLike(declaration) && reference === extendsClause(declaration)?.expression;
      const target = context.resolver.resolve(reference, isBase ? "value" : "type");
      if (!target || target.kind === "module") continue;
      const nodes = target.kind === "declared" ? target.nodes : [];
      const own = nodes.find((node) => ts.isClassLike(node) && !isAmbient(node));
      if (own && !isBase) result.implemented.push(context.refer(own));
      if (own) continue;
      const tags = Object.assign({}, ...nodes.map(tagsOf)) as ClassInfo["tags"];
      result.supertypes.push({ name: target.origin.name, tags });
      for (const node of nodes) seen.add(node);
    }
  }
  return result;
}

function supertypeReferences(node: Ts.Node): Ts.Node[] {
  if (ts.isClassLike(node) || ts.isInterfaceDeclaration(node)) {
    return (node.heritageClauses ?? []).flatMap((clause) => clause.types.map((type) => type.expression));
  }
  if (!ts.isTypeAliasDeclaration(node)) return [];
  const parts = ts.isIntersectionTypeNode(node.type) ? [...node.type.types] : [node.type];
  return parts.filter(ts.isTypeReferenceNode).map((part) => part.typeName);
}
