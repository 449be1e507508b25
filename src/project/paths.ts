import path from "node:path";

/** What makes a folder the root of a project. */
export const PROJECT_MARKERS = ["package.json", "tsconfig.json", ".git"];

export const DENO_CONFIGS = ["deno.json", "deno.jsonc"];

/** serlint's paths use `/` on every platform, as the compiler's do. */
export function toPosix(file: string): string {
  return path.sep === "/" ? file : file.replaceAll(path.sep, "/");
}

export function absolute(...parts: string[]): string {
  return toPosix(path.resolve(...parts));
}

export function relative(from: string, to: string): string {
  return toPosix(path.relative(from, to));
}

export function child(folder: string, name: string): string {
  return folder.endsWith("/") ? folder + name : `${folder}/${name}`;
}

export function isInside(folder: string, file: string): boolean {
  return file === folder || file.startsWith(child(folder, ""));
}

/** The folder, then each one above it. */
export function* upwards(folder: string): Generator<string> {
  for (let current = folder, previous = ""; current !== previous; previous = current, current = path.dirname(current)) {
    yield current;
  }
}

export function isDeclarationFile(file: string): boolean {
  return /\.d\.(?:[cm]?ts|[^./]+\.ts)$/.test(file);
}

export function isSourceFile(file: string): boolean {
  return /\.(?:[cm]?ts|tsx)$/.test(file) && !isDeclarationFile(file);
}

export function isInstalled(file: string): boolean {
  return file.includes("/node_modules/");
}

/** Sources, declarations, and configuration of any kind. */
export function canChangeResults(file: string): boolean {
  return /(?:\.(?:[cm]?[jt]s|tsx|jsonc?|ya?ml)|\.swcrc|\.gitignore|serlintrc)$/.test(file);
}
