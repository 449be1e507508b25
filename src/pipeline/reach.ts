import v8 from "node:v8";
import type { ExtractionRequest } from "../extract/file.js";
import type { ClassInfo, FileModel } from "../model/classes.js";
import { ensure, groupBy } from "../support/collections.js";
import { compareText } from "../model/source.js";
import { classesIn } from "../model/types.js";
import type { DeclarationId, Value } from "../model/values.js";
import type { Extractor } from "./extractor.js";
import type { ProjectIndex } from "./project-index.js";
import type { Progress } from "./workspace.js";
import { reachCrossings } from "./crossings.js";
import { Interest } from "./interest.js";
import { refusalOf } from "./capacity.js";

export interface ReachRequest {
  index: ProjectIndex;
  extractor: Extractor;
  /** A rule's options may apply to any class. */
  wantsEveryClass: boolean;
  /** The names of classes that are wanted whatever they look like today. */
  wanted: ReadonlySet<string>;
  /** A rule that is on judges what crosses a boundary. */
  wantsCrossings: boolean;
  progress?: Progress;
}

/** Extracts the files that the index marks, and those that they lead to: types, bases, subclasses and callers. */
export async function reachFiles(request: ReachRequest): Promise<FileModel[]> {
  return new Reach(request).run();
}

class Reach {
  private readonly details = new Map<string, FileModel>();
  /** The calls that files make through relays, and their crossings. */
  private readonly relayed: FileModel[] = [];
  private readonly queued = new Set<string>();
  private readonly pending: ExtractionRequest[] = [];
  /** The files that wait for a class of some name to be reached, since they extend or implement one. */
  private readonly subtypes = new Map<string, string[]>();
  private readonly wantsEveryClass: boolean;
  private readonly interest: Interest;
  private readonly heapLimit = v8.getHeapStatistics().heap_size_limit;
  private done = 0;

  constructor(private readonly request: ReachRequest) {
    const entries = [...request.index.entries.values()];
    this.wantsEveryClass = request.wantsEveryClass || entries.some((entry) => entry.hasBindingTag);
    this.interest = new Interest({
      isTelling: (cls) => this.wantsEveryClass || request.wanted.has(cls.name) || request.extractor.isTelling(cls),
      needFile: (path) => this.queue(path),
      needSubtypes: (name) => {
        for (const path of this.subtypes.get(name) ?? []) this.queue(path);
        this.subtypes.delete(name);
      },
    });
  }

  async run(): Promise<FileModel[]> {
    this.seed();
    const { index, extractor, wantsCrossings } = this.request;
    for (const file of wantsCrossings ? await reachCrossings(index, extractor, this.request.wantsEveryClass) : []) {
      this.relayed.push(file);
      this.interest.add(file);
    }
    const followed = new Set<string>();
    const checked = new Set<string>();
    do {
      await this.extractPending();
      const relays = [...this.details.values(), ...this.relayed].flatMap((file) => file.relays);
      const fresh = [...new Set(relays)].filter((name) => !followed.has(name)).sort(compareText);
      for (const name of fresh) followed.add(name);
      if (fresh.length > 0)
        for (const [path, names] of index.mentionsOf(fresh)) this.pending.push({ path, relays: names });
      else
        for (const path of this.filesNeedingChecker())
          if (!checked.has(path) && checked.add(path)) this.pending.push({ path, usesChecker: true });
    } while (this.pending.length > 0);
    this.request.progress?.(this.done, this.done);
    return this.merged();
  }

  private seed(): void {
    const { index, wanted } = this.request;
    const entries = [...index.entries.values()];
    const renamed = new Set(entries.flatMap((entry) => entry.renames));
    const declared = new Set(entries.flatMap((entry) => [...entry.classes, ...entry.types]));
    for (const [file, { isSeed, classes, supertypes }] of index.entries) {
      const isWanted = classes.some((name) => this.wantsEveryClass || wanted.has(name));
      // A supertype that no source declares under that name could be anything.
      if (isSeed || isWanted || supertypes.some((name) => !declared.has(name) || renamed.has(name))) this.queue(file);
      else for (const name of supertypes) ensure(this.subtypes, name, (): string[] => []).push(file);
    }
  }

  private queue(path: string): void {
    if (!this.queued.has(path)) this.pending.push({ path });
    this.queued.add(path);
  }

  private async extractPending(): Promise<void> {
    for (const [position, request] of this.pending.entries()) {
      this.request.progress?.(this.done, this.done + this.pending.length - position);
      const classes = this.request.index.entries.get(request.path)?.classes.length ?? 0;
      const file = refusalOf(request.path, classes, this.heapLimit) ?? (await this.request.extractor.extract(request));
      this.done++;
      if (request.relays) this.relayed.push(file);
      else this.details.set(file.path, file);
      this.interest.add(file);
    }
    this.pending.length = 0;
  }

  /** The checker is slow, so it is asked only about classes that a library or a tag may concern. */
  private filesNeedingChecker(): string[] {
    const files = [...this.details.values()];
    const undecided = new Set(files.flatMap((file) => file.undecided));
    if (undecided.size === 0) return [];
    const classes = new Map(files.flatMap((file) => file.classes.map((cls) => [cls.id, cls])));
    const subclasses = groupBy(classes.values(), baseIdOf);
    const concerned = new Set([
      ...[...files, ...this.relayed].flatMap((file) => file.calls.flatMap(({ args }) => args.flatMap(idsIn))),
      ...[...classes.values()].filter((cls) => this.wantsEveryClass || this.isMarked(cls)).map(({ id }) => id),
    ]);
    for (const id of concerned) {
      const cls = classes.get(id);
      const nested = cls ? [baseIdOf(cls), ...cls.members.flatMap(({ type }) => classesIn(type))] : [];
      for (const other of [...nested, ...(subclasses.get(id) ?? []).map((subclass) => subclass.id)])
        if (other !== undefined) concerned.add(other);
    }
    return [...concerned].flatMap((id) => (undecided.has(id) && classes.get(id)?.span.file) || []);
  }

  private isMarked(cls: ClassInfo): boolean {
    const { extractor } = this.request;
    const origins = [cls, ...cls.members].flatMap(({ decorators }) => decorators.map(({ origin }) => origin));
    if (cls.heritage?.kind === "external") origins.push(cls.heritage.origin);
    return cls.tags.serializable !== undefined || origins.some((origin) => extractor.marksData(origin));
  }

  private merged(): FileModel[] {
    const files = new Map(this.details);
    for (const part of this.relayed) {
      const known = files.get(part.path);
      files.set(
        part.path,
        known
          ? { ...known, calls: [...known.calls, ...part.calls], crossings: [...known.crossings, ...part.crossings] }
          : part,
      );
    }
    return [...files.values()].sort((a, b) => compareText(a.path, b.path));
  }
}

function baseIdOf({ heritage }: ClassInfo): DeclarationId | undefined {
  return heritage && "id" in heritage ? heritage.id : undefined;
}

function idsIn(value: Value): DeclarationId[] {
  if (value.kind === "array") return value.items.flatMap(idsIn);
  if (value.kind === "object") return value.entries.flatMap((entry) => idsIn(entry.value));
  return value.kind === "class" || value.kind === "instance" ? [value.id] : [];
}
