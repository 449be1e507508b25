import path from "node:path";
import { ts, type Ts } from "./compiler.js";
import type { Memo } from "./dependencies.js";
import type { Files } from "./files.js";
import { asObject } from "./json.js";
import { sourceOfPackage } from "./package-sources.js";
import type { Package, Packages } from "./packages.js";
import { absolute, child, DENO_CONFIGS, isDeclarationFile, isInstalled, isSourceFile } from "./paths.js";
import { PNPM_WORKSPACE } from "./pnpm.js";
import { majorOfRange, splitNpmSpecifier, splitSpecifier } from "./specifiers.js";
import type { Tsconfig, Tsconfigs } from "./tsconfig.js";
import { Workspaces } from "./workspaces.js";

/** Where an import leads. `file` is absent when it leads nowhere, and `package` for the project's own files. */
export interface ModuleTarget {
  file?: string;
  package?: { name: string; major?: number; alias?: string };
}

/** What can make a package's name mean something else in a folder than in the one above. */
const SCOPE_MARKERS = ["package.json", "node_modules", ".git", PNPM_WORKSPACE, ...DENO_CONFIGS];

/** Resolves import specifiers, preferring a workspace package's source to its build output. */
export class Modules {
  private readonly host: Ts.ModuleResolutionHost;
  private readonly workspaces: Workspaces;
  private readonly scopes: Memo<string>;

  constructor(
    private readonly files: Files,
    private readonly packages: Packages,
    private readonly tsconfigs: Tsconfigs,
  ) {
    this.workspaces = new Workspaces(files, packages);
    this.scopes = files.recorder.memo();
    this.host = {
      fileExists: (file) => files.isFile(file),
      directoryExists: (folder) => files.kindOf(folder) === "folder",
      readFile: (file) => files.read(file).text,
      realpath: (file) => files.realPath(file),
    };
  }

  /** The highest folder from which every package name leads to the same place as from this one. */
  scopeOf(folder: string): string {
    return this.scopes(folder, () => {
      const parent = path.dirname(folder);
      const isMarked = SCOPE_MARKERS.some((name) => this.files.kindOf(child(folder, name)) !== "none");
      return isMarked || parent === folder ? folder : this.scopeOf(parent);
    });
  }

  resolve(written: string, folder: string, config: Tsconfig | undefined): ModuleTarget {
    const mapped = written.startsWith(".") ? written : this.throughImportMap(written, folder);
    const npm = splitNpmSpecifier(mapped);
    const specifier = npm ? [npm.name, npm.subpath].filter(Boolean).join("/") : mapped;
    const file = this.resolveFile(specifier, child(folder, "index.ts"), config);
    if (/^[./#]/.test(specifier) || (file && isSourceFile(file) && !isInstalled(file))) return { file };
    const { name, subpath } = splitSpecifier(specifier);
    const present = this.packages.installed(name, folder) ?? this.referencedPackage(name, config);
    const requested = present ? undefined : this.packages.requested(name, folder);
    const found = present ?? (npm ? undefined : this.unlinkedPackage(name, folder, requested?.major));
    const source = found && !isInstalled(found.folder) ? this.sourceOf(found, file, subpath) : undefined;
    if (source) return { file: source };
    const { name: ownName = name, major } = found ?? requested ?? {};
    const alias = ownName === name ? undefined : name;
    return { file, package: { name: ownName, major: (npm && majorOfRange(npm.range)) ?? major, alias } };
  }

  /** Applies the `imports` of the nearest deno.json that has an entry for the specifier. */
  private throughImportMap(specifier: string, from: string): string {
    for (const folder of this.files.foldersUpToRepository(from)) {
      const [key, target] =
        Object.entries(asObject(this.packages.denoConfigIn(folder)?.imports))
          .filter(([name]) => specifier === name || specifier.startsWith(child(name, "")))
          .sort(([a], [b]) => b.length - a.length)[0] ?? [];
      if (key === undefined || typeof target !== "string") continue;
      const mapped = target + specifier.slice(key.length);
      return mapped.startsWith(".") ? absolute(folder, mapped) : mapped;
    }
    return specifier;
  }

  /** An install would fetch the published package if the workspace held another major than the one asked for. */
  private unlinkedPackage(name: string, folder: string, wanted: number | undefined): Package | undefined {
    const found = this.workspaces.find(name, folder);
    return wanted === undefined || wanted === (found?.major ?? wanted) ? found : undefined;
  }

  private resolveFile(specifier: string, from: string, config: Tsconfig | undefined): string | undefined {
    const isPlain = specifier.startsWith(".") && !config?.options.moduleSuffixes;
    const likeliest = isPlain ? `${absolute(path.dirname(from), specifier).replace(/\.[jt]s$/, "")}.ts` : undefined;
    if (likeliest !== undefined && !/(?:^|\/)\.*$/.test(specifier) && this.files.isFile(likeliest))
      return this.files.realPath(likeliest);
    // Bundler resolution accepts whatever the other modes do, and a linter need not refuse an import.
    const options: Ts.CompilerOptions = {
      ...config?.options,
      module: ts.ModuleKind.ESNext,
      moduleResolution: ts.ModuleResolutionKind.Bundler,
      traceResolution: false,
    };
    const file = ts.resolveModuleName(specifier, from, options, this.host).resolvedModule?.resolvedFileName;
    return file && (isSourceFile(file) || isDeclarationFile(file)) ? this.files.realPath(file) : undefined;
  }

  private referencedPackage(name: string, config: Tsconfig | undefined): Package | undefined {
    const referenced = config ? this.tsconfigs.withReferences(config) : [];
    return referenced.map((entry) => this.packages.owning(entry.path)).find((found) => found?.name === name);
  }

  private sourceOf(found: Package, built: string | undefined, subpath: string): string | undefined {
    const options = this.tsconfigs.loadIfSound(child(found.folder, "tsconfig.json"))?.options ?? {};
    return sourceOfPackage(this.files, found, options, subpath, built);
  }
}
