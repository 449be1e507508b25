import { ensure, lookUp } from "../support/collections.js";
import { nameIn, type Contract, type LockedClass, type LockedFormat } from "../model/contract.js";
import { spanKey } from "../model/source.js";
import { code } from "../support/wording.js";
import { judgeEnum, type Break, type Verdict } from "./breaks.js";
import { keyIdentity, TAIL, type Edit } from "./edits.js";
import { judgeTypeIds } from "./identities.js";
import { firstSubclasses, formatOf } from "./lineage.js";
import { matchClasses } from "./matching.js";
import { MemberJudge, type Succession } from "./members.js";
import { absenceOf, keysAlwaysWritten, neverWrittenIn, presenceOf } from "./presence.js";
import type { Snapshot } from "./snapshot.js";
import { recordsFacts, withoutRepeats } from "./version-1.js";

/** Compares a locked contract with today's classes. */
export class Comparison {
  readonly old: Contract;
  readonly breaks: Break[] = [];
  /** Today's id for each locked class, and for each locked enum that a member still leads to. */
  readonly matches: Map<string, string>;
  /** What the edits retire, and what they bring back into use, by today's class id. */
  readonly retired = new Map<string, Set<string>>();
  readonly revived = new Map<string, Set<string>>();
  private readonly current: Contract;
  private readonly members: MemberJudge;
  private readonly reported = new Set<string>();

  constructor(
    locked: Contract,
    readonly snapshot: Snapshot,
    /** Whether a locked class's file cannot be judged today, because it does not parse or is ignored. */
    readonly isOutOfSight: (id: string) => boolean,
  ) {
    this.current = snapshot.contract;
    const old = (this.old = withoutRepeats(locked, this.current));
    const inSight = Object.entries(old.classes).filter(([id]) => id in this.current.classes || !isOutOfSight(id));
    this.matches = matchClasses({ ...old, classes: Object.fromEntries(inSight) }, this.current);
    this.members = new MemberJudge(old, snapshot, this.matches, isOutOfSight);
    for (const id of Object.keys(old.enums)) if (snapshot.enums.has(id)) this.matches.set(id, id);
    for (const [id, cls] of inSight) {
      const now = this.matches.get(id);
      for (const verdict of judgeTypeIds(cls, now, this.current, (other) => this.matches.get(other), isOutOfSight)) {
        this.add(now ?? id, verdict);
        for (const subclass of cls.typeIds ?? []) this.members.renumbered.add(subclass);
      }
    }
    const changed = this.changedClasses();
    for (const [id, cls] of inSight) {
      const now = this.matches.get(id);
      if (now === undefined) this.judgeRemoved(id, cls);
      else if (changed.has(id)) this.judgeClass(id, now);
    }
    this.judgeFirstSubclasses();
    this.judgeNewTags();
    this.judgeEnums();
  }

  /** Only a class that differs, or whose base does, needs flattening. */
  private changedClasses(): Set<string> {
    const text = (cls: LockedClass | undefined): string => JSON.stringify([cls?.extends, cls?.formats]);
    const entries = Object.entries(this.old.classes);
    const changed = new Set(
      entries.filter(([id, cls]) => text(cls) !== text(lookUp(this.current.classes, id))).map(([id]) => id),
    );
    const subclasses = new Map<string | undefined, string[]>();
    for (const [id, cls] of entries) ensure(subclasses, cls.extends, (): string[] => []).push(id);
    for (const id of changed) for (const subclass of subclasses.get(id) ?? []) changed.add(subclass);
    return changed;
  }

  private judgeClass(id: string, now: string): void {
    const [before, today] = [this.old.classes[id], this.current.classes[now]];
    if (!before || !today) return;
    const lostBase = this.judgeLostBase(before, now);
    if (lostBase) this.add(now, lostBase);
    for (const [name, format] of Object.entries(before.formats)) {
      // The same keys may now be written by another library, or by hand.
      const successors = Object.entries(today.formats).filter(
        ([other, { layout }]) => layout === format.layout && !lookUp(before.formats, other),
      );
      const newName = lookUp(today.formats, name) ? name : successors[0]?.[0];
      const successor = lookUp(today.formats, newName);
      if (newName === undefined || !successor) {
        this.judgeAbandoned(now, name, format);
        continue;
      }
      const succession = { id, name, now, newName };
      for (const verdict of this.members.judgeClassFacts(succession)) this.add(now, verdict);
      if (!today.abstract && recordsFacts(this.old, id)) this.noteAbsences(succession);
      this.notePresences(succession);
      if (format.incomplete || successor.incomplete) continue;
      for (const verdict of this.judgeTag(now, newName, format, successor)) this.add(now, verdict);
      // An abstract class is stored only as part of its subclasses, and a tag that comes or goes moves every member.
      const isShifted = format.layout === "positional" && (format.tag === undefined) !== (successor.tag === undefined);
      if (before.abstract || isShifted) continue;
      const { edits, verdicts } = this.members.judgeMembers(succession);
      this.noteRetirements(edits, newName, now, format.layout === "numbered");
      for (const verdict of verdicts) if (!lostBase || verdict.owner === now) this.add(now, verdict);
    }
  }

  /** What a class inherits from a base that cannot be found is out of sight, which says nothing of the base itself. */
  private judgeLostBase(before: LockedClass, id: string): Verdict | undefined {
    if (before.extends === undefined || this.current.classes[id]?.extends !== undefined) return undefined;
    const kind = this.snapshot.classes.get(id)?.heritage?.kind;
    if (kind !== "unknown" && kind !== "external") return undefined;
    return {
      owner: id,
      message: `${code(nameIn(id))} now has a base whose source serlint cannot find, so what it had from ${code(nameIn(before.extends))} is no longer protected`,
      help: "mend the import of its base, or bring the base into the linted paths",
    };
  }

  private judgeFirstSubclasses(): void {
    const formats = new Set(Object.values(this.old.classes).flatMap((cls) => Object.keys(cls.formats)));
    for (const name of [...formats].filter((format) => this.snapshot.evolutionOf(format).readsOnlySubclasses)) {
      const [before, today] = [firstSubclasses(this.old, name), firstSubclasses(this.current, name)];
      for (const [id, now] of this.matches) {
        const subclass = today.get(now);
        if (subclass === undefined || before.has(id) || !formatOf(this.old, id, name) || this.old.classes[id]?.abstract)
          continue;
        this.add(now, {
          owner: subclass,
          message: `${code(nameIn(subclass))} is the first subclass of ${code(nameIn(now))}, so ${name} expects a subclass when it reads one, and refuses its stored instances`,
          help: `make it a class of its own that holds a ${code(nameIn(now))}`,
        });
      }
    }
  }

  private judgeAbandoned(id: string, name: string, { incomplete, members }: LockedFormat): void {
    if (incomplete || members.length === 0 || this.snapshot.evolutionOf(name).needsNoDecorators) return;
    this.add(id, {
      owner: id,
      message: `${code(nameIn(id))} is no longer read through ${name}, so its stored data is stranded`,
      help: "restore its decorators or methods",
    });
  }

  private judgeTag(id: string, name: string, before: LockedFormat, now: LockedFormat): Verdict[] {
    if (before.tag === now.tag || (before.tag === undefined && before.layout !== "positional")) return [];
    if (before.tag !== undefined)
      this.note(this.retired, this.current.classes[id]?.extends ?? id, tagIdentity(name, before.tag));
    const describe = (tag: string | undefined): string => (tag === undefined ? "no tag" : `the tag ${code(tag)}`);
    const message = `${code(nameIn(id))} has ${describe(now.tag)}, but is stored with ${describe(before.tag)}, so old data is refused or read as another class`;
    return [{ owner: id, message, help: `keep ${describe(before.tag)}` }];
  }

  private noteAbsences({ id, name, now, newName }: Succession): void {
    const stored = keysAlwaysWritten(this.old, id, name);
    for (const key of keysAlwaysWritten(this.current, now, newName))
      if (!stored.includes(key)) this.note(this.retired, now, absenceOf(newName, key));
  }

  private notePresences({ id, name, now, newName }: Succession): void {
    const settings = neverWrittenIn(this.old, id, name);
    for (const key of neverWrittenIn(this.current, now, newName))
      if (!settings.includes(key)) this.note(this.retired, now, presenceOf(newName, key));
  }

  private noteRetirements(edits: Edit[], name: string, id: string, isNumbered: boolean): void {
    for (const edit of edits) {
      if (edit.kind === "added") this.note(this.revived, id, `${name} ${edit.identity}`);
      if (edit.kind === "added" && edit.isLast) this.note(this.revived, id, `${name} ${TAIL}`);
      if (edit.kind === "removed" && edit.isSafe && !isNumbered) this.note(this.retired, id, `${name} ${TAIL}`);
      if (edit.kind === "rekeyed")
        this.note(this.retired, edit.now.owner, `${name} ${keyIdentity(edit.key, isNumbered)}`);
      // Once a break in a positional layout is accepted, the old positions mean nothing.
      if (edit.kind === "removed" && (edit.isSafe || !edit.identity.startsWith("position"))) {
        this.note(this.retired, this.matches.get(edit.before.owner) ?? id, `${name} ${edit.identity}`);
      }
      if (
        edit.kind === "rekeyed" &&
        this.members.isRetired(id, `${name} ${keyIdentity(edit.now.member.key ?? "", isNumbered)}`)
      ) {
        this.note(this.revived, id, `${name} ${keyIdentity(edit.now.member.key ?? "", isNumbered)}`);
      }
    }
  }

  private judgeRemoved(id: string, cls: LockedClass): void {
    const [tagged] = Object.entries(cls.formats).filter(([, { tag }]) => tag !== undefined);
    const base = cls.extends === undefined ? undefined : this.matches.get(cls.extends);
    if (this.snapshot.classes.has(id)) {
      for (const [name, format] of Object.entries(cls.formats)) this.judgeAbandoned(id, name, format);
      return;
    }
    if (tagged?.[1].tag !== undefined && base !== undefined)
      this.note(this.retired, base, tagIdentity(tagged[0], tagged[1].tag));
    // A class that is only a part of others, a base or a nested one, shows in their edits.
    const isPart =
      this.members.nested.has(id) ||
      Object.values(this.old.classes).some((other) => other.typeIds?.includes(id) || (other.extends === id && !tagged));
    const hasData = Object.values(cls.formats).some(
      (format) => !format.incomplete && (format.members.length > 0 || format.tag !== undefined),
    );
    const isBaseGone = cls.extends !== undefined && base === undefined && this.members.nested.has(cls.extends);
    if (cls.abstract || !hasData || isBaseGone || (isPart && !(tagged && base !== undefined))) return;
    const outcome =
      base !== undefined && tagged
        ? `stored instances are refused or read as ${code(nameIn(base))}`
        : "its stored data can no longer be read";
    this.add(id, {
      owner: base ?? id,
      message: `${code(nameIn(id))} is gone, so ${outcome}`,
      help: "restore the class",
    });
  }

  private judgeNewTags(): void {
    const lockedIds = new Map([...this.matches].map(([before, now]) => [now, before]));
    for (const [id, cls] of Object.entries(this.current.classes)) {
      for (const [name, { tag }] of Object.entries(cls.formats)) {
        const identity = tagIdentity(name, tag ?? "");
        const base = lookUp(this.old.classes, lockedIds.get(cls.extends ?? id));
        if (tag === undefined || !base?.retired?.includes(identity)) continue;
        this.note(this.revived, cls.extends ?? id, identity);
        this.add(id, {
          owner: id,
          message: `${code(nameIn(id))} reuses the retired tag ${code(tag)}, so another class's stored data is read as it`,
          help: "give it a new tag",
        });
      }
    }
  }

  private judgeEnums(): void {
    for (const [id, locked] of Object.entries(this.old.enums)) {
      const now = this.matches.get(id);
      const current = now !== undefined && now in this.current.enums ? this.snapshot.enums.get(now) : undefined;
      const verdict = current && judgeEnum(locked, current);
      if (verdict && now !== undefined) this.breaks.push({ subject: now, ...verdict });
    }
  }

  private note(table: Map<string, Set<string>>, id: string, identity: string): void {
    ensure(table, id, () => new Set<string>()).add(identity);
  }

  /** One edit to a base, or to a field that two formats write, is one break. */
  private add(subject: string, { owner, member, gone, message, help }: Verdict): void {
    const cls = this.snapshot.classes.get(owner);
    const field = this.snapshot.model.findMember(cls, member ?? gone ?? "")?.member;
    const span = field?.span ?? cls?.span;
    const key = `${span ? spanKey(span) : owner} ${member ?? gone ?? message}`;
    if (this.reported.has(key)) return;
    this.reported.add(key);
    const classes = [nameIn(subject in this.current.classes ? owner : subject), nameIn(subject)].flatMap((name) => [
      name,
      name.replace(/.*\./, ""),
    ]);
    const members = [member, gone].filter((name) => name !== undefined && !name.startsWith("("));
    this.breaks.push({
      subject,
      span,
      fault: member === undefined && field ? `dropped ${spanKey(field.span)}` : undefined,
      message,
      help,
      names: [...new Set([...classes.flatMap((name) => members.map((part) => `${name}.${part}`)), ...classes])],
    });
  }
}

function tagIdentity(format: string, tag: string): string {
  return `${format} tag ${tag}`;
}
