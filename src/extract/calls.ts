import type { CallSite, FileModel } from "../model/classes.js";
import { lookUp } from "../support/collections.js";
import { UNKNOWN_SOURCE } from "../model/flow.js";
import { PROJECT } from "../model/source.js";
import type { CallValue, Value } from "../model/values.js";
import { ts, type Ts } from "../project/compiler.js";
import type { Context } from "./context.js";
import { enterBase, enterRelay, relayBehind, resultsAt, type Entered } from "./flow/relays.js";
import type { CallNode } from "./flow/results.js";
import { sourceOf, subjectOf } from "./flow/sources.js";
import { usesOf } from "./flow/uses.js";
import { methodCallAt } from "./method-calls.js";
import { declarationsInScope } from "./resolver.js";
import { accessOf, extendsClause, isAssignment, lastName, spanOf, unwrap, walk } from "./syntax.js";
import { evaluate, NO_BINDINGS, type Bindings } from "./values.js";

const MAX_RELAY_DEPTH = 4;

/** A place in the relays that are being followed. */
interface Trail {
  /** The file's own call, where the class is named. */
  site: Ts.Node;
  bindings: Bindings;
  depth: number;
}

/** Collects one file's calls into libraries: its own, or those that it makes through the project's relays. */
export class CallCollector {
  readonly found: Pick<FileModel, "calls" | "relays"> = { calls: [], relays: [] };

  constructor(private readonly context: Context) {}

  visitDirect(node: Ts.Node): void {
    if (ts.isPropertyAssignment(node)) this.visitToken(node);
    else if (isAssignment(node)) this.visitSetting(node);
    else if (isCall(node)) {
      const method = methodCallAt(this.context, node);
      if (method) this.add(method);
      const call = this.collect(node, { site: node, bindings: NO_BINDINGS, depth: 0 });
      if (call) this.noteRelays(this.subjectArguments(node, call));
    }
  }

  visitRelayed(node: Ts.Node, relays: readonly string[]): void {
    const trail: Trail = { site: node, bindings: NO_BINDINGS, depth: 0 };
    if (ts.isPropertyDeclaration(node) && node.initializer && relays.includes(baseNameOf(node) ?? "")) {
      if (this.holdsClass(node.initializer, trail)) this.follow(enterBase(this.context, node, NO_BINDINGS), trail);
    }
    if (!isCall(node)) return;
    const isSuper = node.expression.kind === ts.SyntaxKind.SuperKeyword;
    if (!relays.includes((isSuper ? baseNameOf(node) : exportedNameOf(node.expression)) ?? "")) return;
    const handed = handedBy(node);
    // A call that hands on a class of its own caller's choosing is a relay too, if it does lead to a library.
    const isOpen = handed.some(relayBehind);
    if (!isOpen && !handed.some((arg) => this.holdsClass(arg, trail))) return;
    const before = this.found.calls.length;
    this.follow(enterRelay(this.context, node, NO_BINDINGS), trail);
    const reached = this.found.calls.slice(before);
    if (isOpen && reached.some(({ args }) => args[0]?.kind !== "class" || handed.some(isStaticThis)))
      this.noteRelays(handed);
  }

  private follow(entered: Entered[], { site, depth }: Trail): void {
    for (const { body, bindings } of depth < MAX_RELAY_DEPTH ? entered : []) {
      const trail: Trail = { site, bindings, depth: depth + 1 };
      this.context.enter(body);
      walk(body, (node) => {
        if (!isCall(node) || !handedBy(node).some(isHandedOn)) return;
        if (!this.collect(node, trail) && handedBy(node).some(relayBehind))
          this.follow(enterRelay(this.context, node, bindings), trail);
      });
    }
  }

  private collect(node: CallNode, { site, bindings }: Trail): CallSite | undefined {
    const { context } = this;
    const { calls } = context.vocabulary;
    const name = exportedNameOf(node.expression);
    if (name === undefined) return undefined;
    if (calls.has(`#${name}`)) {
      const args = (node.arguments ?? []).map((arg) => evaluate(context, arg, bindings));
      return this.add({ kind: "call", origin: { package: PROJECT, name: `#${name}` }, args, span: spanOf(site) });
    }
    if (!calls.has(name) || context.resolver.resolve(unwrap(node.expression))?.kind === "declared") return undefined;
    const value = evaluate(context, node, bindings);
    if (value.kind !== "call" || !context.isLibrary(value.origin.package)) return undefined;
    const subjects = this.subjectArguments(node, value);
    const args = value.args.map((arg, index): Value => {
      const written = node.arguments?.[index];
      const held = written && subjects.includes(written) ? subjectOf(context, written, bindings) : undefined;
      const isVague = arg.kind === "unknown" || arg.kind === "call";
      return held && held.kind !== "unknown" && (isVague || (arg.kind === "instance" && site !== node)) ? held : arg;
    });
    return this.add({ ...value, args, span: spanOf(site), flow: this.flowOf(node, value, site, bindings) });
  }

  private flowOf(node: CallNode, { origin }: CallValue, site: Ts.Node, bindings: Bindings): CallSite["flow"] {
    const shape = lookUp(this.context.vocabulary.usage, `${origin.package} ${origin.name}`);
    if (shape?.action !== "read") return undefined;
    const data = shape.source === undefined ? undefined : node.arguments?.[shape.source];
    const known = data ? sourceOf(this.context, data, bindings) : UNKNOWN_SOURCE;
    const own = usesOf(this.context, node);
    // What a relay returns is used where the relay is called.
    const results = site !== node && own.escapes ? resultsAt(site, node) : [];
    const outer = results.length > 0 ? usesOf(this.context, ...results) : undefined;
    return {
      source: shape.parses ? { kind: "json" } : known,
      uses: [...own.uses, ...(outer?.uses ?? [])],
      escapes: (outer ?? own).escapes,
    };
  }

  /** The arguments that name the class. For a call that is in no usage table, any may. */
  private subjectArguments({ arguments: args }: CallNode, { origin }: CallValue): Ts.Expression[] {
    const shape = lookUp(this.context.vocabulary.usage, `${origin.package} ${origin.name}`);
    const positions = shape && [shape.subject].flat();
    return args?.filter((_, index) => positions?.includes(index) ?? true) ?? [];
  }

  private holdsClass(arg: Ts.Expression, { bindings }: Trail): boolean {
    return subjectOf(this.context, arg, bindings).kind !== "unknown";
  }

  private noteRelays(args: Ts.Expression[]): void {
    for (const relay of args.map(relayBehind))
      if (relay !== undefined && !this.found.relays.includes(relay)) this.found.relays.push(relay);
  }

  private add(call: CallSite): CallSite {
    this.found.calls.push(call);
    return call;
  }

  /** `converter.mode = value` is recorded as a call of `=mode`. */
  private visitSetting(node: Ts.BinaryExpression): void {
    const name = `=${accessOf(node.left)?.name}`;
    if (!this.context.vocabulary.calls.has(name)) return;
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

function isCall(node: Ts.Node): node is CallNode {
  return ts.isCallExpression(node) || ts.isNewExpression(node);
}

function isStaticThis(node: Ts.Expression): boolean {
  return node.kind === ts.SyntaxKind.ThisKeyword && relayBehind(node) !== undefined;
}

/** The arguments, and a receiver that may be a class with a static factory. */
function handedBy(node: CallNode): Ts.Expression[] {
  const receiver = accessOf(unwrap(node.expression))?.target;
  const mayBeClass = receiver && (isStaticThis(receiver) || /^[A-Z]/.test(lastName(receiver) ?? ""));
  return [...(node.arguments ?? []), ...(mayBeClass ? [receiver] : [])];
}

/** Whether an argument depends on what the function around it was given. */
function isHandedOn(arg: Ts.Expression): boolean {
  const node = unwrap(arg);
  if (ts.isCallExpression(node)) return node.arguments.some(isHandedOn);
  return relayBehind(node) !== undefined || (ts.isIdentifier(node) && declarationsInScope(node).some(ts.isParameter));
}

function baseNameOf(node: Ts.Node): string | undefined {
  const cls = ts.findAncestor(node, ts.isClassLike);
  const clause = cls && extendsClause(cls);
  return clause && exportedNameOf(clause.expression);
}

/** The name as its module exports it, without resolving anything: `b` for `import { b as a }`. */
export function exportedNameOf(expression: Ts.Expression): string | undefined {
  const node = unwrap(expression);
  const [declaration] = ts.isIdentifier(node) ? declarationsInScope(node) : [];
  return (
    (declaration && ts.isImportSpecifier(declaration) ? declaration.propertyName?.text : undefined) ?? lastName(node)
  );
}
