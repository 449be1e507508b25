import { ts, type Ts } from "../../project/compiler.js";
import { decoratorNodes } from "../syntax.js";

/** The type names that `emitDecoratorMetadata` turns into values once a declaration has a decorator. */
export function reflectedNames(node: Ts.Node): Ts.EntityName[] {
  return reflectedTypes(node).flatMap((type) => (type ? namesIn(type) : []));
}

/** Whether the declaration's metadata is emitted already. A constructor's belongs to its class. */
export function isReflected(node: Ts.Node): boolean {
  const cls = ts.isParameter(node) ? node.parent.parent : node;
  const holders = ts.isClassLike(cls) ? [cls, ...constructorParameters(cls)] : [node];
  return holders.some((holder) => decoratorNodes(holder).length > 0);
}

export function rootOf(name: Ts.EntityName): Ts.Identifier {
  return ts.isIdentifier(name) ? name : rootOf(name.left);
}

function constructorParameters(cls: Ts.ClassLikeDeclaration): readonly Ts.ParameterDeclaration[] {
  return cls.members.filter(ts.isConstructorDeclaration).find(({ body }) => body)?.parameters ?? [];
}

/** Both halves of a getter and setter, which share their decorators. */
export function halvesOf(node: Ts.AccessorDeclaration): Ts.AccessorDeclaration[] {
  const members: readonly Ts.Node[] = ts.isClassLike(node.parent) ? node.parent.members : [];
  return members.filter(ts.isAccessor).filter(({ name }) => name.getText() === node.name.getText());
}

function reflectedTypes(node: Ts.Node): (Ts.TypeNode | undefined)[] {
  if (ts.isPropertyDeclaration(node)) return [node.type];
  if (ts.isAccessor(node)) return halvesOf(node).map((half) => half.type ?? half.parameters[0]?.type);
  const cls = ts.isParameter(node) ? node.parent.parent : node;
  if (!ts.isClassLike(cls)) return [];
  return constructorParameters(cls).map(({ type, dotDotDotToken }) =>
    dotDotDotToken && type && ts.isArrayTypeNode(type) ? type.elementType : type,
  );
}

/** Compilers differ on `A | null`, so it counts as `A`. A union of several things is only `Object`. */
function namesIn(type: Ts.TypeNode): Ts.EntityName[] {
  if (ts.isTypeReferenceNode(type)) return [type.typeName];
  if (ts.isParenthesizedTypeNode(type)) return namesIn(type.type);
  if (!ts.isUnionTypeNode(type) && !ts.isIntersectionTypeNode(type) && !ts.isConditionalTypeNode(type)) return [];
  const parts = ts.isConditionalTypeNode(type) ? [type.trueType, type.falseType] : type.types;
  const names = parts
    .filter((part) => !/^(?:null|undefined|never)$/.test(part.getText()))
    .map((part) => namesIn(part)[0]);
  const [first] = names;
  return first && names.every((name) => name?.getText() === first.getText()) ? [first] : [];
}
