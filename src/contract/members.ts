import { ensure } from "../support/collections.js";
import { nameIn, type Contract, type Shape } from "../model/contract.js";
import { code } from "../support/wording.js";
import { judgeEdit, type EditContext, type Verdict } from "./breaks.js";
import { readsShape, type Reading } from "./compatibility.js";
import { diffByKey, diffByPosition, type Edit } from "./edits.js";
import { judgeFacts, type FactContext } from "./facts.js";
import { alsoIn, factsOf, firstSubclasses, formatOf, isPartial, lineageOf, nestedIn } from "./lineage.js";
import { keysAlwaysStored, neverWrittenIn, presenceOf } from "./presence.js";
import { slotsOf, type Slot, type Snapshot } from "./snapshot.js";
import { recordsFacts } from "./version-1.js";

/** A locked class in one of its formats, and the class and format that read its data today. */
export interface Succession {
  id: string;
  name: string;
  now: string;
  newName: string;
}

/** Judges whether today's classes read the members and facts of locked ones. */
export class MemberJudge {
  readonly nested: Set<string>;
  /** The locked classes whose place in a numbering is reported already. */
  readonly renumbered = new Set<string>();
  private readonly current: Contract;
  private readonly assumed = new Set<string>();
  private readonly bases = new Map<string, Map<string, string>>();

  constructor(
    private readonly old: Contract,
    private readonly snapshot: Snapshot,
    private readonly matches: Map<string, string>,
    private readonly isOutOfSight: (id: string) => boolean,
  ) {
    this.current = snapshot.contract;
    this.nested = nestedIn(old, (format) => snapshot.evolutionOf(format));
  }

  judgeMembers(succession: Succession): { edits: Edit[]; verdicts: Verdict[] } {
    const { id, name, now, newName } = succession;
    const [before, today] = [formatOf(this.old, id, name), formatOf(this.current, now, newName)];
    if (before && today && before.layout !== today.layout) {
      const message = `${code(nameIn(now))} has another layout than its stored data`;
      return { edits: [], verdicts: [{ owner: now, message, help: "restore the layout" }] };
    }
    const [isPositional, isNumbered] = [before?.layout === "positional", before?.layout === "numbered"];
    const slots = before && today && this.slotsOf(succession, isPositional && !name.endsWith("()"));
    if (!slots) return { edits: [], verdicts: [] };
    const reading = this.readingOf(newName);
    const edits = isPositional
      ? diffByPosition(...slots, reading, this.nested.has(id))
      : diffByKey(...slots, isNumbered).filter((edit) => !this.dropsSetting(succession, edit));
    const facts = this.factContext(newName, slots[0]);
    const context: EditContext = {
      isNumbered,
      isPositional,
      isRetired: (identity) => this.isRetired(id, `${newName} ${identity}`),
      reads: (a, b) => readsShape(a.type, b.type, reading),
      translate: (other) => this.matches.get(other) ?? now,
      judgeFacts: ({ owner, member: a }, { member: b }) =>
        name === newName && recordsFacts(this.old, owner)
          ? judgeFacts(a.facts, b.facts, facts, this.isSameType(a.type, b.type))
          : undefined,
    };
    const verdicts = edits.flatMap((edit) => judgeEdit(edit, context) ?? []);
    // A wider or inserted member moves the offsets after it, which is no further edit.
    const hasOffsets = isPositional && slots[1].some(({ member }) => member.key?.startsWith("offset"));
    return { edits, verdicts: hasOffsets ? verdicts.slice(0, 1) : verdicts };
  }

  private dropsSetting({ id, name }: Succession, edit: Edit): boolean {
    const key = edit.kind === "removed" ? edit.before.member.key : undefined;
    return (
      key !== undefined &&
      neverWrittenIn(this.old, id, name).includes(key) &&
      !this.isRetired(id, presenceOf(name, key))
    );
  }

  /** Facts are known even of a format whose members are not. */
  judgeClassFacts({ id, name, now, newName }: Succession): Verdict[] {
    if (name !== newName || !this.snapshot.evolutionOf(name).facts || !recordsFacts(this.old, id)) return [];
    // A pair that was not compared, as one without a reader is not, has no facts on record.
    if (name.endsWith("()") && formatOf(this.old, id, name)?.incomplete) return [];
    const context = this.factContext(name, slotsOf(this.old, id, name, false) ?? []);
    const [before, today] = [factsOf(this.old, id, name), factsOf(this.current, now, name)];
    if (today.needs) before.needs = [...(before.needs ?? []), ...keysAlwaysStored(this.old, id, name)];
    const found = judgeFacts(before, today, context);
    if (!found) return [];
    const { culprit: owner = now, member, message, help } = found;
    const label = code(member === undefined ? nameIn(owner) : `${nameIn(owner)}.${member}`);
    return [{ owner, member, message: `${label} ${message}`, help }];
  }

  isRetired(id: string, identity: string): boolean {
    return lineageOf(this.old, id).some(({ retired }) => retired?.includes(identity));
  }

  private slotsOf({ id, name, now, newName }: Succession, withTags: boolean): [Slot[], Slot[]] | undefined {
    const [old, today] = [slotsOf(this.old, id, name, withTags), slotsOf(this.current, now, newName, withTags)];
    if (!old || !today) return undefined;
    const tagCount = (slots: Slot[]): number => slots.filter(({ member }) => member.type === "tag").length;
    const hasSameBase = this.translate(this.old.classes[id]?.extends ?? "") === this.current.classes[now]?.extends;
    // A tag that a base gains or loses is reported on that base.
    if (tagCount(old) !== tagCount(today) && hasSameBase) return undefined;
    return [
      isPartial(this.current, now, newName) ? alsoIn(old, today) : old,
      isPartial(this.old, id, name) ? alsoIn(today, old) : today,
    ];
  }

  private readingOf(format: string): Reading {
    return {
      old: this.old,
      current: this.current,
      format,
      evolution: this.snapshot.evolutionOf(format),
      readsClass: (a, b) => this.readsClass(a, b, format),
      matchEnum: (a, b) => ensure(this.matches, a, () => b),
    };
  }

  private factContext(format: string, stored: Slot[]): FactContext {
    const reading = this.readingOf(format);
    // A class that is still there is not stood for by another of the same shape.
    const readsClass = (a: string, b: string): boolean =>
      this.translate(a) === b || (!this.matches.has(a) && a in this.old.classes && reading.readsClass(a, b));
    return {
      evolution: reading.evolution,
      isSame: (a, b) => readsShape(a, b, { ...reading, evolution: {}, readsClass }),
      isReported: (id) => {
        const tag = formatOf(this.old, id, format)?.tag;
        const hasLostTag = tag !== undefined && tag !== formatOf(this.current, this.matches.get(id), format)?.tag;
        return hasLostTag || this.renumbered.has(id);
      },
      isNew: (id) => ![...this.matches.values()].includes(id),
      storedKeys: new Set(stored.map(({ member }) => member.key)),
    };
  }

  private isSameType(before: Shape, now: Shape): boolean {
    const renamed = (key: string, value: unknown): unknown =>
      (key === "class" || key === "enum") && typeof value === "string" ? this.translate(value) : value;
    return JSON.stringify(before, renamed) === JSON.stringify(now);
  }

  /** A class that is still itself answers for its own edits; any other has to have a compatible shape. */
  private readsClass(before: string, now: string, format: string): boolean {
    const pair = `${before} ${now} ${format}`;
    if (this.matches.get(before) === now || this.assumed.has(pair) || this.isOutOfSight(before)) return true;
    const [from, to] = [this.snapshot.classes.get(this.translate(before)), this.snapshot.classes.get(now)];
    const { tagsOnlySubclasses, numbersSubclasses } = this.snapshot.evolutionOf(format);
    const tag = formatOf(this.old, before, format)?.tag;
    if (from && to && tag !== undefined && !tagsOnlySubclasses && this.snapshot.model.isA(from, to)) return true;
    // Its stored subclasses are none of the other class.
    const subclass = ensure(this.bases, format, () => firstSubclasses(this.old, format)).get(before);
    const isBase = subclass !== undefined && (numbersSubclasses ?? formatOf(this.old, subclass, format)?.tag);
    if ((isBase && this.matches.has(before)) || tag !== formatOf(this.current, now, format)?.tag) return false;
    this.assumed.add(pair);
    const succession = { id: before, name: format, now, newName: format };
    const { edits, verdicts } = this.judgeMembers(succession);
    const isWhole = verdicts.length + this.judgeClassFacts(succession).length === 0;
    this.assumed.delete(pair);
    // A member that the stored class still has was not removed on purpose.
    return isWhole && !(this.matches.has(before) && edits.some(({ kind }) => kind === "removed"));
  }

  private translate(id: string): string {
    return this.matches.get(id) ?? id;
  }
}
