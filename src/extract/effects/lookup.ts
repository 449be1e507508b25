import { ensure } from "../../support/collections.js";
import type { Ts } from "../../project/compiler.js";
import type { Context } from "../context.js";
import { basesOf } from "../heritage.js";
import { membersOf } from "../scopes.js";

export interface FoundMember {
  owner: Ts.ClassLikeDeclaration;
  nodes: Ts.Node[];
}

const lookups = new WeakMap<Context, Map<Ts.Node, Map<string, FoundMember | undefined>>>();

/** The nearest declaration of a member, in a class or above it. */
export function findMember(context: Context, cls: Ts.ClassLikeDeclaration, name: string): FoundMember | undefined {
  const nodes = membersOf(cls).get(name);
  return nodes ? { owner: cls, nodes } : findInherited(context, cls, name);
}

/** Remembers the answer for every class passed on the way, so that a deep chain is climbed once per name. */
export function findInherited(context: Context, cls: Ts.ClassLikeDeclaration, name: string): FoundMember | undefined {
  const memo = ensure(lookups, context, () => new Map<Ts.Node, Map<string, FoundMember | undefined>>());
  const passed = new Set([cls]);
  let found: FoundMember | undefined;
  for (const current of passed) {
    const known = memo.get(current);
    if (known?.has(name)) {
      found = known.get(name);
      break;
    }
    const { classes, end } = basesOf(context, current);
    const owner = classes.find((base) => membersOf(base).has(name));
    if (owner) {
      found = { owner, nodes: membersOf(owner).get(name) ?? [] };
      break;
    }
    const next = end === "class" ? classes.at(-1) : undefined;
    if (next) passed.add(next);
  }
  for (const current of passed)
    ensure(memo, current, () => new Map<string, FoundMember | undefined>()).set(name, found);
  return found;
}
