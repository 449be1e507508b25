import { ts, type Ts } from "../../project/compiler.js";
import type { Context } from "../context.js";
import { basesOf } from "../heritage.js";
import { membersOf } from "../scopes.js";
import { accessOf, functionOf, isStatic, isThis, nameText, walkSameThis } from "../syntax.js";
import { findInherited } from "./lookup.js";
import { mayHaveWriter, namedRoles } from "./roles.js";

const MAX_TEMPLATE_DISTANCE = 8;

export interface Template {
  member: Ts.ClassElement;
  /** The name of the overriding method. */
  hook: Ts.Node;
}

/** The bases' serializers that call a method which this class overrides. */
export function inheritedTemplates(context: Context, cls: Ts.ClassLikeDeclaration): Template[] {
  const hooks = cls.members.flatMap((member) => {
    const name = nameText(member.name);
    const isHook = name !== undefined && functionOf(member) && !isStatic(member);
    return isHook && member.name && namedRoles(context, name).length === 0 ? [member.name] : [];
  });
  const seen = new Set(membersOf(cls).keys());
  const templates: Template[] = [];
  const bases = hooks.length > 0 ? [...basesOf(context, cls).classes] : [];
  for (const base of bases) {
    for (const member of base.members) {
      const name = nameText(member.name);
      if (name === undefined || seen.has(name) || isStatic(member) || namedRoles(context, name).length === 0) continue;
      seen.add(name);
      context.enter(member);
      const text = member.getText();
      const isCalled = (hook: Ts.Node): boolean => text.includes(`this.${nameText(hook)}`);
      const hook = hooks.find((candidate) => isCalled(candidate) && matters(cls, candidate.parent));
      if (hook) templates.push({ member, hook });
    }
    if (base === bases.at(-1) && bases.length < MAX_TEMPLATE_DISTANCE) bases.push(...basesOf(context, base).classes);
  }
  return templates;
}

/** A hook that takes nothing and touches no member only names its class. */
function matters(cls: Ts.ClassLikeDeclaration, hook: Ts.Node): boolean {
  const fn = functionOf(hook);
  const inherits = ts.findAncestor(hook, ts.isClassLike) === cls && fn?.type?.kind === ts.SyntaxKind.StringKeyword;
  return !inherits || fn.parameters.length > 0 || membersTouched(cls, hook).length > 0;
}

/** What an overriding method touches, if a base's writer or reader could be calling it. */
export function touchedByOverride(context: Context, method: Ts.MethodDeclaration): string[] | undefined {
  const [cls, name] = [method.parent, nameText(method.name)];
  if (!ts.isClassLike(cls) || name === undefined || !cls.heritageClauses || !mayHaveWriter(context, cls))
    return undefined;
  return findInherited(context, cls, name) && membersTouched(cls, method);
}

/** The members that code names on `this`, also through the class's own methods. */
function membersTouched(cls: Ts.ClassLikeDeclaration, code: Ts.Node): string[] {
  const names = new Set<string>();
  const pending = new Set([code]);
  for (const current of pending) {
    walkSameThis(current, (node) => {
      const access = accessOf(node);
      if (!access || !isThis(access.target)) return;
      names.add(access.name);
      for (const member of membersOf(cls).get(access.name) ?? []) if (functionOf(member)) pending.add(member);
    });
  }
  return [...names];
}
