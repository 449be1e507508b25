import type { Dispatch } from "../model/dispatch.js";
import type { DeclarationId } from "../model/values.js";
import { ts, type Ts } from "../project/compiler.js";
import { choicesIn, hasFallback, isDefaulted, isNothing } from "./choices.js";
import type { Context } from "./context.js";
import { constantOf } from "./presets.js";
import {
  accessOf,
  className,
  functionOf,
  hasModifier,
  heldExpression,
  idOf,
  isAssignment,
  isThis,
  lastName,
  nameText,
  returnedExpressions,
  spanOf,
  unwrap,
  walk,
  withWrappers,
  type FunctionNode,
} from "./syntax.js";
import { handsOnSource } from "./tag-source.js";

const READS =
  /^[_$]*(?:pars|read(?!y|only)|decod|de_?seriali|unseriali|unmarshal|unpack|load|reviv|import|restor|(?:re)?hydrat|from)|from_?(?:json|data|bytes|buffer|wire)|(?:readers|parsers|decoders)$/i;
const INPUT = /json|raw|serial|stored|saved|wire|^data$|^record$/i;
const LOOKS_ONLY = /^(?:get|has|keys|values|entries|size|forEach|hasOwnProperty)$/;

/** Finds the readers of a file that pick a class by a tag. Call `visit` with every node. */
export class DispatchCollector {
  readonly found: Dispatch[] = [];

  constructor(private readonly context: Context) {}

  visit(node: Ts.Node): void {
    const fn = ts.isFunctionLike(node) ? functionOf(node) : undefined;
    if (fn) this.visitFunction(fn);
    else if (ts.isVariableDeclaration(node) || ts.isPropertyDeclaration(node)) this.visitTable(node);
  }

  private visitFunction(fn: FunctionNode): void {
    for (const choice of choicesIn(fn)) {
      const code = choice.arms.flatMap((arm) => arm.code);
      const source = accessOf(choice.subject)?.target;
      const isRead = (source && INPUT.test(lastName(source) ?? "")) || this.isInReader(fn) || this.callsReader(code);
      if (!isRead) continue;
      const arms = choice.arms.map(({ labels, code }) => ({
        labels,
        classes: code.flatMap((node) => this.classesIn(node)),
      }));
      if (arms.every(({ classes }) => classes.length === 0)) continue;
      const entries = arms.flatMap(({ labels, classes }) =>
        labels.map((label) => ({ tag: this.tagOf(label), classes })),
      );
      // A function that is declared to give nothing back acts on the messages that concern it, and leaves the rest.
      const isHandler = fn.type?.kind === ts.SyntaxKind.VoidKeyword && !this.isInReader(fn);
      this.add(namedAround(fn) ?? fn, entries, isHandler || hasFallback(fn, choice), [choice.subject]);
    }
  }

  private visitTable(node: Ts.VariableDeclaration | Ts.PropertyDeclaration): void {
    const [name, held] = [nameText(node.name), heldExpression(node)];
    const rows = held && rowsOf(held);
    if (name === undefined || !rows?.some((row) => row && mayNameClass(row.value))) return;
    const uses = usesOf(node, name);
    const lookups = uses.flatMap((use) => lookupAt(use) ?? []);
    const isShared = ts.isPropertyDeclaration(node)
      ? !ts.isPrivateIdentifier(node.name) && !hasModifier(node, ts.SyntaxKind.PrivateKeyword)
      : hasModifier(node.parent.parent, ts.SyntaxKind.ExportKeyword);
    const readers = lookups.flatMap((lookup) => ts.findAncestor(lookup, ts.isFunctionLike) ?? []);
    const isRead =
      this.callsReader([...rows.flatMap((row) => row?.value ?? []), ...readers]) ||
      readers.some((fn) => this.isInReader(fn)) ||
      this.isReaderName(name);
    if (!isRead || (lookups.length === 0 && !isShared)) return;
    const entries = rows.map((row) => ({
      tag:
        row &&
        (ts.isComputedPropertyName(row.key)
          ? this.tagOf(row.key.expression)
          : row.isName
            ? nameText(row.key)
            : this.tagOf(row.key as Ts.Expression)),
      classes: row ? this.classesIn(row.value) : [],
    }));
    const isOpen = uses.some((use) => !onlyLooks(use)) || lookups.some((lookup) => this.isBackedUp(lookup));
    const tags = lookups.flatMap((lookup) =>
      ts.isElementAccessExpression(lookup)
        ? lookup.argumentExpression
        : ((lookup as Ts.CallExpression).arguments[0] ?? []),
    );
    if (entries.some(({ classes }) => classes.length > 0)) this.add(node, entries, isOpen, tags, isShared);
  }

  private add(
    site: Ts.Node,
    entries: { tag?: string; classes: DeclarationId[] }[],
    isOpen: boolean,
    tags: Ts.Node[],
    isShared?: boolean,
  ): void {
    const nameNode = (site as Ts.NamedDeclaration).name;
    const owner = ts.isClassLike(site.parent) ? site.parent : undefined;
    this.found.push({
      name: [...(owner ? [className(owner)] : []), nameText(nameNode) ?? "default"].join("."),
      span: spanOf(nameNode ?? site.getFirstToken() ?? site),
      owner: owner && idOf(owner),
      branches: entries.flatMap(({ tag, classes }) =>
        tag === undefined ? [] : { tag, classes: [...new Set(classes)] },
      ),
      isOpen: isOpen || entries.some(({ tag }) => tag === undefined),
      isShared,
      handsOnPart: tags.length > 0 && !tags.some(handsOnSource),
    });
  }

  private tagOf(label: Ts.Expression): string | undefined {
    const value = constantOf(this.context, label);
    return value === undefined ? (isNothing(unwrap(label)) ? "" : undefined) : String(value);
  }

  /** Whether the function around a lookup has another way to an instance: a default, or a second table. */
  private isBackedUp(lookup: Ts.Node): boolean {
    const fn = ts.findAncestor(lookup, ts.isFunctionLike);
    const code = fn && functionOf(fn);
    const returned = code
      ? returnedExpressions(code)
          .map(unwrap)
          .filter((value) => !isNothing(value))
      : [];
    const hasAlternative = (node: Ts.Node): boolean =>
      isDefaulted(node) ||
      (ts.isConditionalExpression(node) && ![node.whenTrue, node.whenFalse].some((side) => isNothing(unwrap(side))));
    const isAround = (node: Ts.Node): boolean | "quit" => (node === fn ? "quit" : hasAlternative(node));
    if (returned.length > 1 || returned.some(hasAlternative) || ts.findAncestor(lookup, isAround)) return true;
    return code !== undefined && this.classesIn(code.body, false).some((id) => id !== ownerIdOf(code));
  }

  private isReaderName(name: string | undefined): boolean {
    if (name === undefined) return false;
    return READS.test(name) || this.context.vocabulary.pairs.some(({ read }) => read.includes(name));
  }

  private isInReader(fn: Ts.Node): boolean {
    return this.isReaderName(nameText((namedAround(fn) as Ts.NamedDeclaration | undefined)?.name));
  }

  private callsReader(code: Ts.Node[]): boolean {
    let found = false;
    const step = (node: Ts.Node): void => void (found ||= this.isReaderName(accessOf(node)?.name));
    for (const node of code) {
      step(node);
      walk(node, step);
    }
    return found;
  }

  /** The classes that code builds, calls a reader of, or gives as a value; a function that it calls is followed once. */
  private classesIn(code: Ts.Node, followsCalls = true): DeclarationId[] {
    const ids: DeclarationId[] = [];
    const take = (expression: Ts.Expression, isCalled: boolean): void => {
      const name = unwrap(expression);
      const target = isThis(name) ? undefined : this.context.resolver.resolve(name);
      const nodes = target?.kind === "declared" ? target.nodes : [];
      const [cls, fn] = [nodes.find(ts.isClassLike), nodes.map(functionOf).find(Boolean)];
      if (cls) {
        if (!ts.isSourceFile(cls.parent)) this.context.enter(cls);
        ids.push(idOf(cls));
      } else if (fn && isCalled && followsCalls && !ts.isClassLike(fn.parent)) {
        this.context.enter(fn);
        ids.push(...this.classesIn(fn.body, false));
      }
    };
    const step = (node: Ts.Node): boolean => {
      if (ts.isThrowStatement(node)) return false;
      const access = accessOf(node);
      if (ts.isNewExpression(node)) take(node.expression, false);
      else if (ts.isCallExpression(node) && !accessOf(node.expression)) take(node.expression, true);
      else if (access && (this.isReaderName(access.name) || isCallee(node))) take(access.target, false);
      else if ((access || ts.isIdentifier(node)) && (node === code || isGiven(node)))
        take(node as Ts.Expression, node === code);
      return true;
    };
    if (step(code)) walk(code, step);
    return ids;
  }
}

function isCallee(node: Ts.Node): boolean {
  return ts.isCallExpression(node.parent) && node.parent.expression === node;
}

function isGiven(node: Ts.Node): boolean {
  const { parent } = withWrappers(node);
  return (
    ts.isReturnStatement(parent) ||
    (isAssignment(parent) && unwrap(parent.right) === node) ||
    (ts.isArrowFunction(parent) && parent.body === node)
  );
}

function ownerIdOf(node: Ts.Node): DeclarationId | undefined {
  const cls = ts.findAncestor(node, ts.isClassLike);
  return cls && idOf(cls);
}

/** The nearest function, method or variable of a function, that has a name. */
function namedAround(fn: Ts.Node): Ts.Node | undefined {
  return ts.findAncestor(
    fn,
    (node) => functionOf(node) !== undefined && (node as Ts.NamedDeclaration).name !== undefined,
  );
}

interface Row {
  key: Ts.Node;
  /** The key is a property's name, not an expression. */
  isName: boolean;
  value: Ts.Node;
}

/** The rows of an object literal or a `Map`; `undefined` stands for a spread. */
function rowsOf(table: Ts.Expression): (Row | undefined)[] | undefined {
  if (ts.isObjectLiteralExpression(table)) {
    return table.properties.map((property) => {
      const value = heldExpression(property) ?? functionOf(property)?.body;
      return property.name && value && { key: property.name, isName: true, value };
    });
  }
  if (!ts.isNewExpression(table) && !ts.isCallExpression(table)) return undefined;
  const [callee, first] = [lastName(table.expression), table.arguments?.[0] && unwrap(table.arguments[0])];
  if (first && callee === "freeze") return rowsOf(first);
  if (!first || callee !== "Map" || !ts.isArrayLiteralExpression(first)) return undefined;
  return first.elements.map(unwrap).map((entry) => {
    const [key, value] = ts.isArrayLiteralExpression(entry) ? entry.elements : [];
    return key && value && { key, isName: false, value: unwrap(value) };
  });
}

function mayNameClass(value: Ts.Node): boolean {
  return (
    ts.isIdentifier(value) || ts.isPropertyAccessExpression(value) || ts.isFunctionLike(value) || ts.isBlock(value)
  );
}

/** By name, which can only find too many. */
function usesOf(declaration: Ts.VariableDeclaration | Ts.PropertyDeclaration, name: string): Ts.Node[] {
  const uses: Ts.Node[] = [];
  walk(ts.findAncestor(declaration, ts.isFunctionLike) ?? declaration.getSourceFile(), (node) => {
    if (ts.isMemberName(node) && node.text === name && node !== declaration.name)
      uses.push(withWrappers(accessOf(node.parent)?.nameNode === node ? node.parent : node));
    return !ts.isTypeNode(node);
  });
  return uses;
}

/** `table[tag]` or `table.get(tag)`. */
function lookupAt(use: Ts.Node): Ts.Node | undefined {
  const { parent } = use;
  if (ts.isElementAccessExpression(parent) && parent.expression === use) return parent;
  return accessOf(parent)?.name === "get" && isCallee(parent) ? parent.parent : undefined;
}

function onlyLooks(use: Ts.Node): boolean {
  const { parent } = use;
  if (ts.isElementAccessExpression(parent)) return !isAssignment(parent.parent) || parent.parent.left !== parent;
  if (ts.isBinaryExpression(parent)) return parent.operatorToken.kind === ts.SyntaxKind.InKeyword;
  if (ts.isCallExpression(parent)) return /^Object\.(?:keys|values|entries|hasOwn)$/.test(parent.expression.getText());
  return LOOKS_ONLY.test(accessOf(parent)?.name ?? "");
}
