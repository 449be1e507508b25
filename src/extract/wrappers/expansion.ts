import { GLOBAL, PROJECT, type Origin } from "../../model/source.js";
import { ts, type Ts } from "../../project/compiler.js";
import { argumentsOf, bindParameters, NO_BINDINGS, type Binding, type Bindings } from "../bindings.js";
import type { Context } from "../context.js";
import { isNullish, truthOf } from "../operators.js";
import { isConstant } from "../resolver.js";
import {
  accessOf,
  functionOf,
  heldExpression,
  isAmbient,
  isInlineFunction,
  lastName,
  nameText,
  unwrap,
  type FunctionNode,
} from "../syntax.js";
import { evaluateArguments, evaluateShallowly } from "../values.js";
import { mayDecorate } from "./effects.js";
import { oneOf, perhaps, type Applied } from "./outcomes.js";
import { elementDecorators, isShortCircuit, Paths, reachesRight } from "./paths.js";
import { literalBehind, methodOf, partOf, propertyOf } from "./tracing.js";
import { Variable } from "./variables.js";

/** The argument lists that a value is about to be called with, in order. The last one hands it the target. */
type Calls = readonly (readonly Binding[])[];

const MAX_DEPTH = 80;
const MAX_STEPS = 4000;
/** After so many calls of itself, a function's arguments are taken as unknown, which ends the recursion. */
const MAX_RECURSION = 3;

const VAGUE: Binding = { bindings: NO_BINDINGS, isVague: true };
const APPLICATION: readonly Binding[] = [{ ...VAGUE, isTarget: true }, VAGUE, VAGUE];

/** Works out what one decorator expression applies. A list of decorators counts as all of them. */
export class Expansion {
  private steps = 0;
  private depth = 0;
  private readonly running: FunctionNode[] = [];
  /** The variables being followed, with what they hold so far. */
  private readonly held = new Map<Ts.Node, Applied>();

  constructor(private readonly context: Context) {}

  of(expression: Ts.Expression): Applied {
    return this.expand(expression, NO_BINDINGS, [APPLICATION]);
  }

  private expand(expression: Ts.Expression, bindings: Bindings, calls: Calls): Applied {
    if (this.depth > MAX_DEPTH || ++this.steps > MAX_STEPS) return unknown(expression);
    this.depth++;
    const applied = this.expandBare(unwrap(expression), bindings, calls);
    this.depth--;
    return applied;
  }

  private expandBare(node: Ts.Expression, bindings: Bindings, calls: Calls): Applied {
    const expand = (part: Ts.Expression): Applied => this.expand(part, bindings, calls);
    if (isInlineFunction(node)) return this.run(node, bindings, calls);
    if (ts.isCallExpression(node)) return this.expandCall(node, bindings, calls);
    if (ts.isArrayLiteralExpression(node)) return node.elements.flatMap(expand);
    if (ts.isSpreadElement(node)) return expand(node.expression);
    if (ts.isConditionalExpression(node)) {
      const holds = truthOf(evaluateShallowly(this.context, node.condition, bindings));
      const paths = holds === undefined ? [node.whenTrue, node.whenFalse] : [holds ? node.whenTrue : node.whenFalse];
      return oneOf(paths.map(expand)) ?? [];
    }
    if (ts.isBinaryExpression(node) && isShortCircuit(node)) {
      const goesOn = reachesRight(node, evaluateShallowly(this.context, node.left, bindings));
      if (goesOn) return expand(node.right);
      const left = node.operatorToken.kind === ts.SyntaxKind.AmpersandAmpersandToken ? [] : expand(node.left);
      return goesOn === false ? left : (oneOf([left, expand(node.right)]) ?? []);
    }
    const target = this.context.resolver.resolve(node);
    if (target?.kind === "external") return this.expandExternal(target.origin, calls);
    if (target?.kind === "declared") return this.expandDeclared(node, target.nodes, target.origin, bindings, calls);
    const method = methodOf(this.context, node);
    return method ? this.run(method, bindings, calls) : this.expandPart(node, bindings, calls);
  }

  private expandBinding(binding: Binding, calls: Calls): Applied | undefined {
    const { expression, bindings, rest, isVague } = binding;
    if (rest) return rest.flatMap((arg) => this.expandBinding(arg, calls) ?? unknown());
    if (!expression) return isVague ? undefined : [];
    const applied = this.expand(expression, bindings, calls);
    if (isVague) elementDecorators.set(binding, applied);
    return applied;
  }

  private expandCall(call: Ts.CallExpression, bindings: Bindings, calls: Calls): Applied {
    const args = argumentsOf(call.arguments, bindings);
    const method = accessOf(unwrap(call.expression));
    const isOwn = method && !this.context.resolver.resolve(unwrap(call.expression));
    const list = (): Applied => (method ? this.expand(method.target, bindings, calls) : []);
    const [first] = call.arguments;
    switch (isOwn ? method.name : undefined) {
      case "concat":
        return [...list(), ...args.flatMap((arg) => this.expandBinding(arg, calls) ?? unknown(call))];
      case "flat":
      case "reverse":
      case "slice":
      case "filter":
        return !first || dropsOnlyGaps(first) ? list() : perhaps(list());
      case "map":
      case "flatMap": {
        const element = { expression: method?.target, bindings, isVague: true };
        return first ? perhaps(this.expand(first, bindings, [[element, VAGUE], ...calls])) : [];
      }
      default:
        return this.invoke(call, bindings, calls);
    }
  }

  private invoke(call: Ts.CallExpression, bindings: Bindings, calls: Calls): Applied {
    const args = argumentsOf(call.arguments, bindings);
    const method = accessOf(unwrap(call.expression));
    if (method?.name === "call") return this.expand(method.target, bindings, [args.slice(1), ...calls]);
    if (method?.name === "apply" && calls.length === 0) return this.expand(method.target, bindings, [APPLICATION]);
    return this.expand(call.expression, bindings, [args, ...calls]);
  }

  private expandExternal(origin: Origin, calls: Calls): Applied {
    const { vocabulary } = this.context;
    const [args = []] = calls;
    if (origin.package === GLOBAL && origin.name === "undefined") return [];
    const isLibrary = this.context.isLibrary(origin.package);
    if (isLibrary && vocabulary.combinators.includes(origin.name))
      return args.flatMap((arg) => this.expandBinding(arg, calls.slice(-1)) ?? unknown());
    const isBystander = vocabulary.isBystander(origin.package);
    // Writing to a library's own store of metadata can do what any of its decorators does.
    const opaque = !isBystander && (!isLibrary || /storage\./i.test(origin.name));
    return [
      {
        origin,
        args:
          args === APPLICATION || vocabulary.hasIdleArguments(origin)
            ? []
            : evaluateArguments(this.context, args, isBystander),
        opaque,
      },
    ];
  }

  private expandDeclared(
    use: Ts.Expression,
    nodes: Ts.Node[],
    origin: Origin,
    bindings: Bindings,
    calls: Calls,
  ): Applied {
    const [declaration] = nodes;
    if (!declaration || nodes.some(isAmbient) || this.context.vocabulary.isBystander(origin.package))
      return this.expandExternal(origin, calls);
    const fn = nodes.filter(isConstant).map(functionOf).find(Boolean);
    const scope = ts.findAncestor(declaration.parent, ts.isFunctionLike);
    const owner = scope && functionOf(scope);
    if (owner && !fn) return this.expandVariable(use, declaration, owner, bindings, calls);
    const held = nodes.filter(isConstant).map(heldExpression).find(Boolean);
    const inner = fn ? this.run(fn, bindings, calls) : held && this.expand(held, bindings, calls);
    if (owner && inner) return inner;
    const args = (calls.length > 1 ? (calls[0] ?? []) : []).flatMap((arg) =>
      evaluateArguments(this.context, [arg], !arg.expression || !lastName(arg.expression)),
    );
    return [{ origin, args, opaque: !inner }, ...(inner ?? [])];
  }

  private expandVariable(
    use: Ts.Expression,
    node: Ts.Node,
    owner: FunctionNode,
    bindings: Bindings,
    calls: Calls,
  ): Applied {
    const current = this.held.get(node);
    if (current) return current;
    const initial = this.initialOf(use, node, bindings, calls);
    const variable = new Variable(this.context, node, (value, before) => {
      this.held.set(node, before);
      const applied = this.expandBinding(value, calls) ?? unknown(use);
      this.held.delete(node);
      return applied;
    });
    // A loop's variable is not followed, so that what it applies stays recognisable as the list's.
    return bindings.get(node)?.isVague ? initial : variable.contentsAt(use, owner, bindings, initial);
  }

  private initialOf(use: Ts.Expression, node: Ts.Node, bindings: Bindings, calls: Calls): Applied {
    const source = bindings.get(node) ?? (ts.isBindingElement(node) ? partOf(this.context, node, bindings) : undefined);
    if (source) return this.expandBinding(source, calls) ?? unknown(use);
    if (ts.isVariableDeclaration(node) && ts.isVariableStatement(node.parent.parent))
      return node.initializer ? this.expand(node.initializer, bindings, calls) : [];
    return this.expandPart(use, bindings, calls);
  }

  /** A property of the options, an entry of a table, or a value that is no decorator at all. */
  private expandPart(node: Ts.Expression, bindings: Bindings, calls: Calls): Applied {
    const value = evaluateShallowly(this.context, node, bindings);
    if (isNullish(value) || value.kind === "literal" || (value.kind === "array" && value.items.length === 0)) return [];
    if (!ts.isElementAccessExpression(node) && !ts.isPropertyAccessExpression(node)) return unknown(node);
    const whole = { expression: node.expression, bindings };
    const index =
      ts.isElementAccessExpression(node) && evaluateShallowly(this.context, node.argumentExpression, bindings);
    const key = index ? (index.kind === "literal" ? String(index.value) : undefined) : lastName(node);
    const table = literalBehind(this.context, whole);
    if (!table) return index ? perhaps(this.expand(node.expression, bindings, calls)) : unknown(node);
    const keys = key === undefined ? table.literal.properties.map(({ name }) => nameText(name)) : [key];
    const entries = keys.map((name) => {
      const entry = name === undefined ? undefined : propertyOf(this.context, whole, name);
      return (entry && this.expandBinding(entry, calls)) ?? unknown(node);
    });
    return oneOf(entries) ?? [];
  }

  private run(fn: FunctionNode, outer: Bindings, [args = [], ...later]: Calls): Applied {
    const level = this.running.filter((other) => other === fn).length;
    if (level > MAX_RECURSION) return [];
    this.context.enter(fn);
    const given = level === MAX_RECURSION ? args.map((arg) => ({ ...arg, isVague: true })) : args;
    const step = (node: Ts.Node, bindings: Bindings, before: Applied): Applied | undefined =>
      ts.isCallExpression(node) && mayDecorate(this.context, node, bindings)
        ? [...before, ...this.effectOf(node, bindings)]
        : undefined;
    const returned = (value: Ts.Expression, bindings: Bindings): Applied => this.expand(value, bindings, later);
    const paths = new Paths(this.context, { step, returned: later.length > 0 ? returned : undefined });
    this.running.push(fn);
    const applied = paths.through(fn.body, bindParameters(fn, given, outer));
    this.running.pop();
    return applied;
  }

  private effectOf(call: Ts.CallExpression, bindings: Bindings): Applied {
    const applied = this.invoke(call, bindings, []);
    const [target, key] = call.arguments;
    // A class decorator that decorates members does so to members that cannot be told.
    const isOnMember = target && key && accessOf(unwrap(target))?.name === "prototype";
    const isLibrary = ({ origin }: Applied[number]): boolean =>
      this.context.isLibrary(origin.package) && !this.context.vocabulary.isBystander(origin.package);
    return isOnMember && applied.some(isLibrary) ? unknown(call.expression) : applied;
  }
}

function unknown(node?: Ts.Expression): Applied {
  const named = node && ts.isCallExpression(node) ? node.expression : node;
  return [{ origin: { package: PROJECT, name: (named && lastName(named)) ?? "" }, args: [], opaque: true }];
}

/** A filter such as `Boolean` or `(one) => one !== undefined`, which keeps every decorator. */
function dropsOnlyGaps(filter: Ts.Expression): boolean {
  const test = isInlineFunction(filter) ? filter.body : filter;
  return (
    /^(?:!!)?\w+$|^\w+ !==? (?:undefined|null)$/.test(test.getText()) &&
    (test !== filter || lastName(filter) === "Boolean")
  );
}
