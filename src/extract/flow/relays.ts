import { ts, type Ts } from "../../project/compiler.js";
import type { Context } from "../context.js";
import { declarationsInScope } from "../resolver.js";
import { membersOf } from "../scopes.js";
import {
  accessOf,
  className,
  constructorOf,
  extendsClause,
  isStatic,
  isThis,
  nameText,
  unwrap,
  withWrappers,
} from "../syntax.js";
import { bindArguments, type Bindings } from "../values.js";
import { constructorParameterOf, Holdings } from "./holdings.js";
import { enterCall, type CallNode } from "./results.js";
import { referencesTo, thisOwnerOf } from "./variables.js";

/**
 * A relay hands a library a class that its own callers choose: a helper with a class parameter, a static factory that
 * uses `this`, or a service that is constructed with a class. This is its name, if an argument comes from one.
 */
export function relayBehind(arg: Ts.Expression): string | undefined {
  const node = unwrap(arg);
  const access = accessOf(node);
  const owner = isThis(access?.target ?? node) ? thisOwnerOf(node) : undefined;
  if (owner && !access) return isStatic(owner) ? nameText((owner as Ts.NamedDeclaration).name) : undefined;
  if (owner && access && ts.isClassLike(owner.parent)) {
    const [field] = membersOf(owner.parent).get(access.name) ?? [];
    const declared = field && (constructorParameterOf(field) ?? (ts.isPropertyDeclaration(field) ? field : undefined));
    return declared?.type && mayHoldClass(declared) ? className(owner.parent) : undefined;
  }
  if (access) return access.name === "constructor" ? relayBehind(access.target) : undefined;
  const parameter = ts.isIdentifier(node) ? declarationsInScope(node).find(ts.isParameter) : undefined;
  if (!parameter || !mayHoldClass(parameter)) return undefined;
  const fn = parameter.parent;
  if (ts.isConstructorDeclaration(fn)) return className(fn.parent);
  return nameText((fn as Ts.NamedDeclaration).name ?? (fn.parent as Ts.NamedDeclaration).name);
}

/** Only a parameter or field that can be given different classes makes callers worth looking for. */
function mayHoldClass({ type }: Ts.ParameterDeclaration | Ts.PropertyDeclaration): boolean {
  if (!type || ts.isConstructorTypeNode(type) || ts.isTypeLiteralNode(type) || ts.isTypeQueryNode(type)) return true;
  if (type.kind === ts.SyntaxKind.AnyKeyword || type.kind === ts.SyntaxKind.ObjectKeyword) return true;
  if (!ts.isTypeReferenceNode(type)) return /Class|Constr|Ctor|Clazz|\bnew\b/.test(type.getText());
  const isGeneric =
    ts.isIdentifier(type.typeName) && declarationsInScope(type.typeName, "type").some(ts.isTypeParameterDeclaration);
  return isGeneric || /Class|Constr|Ctor|Clazz|New|^Type$|^Serializable$/.test(type.typeName.getText());
}

/** The code that a use of a relay runs, with what that use hands it. */
export interface Entered {
  body: Ts.Node;
  bindings: Bindings;
}

export function enterRelay(context: Context, node: CallNode, bindings: Bindings): Entered[] {
  const holdings = new Holdings(context);
  if (ts.isCallExpression(node) && node.expression.kind !== ts.SyntaxKind.SuperKeyword) {
    const entered = enterCall(holdings, node, bindings);
    return entered ? [{ body: entered.fn, bindings: entered.bindings }] : [];
  }
  let made = holdings.of(node.expression, bindings);
  for (let depth = 0; depth < MAX_BASES && (made.kind === "class" || made.kind === "instance"); depth++) {
    const constructor = constructorOf(made.cls);
    if (constructor) return [{ body: made.cls, bindings: bindArguments(constructor, node.arguments ?? [], bindings) }];
    made = holdings.types.basesOf(made)[0] ?? { kind: "unknown" };
  }
  return [];
}

const MAX_BASES = 8;

/** A subclass may hand its base a class by giving one of the base's fields a value. */
export function enterBase(context: Context, field: Ts.PropertyDeclaration, bindings: Bindings): Entered[] {
  const clause = extendsClause(field.parent);
  const base = clause && context.resolver.declarationOf(clause.expression, ts.isClassLike);
  const [declared] = (base && membersOf(base).get(nameText(field.name) ?? "")) ?? [];
  if (!base || !declared || !field.initializer) return [];
  return [{ body: base, bindings: new Map([[declared, { expression: field.initializer, bindings }]]) }];
}

/** Where what `inner` gives comes out: at the relay's call, or at the calls of its method on a service that is built. */
export function resultsAt(site: Ts.Node, inner: Ts.Node): Ts.Expression[] {
  if (!ts.isNewExpression(site)) return ts.isCallExpression(site) ? [site] : [];
  const method = nameText(ts.findAncestor(inner, ts.isMethodDeclaration)?.name);
  const { parent } = withWrappers(site);
  return (ts.isVariableDeclaration(parent) ? referencesTo(parent) : [site]).flatMap((service) => {
    const access = withWrappers(service).parent;
    const isCalled = ts.isPropertyAccessExpression(access) && access.name.text === method;
    return isCalled && ts.isCallExpression(access.parent) ? [access.parent] : [];
  });
}
