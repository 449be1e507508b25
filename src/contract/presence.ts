import { expandedSteps } from "../handwritten/overrides.js";
import type { Pair } from "../handwritten/pairs.js";
import type { Contract, LockedMember } from "../model/contract.js";
import type { Step } from "../model/effects.js";
import type { Model } from "../model/model.js";
import { presentTypes } from "../model/types.js";
import { formatOf, lineageOf } from "./lineage.js";
import { slotsOf } from "./snapshot.js";
import { mayWriteKey } from "./spread-keys.js";
import { recordsFacts } from "./version-1.js";

const VAGUE_KINDS = ["any", "unresolved", "parameter"];
const FIELD = /^this\.[\w$#]+$/;
/** It throws where the field has no value, and otherwise gives one. */
const CONVERSION = /^this\.[\w$#]+\.(?:map|slice|to[A-Z]\w*)\((?:(?!\)\.)[^?])*\)$/;

/** The keys of a hand-written pair under which an instance may store nothing. */
export function keysThatMayLack(model: Model, { cls, writer }: Pair, members: LockedMember[]): string[] {
  const givesValue = ({ branch, text = "", fields: [field = ""] }: Step): boolean => {
    if (branch !== "") return false;
    if (CONVERSION.test(text)) return true;
    const member = model.findMember(cls, field)?.member;
    if (!FIELD.test(text) || !member || member.optional || !(member.initializer ?? member.constructed)) return false;
    const options = member.type.kind === "union" ? member.type.options : [member.type];
    const present = presentTypes(member.type);
    return present.length === options.length && !present.some(({ kind }) => VAGUE_KINDS.includes(kind));
  };
  const steps = expandedSteps(writer);
  const isGiven = (key: string): boolean => {
    const under = steps.filter((step) => step.key?.join(".") === key);
    // Several values under one key are a list that is written in place.
    const isList = under.length > 1 && under.every(({ branch }) => branch === "");
    return (isList || (under.length > 0 && under.every(givesValue))) && !writer.serializer.deletes?.includes(key);
  };
  const keys = members.flatMap(({ key }) => key ?? []);
  const isNested = (outer: string): boolean =>
    !steps.some(({ key }) => key?.join(".") === outer) &&
    steps.some(({ key, branch }) => branch === "" && key?.[0] === outer) &&
    !writer.serializer.deletes?.includes(outer);
  return [...keys.filter((key) => !isGiven(key)), ...outerKeys(keys).filter((key) => !isNested(key))];
}

/** The keys of the objects that a writer builds in place. */
function outerKeys(keys: string[]): string[] {
  return [...new Set(keys.map((key) => key.replace(/\..*/, "")))].filter((outer) => !keys.includes(outer));
}

/** The keys that the reader hands on, that fill no field and that the writer cannot put out. They are its settings. */
export function keysNeverWritten(model: Model, { cls, writer }: Pair, members: LockedMember[]): string[] {
  return members.flatMap(({ name, key }) =>
    name === key &&
    !model.findMember(cls, name) &&
    !mayWriteKey(model, cls, expandedSteps(writer), key.replace(/\..*/, ""))
      ? key
      : [],
  );
}

/** What is retired of a key that earlier data may have, although today's never does. */
export function presenceOf(name: string, key: string): string {
  return `${name} presence of key ${JSON.stringify(key)}`;
}

export function neverWrittenIn(contract: Contract, id: string, name: string): string[] {
  return (formatOf(contract, id, name)?.facts?.neverWritten ?? []).filter((key) => typeof key === "string");
}

/** What is retired of a key that earlier data may lack, although today's always has it. */
export function absenceOf(name: string, key: string): string {
  return `${name} absence of key ${JSON.stringify(key)}`;
}

/** The keys that every instance of a class writes with a value, as one version of the contract has it. */
export function keysAlwaysWritten(contract: Contract, id: string, name: string): string[] {
  const format = formatOf(contract, id, name);
  if (!name.endsWith("()") || format?.layout !== "keyed" || format.partial) return [];
  const mayLack = format.facts?.mayLack ?? [];
  const keys = (slotsOf(contract, id, name, false) ?? []).flatMap(({ member }) => member.key ?? []);
  return [...keys, ...outerKeys(keys)].filter((key) => !mayLack.includes(key));
}

/** The keys that all stored data of a class and its subclasses has, so that its reader may come to rely on them. */
export function keysAlwaysStored(old: Contract, id: string, name: string): string[] {
  const cls = old.classes[id];
  if (!cls || !recordsFacts(old, id)) return [];
  const family = Object.entries(old.classes).filter(
    ([other, { abstract }]) => !abstract && lineageOf(old, other).includes(cls),
  );
  const has = (other: string, key: string): boolean =>
    keysAlwaysWritten(old, other, name).includes(key) &&
    !lineageOf(old, other).some(({ retired }) => retired?.includes(absenceOf(name, key)));
  return keysAlwaysWritten(old, id, name).filter((key) => family.every(([other]) => has(other, key)));
}
