import type { CallSite, ClassInfo, CompilerFacts, EnumInfo, FileModel, Heritage, Member } from "./classes.js";
import { ensure } from "../support/collections.js";
import { Hierarchy, InheritedIndex } from "./hierarchy.js";
import type { Schema, SiteFault, WireMember } from "./schema.js";
import type { DeclarationId } from "./values.js";
import type { Crossing } from "./crossings.js";

/** What is known of every source, also of those that were never parsed. */
export interface ProjectFacts {
  /** Whether any code calls a method of Date on a member of this name. */
  callsDateMethodOn(member: string): boolean;
  /** Whether code that calls a hand-written reader takes a key of the record for itself. */
  callerTakes(reader: string, key: string): boolean;
  /** The sources that have a word in them. */
  filesThatMention(word: string): string[];
  /** Whether a source's text matches a regular expression. */
  sourceMatches(file: string, pattern: string): boolean;
  anySourceMatches(pattern: string): boolean;
  /** Whether the file's package offers an entry point for others to load. */
  isPublished(file: string): boolean;
  /** Whether loading the file does more than declare things. */
  runsCode(file: string): boolean;
  /** Whether a file other than its own may add to a table of this name, or look further when it lacks a key. */
  mayExtendTable(name: string, file: string): boolean;
  /** Whether only tests, and files that it loads itself, import a file. */
  isNeverImported(file: string): boolean;
  /** The file, and all that may import it, directly or not. */
  loadersOf(file: string): ReadonlySet<string>;
}

/** The whole project: the files' plain data, the libraries' schemas, and the indexes that answer questions on them. */
export class Model extends Hierarchy {
  readonly files: ReadonlyMap<string, FileModel>;
  readonly calls: readonly CallSite[];
  readonly crossings: Crossing[];
  readonly sites: SiteFault[] = [];
  private readonly enums: ReadonlyMap<DeclarationId, EnumInfo>;
  private readonly schemas = new Map<ClassInfo, Schema[]>();
  private readonly members = new InheritedIndex<Member>(this);
  private readonly written = new InheritedIndex<WireMember>(this);
  private readonly roots = this.inherit<ClassInfo>((cls, root) => root ?? cls);
  private readonly constructorOwners = this.inherit<ClassInfo | undefined>((cls, owner) =>
    cls.construction ? cls : owner,
  );
  private readonly derived = new Map<unknown, unknown>();

  /** `classes` are the files' classes with their mixins applied. */
  constructor(
    files: FileModel[],
    classes: ClassInfo[],
    readonly project: ProjectFacts,
  ) {
    super(classes);
    this.files = new Map(files.map((file) => [file.path, file]));
    this.calls = files.flatMap((file) => file.calls);
    this.crossings = files.flatMap((file) => file.crossings);
    this.enums = new Map(files.flatMap((file) => file.enums.map((entry) => [entry.id, entry])));
    for (const cls of classes) for (const member of cls.members) this.members.add(cls, member.name, member);
  }

  addSchema(cls: ClassInfo, schema: Schema): void {
    ensure(this.schemas, cls, (): Schema[] => []).push(schema);
    for (const wire of schema.members) this.written.add(cls, `${schema.format.library} ${wire.member.name}`, wire);
  }

  schemasOf(cls: ClassInfo): readonly Schema[] {
    return this.schemas.get(cls) ?? [];
  }

  schemaOf(cls: ClassInfo | undefined, library: string): Schema | undefined {
    return cls && this.schemasOf(cls).find((schema) => schema.format.library === library);
  }

  enumById(id: DeclarationId): EnumInfo | undefined {
    return this.enums.get(id);
  }

  /** The nearest declaration of a member, in the class or above it. */
  findMember(cls: ClassInfo | undefined, name: string): { owner: ClassInfo; member: Member } | undefined {
    const found = this.members.find(cls, name);
    return found && { owner: found.owner, member: found.item };
  }

  /** The class in whose source one of a class's members stands. */
  declarerOf(cls: ClassInfo, member: Member): ClassInfo {
    return this.classById(member.copiedFrom ?? "") ?? cls;
  }

  /** A member as messages name it. */
  nameOf(cls: ClassInfo, member: Member): string {
    return `${this.declarerOf(cls, member).name}.${member.name}`;
  }

  /** Every class that declares a member of this name. */
  declarationsOf(name: string): ReadonlyMap<ClassInfo, Member> {
    return this.members.holdersOf(name);
  }

  /** How a library writes a member, going by the class or its nearest ancestor that says. */
  findWritten(cls: ClassInfo | undefined, library: string, name: string): WireMember | undefined {
    return this.written.find(cls, `${library} ${name}`)?.item;
  }

  /** Own and inherited members, the base's first; a redeclared one keeps its place. */
  allMembers(cls: ClassInfo): Member[] {
    const byName = new Map<string, Member>();
    for (const { members } of [...this.lineage(cls)].reverse())
      for (const member of members) byName.set(member.name, member);
    return [...byName.values()];
  }

  /** The class whose constructor an instance gets: itself, or the nearest base that declares one. */
  constructorOwnerOf(cls: ClassInfo | undefined): ClassInfo | undefined {
    return cls && this.constructorOwners.get(cls);
  }

  rootOf(cls: ClassInfo): ClassInfo {
    return this.roots.get(cls) ?? cls;
  }

  /** What the topmost known ancestor extends: a package's class, or something unknown. */
  outsideBase(cls: ClassInfo): Heritage | undefined {
    const { heritage } = this.rootOf(cls);
    return !heritage || heritage.kind === "external" ? heritage : { kind: "unknown" };
  }

  optionsOf(cls: ClassInfo): CompilerFacts {
    return this.files.get(cls.span.file)?.options ?? {};
  }

  programOf(file: string): string | undefined {
    return this.files.get(file)?.program;
  }

  /** False only when no file of the project imports both, directly or not. */
  loadTogether(first: string, second: string): boolean {
    const loaders = this.project.loadersOf(first);
    return [...this.project.loadersOf(second)].some((file) => loaders.has(file));
  }

  /** The result of a whole-model computation, worked out once. */
  derive<Result>(compute: (model: Model) => Result): Result {
    return ensure(this.derived, compute, () => compute(this)) as Result;
  }
}
