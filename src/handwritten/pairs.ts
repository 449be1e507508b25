import type { ClassInfo } from "../model/classes.js";
import { ensure } from "../support/collections.js";
import type { Serializer, Step } from "../model/effects.js";
import { InheritedIndex } from "../model/hierarchy.js";
import { CONSTRUCTOR, isLooseReader, plainName } from "./method-names.js";
import type { Model } from "../model/model.js";
import { findDecorated } from "./decorated.js";
import { versionsOf } from "./overrides.js";
import { indexSerializers, type Link } from "./serializers.js";

/** A class's writer with the reader that undoes it, own or inherited. */
export interface Pair {
  cls: ClassInfo;
  writer: Link;
  reader?: Link;
  /** Why one of them may handle fields that are not listed. */
  opaque?: string;
  /** The members that overridden methods touch, which a base's writer or reader calls. */
  hooked: ReadonlySet<string>;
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
    const pairs = index.writersOf(cls).map((writer): Pair => {
      const { pair } = writer.serializer;
      const filler = instanceReaders.find(cls, pair)?.item;
      const candidates = own.filter((link) => link.serializer.pair === pair);
      candidates.sort((a, b) => rank(a.serializer, filler) - rank(b.serializer, filler));
      const reader = [...candidates, filler].find((link) => link && undoes(link, writer));
      const reachingBase = [writer, reader].filter((link) => link !== undefined && link.top !== cls);
      const above = inherited.find((other) => other.writer.serializer.pair === pair)?.hooked ?? NONE;
      const touched = reachingBase.flatMap((link) => touchedByHooks(model, cls, link));
      const hooked = reachingBase.length === 0 ? NONE : touched.length > 0 ? new Set([...above, ...touched]) : above;
      return { cls, writer, reader, hooked, opaque: doubtOf(model, cls, writer) ?? doubtOf(model, cls, reader) };
    });
    return pairs.some(lacksOneHook) ? pairs.map(withoutTemplateReader) : pairs;
  });
}

/** A message that fills in only one of its base's two empty hooks travels in one direction. */
function lacksOneHook({ writer: { serializer }, reader }: Pair): boolean {
  const { isHinted, isStatic, parameters, steps, superCall } = serializer;
  if (!isHinted || isStatic || parameters.length > 0 || reader?.serializer.method === CONSTRUCTOR) return false;
  return reader ? steps.length === 0 && superCall === "never" : true;
}

function withoutTemplateReader(pair: Pair): Pair {
  const { cls, writer, reader } = pair;
  const isOwn = (link: Link | undefined): boolean => link?.owner === cls && !link.serializer.inherited;
  return !writer.serializer.isHinted && [writer, reader].some(isOwn) ? pair : { ...pair, reader: undefined };
}

const NONE: ReadonlySet<string> = new Set();

/** Why one side may handle fields that are not listed. Names that are computed are those of the decorated members. */
export function doubtOf(model: Model, cls: ClassInfo, link: Link | undefined): string | undefined {
  const isUnexplained = link?.reflects && model.derive(findDecorated).get(cls)?.size === 0;
  return link?.opaque ?? (isUnexplained ? "it takes members by computed name" : undefined);
}

function touchedByHooks(model: Model, cls: ClassInfo, link: Link | undefined): string[] {
  const inherited = link?.owner === cls ? link.overridden : link;
  const isHook = ({ name }: { name: string }): boolean =>
    model.derive(indexSerializers).callerOf(inherited, name) !== undefined;
  return [
    ...cls.methods.filter(isHook).flatMap(({ touches = [] }) => touches),
    ...cls.members.filter(isHook).flatMap(({ name, accessor }) => accessor?.backing ?? name),
  ];
}

/**
 * A static reader that builds and then calls the instance reader has the whole story; otherwise the instance reader is
 * what a static one wraps. A loose name is as often a plain factory, so it comes last.
 */
function rank({ method, isStatic, hooks }: Serializer, filler: Link | undefined): number {
  const isTwoStep = isStatic && filler !== undefined && hooks.includes(filler.serializer.method);
  return (isLooseReader(method) ? 4 : 0) + (plainName(method) === "from" ? 4 : 0) + (isTwoStep ? 0 : isStatic ? 2 : 1);
}

function undoes(reader: Link, writer: Link): boolean {
  const { body, method, steps, isStatic, superCall } = reader.serializer;
  if (body !== "format" && body !== "forwards") return false;
  const isIdle = steps.length === 0 && superCall === "never" && !reader.overridden && !reader.copiesInput;
  if (!isStatic && isIdle && method !== CONSTRUCTOR) return false;
  if (!isLooseReader(method)) return true;
  // These names have other uses, so they count only when they take the shape that the writer gives.
  const written = [...versionsOf(writer)].flatMap((version) => version.serializer.steps);
  if (writer.reflects && reader.reflects) return true;
  if (!isKeyed(written))
    return steps.every((step) => !step.key) && (!reader.serializer.isHinted || sharesField(written, steps));
  return steps.some(
    (read) => read.key?.length && written.some(({ key }) => key && read.key && overlaps(key, read.key)),
  );
}

/** Two steps that each carry the same field alone, which text that is joined and then split does not have. */
function sharesField(written: Step[], read: Step[]): boolean {
  const encoded = written.filter(({ fields, codec, offset }) => fields.length === 1 && (codec ?? offset) !== undefined);
  return encoded.some(({ fields }) => read.some((step) => step.fields.join() === fields.join()));
}

/** Whether a class has a writer and a reader of its own, neither of which builds on its base's. */
export function hasOwnFormat(model: Model, { owner, serializer }: Link): boolean {
  const pairOf = (cls: ClassInfo | undefined): Pair | undefined =>
    cls &&
    model
      .derive(findPairs)
      .get(cls)
      ?.find(({ writer }) => writer.serializer.pair === serializer.pair);
  const { writer, reader } = pairOf(owner) ?? {};
  if (writer?.top !== owner || reader?.owner !== owner) return false;
  // A constructor has to call its base's; it is its own reader when it does not hand the input on.
  if (reader.serializer.method === CONSTRUCTOR) return !reader.serializer.ordered;
  const inherited = pairOf(model.baseOf(owner))?.reader?.serializer;
  const fillers = [...model.lineage(owner)]
    .flatMap((cls) => cls.serializers)
    .filter(({ role, isStatic }) => role === "reader" && !isStatic);
  const callsInherited = inherited && fillers.some(({ method }) => reader.serializer.hooks.includes(method));
  return reader.top === owner && !callsInherited;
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
