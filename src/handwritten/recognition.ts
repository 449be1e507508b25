import type { ClassInfo } from "../model/classes.js";
import { ensure } from "../support/collections.js";
import type { Serializer, Step } from "../model/effects.js";
import { CONSTRUCTOR, namesWholeFormat } from "./method-names.js";
import type { Model } from "../model/model.js";

/** What a class and its ancestors say of one format. */
interface Lineage {
  /** The topmost class that has a side of it. What one class below that proves holds for the whole family. */
  founder: ClassInfo;
  writer?: Serializer;
  keys: ReadonlySet<string>;
  /** The property of the reader's argument that holds the record. */
  envelope?: string;
}

const RECORD_NAME = /json|data|seriali[sz]|stored|parsed|obj|raw|input|source|config|args/i;

/** Each class's writers and readers: the named ones, and the hinted ones that their shape bears out. */
export function recogniseSerializers(model: Model): Map<ClassInfo, Serializer[]> {
  const proven = new Map<ClassInfo, Set<string>>();
  const lineages = model.inherit<ReadonlyMap<string, Lineage>>((cls, inherited = new Map()) => {
    if (cls.serializers.length === 0) return inherited;
    const formats = new Map(inherited);
    for (const pair of new Set(cls.serializers.map((serializer) => serializer.pair))) {
      const own = cls.serializers.filter((serializer) => serializer.pair === pair);
      const lineage = extend(inherited.get(pair) ?? { founder: cls, keys: new Set() }, own);
      formats.set(pair, lineage);
      const { writer, founder } = lineage;
      if (writer && (!writer.isHinted || own.some((other) => other.role === "reader" && fit(writer, other))))
        ensure(proven, founder, () => new Set<string>()).add(pair);
    }
    return formats;
  });
  const recognise = (cls: ClassInfo, serializer: Serializer): Serializer[] => {
    const lineage = lineages.get(cls)?.get(serializer.pair);
    if (!lineage || (serializer.isHinted && !proven.get(lineage.founder)?.has(serializer.pair))) return [];
    return [serializer.role === "reader" && lineage.envelope ? opened(serializer, lineage.envelope) : serializer];
  };
  const withAny = model.classes.filter((cls) => cls.serializers.length > 0);
  return new Map(withAny.map((cls) => [cls, cls.serializers.flatMap((serializer) => recognise(cls, serializer))]));
}

function extend(above: Lineage, own: Serializer[]): Lineage {
  const writer = own.find(({ role }) => role === "writer");
  const ownKeys = writer?.steps.flatMap(({ key }) => key?.[0] ?? []) ?? [];
  const keys = ownKeys.length > 0 ? new Set([...above.keys, ...ownKeys]) : above.keys;
  const envelope = above.envelope ?? own.map((reader) => envelopeOf(reader, keys)).find(Boolean);
  return { founder: above.founder, writer: writer ?? above.writer, keys, envelope };
}

/** Whether the reader fills the fields that the writer sends. */
function fit(writer: Serializer, reader: Serializer): boolean {
  if (reader.body !== "format") return false;
  const isWhole = namesWholeFormat(writer.pair);
  // A constructor that needs the live object of which only a name is written cannot be given the record.
  const needsLive = ({ part, fields: [field = ""] }: Step): boolean =>
    part !== undefined && reader.steps.some(({ exact }) => exact.includes(field));
  if (reader.method === CONSTRUCTOR && writer.steps.some(needsLive)) return false;
  const single = (steps: Step[]): Step[] => steps.filter(({ kind, fields }) => kind === "value" && fields.length === 1);
  const isUndone = (out: Step): boolean =>
    single(reader.steps).some(
      ({ fields, key }) =>
        fields[0] === out.fields[0] && (reader.method !== CONSTRUCTOR || (key?.length && key[0] === out.key?.[0])),
    );
  const common = new Set(
    single(writer.steps)
      .filter(isUndone)
      .flatMap(({ fields }) => fields),
  );
  if (common.size >= (isWhole && reader.method !== CONSTRUCTOR ? 1 : 2)) return true;
  // Both sides are static and name the class, or the reader takes every key there is.
  const isTyped = writer.isStatic && reader.isStatic && writer.parameters.length > 1;
  return isWhole && (isTyped || (reader.method !== CONSTRUCTOR && reader.copiesInput === true));
}

/** A reader that is given a context finds the writer's keys under one of its properties, and none beside it. */
function envelopeOf({ role, steps, parameters }: Serializer, keys: ReadonlySet<string>): string | undefined {
  if (role !== "reader" || parameters.some(({ name }) => RECORD_NAME.test(name))) return undefined;
  const paths = steps.flatMap(({ key, fields }) => (key && fields.length > 0 ? [key] : []));
  if (paths.some(([outer = ""]) => keys.has(outer))) return undefined;
  return paths.find(([, inner = ""]) => keys.has(inner))?.[0];
}

function opened(reader: Serializer, envelope: string): Serializer {
  const steps = reader.steps.flatMap((step): Step[] => {
    if (step.kind === "super") return [step];
    return step.key?.[0] === envelope ? [{ ...step, key: step.key.slice(1) }] : [];
  });
  const demands = reader.demands?.flatMap(([outer, ...key]) => (outer === envelope && key.length > 0 ? [key] : []));
  return { ...reader, steps, envelope, demands };
}
