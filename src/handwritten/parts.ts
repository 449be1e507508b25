import type { Step } from "../model/effects.js";
import type { Model } from "../model/model.js";
import { code } from "../support/wording.js";
import { expandedSteps } from "./overrides.js";
import { overlaps, type Pair } from "./pairs.js";

/** One property of a field, under a key of its own. */
interface Part {
  field: string;
  name: string;
  key: string[];
}

/** Whoever picks the class reads such a part, and hands it to the constructor. */
const TAG = /(?:^|[._])(?:type|kind|tag|version)$/i;

/** Compares the keys of a field that both sides take apart, as they do an options object. */
export function comparePartKeys(model: Model, pair: Pair): { writes: string; reads: string } | undefined {
  const { cls, writer, reader, opaque, hooked } = pair;
  if (!reader || opaque) return undefined;
  const [written, read] = [expandedSteps(writer), expandedSteps(reader)];
  const [out, back] = [partsOf(written), partsOf(read)];
  const isJudged = ({ field }: Part): boolean =>
    !hooked.has(field) &&
    model.findMember(cls, field)?.member.tags.nonSerialized === undefined &&
    [out, back].every((parts) => parts.some((part) => part.field === field));
  const mayTouch = (steps: Step[], { key }: Part): boolean => steps.some((step) => overlaps(step.key ?? [], key));
  const twin = (parts: Part[], { name }: Part): Part | undefined => parts.find((part) => part.name === name);
  const describe = ({ name, key }: Part): string => `${code(name)} under ${code(key.join("."))}`;

  for (const part of back.filter(isJudged)) {
    // A reader may try an older key as well.
    if (back.some((other) => other.name === part.name && mayTouch(written, other))) continue;
    const sent = twin(out, part);
    return { writes: sent ? describe(sent) : `nothing under ${code(part.key.join("."))}`, reads: describe(part) };
  }
  const { method, isStatic } = reader.serializer;
  const isTakenByCaller = ({ key }: Part): boolean =>
    model.project.callerTakes(isStatic ? `${reader.owner.name}.${method}` : method, key[0] ?? "");
  const lost = out.find(
    (part) =>
      isJudged(part) && !TAG.test(part.name) && !twin(back, part) && !mayTouch(read, part) && !isTakenByCaller(part),
  );
  return lost && !reader.copiesInput ? { writes: describe(lost), reads: "nothing under that key" } : undefined;
}

/** The parts that some steps carry. A field that also travels whole, or converted, has none. */
function partsOf(steps: Step[]): Part[] {
  const values = steps.filter(({ kind }) => kind === "value");
  const whole = new Set(values.flatMap(({ fields, part, key }) => (part !== undefined && key?.length ? [] : fields)));
  return values.flatMap(({ fields: [field, ...others], part, key }) =>
    field === undefined || others.length > 0 || whole.has(field) || !key
      ? []
      : { field, name: `${field}.${part}`, key },
  );
}
