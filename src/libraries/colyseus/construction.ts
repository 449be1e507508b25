import type { ClassInfo } from "../../model/classes.js";
import type { Advice } from "../../model/schema.js";
import type { CallShape, CallTable } from "../../usage/calls.js";
import { usagesInCalls, type Usage, type Usages } from "../../usage/usages.js";
import { GIVE_DEFAULT } from "../engine/index.js";
import { api, type Project } from "./project.js";

export const USAGE: CallTable = {
  Decoder: { action: "read", subject: 0, fills: true },
  Encoder: { action: "write", subject: 0 },
};

/** The client's packages, whose importers may hand it a root class. */
export const CLIENTS = { "colyseus.js": ["Client"], "@colyseus/sdk": ["Client"] };

const JOIN: CallShape = { action: "read", subject: 2 };
const JOINS: CallTable = {
  ...Object.fromEntries(["join", "create", "joinOrCreate", "joinById"].map((name) => [`.${name}`, JOIN])),
  ...Object.fromEntries(["reconnect", "consumeSeatReservation"].map((name) => [`.${name}`, { ...JOIN, subject: 1 }])),
};
const DECODE: CallTable = { ".decode": { action: "read", subject: "receiver", fills: true } };
const RESTORE: CallTable = { ".restore": { action: "read", subject: "receiver", fills: true } };
const CLONE: CallTable = { ".clone": { action: "read", subject: "receiver" } };

export const METHODS: CallTable = { ...JOINS, ...DECODE, ...RESTORE, ...CLONE };

/** One way in which constructors come to run, with each class that it builds and the call that leads there. */
interface Route {
  appliesTo(major: number): boolean;
  consequence: string;
  built: Map<ClassInfo, Usage | undefined>;
}

/**
 * Gives the function that says when colyseus calls a class's constructor. A client that is given no root class builds
 * classes of its own from the handshake, and calls none.
 */
export function constructions(project: Project, usages: Usages): (cls: ClassInfo, major: number) => Advice | undefined {
  const { model } = project;
  const called = (table: CallTable): Usage[] => usagesInCalls(model, model.calls, table);
  const joins = called(JOINS);
  const decoded = builtBy(project, [...usages.all.filter(({ action }) => action === "read"), ...joins]);
  // A decoder whose root is not known may meet any class that a field holds.
  if (api.calls(model, "Decoder").some((call) => usagesInCalls(model, [call], USAGE).length === 0))
    for (const cls of model.classes) if (project.isHeld(cls) && !decoded.has(cls)) decoded.set(cls, undefined);
  const decoding = "before version 5, colyseus calls it with no arguments when it decodes a nested instance";
  const routes: Route[] = [
    {
      appliesTo: () => true,
      consequence: "the client calls it with no arguments when it is given the class as its root",
      built: new Map(joins.map((usage) => [usage.cls, usage])),
    },
    { appliesTo: (major) => major <= 4, consequence: decoding, built: decoded },
    { appliesTo: (major) => major <= 2, consequence: decoding, built: builtBy(project, called(DECODE)) },
    {
      appliesTo: (major) => major <= 2,
      consequence: "before version 3, clone() calls it with no arguments",
      built: builtBy(project, called(CLONE)),
    },
    {
      appliesTo: (major) => major >= 4,
      consequence: "restore() calls it with no arguments for a nested instance",
      built: builtBy(project, called(RESTORE), false),
    },
  ];
  return (cls, major) => {
    const route = routes.find((candidate) => candidate.built.has(cls) && candidate.appliesTo(major));
    if (!route) return undefined;
    const span = route.built.get(cls)?.span;
    return {
      consequence: route.consequence,
      help: `${GIVE_DEFAULT}, or remove it and set the fields with assign()`,
      related: span && [{ span, message: "this call leads to it" }],
    };
  };
}

/** Follows the fields down from each root. `restore()` has no type ids, so it builds no subclasses. */
function builtBy(project: Project, roots: Usage[], takesSubclasses = true): Route["built"] {
  const { model } = project;
  const built: Route["built"] = new Map(roots.flatMap((usage) => (usage.fills ? [] : [[usage.cls, usage] as const])));
  const met = new Map(roots.map((usage) => [usage.cls, usage]));
  for (const [cls, usage] of met) {
    const named = project.classesHeldBy(cls);
    for (const nested of takesSubclasses ? named.flatMap((slot) => [slot, ...model.descendantsOf(slot)]) : named) {
      if (!built.has(nested)) built.set(nested, usage);
      if (!met.has(nested)) met.set(nested, usage);
    }
  }
  return built;
}
