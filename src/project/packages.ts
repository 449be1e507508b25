import path from "node:path";
import { lookUp } from "../support/collections.js";
import type { Memo } from "./dependencies.js";
import type { Files } from "./files.js";
import { asObject, readJson, type JsonObject } from "./json.js";
import { child, DENO_CONFIGS, upwards } from "./paths.js";
import { PNPM_WORKSPACE, pnpmCatalogEntry } from "./pnpm.js";
import { majorOfRange, splitNpmSpecifier } from "./specifiers.js";

export interface Package {
  folder: string;
  name: string;
  major?: number;
  manifest: JsonObject;
}

const DEPENDENCY_FIELDS = ["dependencies", "devDependencies", "optionalDependencies", "peerDependencies"];

/** Reads package manifests. */
export class Packages {
  private readonly manifests: Memo<JsonObject | undefined>;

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

  /** What an install would put under `name`, going by the nearest manifest that asks for it. */
  requested(name: string, from: string): { name: string; major?: number } | undefined {
    for (const folder of this.files.foldersUpToRepository(from)) {
      const manifest = this.manifestIn(folder);
      const written = DEPENDENCY_FIELDS.map((field) => lookUp(asObject(manifest?.[field]), name)).find(Boolean);
      if (typeof written !== "string") continue;
      const range = written.startsWith("catalog:") ? this.catalogued(name, written, folder) : written;
      const alias = splitNpmSpecifier(range);
      return { name: alias?.name ?? name, major: majorOfRange(alias?.range ?? range) };
    }
    return undefined;
  }

  at(folder: string): Package | undefined {
    const manifest = this.manifestIn(folder);
    const { name, version } = manifest ?? {};
    if (!manifest || typeof name !== "string") return undefined;
    return { folder, name, major: typeof version === "string" ? majorOfRange(version) : undefined, manifest };
  }

  manifestIn(folder: string): JsonObject | undefined {
    return this.read(child(folder, "package.json"));
  }

  denoConfigIn(folder: string): JsonObject | undefined {
    return DENO_CONFIGS.map((name) => this.read(child(folder, name))).find(Boolean);
  }

  private read(file: string): JsonObject | undefined {
    return this.manifests(file, () => readJson(this.files, file));
  }

  private catalogued(name: string, protocol: string, from: string): string {
    const root = this.files.findFolderWith(from, PNPM_WORKSPACE);
    const text = root === undefined ? undefined : this.files.read(child(root, PNPM_WORKSPACE)).text;
    return pnpmCatalogEntry(text ?? "", protocol.slice("catalog:".length), name) ?? "";
  }
}
