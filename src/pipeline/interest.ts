import { heritageIds, type ClassInfo, type FileModel } from "../model/classes.js";
import { ensure } from "../support/collections.js";
import { fileOf, type DeclarationId } from "../model/values.js";
import { classesIn } from "../model/types.js";

export interface InterestRequest {
  /** Whether a class matters by itself. */
  isTelling: (cls: ClassInfo) => boolean;
  /** Asks for a file's details. */
  needFile: (file: string) => void;
  /** Asks for the files that extend or implement a class of this name. */
  needSubtypes: (name: string) => void;
}

/**
 * Which classes a rule may judge: those that matter by themselves, what they and the project's calls mention, and the
 * subclasses of all these. A base is needed for its members, but that says nothing of its other subclasses.
 */
export class Interest {
  private readonly classes = new Map<DeclarationId, { cls: ClassInfo; mentions: DeclarationId[] }>();
  private readonly subclasses = new Map<DeclarationId, DeclarationId[]>();
  private readonly needed = { family: new Set<DeclarationId>(), base: new Set<DeclarationId>() };
  private readonly pending: [id: DeclarationId, as: "family" | "base"][] = [];

  constructor(private readonly request: InterestRequest) {}

  add(file: FileModel): void {
    const { needed, pending } = this;
    for (const id of file.mentions[""] ?? []) this.need(id, "family");
    for (const cls of file.classes) {
      const bases = heritageIds(cls);
      this.classes.set(cls.id, { cls, mentions: file.mentions[cls.id] ?? [] });
      for (const base of bases) ensure(this.subclasses, base, (): DeclarationId[] => []).push(cls.id);
      for (const as of ["family", "base"] as const) if (needed[as].has(cls.id)) pending.push([cls.id, as]);
      if (bases.some((base) => needed.family.has(base)) || this.request.isTelling(cls)) this.need(cls.id, "family");
    }
    for (let next = pending.pop(); next; next = pending.pop()) this.spread(...next);
  }

  private need(id: DeclarationId, as: "family" | "base"): void {
    if (this.needed[as].has(id) || this.needed.family.has(id)) return;
    this.needed[as].add(id);
    this.request.needFile(fileOf(id));
    this.pending.push([id, as]);
  }

  private spread(id: DeclarationId, as: "family" | "base"): void {
    const known = this.classes.get(id);
    if (!known) return;
    const bases = heritageIds(known.cls);
    for (const other of known.mentions) this.need(other, bases.includes(other) ? "base" : "family");
    if (as === "base") return;
    this.request.needSubtypes(known.cls.name);
    for (const subclass of this.subclasses.get(id) ?? []) this.need(subclass, "family");
    // A base that a member also names, as in a tree, may hold any of its subclasses.
    for (const held of known.cls.members.flatMap(({ type }) => classesIn(type))) this.need(held, "family");
  }
}
