import type { ClassInfo } from "../model/classes.js";
import { ensure, groupBy } from "../support/collections.js";
import type { Dispatch } from "../model/dispatch.js";
import type { Step } from "../model/effects.js";
import { isSynthetic } from "../composition/mixins.js";
import type { Model } from "../model/model.js";
import { compareSpans, isTestFile } from "../model/source.js";
import { literalOf, type Literal } from "../model/values.js";
import { expandedSteps, versionsOf } from "./overrides.js";
import { indexSerializers, type Link } from "./serializers.js";

/** A constant that a class's writer puts out. */
interface WrittenTag {
  cls: ClassInfo;
  value: Literal;
  /** The class that states the value, which is a base when the tag is inherited. */
  source: ClassInfo;
}

export interface TagFault {
  /** As code. */
  tag: string;
  dispatch: Dispatch;
  /** The class that is read in its place; absent when the tag has no branch. */
  rival?: ClassInfo;
}

/** The classes that are written and that no reader's branch leads to. Get it with `model.derive(findTagFaults)`. */
export function findTagFaults(model: Model): Map<ClassInfo, TagFault> {
  const faults = new Map<ClassInfo, TagFault>();
  const dispatches = [...model.files.values()].flatMap((file) => (isTestFile(file.path) ? [] : file.dispatches));
  const named = new Map(dispatches.map((dispatch) => [dispatch, classesNamedBy(model, dispatch.branches)]));
  for (const dispatch of dispatches) {
    const family = findFamily(model, dispatch);
    if (!family) continue;
    const { kin, tags } = family;
    // Several readers may share the work, each for its own part of the family.
    const touching = dispatches.filter((other) => named.get(other)?.some((cls) => kin.has(cls)));
    const related = touching.filter((other) => !usesOtherTags(other, tags));
    const branches = related.flatMap((other) => other.branches);
    const reached = new Set(touching.flatMap((other) => named.get(other) ?? []));
    // A subclass that keeps its base's tag means to be read as that base.
    const own = tags.filter(({ cls, source }) => !isTestFile(cls.span.file) && source === cls);
    for (const [tag, group] of groupBy(own, ({ value }) => String(value))) {
      const targets = classesNamedBy(
        model,
        dispatch.branches.filter((branch) => branch.tag === tag),
      );
      const rival = tags.find(({ cls, value }) => String(value) === tag && targets.includes(cls))?.cls;
      const isUnread = !branches.some((branch) => branch.tag === tag) && isComplete(model, related, own, reached);
      for (const { cls, value } of group) {
        if (!reached.has(cls) && (rival || isUnread) && !faults.has(cls))
          faults.set(cls, { tag: JSON.stringify(value), dispatch, rival });
      }
    }
  }
  return faults;
}

/** It builds some of the classes, but never under the tags that they write. */
function usesOtherTags({ branches }: Dispatch, tags: WrittenTag[]): boolean {
  const agreements = branches.flatMap(({ tag, classes }) =>
    tags.filter(({ cls }) => classes.includes(cls.id)).map(({ value }) => String(value) === tag),
  );
  return agreements.length > 0 && !agreements.includes(true);
}

/** Nothing else may handle a tag, and the readers are not for a small part of the family, as one side of a protocol is. */
function isComplete(model: Model, readers: Dispatch[], tags: WrittenTag[], reached: Set<ClassInfo>): boolean {
  const isClosed = ({ isOpen, isShared, name, span }: Dispatch): boolean =>
    !isOpen && !(isShared && model.project.mayExtendTable(name.replace(/.*\./, ""), span.file));
  return tags.filter(({ cls }) => reached.has(cls)).length * 2 >= tags.length && readers.every(isClosed);
}

function classesNamedBy(model: Model, branches: Dispatch["branches"]): ClassInfo[] {
  return branches.flatMap(({ classes }) => classes.flatMap((id) => model.classById(id) ?? []));
}

/** The place on the wire where the branches' classes write their branches' tags, and what their relatives write there. */
function findFamily(model: Model, dispatch: Dispatch): { kin: Set<ClassInfo>; tags: WrittenTag[] } | undefined {
  const agreeing = new Map<string, Set<ClassInfo>>();
  for (const branch of dispatch.branches) {
    for (const cls of classesNamedBy(model, [branch])) {
      for (const [slot, { value }] of tagsOf(model, cls))
        if (String(value) === branch.tag) ensure(agreeing, slot, () => new Set<ClassInfo>()).add(cls);
    }
  }
  const [slot, classes] = [...agreeing].sort(([, a], [, b]) => b.size - a.size)[0] ?? [];
  const [first, ...others] = classes ?? [];
  if (slot === undefined || !first) return undefined;
  const owner = model.classById(dispatch.owner ?? "");
  const isAboveAll = (base: ClassInfo): boolean => [first, ...others].every((cls) => model.isA(cls, base));
  const isOwners = owner !== undefined && isAboveAll(owner);
  // One number that agrees may be chance, such as a version.
  const isEvident =
    others.length > 0 ||
    (dispatch.branches.length === 1 && (isOwners || typeof tagsOf(model, first).get(slot)?.value === "string"));
  const root = isOwners ? owner : [...model.lineage(others.length > 0 ? first : model.baseOf(first))].find(isAboveAll);
  if (!isEvident) return undefined;
  const kin = root
    ? [...(classes?.has(root) ? [root] : []), ...model.descendantsOf(root)]
    : implementersOf(model, first, others);
  const concrete = kin.filter((cls) => !cls.abstract && !isSynthetic(cls)).sort((a, b) => compareSpans(a.span, b.span));
  return { kin: new Set(kin), tags: concrete.flatMap((cls) => tagsOf(model, cls).get(slot) ?? []) };
}

/** The classes of one program that implement all that some classes have in common. */
function implementersOf(model: Model, first: ClassInfo, others: ClassInfo[]): ClassInfo[] {
  const typesOf = (cls: ClassInfo): string[] =>
    [...model.lineage(cls)].flatMap(({ supertypes, implemented }) => [
      ...supertypes.map(({ name }) => name),
      ...implemented,
    ]);
  const shared = typesOf(first).filter((type) => others.every((cls) => typesOf(cls).includes(type)));
  if (others.length === 0 || shared.length === 0) return [];
  const program = model.programOf(first.span.file);
  return model.classes.filter(
    (cls) => model.programOf(cls.span.file) === program && shared.every((type) => typesOf(cls).includes(type)),
  );
}

const TAG_NAME = /(?:type|kind|tag|opcode)(?:_?id)?$/i;

const tagTables = (): Map<ClassInfo, Map<string, WrittenTag>> => new Map();

/** By slot: the writer's name, and the key or position; or a field. */
function tagsOf(model: Model, cls: ClassInfo): Map<string, WrittenTag> {
  return ensure(model.derive(tagTables), cls, () => {
    const tags = new Map<string, WrittenTag>();
    const writers = model.derive(indexSerializers).writersOf(cls);
    for (const writer of writers) {
      for (const [position, step] of expandedSteps(writer).entries()) {
        const slot = `${writer.serializer.pair} ${step.key?.join(".") ?? position}`;
        const tag = step.branch === "" && !step.repeated ? constantIn(model, cls, writer, step) : undefined;
        if (tag) tags.set(slot, tag);
        else tags.delete(slot);
      }
    }
    // A container or a base's static writer may put out the field that names the class.
    for (const { name } of writers.length > 0 ? model.allMembers(cls) : []) {
      const tag = TAG_NAME.test(name) ? presetOf(model, cls, name) : undefined;
      if (tag) tags.set(`field ${name}`, tag);
    }
    return tags;
  });
}

/** The constant that a step puts out for one class. */
export function constantIn(model: Model, cls: ClassInfo, writer: Link, step: Step): WrittenTag | undefined {
  if (step.kind === "value" && step.exact.length === 1) return presetOf(model, cls, step.exact[0] ?? "");
  if (step.kind !== "constant" || step.text === undefined) return undefined;
  const states = ({ serializer }: Link): boolean =>
    serializer.steps.some(
      ({ kind, text, key }) => kind === "constant" && text === step.text && key?.at(-1) === step.key?.at(-1),
    );
  const source = ([...versionsOf(writer)].find(states) ?? writer).owner;
  return { cls, value: JSON.parse(step.text) as Literal, source };
}

/** The constant that a field starts with: from an initializer, a constructor, or an argument of `super`. */
function presetOf(model: Model, cls: ClassInfo, name: string): WrittenTag | undefined {
  let given = new Map<number, { value: Literal; source: ClassInfo }>();
  for (const source of model.lineage(cls)) {
    const { presets, construction } = source;
    const member = source.members.find((other) => other.name === name);
    const assigned = presets?.members.findLast((preset) => preset.name === name);
    if (assigned) return { cls, value: assigned.value, source };
    const borrowed = presets?.fromStatics?.find((entry) => entry.name === name);
    if (borrowed) return staticOf(model, cls, borrowed.source);
    const position = construction?.parameters.findIndex((parameter) => parameter.name === name) ?? -1;
    if (member?.kind === "parameter" || construction?.assigns.includes(name)) {
      const argument = given.get(position);
      return argument && { cls, ...argument };
    }
    if (member?.initializer) {
      const value = literalOf(member.initializer);
      return value === undefined ? undefined : { cls, value, source };
    }
    if (!construction) continue;
    const passed = construction.parameters.flatMap(({ passedAs }, index) => {
      const argument = given.get(index);
      return argument && passedAs !== undefined ? [[passedAs, argument] as const] : [];
    });
    const stated = (presets?.baseArguments ?? []).map(({ position, value }) => [position, { value, source }] as const);
    given = new Map([...passed, ...stated]);
  }
  return undefined;
}

/** The constant that the nearest static member of a name gives. A base that works it out is told it by a hook. */
function staticOf(model: Model, cls: ClassInfo, name: string): WrittenTag | undefined {
  const owners = [...model.lineage(cls)].filter(({ statics }) => statics.some((entry) => entry.name === name));
  const values = owners.map(({ presets }) => presets?.statics?.find((entry) => entry.name === name)?.value);
  const [[source], [value]] = [owners, values];
  const announced = source !== cls && values.includes(undefined) ? cls.presets?.announced : undefined;
  if (announced !== undefined) return { cls, value: announced, source: cls };
  return source && value !== undefined ? { cls, value, source } : undefined;
}
