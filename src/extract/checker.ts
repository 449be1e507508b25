import { primitive, unionOf, UNRESOLVED, type PrimitiveName, type TypeShape } from "../model/types.js";
import { ts, type Ts } from "../project/compiler.js";
import { createChecker } from "../project/checker.js";
import { isInstalled } from "../project/paths.js";
import type { Context } from "./context.js";
import { enumType, globalType } from "./shapes.js";
import { className, isAmbient, walk } from "./syntax.js";

const MAX_FILES = 60;
const MAX_DEPTH = 5;
const MAX_PARTS = 200;
const PRIMITIVES: [Ts.TypeFlags, PrimitiveName][] = [
  [ts.TypeFlags.StringLike, "string"],
  [ts.TypeFlags.NumberLike, "number"],
  [ts.TypeFlags.BooleanLike, "boolean"],
  [ts.TypeFlags.BigIntLike, "bigint"],
  [ts.TypeFlags.ESSymbolLike, "symbol"],
  [ts.TypeFlags.Null, "null"],
  [ts.TypeFlags.VoidLike, "undefined"],
];

/**
 * Asks the type checker about a type or member that syntax cannot decide. The checker sees only the files that the
 * question leads to, and is not built at all while `context.usesChecker` is off.
 */
export function askChecker(context: Context, node: Ts.Node): TypeShape | undefined {
  if (!context.usesChecker) {
    context.undecidedTypes++;
    return undefined;
  }
  const sources = filesBehind(context, node);
  if (!sources) return undefined;
  const program = createChecker(context.project, sources);
  const [{ checker }, copy] = [program, program.counterpartOf(node)];
  if (!copy) return undefined;
  const type = ts.isTypeNode(copy) ? checker.getTypeFromTypeNode(copy) : checker.getTypeAtLocation(copy);
  const shape = new Conversion(context, checker).of(type, 0);
  return shape === UNRESOLVED ? undefined : shape;
}

/** The files of the declarations that a node mentions, and that those mention, with the barrels on the way. */
function filesBehind(context: Context, node: Ts.Node): Set<Ts.SourceFile> | undefined {
  const resolver = context.newResolver();
  const declarations = new Set([node]);
  for (const declaration of declarations) {
    context.enter(declaration);
    walk(declaration, (inner) => {
      const { parent } = inner;
      // A function that states its return type needs no inference from its body.
      if (ts.isBlock(inner) && ts.isFunctionLike(parent) && (parent.type || ts.isConstructorDeclaration(parent)))
        return false;
      const isPath = ts.isQualifiedName(inner) || ts.isPropertyAccessExpression(inner);
      const isName = ts.isIdentifier(inner) && (parent as Ts.NamedDeclaration).name !== inner;
      for (const meaning of isPath || isName ? (["type", "value"] as const) : []) {
        const target = resolver.resolve(inner, meaning);
        if (target?.kind === "declared") for (const found of target.nodes) declarations.add(found);
      }
      return !ts.isDecorator(inner);
    });
    if (resolver.entered.size > MAX_FILES) return undefined;
  }
  return new Set([node.getSourceFile(), ...resolver.entered]);
}

class Conversion {
  private parts = 0;

  constructor(
    private readonly context: Context,
    private readonly checker: Ts.TypeChecker,
  ) {}

  of(type: Ts.Type, depth: number): TypeShape {
    const { checker } = this;
    // An `any` here may be the checker's own failure, so it proves nothing.
    if (depth > MAX_DEPTH || ++this.parts > MAX_PARTS || type.flags & (ts.TypeFlags.Any | ts.TypeFlags.Unknown)) {
      return UNRESOLVED;
    }
    const inner = (part: Ts.Type): TypeShape => this.of(part, depth + 1);
    const declaration = type.getSymbol()?.declarations?.[0];
    if (declaration && type.flags & ts.TypeFlags.EnumLike) {
      const owner = ts.findAncestor(declaration, ts.isEnumDeclaration);
      return owner ? enumType(this.context, owner) : UNRESOLVED;
    }
    const name = PRIMITIVES.find(([flags]) => type.flags & flags)?.[1];
    if (name) return primitive(name);
    if (type.isUnion()) return unionOf(type.types.map(inner));
    if (type.isIntersection()) return type.types.map(inner).find((part) => part.kind === "primitive") ?? UNRESOLVED;
    if (!(type.flags & ts.TypeFlags.Object)) return UNRESOLVED;
    const isReference = (type as Ts.ObjectType).objectFlags & ts.ObjectFlags.Reference;
    const args = (): TypeShape[] => (isReference ? checker.getTypeArguments(type as Ts.TypeReference).map(inner) : []);
    if (checker.isTupleType(type)) {
      const variable = ((type as Ts.TupleTypeReference).target.combinedFlags & ts.ElementFlags.NonRequired) !== 0;
      return { kind: "tuple", items: args(), variable };
    }
    if (type.getConstructSignatures().length > 0) return { kind: "constructor" };
    if (type.getCallSignatures().length > 0) return { kind: "function" };
    if (declaration && ts.isClassLike(declaration)) {
      if (isAmbient(declaration)) return UNRESOLVED;
      const own = args().slice(0, declaration.typeParameters?.length ?? 0);
      return { kind: "class", id: this.context.refer(declaration), name: className(declaration), args: own };
    }
    if (declaration && !ts.isMappedTypeNode(declaration) && isInstalled(declaration.getSourceFile().fileName)) {
      return globalType(type.symbol.name, args()) ?? UNRESOLVED;
    }
    const indexed = type.getStringIndexType() ?? type.getNumberIndexType();
    if (indexed) return { kind: "record", key: primitive("string"), value: inner(indexed) };
    const symbols = type.getProperties();
    const properties = symbols
      .filter((symbol) => !(symbol.flags & ts.SymbolFlags.Method) && !symbol.name.startsWith("__@"))
      .map((symbol) => ({
        name: symbol.name,
        optional: (symbol.flags & ts.SymbolFlags.Optional) !== 0,
        type: inner(checker.getTypeOfSymbol(symbol)),
      }));
    return symbols.length === 0
      ? UNRESOLVED
      : { kind: "object", properties, hasMethods: properties.length < symbols.length };
  }
}
