import { ensure } from "../support/collections.js";
import { GLOBAL, PROJECT } from "../model/source.js";
import {
  bindParameters,
  primitive,
  unionOf,
  type PrimitiveName,
  type Property,
  type TypeBindings,
  type TypeShape,
} from "../model/types.js";
import { ts, type Ts } from "../project/compiler.js";
import type { Basis } from "../project/dependencies.js";
import { isInstalled } from "../project/paths.js";
import type { Project } from "../project/project.js";
import { askChecker } from "./checker.js";
import type { Context } from "./context.js";
import type { Target } from "./resolver.js";
import { enumType, globalType, indexInto, intersect, literalType, utilityType } from "./shapes.js";
import { className, isAmbient, nameText } from "./syntax.js";

const KEYWORDS = new Map<Ts.SyntaxKind, PrimitiveName>([
  [ts.SyntaxKind.StringKeyword, "string"],
  [ts.SyntaxKind.TemplateLiteralType, "string"],
  [ts.SyntaxKind.NumberKeyword, "number"],
  [ts.SyntaxKind.BooleanKeyword, "boolean"],
  [ts.SyntaxKind.BigIntKeyword, "bigint"],
  [ts.SyntaxKind.SymbolKeyword, "symbol"],
  [ts.SyntaxKind.UndefinedKeyword, "undefined"],
  [ts.SyntaxKind.VoidKeyword, "undefined"],
]);
const ANYTHING = new Set([ts.SyntaxKind.AnyKeyword, ts.SyntaxKind.UnknownKeyword, ts.SyntaxKind.ObjectKeyword]);
/** Standard types that only the checker can compute. */
const COMPUTED = new Set(["ReturnType", "InstanceType", "Awaited", "Exclude", "Extract", "Parameters"]);
/** A generated API type can expand without end; past this many parts the rest is left unresolved. */
const MAX_PARTS = 400;
const MAX_DEPTH = 40;
/** Types that all refer to one another, as a database's records do, get fewer parts for the interfaces inside them. */
const MAX_CYCLIC_PARTS = 80;

/** A named type as it was read once, with what reading it again would do to a file's extraction. */
interface Expansion {
  shape: TypeShape | undefined;
  parts: number;
  referred: Set<Ts.Node>;
  basis: Basis;
}

/** By declaration, then by the parts that were spent before it, which decide where a large type is cut off. */
const expansions = new WeakMap<Project, Map<Ts.Node, Map<number, Expansion>>>();
const excerpts = new WeakMap<Ts.Node, TypeShape>();

export function typeOfNode(context: Context, node: Ts.TypeNode): TypeShape {
  return new TypeReader(context).read(node, new Map());
}

/** The type of `new Target<Args>()`. */
export function typeOfTarget(context: Context, target: Target | undefined, args: TypeShape[], text: string): TypeShape {
  return new TypeReader(context).ofTarget(target, args, text) ?? { kind: "unresolved", text };
}

/** Reads types from their syntax, which keeps the aliases that the checker erases. */
class TypeReader {
  private parts = 0;
  private readonly open: Ts.Node[] = [];
  private referred = new Set<Ts.Node>();
  private hasMetCycle = false;
  private hasAskedChecker = false;

  constructor(private readonly context: Context) {}

  read(node: Ts.TypeNode, bindings: TypeBindings): TypeShape {
    const isTooLarge = ++this.parts > MAX_PARTS || this.open.length > MAX_DEPTH;
    const shape = isTooLarge ? undefined : this.bySyntax(node, bindings);
    if (shape) return shape;
    // The checker would see an alias's parameters, not the arguments at hand, so only the outermost type is asked.
    const computed = isTooLarge || this.open.length > 0 ? undefined : askChecker(this.context, node);
    return (
      computed ??
      ensure(excerpts, node, () => ({ kind: "unresolved", text: node.getText().replace(/\s+/g, " ").slice(0, 60) }))
    );
  }

  ofTarget(target: Target | undefined, args: TypeShape[], text: string): TypeShape | undefined {
    const unresolved: TypeShape = { kind: "unresolved", text };
    if (!target || target.kind === "module") return unresolved;
    const { origin } = target;
    if (target.kind === "external") {
      const isStandard = origin.package === GLOBAL || /^(?:node:)?(?:buffer|url)$/.test(origin.package);
      if (isStandard && COMPUTED.has(origin.name)) return undefined;
      const standard = isStandard ? (utilityType(origin.name, args) ?? globalType(origin.name, args)) : undefined;
      if (standard) return standard;
      // The written name is kept as an alias, so that a whitelist of names works without the package.
      return isStandard || origin.package === PROJECT
        ? { ...unresolved, aliases: [origin.name] }
        : { kind: "external", origin, args };
    }
    const cls = target.nodes.find(ts.isClassLike);
    if (cls && !isAmbient(cls)) {
      this.referred.add(cls);
      return { kind: "class", id: this.context.refer(cls), name: className(cls), args };
    }
    const [first] = target.nodes.filter((node) => !ts.isModuleDeclaration(node));
    if (!first) return unresolved;
    if (cls || (ts.isInterfaceDeclaration(first) && isInstalled(first.getSourceFile().fileName))) {
      return { kind: "external", origin, args };
    }
    if (ts.isEnumDeclaration(first)) return this.ofEnum(first);
    if (ts.isEnumMember(first)) return this.ofEnum(first.parent);
    if (!ts.isTypeAliasDeclaration(first) && !ts.isInterfaceDeclaration(first)) return unresolved;
    const expand = (): TypeShape | undefined =>
      this.ofDeclaration(first, target.nodes.filter(ts.isInterfaceDeclaration), args);
    return this.open.length === 0 && args.length === 0 ? this.once(first, this.parts, expand) : expand();
  }

  private ofEnum(node: Ts.EnumDeclaration): TypeShape | undefined {
    return this.once(node, 0, () => {
      this.referred.add(node);
      return enumType(this.context, node);
    });
  }

  /** Expands a declaration for the first file that names it, and hands the result to the others. */
  private once(declaration: Ts.Node, spent: number, expand: () => TypeShape | undefined): TypeShape | undefined {
    const { project } = this.context;
    const table = ensure(expansions, project, () => new Map<Ts.Node, Map<number, Expansion>>());
    const known = ensure(table, declaration, () => new Map<number, Expansion>());
    let expansion = known.get(spent);
    if (expansion) {
      this.parts += expansion.parts;
      for (const node of expansion.referred) this.context.refer(node);
    } else {
      const { parts, referred } = this;
      this.referred = new Set();
      this.hasMetCycle = false;
      const { result: shape, basis } = project.files.recorder.record(expand);
      expansion = { shape, basis, parts: this.parts - parts, referred: this.referred };
      this.referred = referred;
      if (!this.hasAskedChecker) known.set(spent, expansion);
    }
    project.files.recorder.use(expansion.basis);
    for (const node of expansion.referred) this.referred.add(node);
    return expansion.shape;
  }

  private bySyntax(node: Ts.TypeNode, bindings: TypeBindings): TypeShape | undefined {
    const read = (inner: Ts.TypeNode): TypeShape => this.read(inner, bindings);
    const keyword = KEYWORDS.get(node.kind);
    if (keyword) return primitive(keyword);
    if (ANYTHING.has(node.kind)) return { kind: "any", aliases: [node.getText()] };
    if (ts.isParenthesizedTypeNode(node)) return read(node.type);
    if (ts.isTypeOperatorNode(node)) return node.operator === ts.SyntaxKind.KeyOfKeyword ? KEYS : read(node.type);
    if (ts.isLiteralTypeNode(node)) return literalType(node.literal);
    if (ts.isArrayTypeNode(node)) return { kind: "array", item: read(node.elementType) };
    if (ts.isTupleTypeNode(node)) return this.ofTuple(node, bindings);
    if (ts.isUnionTypeNode(node)) return unionOf(node.types.map(read));
    if (ts.isIntersectionTypeNode(node)) return intersect(node.types.map(read));
    if (ts.isFunctionTypeNode(node)) return { kind: "function" };
    if (ts.isConstructorTypeNode(node)) return { kind: "constructor" };
    if (ts.isTypeLiteralNode(node)) return this.ofMembers(node.members, bindings);
    if (ts.isTypeReferenceNode(node)) return this.ofReference(node.typeName, node.typeArguments, bindings);
    if (ts.isExpressionWithTypeArguments(node)) return this.ofReference(node.expression, node.typeArguments, bindings);
    if (ts.isTypeQueryNode(node) && this.context.resolver.declarationOf(node.exprName, ts.isClassLike)) {
      return { kind: "constructor" };
    }
    if (ts.isImportTypeNode(node) && !node.isTypeOf && ts.isLiteralTypeNode(node.argument) && node.qualifier) {
      const [specifier = "", name] = [nameText(node.argument.literal), nameText(node.qualifier)];
      const target = this.context.resolver.importOf(specifier, node.getSourceFile(), name, "type");
      return this.ofTarget(target, node.typeArguments?.map(read) ?? [], node.qualifier.getText());
    }
    if (ts.isIndexedAccessTypeNode(node)) return indexInto(read(node.objectType), read(node.indexType));
    return node.kind === ts.SyntaxKind.NeverKeyword || ts.isThisTypeNode(node)
      ? { kind: "unresolved", text: node.getText() }
      : undefined;
  }

  private ofReference(
    name: Ts.Node,
    argNodes: readonly Ts.TypeNode[] = [],
    bindings: TypeBindings,
  ): TypeShape | undefined {
    const target = this.context.resolver.resolve(name, "type");
    if (target?.kind === "declared" && target.nodes.some(ts.isTypeParameterDeclaration)) {
      return bindings.get(target.origin.name) ?? { kind: "parameter", name: target.origin.name };
    }
    const args = argNodes.map((arg) => this.read(arg, bindings));
    return this.ofTarget(target, args, name.getText());
  }

  private ofDeclaration(
    first: Ts.TypeAliasDeclaration | Ts.InterfaceDeclaration,
    interfaces: Ts.InterfaceDeclaration[],
    args: TypeShape[],
  ): TypeShape | undefined {
    const name = first.name.text;
    // The same generic alias with other arguments, as in `Pair<Pair<number>>`, has had its arguments read already.
    this.hasMetCycle ||= this.open.includes(first);
    if (this.open.includes(first)) return { kind: "recursive", name };
    if (this.hasMetCycle && this.parts > MAX_CYCLIC_PARTS && this.open.length > 0 && interfaces.length > 0)
      return { kind: "unresolved", text: name };
    this.open.push(first);
    const parameters = first.typeParameters ?? ([] as readonly Ts.TypeParameterDeclaration[]);
    const filled = parameters.map(
      ({ name: parameter, default: fallback }, index): TypeShape =>
        args[index] ?? (fallback ? this.read(fallback, new Map()) : { kind: "unresolved", text: parameter.text }),
    );
    const bindings = bindParameters(
      parameters.map((parameter) => parameter.name.text),
      filled,
    );
    const shape = ts.isTypeAliasDeclaration(first)
      ? this.bySyntax(first.type, bindings)
      : this.ofInterface(interfaces, bindings);
    this.open.pop();
    const known =
      shape ?? (args.length === 0 && ts.isTypeAliasDeclaration(first) ? this.ofComputedAlias(first) : undefined);
    return known && { ...known, aliases: [name, ...(known.aliases ?? [])] };
  }

  private ofComputedAlias(alias: Ts.TypeAliasDeclaration): TypeShape {
    this.hasAskedChecker ||= this.open.length === 0;
    const computed = this.open.length === 0 ? askChecker(this.context, alias.type) : undefined;
    return computed ?? { kind: "unresolved", text: alias.name.text };
  }

  private ofInterface(declarations: Ts.InterfaceDeclaration[], bindings: TypeBindings): TypeShape {
    const bases = declarations.flatMap((node) => node.heritageClauses?.flatMap((clause) => clause.types) ?? []);
    const own = this.ofMembers(
      declarations.flatMap((node) => node.members),
      bindings,
    );
    // A base that is not known leaves some properties open, and the rest as they are.
    const opened = (base: TypeShape): TypeShape =>
      base.kind === "unresolved" && own.kind === "object"
        ? { kind: "object", properties: [{ name: "...", optional: false, type: base }], hasMethods: false }
        : base;
    return bases.length === 0 ? own : intersect([...bases.map((base) => opened(this.read(base, bindings))), own]);
  }

  private ofMembers(members: readonly Ts.TypeElement[], bindings: TypeBindings): TypeShape {
    if (members.some(ts.isConstructSignatureDeclaration)) return { kind: "constructor" };
    if (members.some(ts.isCallSignatureDeclaration)) return { kind: "function" };
    const index = members.find(ts.isIndexSignatureDeclaration);
    const keyType = index?.parameters[0]?.type;
    if (index && keyType)
      return { kind: "record", key: this.read(keyType, bindings), value: this.read(index.type, bindings) };
    const properties = members.filter(ts.isPropertySignature).flatMap((member): Property[] => {
      const name = nameText(member.name);
      const type: TypeShape = member.type ? this.read(member.type, bindings) : { kind: "any" };
      return name === undefined ? [] : [{ name, optional: member.questionToken !== undefined, type }];
    });
    return { kind: "object", properties, hasMethods: members.some(ts.isMethodSignature) };
  }

  private ofTuple(node: Ts.TupleTypeNode, bindings: TypeBindings): TypeShape {
    let variable = false;
    const items = node.elements.flatMap((element) => {
      const named = ts.isNamedTupleMember(element) ? element : undefined;
      const isRest = ts.isRestTypeNode(element) || named?.dotDotDotToken !== undefined;
      const inner =
        ts.isRestTypeNode(element) || ts.isOptionalTypeNode(element) ? element.type : (named?.type ?? element);
      const type = this.read(inner, bindings);
      if (isRest && type.kind === "tuple" && !type.variable) return type.items;
      variable ||= isRest || ts.isOptionalTypeNode(element) || named?.questionToken !== undefined;
      return [isRest && type.kind === "array" ? type.item : type];
    });
    return { kind: "tuple", items, variable };
  }
}

const KEYS: TypeShape = { kind: "unresolved", text: "keyof" };
