import { classMatcher } from "../config/class-patterns.js";
import { PLAIN_JSON } from "../contract/plain-view.js";
import { findBodies, isEnvironment, isService } from "../libraries/purposes.js";
import { isField, qualifiedName, type ClassInfo } from "../model/classes.js";
import { nameIn, pathIn, type Contract } from "../model/contract.js";
import type { Model } from "../model/model.js";
import { isTestFile } from "../model/source.js";
import { absolute, relative } from "../project/paths.js";
import { isDeadCode } from "../usage/dead-code.js";
import type { Workspace } from "./workspace.js";

/** Which classes belong in a lock file for their own sake. Their bases and the classes that they hold come with them. */
export class Selection {
  private readonly includes: (file: string, name: string) => boolean;
  private readonly excludes: (file: string, name: string) => boolean;
  private readonly lockedByFields: Set<string>;

  constructor(
    private readonly workspace: Workspace,
    private readonly model: Model,
    private readonly folder: string,
    locked: Contract,
  ) {
    const { loaded, libraries } = workspace;
    this.includes = classMatcher(loaded.folder, loaded.config.lock?.include ?? []);
    this.excludes = classMatcher(loaded.folder, loaded.config.lock?.exclude ?? []);
    const bare = libraries.flatMap(({ format }) => (format.evolution?.needsNoDecorators ? format.library : []));
    const entries = Object.entries(locked.classes);
    const listing = (names: string[]): typeof entries =>
      entries.filter(([, { formats }]) => names.some((name) => Object.hasOwn(formats, name)));
    this.lockedByFields = new Set([
      ...listing([PLAIN_JSON]).map(([id]) => nameIn(id)),
      ...listing(bare).map(([id]) => id),
    ]);
  }

  /** Whether a class that has no format is described by its fields. One that is locked so stays guarded. */
  isPlainData(cls: ClassInfo, id: string): boolean {
    if (this.lockedByFields.has(id) || this.lockedByFields.has(nameIn(id))) return true;
    return this.isIncluded(cls) && !isService(this.model, cls) && this.model.allMembers(cls).some(isField);
  }

  /** Not even an entry that the file already has is kept. */
  isExcluded(id: string, cls: ClassInfo | undefined): boolean {
    return (
      this.excludes(absolute(this.folder, pathIn(id)), nameIn(id)) || (cls !== undefined && isService(this.model, cls))
    );
  }

  isBody(cls: ClassInfo | undefined): boolean {
    return cls !== undefined && this.model.derive(findBodies).has(cls);
  }

  /** A body, a set of environment variables, a test's class or dead code gets a new entry only where the configuration asks. */
  isLeftOut(cls: ClassInfo | undefined): boolean {
    if (!cls || this.isIncluded(cls)) return false;
    const isForTests = isTestFile(`/${relative(this.folder, cls.span.file)}`);
    return isForTests || this.isBody(cls) || isEnvironment(this.model, cls) || isDeadCode(this.model, cls);
  }

  isIncluded(cls: ClassInfo): boolean {
    return this.includes(cls.span.file, qualifiedName(cls));
  }

  /** The entries of `lock.include` that no class matches. */
  unmatched(): string[] {
    const { folder, own } = this.workspace.loaded;
    return (own.lock?.include ?? []).filter((pattern) => {
      const matches = classMatcher(folder, [pattern.replace(/^!(?!\()/, "")]);
      return !this.model.classes.some((cls) => matches(cls.span.file, qualifiedName(cls)));
    });
  }
}
