import type { ClassInfo } from "../model/classes.js";
import { ensure, groupBy } from "../support/collections.js";
import type { Arrival, Crossing, InstanceUse } from "../model/crossings.js";
import type { Source } from "../model/flow.js";
import type { Model } from "../model/model.js";
import { classesIn } from "../model/types.js";
import { isService } from "../libraries/purposes.js";

/** The uses of what arrives, by the call that answers for it: the one that sends it, names its type, or gets it. */
export function usesByCrossing(model: Model): Map<Crossing, InstanceUse[]> {
  const arrivals = model.crossings.filter((crossing) => crossing.direction === "in");
  const namers = new Map(
    arrivals
      .toReversed()
      .flatMap((arrival) =>
        arrival.subject && arrival.namedBy === undefined ? arrival.returnedBy.map((id) => [id, arrival] as const) : [],
      ),
  );
  const channelOf = ({ boundary, subject }: Crossing): string | undefined =>
    boundary.isChannel && subject ? `${boundary.name} ${subject.key}` : undefined;
  const senders = groupBy(
    model.crossings.filter(({ direction }) => direction === "out"),
    channelOf,
  );
  const answeringFor = (arrival: Arrival): Crossing => {
    const namer = namers.get(arrival.namedBy ?? "") ?? arrival;
    const channel = channelOf(namer);
    const candidates = (channel === undefined ? undefined : senders.get(channel)) ?? [];
    return candidates.find(({ span }) => span.file === namer.span.file) ?? candidates[0] ?? namer;
  };
  const uses = new Map<Crossing, InstanceUse[]>();
  for (const arrival of arrivals) ensure(uses, answeringFor(arrival), (): InstanceUse[] => []).push(...arrival.uses);
  return uses;
}

/** The classes that cross a boundary, with those that they hold. Get it with `model.derive(findCrossed)`. */
export function findCrossed(model: Model): Set<ClassInfo> {
  return withHeld(model, model.crossings);
}

/** Those of them that leave as instances. Get it with `model.derive(findSent)`. */
export function findSent(model: Model): Set<ClassInfo> {
  return withHeld(
    model,
    model.crossings.filter(({ direction }) => direction === "out"),
  );
}

function withHeld(model: Model, crossings: readonly Crossing[]): Set<ClassInfo> {
  const classes = new Set<ClassInfo>();
  const add = (id: string | undefined): void => {
    const cls = model.classById(id ?? "");
    if (cls && !classes.has(cls) && !isService(model, cls)) classes.add(cls);
  };
  for (const crossing of crossings) {
    add(crossing.subject?.classId);
    if (crossing.direction === "out") classesInSource(crossing.source).forEach(add);
  }
  for (const cls of classes) {
    // What a `toJSON` writes is up to it.
    if ([...model.lineage(cls)].some(({ methods }) => methods.some(({ name }) => name === "toJSON"))) continue;
    for (const { kind, type } of model.allMembers(cls)) if (kind !== "accessor") classesIn(type).forEach(add);
  }
  return classes;
}

function classesInSource(source: Source): readonly string[] {
  if (source.kind === "typed") return classesIn(source.type);
  if (source.kind === "literal") return source.parts.flatMap((part) => classesInSource(part.source));
  if (source.kind === "either") return source.options.flatMap(classesInSource);
  return source.kind === "list" ? classesInSource(source.item) : [];
}
