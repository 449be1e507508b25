import type { Guard } from "../../model/crossings.js";
import { ts, type Ts } from "../../project/compiler.js";
import { isKnown, NO_TYPES } from "../flow/held.js";
import { Holdings } from "../flow/holdings.js";
import { MAPS_ITEMS } from "../flow/packages.js";
import { Trail, under, type Place, type Variable } from "../flow/trail.js";
import { declarationsInScope } from "../resolver.js";
import {
  accessOf,
  constructorOf,
  isAssignment,
  isInlineFunction,
  isThis,
  lastName,
  nameText,
  parametersOf,
  returnedExpressions,
  unwrap,
  walkSameThis,
  withWrappers,
  type FunctionNode,
} from "../syntax.js";

/** A function with such a name may change its first argument in place. */
const MAY_MEND =
  /reviv|hydrat|convert|transform|restor|travers|walk|each|merge|assign|^set$|PrototypeOf|definePropert/i;
const PASSES_ON = /^Promise\.(?:all|resolve)$|^Object\.freeze$|^Array\.from$/;

/** Follows plain data further than a library's result: also into fields, constructors and literals, and out of functions. */
export class PlainTrail extends Trail {
  /** The places where a part of the value is the operand of something: an access, a test or arithmetic. */
  readonly operands: { node: Ts.Node; path: string[]; mayBeUnset?: boolean }[] = [];
  readonly guards: Guard[] = [];
  readonly exits: { fn: FunctionNode; place: Place; node: Ts.Node }[] = [];
  /** The assignments that have stored the value. */
  private readonly stores = new Set<Ts.Node>();

  override followVariable(variable: Variable, place: Place): void {
    super.followVariable(variable, place);
    if (ts.isParameterPropertyDeclaration(variable, variable.parent))
      this.followField(variable.parent.parent, variable.name.text, place);
  }

  protected override followReferences(references: Ts.Node[], place: Place): void {
    const assignments = references.flatMap((reference) => {
      const { parent } = withWrappers(reference);
      return isAssignment(parent) && unwrap(parent.left) === reference ? parent : [];
    });
    // `value = revive(value)`
    const usesItself = ({ right }: Ts.BinaryExpression): boolean =>
      references.some((reference) => contains(right, reference));
    if (assignments.some(usesItself)) return;
    const [own, others] = [[] as Ts.Node[], [] as Ts.Node[]];
    for (const assignment of assignments) (this.stores.has(assignment) ? own : others).push(assignment);
    const from = own[0]?.end ?? 0;
    const isOverwritten = (reference: Ts.Node): boolean =>
      others.some(
        (other) => from < other.end && other.end <= reference.pos && contains(other.parent.parent, reference),
      );
    const mayHold = (reference: Ts.Node): boolean =>
      !isOverwritten(reference) && (!ts.isIdentifier(reference) || reference.pos >= from);
    const held = references.filter((reference) => mayHold(reference) && !this.isForOtherCallers(reference, place));
    super.followReferences(held, place);
  }

  protected override followUser(node: Ts.Node, place: Place): void {
    const { parent } = node;
    if (place.within.length === 0) this.operands.push({ node, path: place.path, mayBeUnset: place.mayBeUnset });
    const key =
      ts.isPropertyAssignment(parent) || ts.isShorthandPropertyAssignment(parent) ? nameText(parent.name) : undefined;
    if (key !== undefined) this.follow(parent.parent, { ...place, within: [key, ...place.within] });
    else if (ts.isArrayLiteralExpression(parent) && parent.elements.length === 1) this.follow(parent, place);
    else if (ts.isSpreadElement(parent) && ts.isArrayLiteralExpression(parent.parent))
      this.follow(parent.parent, place);
    else if (ts.isSpreadAssignment(parent)) this.followSpread(parent, place);
    else if (ts.isNewExpression(parent)) this.followArgument(node, parent, place);
    else if (ts.isPropertyDeclaration(parent)) this.followField(parent.parent, nameText(parent.name), place);
    else if (ts.isReturnStatement(parent) || ts.isArrowFunction(parent)) this.followResult(node, place);
    else super.followUser(node, place);
  }

  protected override followAccess(node: Ts.AccessExpression, place: Place): void {
    const [user, name] = [withWrappers(node).parent, accessOf(node)?.name];
    if (isAssignment(user) && user.left === withWrappers(node)) {
      const target = name === undefined || name === "__proto__" ? place : under(place, name);
      if (target && !this.stores.has(user)) this.guard(target);
    } else if (name === "catch" || name === "finally") this.follow(user, place);
    else super.followAccess(node, place);
  }

  protected override followOperand(node: Ts.Node, operation: Ts.BinaryExpression, place: Place): void {
    const isRight = operation.right === node;
    if (isRight && operation.operatorToken.kind === ts.SyntaxKind.AmpersandAmpersandToken)
      return this.follow(operation, place);
    const access = isRight && isAssignment(operation) ? accessOf(unwrap(operation.left)) : undefined;
    if (isRight && isAssignment(operation)) this.stores.add(operation);
    if (!access) return super.followOperand(node, operation, place);
    const owner = new Holdings(this.context).of(access.target);
    if (owner.kind === "instance") this.followField(owner.cls, access.name, place);
    this.followHolder(access.target, { ...place, within: [access.name, ...place.within] });
  }

  protected override followArgument(node: Ts.Node, call: Ts.CallExpression | Ts.NewExpression, place: Place): void {
    const [callee, first] = [call.expression.getText(), call.arguments?.[0]];
    const access = accessOf(unwrap(call.expression));
    const fillsInstance = callee === "Object.assign" && first && first !== node && ts.isNewExpression(unwrap(first));
    if (PASSES_ON.test(callee)) this.follow(call, place);
    else if (fillsInstance) {
      // The copy has its class again, but what it holds is as plain as before.
      if (place.within.length === 0) this.guards.push({ path: place.path });
      this.follow(call, place);
    } else if (access?.name === "push") this.followHolder(access.target, place);
    else if (first === node && mayMendInPlace(call)) this.guard(place);
    else super.followArgument(node, call, place);
  }

  protected override calleeOf(call: Ts.CallExpression | Ts.NewExpression): Ts.SignatureDeclarationBase | undefined {
    const cls = ts.isNewExpression(call)
      ? this.context.resolver.declarationOf(call.expression, ts.isClassLike)
      : undefined;
    return cls ? constructorOf(cls) : super.calleeOf(call);
  }

  /** A function that takes anything, and picks a branch by a tag, has most of its branches for other values. */
  private isForOtherCallers(reference: Ts.Node, { calls }: Place): boolean {
    const [parameter] = calls.length > 0 && ts.isIdentifier(reference) ? declarationsInScope(reference) : [];
    if (!parameter || !ts.isParameter(parameter) || !isUnderTagTest(reference as Ts.Identifier, parameter.parent))
      return false;
    const type = new Holdings(this.context, "declared").types.of(parameter.type, NO_TYPES);
    return !isKnown(type.kind === "record" ? type.value : type);
  }

  private followSpread(spread: Ts.SpreadAssignment, place: Place): void {
    const { properties } = spread.parent;
    for (const later of properties.slice(properties.indexOf(spread) + 1)) {
      const key = nameText(later.name);
      if (key === undefined || key === place.within[0]) return;
      if (place.within.length === 0) this.guards.push({ path: [...place.path, key], below: true });
    }
    if (properties[0] !== spread && place.within.length === 0)
      this.guards.push({ path: place.path, isOverDefaults: true });
    this.follow(spread.parent, place);
  }

  private followHolder(holder: Ts.Expression, place: Place): void {
    const [variable] = ts.isIdentifier(holder) ? declarationsInScope(holder) : [];
    if (variable && ts.isVariableDeclaration(variable)) this.followVariable(variable, place);
  }

  private followField(cls: Ts.ClassLikeDeclaration, name: string | undefined, place: Place): void {
    const member = cls.members.find((candidate) => nameText(candidate.name) === name);
    if (member && ts.isAccessor(member)) return;
    if (!this.isNew(cls, { ...place, within: [`${name}`, ...place.within] })) return;
    this.context.enter(cls);
    const references: Ts.Node[] = [];
    for (const code of cls.members) {
      walkSameThis(code, (node) => {
        const access = accessOf(node);
        if (access && access.name === name && isThis(access.target)) references.push(node);
      });
    }
    const isOptional = member && ts.isPropertyDeclaration(member) && member.questionToken !== undefined;
    const isHandedOver = place.path.length > 0 && place.calls.some(ts.isNewExpression);
    const mayBeUnset = place.mayBeUnset ?? ((isOptional && isHandedOver) || undefined);
    // The field outlives the call that filled it, so a method that returns it does not return to that call.
    this.followReferences(references, { ...place, mayBeUnset, calls: [] });
  }

  private followResult(node: Ts.Node, place: Place): void {
    const fn = ts.findAncestor(node.parent, ts.isFunctionLike) as FunctionNode;
    const call = place.calls.at(-1);
    if (isInlineFunction(fn) && ts.isCallExpression(fn.parent)) {
      const name = lastName(fn.parent.expression) ?? "";
      if (name === "then" || MAPS_ITEMS.has(name) || this.returnsResultOf(fn.parent, fn)) this.follow(fn.parent, place);
    } else if (!call) this.exits.push({ fn, place, node });
    // A function with several results may return its argument only where there is nothing to mend.
    else if (returnedExpressions(fn).length === 1 && !ts.isConditionalExpression(unwrap(node as Ts.Expression)))
      this.follow(call, { ...place, calls: place.calls.slice(0, -1) });
  }

  /** A wrapper such as `retry<T>(work: () => Promise<T>): Promise<T>`. */
  private returnsResultOf(call: Ts.CallExpression, callback: Ts.Expression): boolean {
    const wrapper = this.calleeOf(call);
    const type = wrapper && parametersOf(wrapper)[call.arguments.indexOf(callback)]?.type;
    if (!type || !ts.isFunctionTypeNode(type)) return false;
    const gives = (result: Ts.Node | undefined, name: string): boolean =>
      result?.getText().split(/\W+/).includes(name) ?? false;
    return (
      wrapper.typeParameters?.some(({ name }) => gives(type.type, name.text) && gives(wrapper.type, name.text)) ?? false
    );
  }

  /** Replacing or mending an object that holds the value may mend the value too. */
  private guard({ path }: Place): void {
    this.guards.push({ path, below: true });
  }
}

function isUnderTagTest(variable: Ts.Identifier, fn: Ts.Node): boolean {
  const isTag = (node: Ts.Expression): boolean => accessOf(unwrap(node))?.target.getText() === variable.text;
  for (let node: Ts.Node = variable; node !== fn; node = node.parent) {
    const { parent } = node;
    if (ts.isCaseClause(node) && isTag(node.parent.parent.expression)) return true;
    const test = ts.isIfStatement(parent) && parent.thenStatement === node ? parent.expression : undefined;
    if (test && ts.isBinaryExpression(test) && /^===?$/.test(test.operatorToken.getText()) && isTag(test.left))
      return true;
  }
  return false;
}

function mayMendInPlace(call: Ts.CallExpression | Ts.NewExpression): boolean {
  return ts.isExpressionStatement(withWrappers(call).parent) && MAY_MEND.test(lastName(call.expression) ?? "");
}

function contains(outer: Ts.Node, inner: Ts.Node): boolean {
  return outer.pos <= inner.pos && inner.end <= outer.end;
}
