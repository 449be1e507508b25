import { GLOBAL } from "../model/source.js";
import { optionOf, UNKNOWN, type CallValue, type Literal, type ObjectValue, type Value } from "../model/values.js";
import { ts, type Ts } from "../project/compiler.js";
import { bindArguments, NO_BINDINGS, type Binding, type Bindings } from "./bindings.js";
import type { Context } from "./context.js";
import { afterMutation, mutationAt } from "./mutations.js";
import { compare, compute, isNullish, literalValue, truthOf, typeNameOf } from "./operators.js";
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

export { bindArguments, NO_BINDINGS, type Bindings } from "./bindings.js";
export { compute, literalValue, truthOf } from "./operators.js";

const MAX_DEPTH = 24;
const MAX_STEPS = 2000;

/** Works out what an expression holds, through constants and simple functions, without running anything. */
export function evaluate(context: Context, expression: Ts.Expression, bindings: Bindings = NO_BINDINGS): Value {
  return new Evaluation(context).of(expression, bindings);
}

/** Like `evaluate`, but brings in no other class's file: a class is just a function, and a thunk's result is unknown. */
export function evaluateShallowly(context: Context, expression: Ts.Expression, bindings: Bindings): Value {
  return new Evaluation(context, true).of(expression, bindings);
}

export function evaluateArguments(context: Context, args: readonly Binding[], isShallow: boolean): Value[] {
  return args.flatMap((arg) => new Evaluation(context, isShallow).ofArguments([arg]));
}

/** The value of an enum member, counting on from the one before it where none is written. */
export function enumMemberValue(context: Context, member: Ts.EnumMember): Value {
  return new Evaluation(context).ofEnumMember(member);
}

class Evaluation {
  private depth = 0;
  private steps = 0;

  constructor(
    private readonly context: Context,
    private readonly isShallow = false,
  ) {}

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

  ofArguments(args: readonly Binding[]): Value[] {
    return args.flatMap((arg) => {
      const spread = arg.isSpread && arg.expression ? this.of(arg.expression, arg.bindings) : undefined;
      return spread?.kind === "array" ? spread.items : [this.ofBinding(arg)];
    });
  }

  private ofBinding({ expression, bindings, rest, isVague }: Binding): Value {
    if (isVague) return UNKNOWN;
    if (rest) return { kind: "array", items: this.ofArguments(rest) };
    return expression ? this.of(expression, bindings) : { kind: "undefined" };
  }

  private ofBare(node: Ts.Expression, bindings: Bindings): Value {
    const constant = literalValue(node);
    if (constant !== undefined) return literal(constant);
    if (ts.isArrayLiteralExpression(node)) return { kind: "array", items: this.ofList(node.elements, bindings) };
    if (ts.isObjectLiteralExpression(node)) return this.ofObject(node, bindings);
    if (isInlineFunction(node)) return this.ofFunction(node, bindings);
    if (ts.isCallExpression(node) || ts.isNewExpression(node)) return this.ofCall(node, bindings);
    if (ts.isVoidExpression(node)) return { kind: "undefined" };
    if (ts.isTypeOfExpression(node)) return known(typeNameOf(this.of(node.expression, bindings)));
    if (ts.isPrefixUnaryExpression(node)) return this.ofPrefix(node, bindings);
    if (ts.isBinaryExpression(node)) return this.ofBinary(node, bindings);
    if (ts.isTemplateExpression(node)) return this.ofTemplate(node, bindings);
    if (ts.isConditionalExpression(node)) {
      const holds = truthOf(this.of(node.condition, bindings));
      return holds === undefined ? UNKNOWN : this.of(holds ? node.whenTrue : node.whenFalse, bindings);
    }
    const target = this.context.resolver.resolve(node);
    const mutation = mutationAt(node);
    // The resolver looks through constants and their properties, and knows nothing of later changes.
    if (mutation && ts.isIdentifier(node) && target?.kind === "declared")
      return afterMutation(this.ofTarget(target, bindings), mutation);
    if (target && !(mutation && accessOf(node))) return this.ofTarget(target, bindings);
    const access = accessOf(node);
    const whole = access && this.of(access.target, bindings);
    if (whole?.kind === "class" && access?.name === "prototype") return { ...whole, kind: "instance" };
    if (whole?.kind === "class" && access?.name === "name") return literal(whole.name);
    if (whole?.kind === "array" && access?.name === "length" && whole.items.every(({ kind }) => kind !== "unknown"))
      return literal(whole.items.length);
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
    if (this.isShallow && ts.isClassLike(node)) return { kind: "function", parameters: 0, returns: UNKNOWN };
    if (this.isShallow && ts.isEnumDeclaration(node)) return { kind: "object", entries: [], open: true };
    if (ts.isClassLike(node)) return { kind: "class", id: this.context.refer(node), name: className(node) };
    if (ts.isEnumDeclaration(node)) return { kind: "enum", id: this.context.refer(node), name: node.name.text };
    if (ts.isEnumMember(node)) return this.ofEnumMember(node);
    if (bindings.has(node) || ts.isBindingElement(node)) return this.ofVariable(node, bindings);
    const fn = ts.isAccessor(node) ? undefined : functionOf(node);
    if (fn) return this.ofFunction(fn, bindings);
    const held = isConstant(node) ? heldExpression(node) : undefined;
    const value = held ? this.of(held, bindings) : UNKNOWN;
    return value.kind === "unknown" && (ts.isParameter(node) || ts.isVariableDeclaration(node))
      ? this.ofAnnotation(node.type)
      : value;
  }

  /** A bound parameter or a part of a pattern, with its default. */
  private ofVariable(node: Ts.Node, bindings: Bindings): Value {
    const bound = bindings.get(node);
    const held = !bound && isConstant(node) ? heldExpression(node) : undefined;
    if (held) return this.of(held, bindings);
    const value = bound ? this.ofBinding(bound) : ts.isBindingElement(node) ? this.ofPart(node, bindings) : UNKNOWN;
    const fallback = ts.isParameter(node) || ts.isBindingElement(node) ? node.initializer : undefined;
    return value.kind === "undefined" && fallback ? this.of(fallback, bindings) : value;
  }

  private ofPart(element: Ts.BindingElement, bindings: Bindings): Value {
    const pattern = element.parent;
    const whole = this.ofVariable(pattern.parent, bindings);
    if (ts.isArrayBindingPattern(pattern)) {
      const index = pattern.elements.indexOf(element);
      if (whole.kind !== "array" || whole.items.slice(0, index).some(({ kind }) => kind === "unknown")) return UNKNOWN;
      if (element.dotDotDotToken) return { kind: "array", items: whole.items.slice(index) };
      return whole.items[index] ?? { kind: "undefined" };
    }
    const keys = pattern.elements.map((part) => (part.dotDotDotToken ? "" : nameText(part.propertyName ?? part.name)));
    if (whole.kind !== "object" || keys.includes(undefined)) return UNKNOWN;
    if (element.dotDotDotToken) return { ...whole, entries: whole.entries.filter(({ key }) => !keys.includes(key)) };
    return optionOf(whole, keys[pattern.elements.indexOf(element)] ?? "") ?? { kind: "undefined" };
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
    return {
      kind: "function",
      parameters,
      takes: keysTakenBy(fn),
      returns: parameters === 0 && !this.isShallow ? this.resultOf(fn, bindings) : UNKNOWN,
    };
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
    if (call.origin.package === GLOBAL && call.origin.name === "Array.isArray" && first && typeNameOf(first))
      return literal(first.kind === "array");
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
    if (truth === undefined && left.kind !== "reference") return UNKNOWN;
    const right = (): Value => this.of(node.right, bindings);
    if (truth === undefined) return known(compare(node.operatorToken.kind, left, right()));
    switch (node.operatorToken.kind) {
      case ts.SyntaxKind.QuestionQuestionToken:
        return isNullish(left) ? right() : left;
      case ts.SyntaxKind.BarBarToken:
        return truth ? left : right();
      case ts.SyntaxKind.AmpersandAmpersandToken:
        return truth ? right() : left;
      default: {
        const other = right();
        const { kind } = node.operatorToken;
        const areLiterals = left.kind === "literal" && other.kind === "literal";
        return known(compare(kind, left, other) ?? (areLiterals ? compute(kind, left.value, other.value) : undefined));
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

function keysTakenBy(fn: FunctionNode): string[] | undefined {
  const pattern = parametersOf(fn)[0]?.name;
  if (!pattern || !ts.isObjectBindingPattern(pattern)) return undefined;
  return pattern.elements.map((element) => nameText(element.propertyName ?? element.name) ?? "");
}

function isOverload(node: Ts.Node): boolean {
  return ts.isFunctionLike(node) && !functionOf(node);
}

/** Infinity and NaN would not survive the cache, which is JSON. */
function literal(value: Literal): Value {
  return typeof value === "number" && !Number.isFinite(value) ? UNKNOWN : { kind: "literal", value };
}

function known(value: Literal | undefined): Value {
  return value === undefined ? UNKNOWN : literal(value);
}
