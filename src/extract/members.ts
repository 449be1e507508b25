import type { Member } from "../model/classes.js";
import { stringOf } from "../model/values.js";
import { ts, type Ts } from "../project/compiler.js";
import type { Context } from "./context.js";
import { extractDecorators } from "./decorators.js";
import { erasureOf } from "./erasure.js";
import { inferType } from "./inference.js";
import { declarationsInScope } from "./resolver.js";
import { membersOf } from "./scopes.js";
import { isSaidToBeLocal } from "./remarks.js";
import {
  accessOf,
  assignedPlaces,
  constructorOf,
  decoratorNodes,
  functionOf,
  hasModifier,
  isAssignment,
  isIncrement,
  isInlineFunction,
  isStatic,
  isThis,
  nameText,
  parameterProperties,
  returnedExpressions,
  spanOf,
  startOf,
  tagsOf,
  unwrap,
  walk,
  walkSameThis,
} from "./syntax.js";
import { typeOfNode } from "./types.js";
import { evaluate } from "./values.js";

type MemberNode = Ts.PropertyDeclaration | Ts.ParameterPropertyDeclaration | Ts.AccessorDeclaration;

/** Where the class's own code assigns its members, and which of them it compares. */
interface Writes {
  inConstructor: Map<string, Ts.BinaryExpression>;
  elsewhere: Set<string>;
  compared: Set<string>;
}

/** What a service is constructed with is not data, and following it would lead through the whole application. */
export function extractMembers(context: Context, cls: Ts.ClassLikeDeclaration, isService: boolean): Member[] {
  const constructor = constructorOf(cls);
  const nodes = cls.members.flatMap((member): MemberNode[] => {
    if (member === constructor) return isService ? [] : parameterProperties(cls);
    return (ts.isPropertyDeclaration(member) || ts.isAccessor(member)) && !isStatic(member) ? [member] : [];
  });
  if (nodes.length === 0) return [];
  const writes = findWrites(cls);
  return nodes.flatMap((node) => {
    const name = nameText(node.name);
    const computed =
      ts.isComputedPropertyName(node.name) && ts.isPropertyDeclaration(node) ? node.name.expression : undefined;
    const key = name === undefined && computed ? stringOf(evaluate(context, computed)) : undefined;
    if (key !== undefined) return [describe(context, key, node, [node], writes)];
    const declarations = (name === undefined ? [] : (membersOf(cls).get(name) ?? [])) as MemberNode[];
    // A getter and its setter are one member, placed on whichever has the decorators.
    const leading = declarations.find((declaration) => decoratorNodes(declaration).length > 0) ?? declarations[0];
    return name !== undefined && leading === node ? [describe(context, name, node, declarations, writes)] : [];
  });
}

function describe(context: Context, name: string, node: MemberNode, all: MemberNode[], writes: Writes): Member {
  const accessors = all.filter(ts.isAccessor);
  const initializer = ts.isPropertyDeclaration(node) ? node.initializer : undefined;
  const annotation = all
    .map((entry) => (ts.isSetAccessor(entry) ? entry.parameters[0]?.type : entry.type))
    .find(Boolean);
  const assignment = writes.inConstructor.get(name);
  // What is destructured is not the member's own value.
  const assigned = assignment && accessOf(unwrap(assignment.left)) ? assignment.right : undefined;
  const fromArgument = ts.isParameter(node) || (assignment !== undefined && mentionsParameter(assignment.right));
  return {
    name,
    kind: kindOf(node),
    span: spanOf(node.name),
    start: startOf(node),
    type: annotation ? typeOfNode(context, annotation) : inferType(context, node, inferenceSource(node) ?? assigned),
    annotated: annotation !== undefined,
    erasedTo: decoratorNodes(node).length > 0 ? erasureOf(context, annotation) : undefined,
    optional: node.questionToken !== undefined,
    readonly: hasModifier(node, ts.SyntaxKind.ReadonlyKeyword),
    visibility: visibilityOf(node),
    ambient: hasModifier(node, ts.SyntaxKind.DeclareKeyword) || hasModifier(node, ts.SyntaxKind.AbstractKeyword),
    initializer: initializer && evaluate(context, initializer),
    isFunction: initializer !== undefined && isInlineFunction(unwrap(initializer)),
    constructed: fromArgument ? "argument" : assignment && "other",
    isGenerated: (!fromArgument && isComputed(assigned ?? initializer) && /id$/i.test(name)) || undefined,
    isCompared: writes.compared.has(name) || undefined,
    isSaidLocal: isSaidToBeLocal(node) || undefined,
    reassigned: writes.elsewhere.has(name),
    tags: Object.assign({}, ...all.map(tagsOf)) as Member["tags"],
    decorators: [...all, ...parameterBehind(assigned)].flatMap((entry) => extractDecorators(context, entry)),
    accessor: ts.isAccessor(node)
      ? {
          get: accessors.some(ts.isGetAccessor),
          set: accessors.some(ts.isSetAccessor),
          backing: [...new Set(accessors.flatMap(touchedMembers))],
        }
      : undefined,
  };
}

/** The plain constructor parameter that a field is set to; a library may take its decorators for the field's. */
function parameterBehind(assigned: Ts.Expression | undefined): Ts.Node[] {
  const declarations = assigned && ts.isIdentifier(assigned) ? declarationsInScope(assigned) : [];
  return declarations.filter((node) => ts.isParameter(node) && !ts.isParameterPropertyDeclaration(node, node.parent));
}

function inferenceSource(node: MemberNode): Ts.Expression | undefined {
  if (!ts.isAccessor(node)) return node.initializer;
  const getter = functionOf(node);
  const [only, ...others] = getter ? returnedExpressions(getter) : [];
  return others.length === 0 ? only : undefined;
}

function kindOf(node: MemberNode): Member["kind"] {
  if (ts.isAccessor(node)) return "accessor";
  if (ts.isParameter(node)) return "parameter";
  return hasModifier(node, ts.SyntaxKind.AccessorKeyword) ? "auto-accessor" : "field";
}

function visibilityOf(node: MemberNode): Member["visibility"] {
  if (ts.isPrivateIdentifier(node.name)) return "#private";
  if (hasModifier(node, ts.SyntaxKind.PrivateKeyword)) return "private";
  return hasModifier(node, ts.SyntaxKind.ProtectedKeyword) ? "protected" : "public";
}

function memberOfThis(node: Ts.Node): string | undefined {
  const access = accessOf(node);
  return access && isThis(access.target) ? access.name : undefined;
}

function touchedMembers(code: Ts.Node): string[] {
  const names: string[] = [];
  walkSameThis(code, (node) => {
    const name = memberOfThis(node);
    if (name !== undefined) names.push(name);
  });
  return names;
}

function isComputed(expression: Ts.Expression | undefined): boolean {
  const value = expression && unwrap(expression);
  return value !== undefined && (ts.isCallExpression(value) || isIncrement(value) || accessOf(value) !== undefined);
}

/** The members that `equals` takes from both the instance and its argument. */
function comparedMembers(cls: Ts.ClassLikeDeclaration): Set<string> {
  const equals = cls.members.find((member) => /^(?:equals|isEqual(?:To)?)$/.test(nameText(member.name) ?? ""));
  const [own, others] = [new Set<string>(), new Set<string>()];
  if (equals) {
    walkSameThis(equals, (node) => {
      const access = accessOf(node);
      if (access) (isThis(access.target) ? own : others).add(access.name);
    });
  }
  return new Set([...own].filter((name) => others.has(name)));
}

function findWrites(cls: Ts.ClassLikeDeclaration): Writes {
  const writes: Writes = { inConstructor: new Map(), elsewhere: new Set(), compared: comparedMembers(cls) };
  for (const member of cls.members) {
    walkSameThis(member, (node) => {
      const target = isAssignment(node) ? node.left : isIncrement(node) ? node.operand : undefined;
      for (const place of target ? assignedPlaces(target) : []) {
        const access = accessOf(place);
        if (!access || !(isThis(access.target) || isNewInstance(access.target, cls))) continue;
        if (ts.isConstructorDeclaration(member) && isAssignment(node)) writes.inConstructor.set(access.name, node);
        else writes.elsewhere.add(access.name);
      }
    });
  }
  return writes;
}

/** A variable that starts as `new Own()` or `new this()`, as in a static reader. */
function isNewInstance(node: Ts.Expression, cls: Ts.ClassLikeDeclaration): boolean {
  const [variable] = ts.isIdentifier(node) ? declarationsInScope(node) : [];
  const made = variable && ts.isVariableDeclaration(variable) && variable.initializer && unwrap(variable.initializer);
  if (!made || !ts.isNewExpression(made)) return false;
  return isThis(made.expression) || (cls.name !== undefined && nameText(made.expression) === cls.name.text);
}

/** Whether an expression depends on a parameter, directly or through the function's variables. */
function mentionsParameter(expression: Ts.Expression): boolean {
  const pending = new Set<Ts.Node>([expression.parent]);
  for (const code of pending) {
    if (ts.isParameter(code)) return true;
    walk(code, (node) => {
      const isUse =
        ts.isIdentifier(node) &&
        (ts.isShorthandPropertyAssignment(node.parent) || (node.parent as Ts.NamedDeclaration).name !== node);
      const root = isUse ? ts.findAncestor(declarationsInScope(node)[0], isBindingRoot) : undefined;
      if (root && ts.findAncestor(root, ts.isFunctionLike)) pending.add(root);
    });
  }
  return false;
}

function isBindingRoot(node: Ts.Node): boolean {
  return ts.isParameter(node) || ts.isVariableDeclaration(node);
}
