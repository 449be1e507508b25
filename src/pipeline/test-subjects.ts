import { qualifiedName, type ClassInfo } from "../model/classes.js";
import { ensure, groupBy } from "../support/collections.js";
import type { Model } from "../model/model.js";
import { EntryPoints, type EntryPoint } from "../project/entry-point.js";
import { relative } from "../project/paths.js";
import { Project } from "../project/project.js";
import type { SampleKeys } from "../roundtrip/needs.js";
import type { Workspace } from "./workspace.js";

/** How generated tests reach a project's classes, and what the samples file calls them. */
export class TestSubjects implements SampleKeys {
  private readonly entries: EntryPoints;
  private readonly namesakes: ReadonlyMap<string, ClassInfo[]>;
  private readonly offersClasses = new Map<string, boolean>();
  private readonly throwers = new Map<ClassInfo, boolean>();

  constructor(
    private readonly workspace: Workspace,
    private readonly model: Model,
    private readonly root: string,
  ) {
    this.entries = new EntryPoints(new Project(workspace.files, workspace.tsconfig, workspace.cache));
    this.namesakes = groupBy(model.classes, qualifiedName);
  }

  entryFor(file: string, exported: string): { file: string; name?: string } | undefined {
    const entry = this.entries.of(file);
    if (!entry) return undefined;
    const [name] = [...entry.exports].find(([, origin]) => origin.file === file && origin.name === exported) ?? [];
    if (name !== undefined) return { file: entry.file, name };
    return this.isLibrary(entry) && this.model.project.loadersOf(file).has(entry.file)
      ? { file: entry.file }
      : undefined;
  }

  /** Of namesakes, the one that the package exports under that name keeps it. */
  keyOf(cls: ClassInfo): string {
    const name = qualifiedName(cls);
    const isClear = this.namesakes.get(name)?.length === 1 || this.entryFor(cls.span.file, name)?.name === name;
    return isClear && name !== "default" ? name : `${relative(this.root, cls.span.file)}:${name}`;
  }

  /** Only a hint for the order of the samples file, so the text is enough. */
  mayRefuse(cls: ClassInfo): boolean {
    return ensure(this.throwers, cls, () => {
      const lines = (this.workspace.files.read(cls.span.file).text ?? "").split("\n");
      return lines.slice(cls.start.line - 1, cls.end.line).some((line) => /\bthrow\b/.test(line));
    });
  }

  /** An application's entry point would start it. */
  private isLibrary({ file, exports }: EntryPoint): boolean {
    return ensure(
      this.offersClasses,
      file,
      () =>
        !this.model.project.runsCode(file) &&
        [...exports.values()].some((origin) => this.model.files.get(origin.file)?.classes.length),
    );
  }
}
