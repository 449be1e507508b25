import path from "node:path";
import { ensure } from "../support/collections.js";
import { ts, type Ts } from "./compiler.js";
import { sourceOfPackage } from "./package-sources.js";
import type { Project } from "./project.js";

/** A name, and the file that exports it without passing it on from another. */
export interface Export {
  file: string;
  name: string;
}

export interface EntryPoint {
  file: string;
  exports: ReadonlyMap<string, Export>;
}

/** The source of each package's main module, and the values that it exports. */
export class EntryPoints {
  private readonly exported = new Map<string, Map<string, Export>>();
  private readonly entries = new Map<string, EntryPoint | undefined>();

  constructor(private readonly project: Project) {}

  of(file: string): EntryPoint | undefined {
    return ensure(this.entries, path.dirname(file), () => {
      const { project } = this;
      const owner = project.packageOf(file);
      const options = project.tsconfigOf(file)?.options ?? {};
      const entry = owner && sourceOfPackage(project.files, owner, options, "", undefined);
      return entry === undefined ? undefined : { file: entry, exports: this.exportsOf(entry) };
    });
  }

  private exportsOf(file: string): Map<string, Export> {
    const known = this.exported.get(file);
    if (known) return known;
    const found = new Map<string, Export>();
    this.exported.set(file, found);
    const statements: readonly Ts.Statement[] = this.project.parse(file).source?.statements ?? [];
    const from = (specifier: Ts.Expression): Map<string, Export> => {
      const target = ts.isStringLiteral(specifier) ? this.project.resolve(specifier.text, file).file : undefined;
      return target === undefined || target.includes("/node_modules/")
        ? new Map<string, Export>()
        : this.exportsOf(target);
    };
    const imported = (local: string): Export | undefined => {
      for (const { importClause, moduleSpecifier } of statements.filter(ts.isImportDeclaration)) {
        if (!importClause || ts.isTypeOnlyImportDeclaration(importClause)) continue;
        const { name, namedBindings } = importClause;
        if (name?.text === local) return from(moduleSpecifier).get("default");
        const elements = namedBindings && ts.isNamedImports(namedBindings) ? namedBindings.elements : [];
        const element = elements.find((one) => one.name.text === local && !one.isTypeOnly);
        if (element) return from(moduleSpecifier).get((element.propertyName ?? element.name).text);
      }
      return undefined;
    };
    for (const statement of statements) {
      if (ts.isExportAssignment(statement)) found.set("default", { file, name: "default" });
      if (ts.isClassDeclaration(statement) || ts.isEnumDeclaration(statement) || ts.isModuleDeclaration(statement)) {
        const flags = ts.getCombinedModifierFlags(statement);
        const name = flags & ts.ModifierFlags.Default ? "default" : statement.name?.text;
        if (name !== undefined && flags & ts.ModifierFlags.Export) found.set(name, { file, name });
      }
      if (!ts.isExportDeclaration(statement) || statement.isTypeOnly) continue;
      const { exportClause, moduleSpecifier } = statement;
      const source = moduleSpecifier && from(moduleSpecifier);
      if (!exportClause) {
        for (const [name, origin] of source ?? []) if (name !== "default" && !found.has(name)) found.set(name, origin);
      } else if (ts.isNamedExports(exportClause)) {
        for (const { name, propertyName = name } of exportClause.elements.filter(({ isTypeOnly }) => !isTypeOnly)) {
          const origin = source
            ? source.get(propertyName.text)
            : (imported(propertyName.text) ?? { file, name: name.text });
          if (origin) found.set(name.text, origin);
        }
      }
    }
    return found;
  }
}
