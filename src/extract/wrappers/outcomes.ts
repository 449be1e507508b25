import type { Decorator } from "../../model/classes.js";
import { UNKNOWN, type Value } from "../../model/values.js";

/** The decorators that one path, or a set of paths, applies. */
export type Applied = readonly Decorator[];

export function perhaps(applied: Applied): Applied {
  return applied.map((decorator) => (decorator.isConditional ? decorator : { ...decorator, isConditional: true }));
}

/** What is applied when one of several paths is taken; undefined when there is none. */
export function oneOf(paths: readonly (Applied | undefined)[]): Applied | undefined {
  const [first, ...others] = paths.filter((path) => path !== undefined);
  return first && others.reduce(either, first);
}

function either(left: Applied, right: Applied): Applied {
  if (left === right) return left;
  const unmatched = right.filter((decorator) => !left.includes(decorator));
  const merged = left.flatMap((decorator): Applied => {
    if (right.includes(decorator)) return [decorator];
    const namesakes = unmatched.filter((other) => isNamesake(decorator, other));
    const twin =
      namesakes.find((other) => isSame(decorator.args, other.args)) ??
      namesakes.find((other) => !decorator.isConditional && !other.isConditional);
    if (!twin) return perhaps([decorator]);
    unmatched.splice(unmatched.indexOf(twin), 1);
    const both = { ...decorator, args: commonArguments(decorator.args, twin.args) };
    return twin.isConditional ? perhaps([both]) : [both];
  });
  return [...merged, ...perhaps(unmatched)];
}

function isNamesake({ origin, opaque }: Decorator, other: Decorator): boolean {
  return origin.package === other.origin.package && origin.name === other.origin.name && opaque === other.opaque;
}

function commonArguments(left: Value[], right: Value[]): Value[] {
  const longer = left.length > right.length ? left : right;
  return longer.map((value, index) => (isSame(left[index], right[index]) ? value : UNKNOWN));
}

function isSame(left: unknown, right: unknown): boolean {
  return JSON.stringify(left) === JSON.stringify(right);
}
