import { ensure } from "../../support/collections.js";
import { methodKey, type MethodPair, type Serializer } from "../../model/effects.js";
import { CONSTRUCTOR, isHint, plainName, readerHints } from "../../handwritten/method-names.js";
import { ts, type Ts } from "../../project/compiler.js";
import type { Context } from "../context.js";
import { basesOf } from "../heritage.js";
import { className, functionOf, isStatic, nameText, parametersOf, returnedExpressions, unwrap } from "../syntax.js";

export type Role = Pick<Serializer, "role" | "pair" | "isHinted">;

const NO_NAMES: ReadonlySet<string> = new Set();
const FACTORY = /^(?:create|build|make|new|of|init|with)/i;

const roleTables = new WeakMap<readonly MethodPair[], Map<string, Role[]>>();
const lineageNames = new WeakMap<Context, Map<Ts.Node, ReadonlySet<string>>>();

export function methodNameOf(member: Ts.ClassElement): string | undefined {
  return ts.isConstructorDeclaration(member) ? CONSTRUCTOR : nameText(member.name);
}

/** The roles that a name has wherever it stands. It may be the reader of more than one configured pair. */
export function namedRoles({ vocabulary: { pairs } }: Context, method: string): Role[] {
  return ensure(roleTables, pairs, () => roleTable(pairs)).get(methodKey(method)) ?? [];
}

function roleTable(pairs: readonly MethodPair[]): Map<string, Role[]> {
  const table = new Map<string, Role[]>();
  for (const { write, read } of pairs) {
    for (const key of [write, ...read].map(methodKey)) {
      const role: Role = { role: key === methodKey(write) ? "writer" : "reader", pair: plainName(write) };
      const known = ensure(table, key, (): Role[] => []);
      if (!known.some((other) => other.role === role.role && other.pair === role.pair)) known.push(role);
    }
  }
  return table;
}

/** What a member may be. A hinted role holds only if the summaries then show that the two sides fit. */
export function rolesOf(context: Context, cls: Ts.ClassLikeDeclaration, member: Ts.ClassElement): Role[] {
  const method = methodNameOf(member);
  if (method === undefined) return [];
  const named = namedRoles(context, method);
  const plain = plainName(method);
  if (!isHint(plain)) return named.length > 0 ? named : rolesByType(cls, member);
  // Beside the plain name, one with an underscore is its helper.
  const isHelper = method.startsWith("_") && cls.members.some((other) => nameText(other.name) === method.slice(1));
  if (isHelper) return named;
  const names = hintsAbove(context, cls);
  const hinted = [...names].flatMap((writer): Role[] => {
    const readers = readerHints(writer);
    if (readers.includes(plain)) return [{ role: "reader", pair: writer, isHinted: true }];
    const isWriter = writer === plain && readers.some((reader) => reader === CONSTRUCTOR || names.has(reader));
    return isWriter ? [{ role: "writer", pair: writer, isHinted: true }] : [];
  });
  const roles = [...named, ...hinted.filter(({ pair }) => !named.some((role) => role.pair === pair))];
  return roles.length > 0 ? roles : rolesByType(cls, member);
}

/** Whether the class or one above it has a method that may be a writer. */
export function mayHaveWriter(context: Context, cls: Ts.ClassLikeDeclaration): boolean {
  const names = hintsAbove(context, cls);
  const isWriter = (name: string): boolean =>
    context.vocabulary.pairs.some(({ write }) => plainName(write) === name) ||
    readerHints(name).some((reader) => names.has(reader));
  return [...names].some(isWriter);
}

/** The plain names that hint at a pair, in a class and its ancestors. A deep chain is climbed once. */
function hintsAbove(context: Context, cls: Ts.ClassLikeDeclaration): ReadonlySet<string> {
  const memo = ensure(lineageNames, context, () => new Map<Ts.Node, ReadonlySet<string>>());
  const chain = new Set([cls]);
  let names = NO_NAMES;
  for (const current of chain) {
    const known = memo.get(current);
    if (known) {
      names = known;
      chain.delete(current);
      break;
    }
    for (const base of basesOf(context, current).classes) chain.add(base);
  }
  for (const current of [...chain].reverse()) {
    const inherited = names;
    const own = current.members.flatMap((member) => {
      const method = ts.isPropertyDeclaration(member) && !functionOf(member) ? "" : (methodNameOf(member) ?? "");
      const plain = plainName(method);
      return (isHint(plain) || namedRoles(context, method).length > 0) && !inherited.has(plain) ? plain : [];
    });
    if (own.length > 0) names = new Set([...inherited, ...own]);
    memo.set(current, names);
  }
  return names;
}

/** With no telling name, a method that returns a record of some type is undone by a static one that takes that type. */
function rolesByType(cls: Ts.ClassLikeDeclaration, member: Ts.ClassElement): Role[] {
  const isReader = isStatic(member);
  const record = isReader ? recordTaken(cls, member) : recordGiven(member);
  if (record === undefined) return [];
  const other = cls.members.find((entry) => (isReader ? recordGiven(entry) : recordTaken(cls, entry)) === record);
  const writer = other && nameText((isReader ? other : member).name);
  return writer ? [{ role: isReader ? "reader" : "writer", pair: plainName(writer), isHinted: true }] : [];
}

function recordGiven(member: Ts.ClassElement): string | undefined {
  if (!ts.isMethodDeclaration(member) || isStatic(member) || member.parameters.length > 0) return undefined;
  const [record, fn] = [typeNameOf(member.type), functionOf(member)];
  const isLiteral = (value: Ts.Expression): boolean => ts.isObjectLiteralExpression(unwrap(value));
  return record !== undefined && fn && returnedExpressions(fn).some(isLiteral) ? record : undefined;
}

function recordTaken(cls: Ts.ClassLikeDeclaration, member: Ts.ClassElement): string | undefined {
  if (!ts.isMethodDeclaration(member) || !isStatic(member) || FACTORY.test(nameText(member.name) ?? ""))
    return undefined;
  const record = typeNameOf(parametersOf(member)[0]?.type);
  return record === className(cls) ? undefined : record;
}

function typeNameOf(type: Ts.TypeNode | undefined): string | undefined {
  return type && ts.isTypeReferenceNode(type) && !type.typeArguments ? nameText(type.typeName) : undefined;
}
