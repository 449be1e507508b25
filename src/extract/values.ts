import { GLOBAL } from "../model/source.js";
import { optionOf, UNKNOWN, type CallValue, type Literal, type ObjectValue, type Value } from "../model/values.js";
import { ts, type Ts } from "../project/compiler.js";
import type { Context } from "./context.js";
import { isConstant, type Target } from "./resolver.js";
import {
  accessOf,
  className,
  functionOf,
  heldExpression,
  isAmbient,
  isInlineFunction,
  nameText,
  parametersOf,
  returnedExpressions,
  unwrap,
  type FunctionNode,
} from "./syntax.js";

/** The arguments of the calls being followed: each parameter's expression, with the bindings that it was written under. */
export type Bindings = ReadonlyMap<Ts.Node, { expression?: Ts.Expression; bindings: Bindings }>;

export const NO_BINDINGS: Bindings = new Map();

const MAX_DEPTH = 24;
const MAX_STEPS = 2000;

export function bindArguments(fn: FunctionNode, args: readonly Ts.Expression[], outer: Bindings): Bindings {
  const bindings = new Map(outer);
  for (const [index, parameter] of parametersOf(fn).entries()) {
    const given = args[index];
    if (parameter.dotDotDotToken || (given && ts.isSpreadElement(given))) break;
    bindings.set(
      parameter,
      given ? { expression: given, bindings: outer } : { expression: parameter.initializer, bindings },
    );
  }
  return bindings;
}

/** Works out what an expression holds, through constants and simple functions, without running anything. */
export function evaluate(context: Context, expression: Ts.Expression, bindings: Bindings = NO_BINDINGS): Value {
  return new Evaluation(context).of(expression, bindings);
}

/** The value of an enum member, counting on from the one before it where none is written. */
export function enumMemberValue(context: Context, member: Ts.EnumMember): Value {
  return new Evaluation(context).ofEnumMember(member);
}

class Evaluation {
  private depth = 0;
  private steps = 0;

  constructor(private readonly context: Context) {}

  of(expression: Ts.Expression, bindings: Bindings): Value {
    if (this.depth > MAX_DEPTH || ++this.steps > MAX_STEPS) return UNKNOWN;
    this.depth++;
    const value = this.ofBare(unwrap(expression), bindings);
    this.depth--;
    return value;
  }

  ofEnumMember(member: Ts.EnumMember): Value {
    const { members } = member.parent;
    const index = members.indexOf(member);
    const anchor = members.findLastIndex((other, at) => at <= index && other.initializer !== undefined);
    const initializer = members[anchor]?.initializer;
    const start = initializer ? this.of(initializer, NO_BINDINGS) : literal(-1);
    if (anchor === index) return start;
    return start.kind === "literal" && typeof start.value === "number"
      ? literal(start.value + index - anchor)
      : UNKNOWN;
  }

  private ofBare(node: Ts.Expression, bindings: Bindings): Value {
    const constant = literalValue(node);
    if (constant !== undefined) return literal(constant);
    if (ts.isArrayLiteralExpression(node)) return { kind: "array", items: this.ofList(node.elements, bindings) };
    if (ts.isObjectLiteralExpression(node)) return this.ofObject(node, bindings);
    if (isInlineFunction(node)) return this.ofFunction(node, bindings);
    if (ts.isCallExpression(node) || ts.isNewExpression(node)) return this.ofCall(node, bindings);
    if (ts.isVoidExpression(node)) return { kind: "undefined" };
    if (ts.isPrefixUnaryExpression(node)) return this.ofPrefix(node, bindings);
    if (ts.isBinaryExpression(node)) return this.ofBinary(node, bindings);
    if (ts.isTemplateExpression(node)) return this.ofTemplate(node, bindings);
    if (ts.isConditionalExpression(node)) {
      const holds = truthOf(this.of(node.condition, bindings));
      return holds === undefined ? UNKNOWN : this.of(holds ? node.whenTrue : node.whenFalse, bindings);
    }
    const target = this.context.resolver.resolve(node);
    if (target) return this.ofTarget(target, bindings);
    const access = accessOf(node);
    const whole = access && this.of(access.target, bindings);
    if (whole?.kind === "class" && access?.name === "prototype") return { ...whole, kind: "instance" };
    if (whole?.kind === "class" && access?.name === "name") return literal(whole.name);
    if (!access || (whole?.kind !== "object" && whole?.kind !== "undefined")) return UNKNOWN;
    return optionOf(whole, access.name) ?? { kind: "undefined" };
  }

  private ofTarget(target: Target, bindings: Bindings): Value {
    if (target.kind === "module") return UNKNOWN;
    const { origin } = target;
    if (target.kind === "external") {
      return origin.package === GLOBAL && origin.name === "undefined"
        ? { kind: "undefined" }
        : { kind: "reference", origin };
    }
    const node = target.nodes.find((candidate) => !ts.isModuleDeclaration(candidate) && !isOverload(candidate));
    if (!node || isAmbient(node))
      return node && ts.isEnumMember(node) ? this.ofEnumMember(node) : { kind: "reference", origin };
    if (ts.isClassLike(node)) return { kind: "class", id: this.context.refer(node), name: className(node) };
    if (ts.isEnumDeclaration(node)) return { kind: "enum", id: this.context.refer(node), name: node.name.text };
    if (ts.isEnumMember(node)) return this.ofEnumMember(node);
    const bound = bindings.get(node);
    if (bound) return bound.expression ? this.of(bound.expression, bound.bindings) : { kind: "undefined" };
    const fn = ts.isAccessor(node) ? undefined : functionOf(node);
    if (fn) return this.ofFunction(fn, bindings);
    const held = isConstant(node) ? heldExpression(node) : undefined;
    const value = held ? this.of(held, bindings) : UNKNOWN;
    return value.kind === "unknown" && (ts.isParameter(node) || ts.isVariableDeclaration(node))
      ? this.ofAnnotation(node.type)
      : value;
  }

  private ofAnnotation(type: Ts.TypeNode | undefined): Value {
    const named = type && ts.isArrayTypeNode(type) ? type.elementType : type;
    const target = named && ts.isTypeReferenceNode(named) && this.context.resolver.resolve(named.typeName, "type");
    const value =
      target && target.kind === "declared" && target.nodes.some(ts.isClassLike) && this.ofTarget(target, NO_BINDINGS);
    return value && value.kind === "class" ? { ...value, kind: "instance" } : UNKNOWN;
  }

  private ofList(nodes: readonly Ts.Expression[], bindings: Bindings): Value[] {
    return nodes.flatMap((node) => {
      if (!ts.isSpreadElement(node)) return [this.of(node, bindings)];
      const spread = this.of(node.expression, bindings);
      return spread.kind === "array" ? spread.items : [UNKNOWN];
    });
  }

  private ofObject(node: Ts.ObjectLiteralExpression, bindings: Bindings): Value {
    const object: ObjectValue = { kind: "object", entries: [], open: false };
    for (const property of node.properties) {
      if (ts.isSpreadAssignment(property)) {
        const spread = this.of(property.expression, bindings);
        if (spread.kind === "object") object.entries.push(...spread.entries);
        object.open ||= spread.kind === "object" ? spread.open : spread.kind !== "undefined";
        continue;
      }
      const computed = ts.isComputedPropertyName(property.name) && this.of(property.name.expression, bindings);
      const key = computed && computed.kind === "literal" ? String(computed.value) : nameText(property.name);
      const [held, fn] = [heldExpression(property), functionOf(property)];
      const value = held ? this.of(held, bindings) : fn ? this.ofFunction(fn, bindings) : UNKNOWN;
      if (key === undefined) object.open = true;
      else object.entries.push({ key, value });
    }
    return object;
  }

  private ofFunction(fn: FunctionNode, bindings: Bindings): Value {
    const parameters = parametersOf(fn).length;
    // Only a thunk's result says anything; a converter's depends on its argument.
    return { kind: "function", parameters, returns: parameters === 0 ? this.resultOf(fn, bindings) : UNKNOWN };
  }

  private resultOf(fn: FunctionNode, bindings: Bindings): Value {
    this.context.enter(fn);
    const [only, ...others] = returnedExpressions(fn);
    return only && others.length === 0 ? this.of(only, bindings) : UNKNOWN;
  }

  private ofCall(node: Ts.CallExpression | Ts.NewExpression, bindings: Bindings): Value {
    const args = node.arguments ?? [];
    const callee = unwrap(node.expression);
    const target = this.context.resolver.resolve(callee);
    const fn = target?.kind === "declared" ? target.nodes.map(functionOf).find(Boolean) : undefined;
    if (fn) return this.resultOf(fn, bindArguments(fn, args, bindings));
    const access = target ? undefined : accessOf(callee);
    const called = this.of(access?.target ?? callee, bindings);
    if (called.kind === "class" && ts.isNewExpression(node)) return { ...called, kind: "instance" };
    if (called.kind === "call" && access) {
      const origin = { ...called.origin, name: `${called.origin.name}#${access.name}` };
      return { kind: "call", origin, args: this.ofList(args, bindings), receiver: called };
    }
    if (called.kind !== "reference" || access) return UNKNOWN;
    const call: CallValue = { kind: "call", origin: called.origin, args: this.ofList(args, bindings) };
    const passesThrough = call.origin.package === GLOBAL && /^Object\.(?:freeze|assign)$/.test(call.origin.name);
    const [first, ...rest] = call.args;
    return passesThrough && first && (first.kind === "instance" || rest.length === 0) ? first : call;
  }

  private ofPrefix(node: Ts.PrefixUnaryExpression, bindings: Bindings): Value {
    const operand = this.of(node.operand, bindings);
    const truth = truthOf(operand);
    if (node.operator === ts.SyntaxKind.ExclamationToken) return truth === undefined ? UNKNOWN : literal(!truth);
    const isNegation = node.operator === ts.SyntaxKind.MinusToken && operand.kind === "literal";
    return isNegation ? literal(0 - Number(operand.value)) : UNKNOWN;
  }

  private ofBinary(node: Ts.BinaryExpression, bindings: Bindings): Value {
    const left = this.of(node.left, bindings);
    const truth = truthOf(left);
    if (truth === undefined) return UNKNOWN;
    const right = (): Value => this.of(node.right, bindings);
    switch (node.operatorToken.kind) {
      case ts.SyntaxKind.QuestionQuestionToken:
        return left.kind === "undefined" || (left.kind === "literal" && left.value === null) ? right() : left;
      case ts.SyntaxKind.BarBarToken:
        return truth ? left : right();
      case ts.SyntaxKind.AmpersandAmpersandToken:
        return truth ? right() : left;
      default: {
        const other = right();
        if (left.kind !== "literal" || other.kind !== "literal") return UNKNOWN;
        const result = compute(node.operatorToken.kind, left.value, other.value);
        return result === undefined ? UNKNOWN : literal(result);
      }
    }
  }

  private ofTemplate(node: Ts.TemplateExpression, bindings: Bindings): Value {
    let text = node.head.text;
    for (const span of node.templateSpans) {
      const part = this.of(span.expression, bindings);
      if (part.kind !== "literal") return UNKNOWN;
      text += String(part.value) + span.literal.text;
    }
    return literal(text);
  }
}

function isOverload(node: Ts.Node): boolean {
  return ts.isFunctionLike(node) && !functionOf(node);
}

/** Infinity and NaN would not survive the cache, which is JSON. */
function literal(value: Literal): Value {
  return typeof value === "number" && !Number.isFinite(value) ? UNKNOWN : { kind: "literal", value };
}

export function literalValue(node: Ts.Node): Literal | undefined {
  if (ts.isStringLiteralLike(node)) return node.text;
  if (ts.isNumericLiteral(node)) return Number(node.text);
  if (node.kind === ts.SyntaxKind.TrueKeyword) return true;
  if (node.kind === ts.SyntaxKind.FalseKeyword) return false;
  return node.kind === ts.SyntaxKind.NullKeyword ? null : undefined;
}

export function truthOf(value: Value): boolean | undefined {
  if (value.kind === "literal") return Boolean(value.value);
  if (value.kind === "undefined") return false;
  return value.kind === "unknown" || value.kind === "call" || value.kind === "reference" ? undefined : true;
}

export function compute(operator: Ts.SyntaxKind, left: Literal, right: Literal): Literal | undefined {
  const adds = operator === ts.SyntaxKind.PlusToken || operator === ts.SyntaxKind.PlusEqualsToken;
  if (adds && (typeof left === "string" || typeof right === "string")) return `${left}${right}`;
  if (typeof left !== "number" || typeof right !== "number") return undefined;
  if (adds) return left + right;
  if (operator === ts.SyntaxKind.MinusToken) return left - right;
  if (operator === ts.SyntaxKind.AsteriskToken) return left * right;
  if (operator === ts.SyntaxKind.LessThanLessThanToken) return left << right;
  return operator === ts.SyntaxKind.BarToken ? left | right : undefined;
}
