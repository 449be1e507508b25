import path from "node:path";
import { ts, type Ts } from "./compiler.js";
import type { Files } from "./files.js";
import { splitSpecifier, type Package, type Packages } from "./packages.js";
import { absolute, child, isDeclarationFile, isInside, isInstalled, isSourceFile, relative } from "./paths.js";
import type { Tsconfig, Tsconfigs } from "./tsconfig.js";

/** Where an import leads. `file` is absent when it leads nowhere, and `package` for the project's own files. */
export interface ModuleTarget {
  file?: string;
  package?: { name: string; major?: number; alias?: string };
}

/** Resolves import specifiers, preferring a workspace package's source to its build output. */
export class Modules {
  private readonly host: Ts.ModuleResolutionHost;

  constructor(
    private readonly files: Files,
    private readonly packages: Packages,
    private readonly tsconfigs: Tsconfigs,
  ) {
    this.host = {
      fileExists: (file) => files.isFile(file),
      directoryExists: (folder) => files.kindOf(folder) === "folder",
      readFile: (file) => files.read(file).text,
      realpath: (file) => files.realPath(file),
    };
  }

  resolve(specifier: string, from: string, config: Tsconfig | undefined): ModuleTarget {
    const file = this.resolveFile(specifier, from, config);
    if (/^[./#]/.test(specifier) || (file && isSourceFile(file) && !isInstalled(file))) return { file };
    const { name, subpath } = splitSpecifier(specifier);
    const found = this.packages.installed(name, path.dirname(from)) ?? this.referencedPackage(name, config);
    const source = found && !isInstalled(found.folder) ? this.sourceOf(found, file, subpath) : undefined;
    const alias = found && found.name !== name ? name : undefined;
    return source ? { file: source } : { file, package: { name: found?.name ?? name, major: found?.major, alias } };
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

  /** Maps a workspace package's output file, which may not be built yet, back to its source. */
  private sourceOf(found: Package, built: string | undefined, subpath: string): string | undefined {
    const configFile = child(found.folder, "tsconfig.json");
    const { outDir, declarationDir, rootDir } = this.files.isFile(configFile)
      ? this.tsconfigs.load(configFile).options
      : {};
    const output = built ?? absolute(found.folder, subpath || (found.entry ?? "index"));
    const outputRoot = [declarationDir, outDir, child(found.folder, "dist"), child(found.folder, "lib")].find(
      (folder) => folder !== undefined && isInside(folder, output),
    );
    const stem = relative(outputRoot ?? found.folder, output).replace(/(?:\.d)?\.[cm]?[jt]s$/, "");
    return [rootDir ?? child(found.folder, "src"), found.folder]
      .flatMap((root) => [".ts", ".tsx", ".mts", ".cts", "/index.ts"].map((suffix) => absolute(root, stem + suffix)))
      .find((candidate) => this.files.isFile(candidate));
  }
}
