import { expandedSteps } from "../handwritten/overrides.js";
import { overlaps, type Pair } from "../handwritten/pairs.js";
import { indexSerializers, type Link } from "../handwritten/serializers.js";
import { constantIn } from "../handwritten/tags.js";
import { groupBy } from "../support/collections.js";
import type { ClassInfo } from "../model/classes.js";
import { CUSTOM, type LockedMember } from "../model/contract.js";
import type { Step } from "../model/effects.js";
import { CONSTRUCTOR } from "../handwritten/method-names.js";
import type { Model } from "../model/model.js";
import { compareText } from "../model/source.js";
import type { Shaper } from "./shapes.js";
import { byKey } from "./view.js";

type KeyedStep = Step & { key: string[] };

const TAG_KEY = /(?:type|kind|tag)$/i;

/**
 * The text by which a class names itself in its output. One that it only inherits names its base, and is the class's
 * concern only where its reader stands alone.
 */
export function keyedTag(model: Model, { cls, writer }: Pair, reader: Link): string | undefined {
  const steps = expandedSteps(writer).filter(({ key }) => TAG_KEY.test(key?.join() ?? ""));
  const isRestored = (field: string): boolean => model.derive(indexSerializers).carrierOf(reader, field) !== undefined;
  const textsOf = (kind: Step["kind"]): { value: string; isOwn: boolean }[] =>
    steps
      .filter((step) => step.kind === kind && !step.fields.some(isRestored))
      .flatMap((step) => constantIn(model, cls, writer, step) ?? [])
      .flatMap(({ value, source }) => (typeof value === "string" ? { value, isOwn: source === cls } : []));
  const literal = textsOf("constant").findLast(({ isOwn }) => isOwn || reader.top === cls);
  if (literal && namesAnotherClass(model, cls, literal.value)) return undefined;
  return (literal ?? (cls.abstract ? undefined : textsOf("value").findLast(({ isOwn }) => isOwn)))?.value;
}

/** Another class goes by that text and this one does not, so what the class writes has never been read as its own. */
function namesAnotherClass(model: Model, cls: ClassInfo, text: string): boolean {
  const others = (cls.presets?.statics ?? []).filter(({ name, value }) => TAG_KEY.test(name) && value !== text);
  if (others.length === 0) return false;
  const goesByText = ({ presets }: ClassInfo): boolean =>
    (presets?.statics ?? []).some(({ name, value }) => value === text && others.some((own) => own.name === name));
  return model.classes.some(goesByText);
}

/** Every key that carries data into an instance, the bases' included. */
export function keyedMembers(model: Model, shaper: Shaper, pair: Pair, reader: Link): LockedMember[] {
  const { cls, writer, opaque } = pair;
  const { envelope } = reader.serializer;
  const deleted = new Set(writer.serializer.deletes);
  const written = expandedSteps(writer).filter(
    (step): step is KeyedStep => Boolean(step.key?.length) && (step.kind === "value" || step.kind === "flag"),
  );
  const reads = expandedSteps(reader).filter(({ fields, isOpen }) => fields.length > 0 || isOpen);
  const keyedReads = reads.filter((step): step is KeyedStep => Boolean(step.key?.length));
  const readsUnder = groupBy(keyedReads, ({ key }) => key[0]);
  const readsInto = groupBy(
    reads.flatMap((step) => step.fields.map((field) => ({ field, step }))),
    ({ field }) => field,
  );
  const byPath = groupBy(written, pathOf);
  const takersOf = ({ key }: KeyedStep): Step[] =>
    (readsUnder.get(key[0]) ?? []).filter((read) => overlaps(read.key, key));
  const sourcesOf = (field: string): Step[] => (readsInto.get(field) ?? []).map(({ step }) => step);
  const typeOf = (field: string, { exact }: Step): LockedMember["type"] => {
    const declared = model.findMember(cls, field)?.member.type;
    return declared && exact.includes(field) ? shaper.ofType(declared) : CUSTOM;
  };

  const carried = [...byPath].flatMap(([path, steps]): Carried[] => {
    const step = steps.find(({ kind }) => kind === "value") ?? steps[0];
    if (!step || (deleted.has(path) && takersOf(step).length === 0)) return [];
    const takers = takersOf(step);
    const isCopied = opaque !== undefined || reader.reflects || reader.copiesInput;
    const field =
      step.fields.find((name) => takers.some(({ fields }) => fields.includes(name))) ??
      step.fields.find((name) => sourcesOf(name).length > 0) ??
      takers.flatMap(({ fields }) => fields)[0] ??
      (isCopied || takers.length > 0 ? step.fields[0] : undefined);
    // A key that nothing reads back holds no data of its own.
    if (field === undefined) return [];
    const sources = sourcesOf(field);
    const keysRead = [...new Set(sources.flatMap(({ key }) => (key?.length ? key.join(".") : [])))].sort(compareText);
    const isRead = keysRead.some((other) => isRelated(other, path) || path.endsWith(`.${other}`));
    const isOnlyKey =
      step.fields.length === 1 && written.every((other) => pathOf(other) === path || !other.fields.includes(field));
    // Stored data reaches a field by the key that the reader takes, whatever the writer now says.
    const isMisread =
      !isRead &&
      !isCopied &&
      isOnlyKey &&
      sources.some(({ kind, fields }) => kind === "value" && fields.length === 1) &&
      sources.every(({ key }) => key?.length);
    const key = (isMisread ? keysRead[0] : undefined) ?? path;
    const accepts = keysRead.filter((other) => !isRelated(other, key) && !byPath.has(other));
    // Version 1 files hold the reader's whole path to a key, through its envelope.
    if (envelope !== undefined && isRead) accepts.push(`${envelope}.${key}`);
    const member = { key, accepts: accepts.length > 0 ? accepts : undefined, type: typeOf(field, step) };
    return [{ field, part: step.part, member }];
  });

  // A key that is still read but no longer written brings old data in all the same. A constructor takes settings too.
  const listed = carried.flatMap(({ member }) => [member.key ?? "", ...(member.accepts ?? [])]);
  const writtenPaths = expandedSteps(writer).flatMap(({ key, kind }) =>
    key?.length && kind !== "value" ? key.join(".") : [],
  );
  const spread = expandedSteps(writer).flatMap(({ key, fields }) => (key ? [] : fields));
  const leftovers =
    reader.serializer.method === CONSTRUCTOR ? [] : [...groupBy(expandedSteps(reader).filter(isTaken), pathOf)];
  const readOnly = leftovers.flatMap(([key, [step]]): Carried[] => {
    // Where code out of sight takes the value, the key has to stand for the field.
    const field = step?.kind === "value" ? step.fields[0] : key;
    if (
      !step ||
      field === undefined ||
      spread.includes(field) ||
      [...listed, ...writtenPaths].some((other) => isRelated(other, key))
    )
      return [];
    return [{ field, part: step.part, member: { key, type: typeOf(field, step) } }];
  });
  return named([...carried, ...readOnly]).sort(byKey);
}

/** The reader keeps the value or hands it on, and does not just test it. */
function isTaken(step: Step): step is KeyedStep {
  const isHandedOn = step.kind === "other" && (step.isOpen ?? !(step.isTested ?? step.isChecked));
  return Boolean(step.key?.length) && (step.kind === "value" || isHandedOn);
}

interface Carried {
  field: string;
  part?: string;
  member: Omit<LockedMember, "name">;
}

/** A field that travels under several keys has a name for each, so that no key is taken for another's new one. */
function named(all: Carried[]): LockedMember[] {
  return [...groupBy(all, ({ field }) => field)].flatMap(([field, group]) => {
    const parts = new Set(group.map(({ part }) => part));
    return group.map(({ part, member }) => ({
      name: group.length === 1 ? field : `${field}.${(parts.size === group.length ? part : undefined) ?? member.key}`,
      ...member,
    }));
  });
}

function pathOf({ key }: KeyedStep): string {
  return key.join(".");
}

/** Whether one path is the other, or lies inside it. */
function isRelated(a: string, b: string): boolean {
  return `${a}.`.startsWith(`${b}.`) || `${b}.`.startsWith(`${a}.`);
}
