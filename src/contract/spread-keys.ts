import type { ClassInfo } from "../model/classes.js";
import type { Step } from "../model/effects.js";
import type { Model } from "../model/model.js";
import { presentTypes } from "../model/types.js";

/** Whether a writer's steps may put out a key, by its name or in something that they spread. */
export function mayWriteKey(model: Model, cls: ClassInfo, steps: Step[], key: string): boolean {
  return steps.some((step) =>
    step.key?.length ? step.key[0] === key : (keysSpreadBy(model, cls, step)?.includes(key) ?? true),
  );
}

/** They are known where the step spreads what a held class's writer gives, and that names every key. */
function keysSpreadBy(model: Model, cls: ClassInfo, { fields: [field, other], exact }: Step): string[] | undefined {
  const member = field !== undefined && other === undefined && exact.length === 0 && model.findMember(cls, field);
  const [type, alternative] = member ? presentTypes(member.member.type) : [];
  const held = type?.kind === "class" && !alternative ? model.classById(type.id) : undefined;
  const writers = (held ? [...model.lineage(held), ...model.descendantsOf(held)] : [])
    .flatMap(({ serializers }) => serializers)
    .filter(({ role }) => role === "writer");
  const steps = writers.flatMap((writer) => writer.steps);
  const isKnown = steps.length > 0 && steps.every(({ key }) => key?.length) && !writers.some(({ opaque }) => opaque);
  return isKnown ? steps.flatMap(({ key }) => key?.[0] ?? []) : undefined;
}
