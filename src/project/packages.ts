import path from "node:path";
import type { Memo } from "./dependencies.js";
import type { Files } from "./files.js";
import { child, upwards } from "./paths.js";

export interface Package {
  folder: string;
  name: string;
  major?: number;
  /** The built entry point that the manifest names. */
  entry?: string;
}

/** Splits `@scope/name/sub/path` into the package's name and the rest. */
export function splitSpecifier(specifier: string): { name: string; subpath: string } {
  const parts = specifier.split("/");
  const length = specifier.startsWith("@") ? 2 : 1;
  return { name: parts.slice(0, length).join("/"), subpath: parts.slice(length).join("/") };
}

/** Reads package manifests. */
export class Packages {
  private readonly manifests: Memo<Package | undefined>;

  constructor(private readonly files: Files) {
    this.manifests = files.recorder.memo();
  }

  /** The package that a file belongs to. */
  owning(file: string): Package | undefined {
    for (const folder of upwards(path.dirname(file))) {
      const found = this.at(folder);
      if (found) return found;
    }
    return undefined;
  }

  /** The package that an import of `name` finds from a folder. Under an npm alias its own name differs. */
  installed(name: string, from: string): Package | undefined {
    for (const folder of upwards(from)) {
      const candidate = child(folder, `node_modules/${name}`);
      if (this.files.isFile(child(candidate, "package.json"))) return this.at(this.files.realPath(candidate));
    }
    return undefined;
  }

  at(folder: string): Package | undefined {
    const file = child(folder, "package.json");
    return this.files.isFile(file) ? this.manifests(file, () => this.parse(folder, file)) : undefined;
  }

  private parse(folder: string, file: string): Package | undefined {
    try {
      const { name, version, types, main } = JSON.parse(this.files.read(file).text ?? "") as Record<string, unknown>;
      const major = typeof version === "string" ? Number.parseInt(version) : Number.NaN;
      const entry = [types, main].find((field) => typeof field === "string");
      return typeof name === "string"
        ? { folder, name, major: Number.isNaN(major) ? undefined : major, entry }
        : undefined;
    } catch {
      return undefined; // A damaged manifest only leaves its package unidentified.
    }
  }
}
