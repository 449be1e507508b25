import type { ClassInfo } from "../model/classes.js";
import { ensure } from "../model/collections.js";
import type { Serializer, Step } from "../model/effects.js";
import { InheritedIndex } from "../model/hierarchy.js";
import type { Model } from "../model/model.js";
import { versionsOf } from "./overrides.js";
import { indexSerializers, type Link } from "./serializers.js";

/** A class's writer with the reader that undoes it, own or inherited. */
export interface Pair {
  cls: ClassInfo;
  writer: Link;
  reader?: Link;
  /** Why one of them may handle fields that are not listed. */
  opaque?: string;
}

export function isKeyed(steps: readonly Step[]): boolean {
  return steps.some((step) => step.key?.length);
}

/** Whether one path of keys is the other, or lies inside it. */
export function overlaps(a: readonly string[], b: readonly string[]): boolean {
  return a.every((key, index) => index >= b.length || key === b[index]);
}

/** Each class's pairs. Get it with `model.derive(findPairs)`. */
export function findPairs(model: Model): Map<ClassInfo, Pair[]> {
  const index = model.derive(indexSerializers);
  const instanceReaders = new InheritedIndex<Link>(model);
  return model.inherit<Pair[]>((cls, inherited = []) => {
    const own = index.declaredBy(cls).filter(({ serializer }) => serializer.role === "reader");
    for (const link of own) if (!link.serializer.isStatic) instanceReaders.add(cls, link.serializer.pair, link);
    return index.writersOf(cls).map((writer): Pair => {
      const { pair } = writer.serializer;
      const candidates = [
        ...own.filter((link) => link.serializer.pair === pair).sort(byPreference),
        instanceReaders.find(cls, pair)?.item,
      ];
      const reader = candidates.find((link) => link && undoes(link, writer));
      const stale = inherited.find((other) => other.writer.serializer.pair === pair)?.opaque === OVERRIDDEN_HOOK;
      const reachesBase = (link: Link | undefined): boolean => link !== undefined && link.top !== cls;
      const isHooked = [writer, reader].some((link) => reachesBase(link) && (stale || overridesHook(model, cls, link)));
      return { cls, writer, reader, opaque: isHooked ? OVERRIDDEN_HOOK : (writer.opaque ?? reader?.opaque) };
    });
  });
}

const AMBIGUOUS_NAMES = ["load", "from"];
const OVERRIDDEN_HOOK = "a base's version calls a member that a subclass overrides";

function overridesHook(model: Model, cls: ClassInfo, link: Link | undefined): boolean {
  const inherited = link?.owner === cls ? link.overridden : link;
  const index = model.derive(indexSerializers);
  return [...cls.methods, ...cls.members].some(({ name }) => index.callerOf(inherited, name));
}

/** `from` is as often a plain factory, so it comes last; an instance reader is what a static one usually wraps. */
function byPreference(a: Link, b: Link): number {
  const rank = ({ method, isStatic }: Serializer): number =>
    2 * (AMBIGUOUS_NAMES.indexOf(method.toLowerCase()) + 1) + Number(isStatic);
  return rank(a.serializer) - rank(b.serializer);
}

function undoes(reader: Link, writer: Link): boolean {
  const { body, method, steps, isStatic, superCall } = reader.serializer;
  if (body !== "format" && body !== "forwards") return false;
  if (!isStatic && steps.length === 0 && superCall === "never" && !reader.overridden) return false;
  if (!AMBIGUOUS_NAMES.includes(method.toLowerCase())) return true;
  // These two names have other uses, so they count only when they take the shape that the writer gives.
  const written = [...versionsOf(writer)].flatMap((version) => version.serializer.steps);
  if (!isKeyed(written)) return !isKeyed(steps) && steps.every((step) => !step.key);
  return steps.some(
    (read) => read.key?.length && written.some(({ key }) => key && read.key && overlaps(key, read.key)),
  );
}

/** A base's static reader that takes some steps and then hands over to a subclass's. */
export interface Dispatcher {
  owner: ClassInfo;
  serializer: Serializer;
  consumed: Step[];
  /** Some class that it hands over to is seen to write a tag itself; otherwise a wrapper does. */
  isTagged: boolean;
}

/** The dispatchers that lead to each class, by its id. */
export function findDispatchers(model: Model): Map<string, Dispatcher[]> {
  const found = new Map<string, Dispatcher[]>();
  const writesTag = ({ classId }: { classId: string }): boolean =>
    model
      .classById(classId)
      ?.serializers.some(({ role, steps }) => role === "writer" && steps[0]?.kind === "constant") ?? false;
  for (const owner of model.classes) {
    for (const serializer of owner.serializers) {
      const isTagged = serializer.dispatches.some(writesTag);
      for (const { classId, consumed } of serializer.dispatches) {
        const target = model.classById(classId);
        if (target && model.isA(target, owner))
          ensure(found, classId, (): Dispatcher[] => []).push({ owner, serializer, consumed, isTagged });
      }
    }
  }
  return found;
}

/** The leading tags that have been read by the time a pair's reader starts, going by the dispatcher that reads fewest. */
export function consumedTags(model: Model, { cls, writer }: Pair): Step[] {
  const dispatchers = model.derive(findDispatchers).get(cls.id) ?? [];
  const tagged = dispatchers.filter(
    ({ serializer, isTagged }) => isTagged && serializer.pair === writer.serializer.pair,
  );
  const lists = tagged.map(({ consumed }) =>
    consumed.filter((step) => step.offset === undefined && !/^peek/.test(step.codec ?? "")),
  );
  return lists.sort((a, b) => a.length - b.length)[0] ?? [];
}
