import type { CallSite, FileModel } from "../model/classes.js";
import { PROJECT } from "../model/source.js";
import { ts, type Ts } from "../project/compiler.js";
import { appliedBy } from "./applied.js";
import type { Context } from "./context.js";
import { methodCallAt } from "./methods.js";
import { declarationsInScope } from "./resolver.js";
import { membersOf } from "./scopes.js";
import {
  accessOf,
  functionOf,
  isAssignment,
  isThis,
  lastName,
  nameText,
  spanOf,
  unwrap,
  walk,
  type FunctionNode,
} from "./syntax.js";
import { bindArguments, evaluate, NO_BINDINGS, type Bindings } from "./values.js";

type CallNode = Ts.CallExpression | Ts.NewExpression;

const MAX_RELAY_DEPTH = 4;

/** Collects one file's calls into libraries, also those made through the project's own functions. */
export class CallCollector {
  readonly found: Pick<FileModel, "calls" | "relays" | "applied"> = { calls: [], relays: [], applied: [] };

  constructor(
    private readonly context: Context,
    /** The names of the project's functions that pass an argument on to a library. */
    private readonly relays: readonly string[],
  ) {}

  visit(node: Ts.Node): void {
    if (ts.isPropertyAssignment(node)) this.visitToken(node);
    if (isAssignment(node)) this.visitSetting(node);
    if (!ts.isCallExpression(node) && !ts.isNewExpression(node)) return;
    const method = methodCallAt(this.context, node);
    if (method) this.add(method);
    const applied = ts.isCallExpression(node) && appliedBy(this.context, node);
    if (applied) this.found.applied.push(applied);
    if (!this.collect(node, node, NO_BINDINGS, 0)) return;
    const relay = relayAround(node);
    if (relay !== undefined && !this.found.relays.includes(relay)) this.found.relays.push(relay);
  }

  private collect(node: CallNode, site: CallNode, bindings: Bindings, depth: number): boolean {
    const { calls } = this.context.vocabulary;
    const name = exportedNameOf(node.expression);
    if (name === undefined) return false;
    if (calls.includes(`#${name}`)) {
      const args = (node.arguments ?? []).map((arg) => evaluate(this.context, arg, bindings));
      return this.add({ kind: "call", origin: { package: PROJECT, name: `#${name}` }, args, span: spanOf(site) });
    }
    const target = calls.includes(name) ? this.context.resolver.resolve(unwrap(node.expression)) : undefined;
    const value =
      calls.includes(name) && target?.kind !== "declared" ? evaluate(this.context, node, bindings) : undefined;
    if (value?.kind === "call" && this.context.isLibrary(value.origin.package))
      return this.add({ ...value, span: spanOf(site) });
    if (depth >= MAX_RELAY_DEPTH || (depth === 0 && !this.relays.includes(name))) return false;
    const holdsClass = (arg: Ts.Expression): boolean => {
      const { kind } = evaluate(this.context, arg, bindings);
      return kind === "class" || kind === "instance";
    };
    const fn = node.arguments?.some(holdsClass) ? this.calleeOf(node) : undefined;
    // A relay that is given no class yet may be called by another one.
    if (!fn) return depth === 0;
    this.context.enter(fn);
    const before = this.found.calls.length;
    const inner = bindArguments(fn, node.arguments ?? [], bindings);
    walk(fn, (nested) => {
      const isCall = ts.isCallExpression(nested) || ts.isNewExpression(nested);
      if (isCall && nested.arguments?.some(mentionsParameter)) this.collect(nested, site, inner, depth + 1);
    });
    return this.found.calls.length > before;
  }

  private add(call: CallSite): boolean {
    this.found.calls.push(call);
    return true;
  }

  private calleeOf(node: CallNode): FunctionNode | undefined {
    const callee = unwrap(node.expression);
    const access = accessOf(callee);
    const cls = access && isThis(access.target) ? ts.findAncestor(node, ts.isClassLike) : undefined;
    const own = cls && access && (membersOf(cls).get(access.name) ?? membersOf(cls).get(`static ${access.name}`));
    const target = own ? undefined : this.context.resolver.resolve(callee);
    return (own || (target?.kind === "declared" ? target.nodes : [])).map(functionOf).find(Boolean);
  }

  /** `converter.mode = value` is recorded as a call of `=mode`. */
  private visitSetting(node: Ts.BinaryExpression): void {
    const name = `=${accessOf(node.left)?.name}`;
    if (!this.context.vocabulary.calls.includes(name)) return;
    const args = [evaluate(this.context, node.right)];
    this.add({ kind: "call", origin: { package: PROJECT, name }, args, span: spanOf(node) });
  }

  /** `{ provide: APP_PIPE, useValue }` is recorded as a call of the token with the whole object. */
  private visitToken(node: Ts.PropertyAssignment): void {
    const name =
      ts.isIdentifier(node.initializer) || accessOf(node.initializer) ? exportedNameOf(node.initializer) : undefined;
    if (name === undefined || !this.context.vocabulary.tokens.includes(name)) return;
    const token = evaluate(this.context, node.initializer);
    if (token.kind !== "reference" || !this.context.isLibrary(token.origin.package)) return;
    this.add({ kind: "call", origin: token.origin, args: [evaluate(this.context, node.parent)], span: spanOf(node) });
  }
}

/** The name as its module exports it, without resolving anything: `b` for `import { b as a }`. */
function exportedNameOf(expression: Ts.Expression): string | undefined {
  const node = unwrap(expression);
  const [declaration] = ts.isIdentifier(node) ? declarationsInScope(node) : [];
  return (
    (declaration && ts.isImportSpecifier(declaration) ? declaration.propertyName?.text : undefined) ?? lastName(node)
  );
}

function mentionsParameter(arg: Ts.Expression): boolean {
  const node = unwrap(arg);
  if (ts.isCallExpression(node)) return node.arguments.some(mentionsParameter);
  return ts.isIdentifier(node) && declarationsInScope(node).some(ts.isParameter);
}

/** The name of the function that passes one of its own parameters to this call. */
function relayAround(node: CallNode): string | undefined {
  const passed = (node.arguments ?? []).map(unwrap).filter(ts.isIdentifier);
  const parameter = passed
    .flatMap((name) => declarationsInScope(name))
    .filter(ts.isParameter)
    .find(mayHoldClass);
  const fn = parameter?.parent;
  return fn && nameText((fn as Ts.NamedDeclaration).name ?? (fn.parent as Ts.NamedDeclaration).name);
}

/** Only a parameter that can be given different classes makes callers worth looking for. */
function mayHoldClass({ type, parent }: Ts.ParameterDeclaration): boolean {
  if (!type || ts.isConstructorTypeNode(type) || ts.isTypeLiteralNode(type)) return true;
  if (type.kind === ts.SyntaxKind.AnyKeyword || type.kind === ts.SyntaxKind.ObjectKeyword) return true;
  const name = ts.isTypeReferenceNode(type) ? type.typeName.getText() : "";
  const isOwnParameter = parent.typeParameters?.some((parameter) => parameter.name.text === name) ?? false;
  return (
    isOwnParameter ||
    (name !== "" &&
      parent.typeParameters !== undefined &&
      /Class|Constr|Ctor|Clazz|New|^Type$|^Serializable$/.test(name))
  );
}
