import { primitive } from "../../model/types.js";
import { ts, type Ts } from "../../project/compiler.js";
import type { Context } from "../context.js";
import { isConstant } from "../resolver.js";
import { literalType } from "../shapes.js";
import {
  accessOf,
  constructorOf,
  functionOf,
  heldExpression,
  isAssignment,
  isInlineFunction,
  isStatic,
  isThis,
  nameText,
  returnedExpressions,
  unwrap,
  type FunctionNode,
} from "../syntax.js";
import { literalValue, NO_BINDINGS, type Bindings } from "../values.js";
import {
  ABSENT,
  isParsed,
  optionsOf,
  type View,
  either,
  isKnown,
  itemOf,
  listOf,
  NO_TYPES,
  NOT_KNOWN,
  PARSED,
  type Held,
} from "./held.js";
import { ENVELOPES, HTTP_CLIENTS, PARSED_PARTS, VISITS_ITEMS } from "./packages.js";
import { resultOfCall, type CallNode } from "./results.js";
import { laterValuesOf, tableOfEntry, thisOwnerOf } from "./variables.js";
import { WrittenTypes, type FoundMember } from "./written-types.js";

const MAX_DEPTH = 24;
const MAX_STEPS = 600;
const CHOICES = [ts.SyntaxKind.QuestionQuestionToken, ts.SyntaxKind.BarBarToken];

/** Works out what expressions hold from the types written around them. One instance serves one question. */
export class Holdings {
  readonly types: WrittenTypes;
  private readonly open = new Set<Ts.Node>();
  private steps = 0;

  constructor(
    readonly context: Context,
    readonly view: View = "held",
  ) {
    this.types = new WrittenTypes(context, view);
  }

  of(expression: Ts.Expression, bindings: Bindings = NO_BINDINGS): Held {
    // A value that is defined by itself, as in `list = list.concat(more)`, adds nothing.
    if (this.open.has(expression)) return ABSENT;
    if (this.open.size > MAX_DEPTH || ++this.steps > MAX_STEPS) return NOT_KNOWN;
    this.open.add(expression);
    const held = this.bySyntax(expression, bindings);
    this.open.delete(expression);
    return held;
  }

  memberOf(owner: Held, name: string, bindings: Bindings = NO_BINDINGS): Held {
    switch (owner.kind) {
      case "either":
        return either(owner.options.map((option) => this.memberOf(option, name, bindings)));
      case "json":
      case "absent":
        return owner;
      case "flattened":
        return { ...owner, original: this.memberOf(owner.original, name) };
      case "store": {
        const found = owner.entity && this.types.findMember(owner.entity, name);
        return found && "nodes" in found ? this.ofMember(found, bindings) : owner;
      }
      case "external":
        if (this.view === "declared" && name === "data" && ENVELOPES.test(owner.origin.name))
          return owner.args[0] ?? NOT_KNOWN;
        if (!HTTP_CLIENTS.test(owner.origin.package)) return NOT_KNOWN;
        return PARSED_PARTS.includes(name) ? PARSED : owner;
      case "record":
        return owner.value;
      case "literal":
        return this.propertyOf(owner.node, name, owner.bindings);
      case "instance":
      case "class":
      case "shape": {
        if (name === "constructor" && owner.kind === "instance") return { kind: "class", cls: owner.cls };
        const found = this.types.findMember(owner, name);
        if (!found) return ABSENT;
        return "nodes" in found ? this.ofMember(found, bindings) : this.memberOf(found, name);
      }
      default:
        return NOT_KNOWN;
    }
  }

  /** What a function's body returns. */
  returnedBy(fn: FunctionNode, bindings: Bindings): Held {
    this.context.enter(fn);
    return either(returnedExpressions(fn).map((returned) => this.of(returned, bindings)));
  }

  /** A written type outranks what was inferred, unless that is parsed JSON, which no annotation changes. */
  private annotated(written: Held, inferred: Held): Held {
    if (this.view === "declared") return isKnown(written) ? written : inferred;
    const isLiteral = this.view === "whole" && inferred.kind === "literal" && written.kind === "shape";
    // A variable that a cache fills on a hit holds the real thing on a miss, and that is what gets written.
    const isPlain = this.view === "whole" ? optionsOf(inferred).every(isParsed) : isParsed(inferred);
    return isKnown(written) && !isPlain && !isLiteral ? written : inferred;
  }

  private bySyntax(node: Ts.Expression, bindings: Bindings): Held {
    const of = (inner: Ts.Expression): Held => this.of(inner, bindings);
    if (ts.isAssertionExpression(node)) return this.annotated(this.types.of(node.type, NO_TYPES), of(node.expression));
    if (unwrap(node) !== node) return of((node as Ts.ParenthesizedExpression).expression);
    if (literalValue(node) === null || ts.isVoidExpression(node)) return ABSENT;
    if (ts.isRegularExpressionLiteral(node))
      return { kind: "value", type: { kind: "builtin", name: "RegExp", args: [] } };
    if (literalValue(node) !== undefined || ts.isBigIntLiteral(node)) return { kind: "value", type: literalType(node) };
    if (ts.isTemplateExpression(node)) return { kind: "value", type: primitive("string") };
    if (ts.isObjectLiteralExpression(node)) return { kind: "literal", node, bindings };
    if (ts.isArrayLiteralExpression(node)) return listOf(either(node.elements.map(of)));
    if (ts.isSpreadElement(node)) return itemOf(of(node.expression));
    if (isInlineFunction(node)) return { kind: "function", fn: node, bindings };
    if (ts.isConditionalExpression(node)) return either([of(node.whenTrue), of(node.whenFalse)]);
    if (ts.isBinaryExpression(node)) {
      if (CHOICES.includes(node.operatorToken.kind)) return either([of(node.left), of(node.right)]);
      return node.operatorToken.kind === ts.SyntaxKind.AmpersandAmpersandToken ? of(node.right) : NOT_KNOWN;
    }
    if (ts.isCallExpression(node) || ts.isNewExpression(node)) return this.ofCall(node, bindings);
    if (isThis(node) || node.kind === ts.SyntaxKind.SuperKeyword) return this.ofThis(node, bindings);
    const target = this.context.resolver.resolve(node);
    const [declaration] = target?.kind === "declared" ? target.nodes : [];
    if (declaration) return this.ofDeclaration(declaration, bindings);
    if (target?.kind === "external" && ts.isIdentifier(node))
      return node.text === "undefined" ? ABSENT : { kind: "external", origin: target.origin, args: [] };
    const access = accessOf(node);
    if (access) return this.memberOf(of((node as Ts.AccessExpression).expression), access.name, bindings);
    return ts.isElementAccessExpression(node) ? itemOf(of(node.expression)) : NOT_KNOWN;
  }

  /** The code takes the result of `store.load<Order>()` for an Order, even if `load` is out of sight. */
  private ofCall(node: CallNode, bindings: Bindings): Held {
    const result = resultOfCall(this, node, bindings);
    const isOpen = result.kind === "unknown" || result.kind === "json";
    if (this.view !== "declared" || !isOpen || node.typeArguments?.length !== 1) return result;
    return this.annotated(this.types.of(node.typeArguments[0], NO_TYPES), result);
  }

  /** A call binds `this` under the method that it enters. */
  private ofThis(node: Ts.Expression, bindings: Bindings): Held {
    const owner = thisOwnerOf(node);
    const bound = owner && isThis(node) ? bindings.get(owner) : undefined;
    if (bound?.expression) return this.of(bound.expression, bound.bindings);
    if (!owner || !ts.isClassLike(owner.parent)) return NOT_KNOWN;
    const cls = owner.parent;
    const self: Held = isStatic(owner) ? { kind: "class", cls } : { kind: "instance", cls, types: NO_TYPES };
    return isThis(node) ? self : (this.types.basesOf(self)[0] ?? NOT_KNOWN);
  }

  ofDeclaration(node: Ts.Node, bindings: Bindings = NO_BINDINGS): Held {
    if (ts.isClassLike(node)) return { kind: "class", cls: node };
    const fn = functionOf(node);
    if (fn && !ts.isAccessor(node)) return { kind: "function", fn, bindings };
    if (ts.isBindingElement(node)) {
      const table = tableOfEntry(node);
      if (table) return itemOf(this.of(table, bindings));
      const whole = this.ofDeclaration(node.parent.parent, bindings);
      if (node.dotDotDotToken) return ts.isArrayBindingPattern(node.parent) ? whole : NOT_KNOWN;
      if (ts.isArrayBindingPattern(node.parent)) return itemOf(whole);
      return this.memberOf(whole, nameText(node.propertyName ?? node.name) ?? "", bindings);
    }
    if (ts.isParameter(node)) return this.ofParameter(node, bindings);
    if (!ts.isVariableDeclaration(node)) return this.ofMember({ nodes: [node], types: NO_TYPES }, bindings);
    const loop = node.parent.parent;
    if (ts.isForOfStatement(loop)) return itemOf(this.of(loop.expression, bindings));
    const isLocal = ts.findAncestor(node, ts.isFunctionLike) !== undefined;
    const initial = node.initializer ? this.of(node.initializer, bindings) : ABSENT;
    const mayChange = !isConstant(node) || initial.kind === "list";
    if (mayChange && !isLocal) this.context.enter(node);
    const { assigned = [], pushed = [] } = mayChange ? laterValuesOf(node) : {};
    const values = [initial, ...assigned.map((value) => this.of(value, bindings))];
    const inferred =
      pushed.length > 0
        ? listOf(either([...values.map(itemOf), ...pushed.map((item) => this.of(item, bindings))]))
        : either(values);
    return this.annotated(this.types.of(node.type, NO_TYPES), inferred);
  }

  private ofParameter(node: Ts.ParameterDeclaration, bindings: Bindings): Held {
    const bound = bindings.get(node);
    const given = bound && (bound.expression ? this.of(bound.expression, bound.bindings) : ABSENT);
    if (given && isKnown(given)) return given;
    const written = this.types.of(node.type, NO_TYPES);
    const call = node.parent.parent;
    if (this.view === "declared" && ts.isNewExpression(call) && !isKnown(written)) return this.jobOf(call) ?? written;
    const isCallback = ts.isCallExpression(call) && node.parent.parameters[0] === node;
    if (!isCallback) return written;
    const callee = unwrap(call.expression);
    const access = accessOf(callee);
    if (access?.name === "then") return this.annotated(written, this.of(access.target, bindings));
    if (!VISITS_ITEMS.has(access?.name ?? nameText(callee) ?? "")) return written;
    // A utility such as `map(list, callback)` takes the list first.
    const list = call.arguments[0] === node.parent ? access?.target : call.arguments[0];
    return this.annotated(written, list ? itemOf(this.of(list, bindings)) : NOT_KNOWN);
  }

  /** What a queue's worker hands to its callback. */
  private jobOf(call: Ts.NewExpression): Held | undefined {
    const made = this.of(call);
    const isWorker = made.kind === "external" && made.origin.package === "bullmq" && made.origin.name === "Worker";
    return isWorker ? { ...made, origin: { ...made.origin, name: "Job" } } : undefined;
  }

  private ofMember({ nodes, types }: FoundMember, bindings: Bindings): Held {
    const [node] = nodes;
    if (!node) return NOT_KNOWN;
    const handed = bindings.size > 0 ? bindings.get(constructorParameterOf(node) ?? node) : undefined;
    if (handed?.expression) return this.of(handed.expression, handed.bindings);
    const fn = functionOf(node);
    if (fn && !ts.isAccessor(node)) return { kind: "function", fn, bindings };
    if (ts.isMethodSignature(node) || ts.isMethodDeclaration(node)) return NOT_KNOWN;
    const written = this.types.of((node as Ts.HasType).type, types);
    if (isKnown(written)) return written;
    const initializer = heldExpression(node);
    return initializer ? this.of(initializer) : fn ? this.returnedBy(fn, NO_BINDINGS) : written;
  }

  private propertyOf(literal: Ts.ObjectLiteralExpression, name: string, bindings: Bindings): Held {
    for (const property of literal.properties.toReversed()) {
      if (ts.isSpreadAssignment(property)) {
        const spread = this.memberOf(this.of(property.expression, bindings), name);
        if (spread.kind !== "absent") return spread;
      } else if (nameText(property.name) === name) return this.ofProperty(property, bindings);
    }
    return ABSENT;
  }

  ofProperty(property: Ts.ObjectLiteralElementLike, bindings: Bindings): Held {
    if (ts.isPropertyAssignment(property)) return this.of(property.initializer, bindings);
    if (ts.isSpreadAssignment(property)) return this.of(property.expression, bindings);
    return ts.isShorthandPropertyAssignment(property) ? this.of(property.name, bindings) : NOT_KNOWN;
  }
}

/** The constructor's parameter that a field is, or is set to. */
export function constructorParameterOf(field: Ts.Node): Ts.ParameterDeclaration | undefined {
  if (ts.isParameter(field)) return field;
  const constructor = ts.isPropertyDeclaration(field) ? constructorOf(field.parent) : undefined;
  for (const statement of constructor?.body && ts.isBlock(constructor.body) ? constructor.body.statements : []) {
    if (!ts.isExpressionStatement(statement) || !isAssignment(statement.expression)) continue;
    const { left, right } = statement.expression;
    if (accessOf(left)?.name === nameText((field as Ts.NamedDeclaration).name) && ts.isIdentifier(right))
      return constructor?.parameters.find(({ name }) => nameText(name) === right.text);
  }
  return undefined;
}
