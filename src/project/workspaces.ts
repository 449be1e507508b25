import picomatch from "picomatch";
import type { Memo } from "./dependencies.js";
import type { Files } from "./files.js";
import { asObject, asStrings } from "./json.js";
import type { Package, Packages } from "./packages.js";
import { absolute, child, relative } from "./paths.js";
import { PNPM_WORKSPACE, pnpmPackages } from "./pnpm.js";

/** How far `**` is followed, which also ends a loop of links. */
const MAX_DEPTH = 4;

/** Finds a monorepo's own packages where no install has linked them. */
export class Workspaces {
  private readonly members: Memo<Map<string, Package>>;

  constructor(
    private readonly files: Files,
    private readonly packages: Packages,
  ) {
    this.members = files.recorder.memo();
  }

  find(name: string, from: string): Package | undefined {
    for (const root of this.files.foldersUpToRepository(from)) {
      const found = this.members(root, () => this.membersOf(root)).get(name);
      if (found) return found;
    }
    return undefined;
  }

  private membersOf(root: string): Map<string, Package> {
    const patterns = this.patternsIn(root);
    const excluded = patterns.filter((pattern) => /^!./.test(pattern)).map((pattern) => pattern.slice(1));
    const members = patterns
      .filter((pattern) => !pattern.startsWith("!"))
      .flatMap((pattern) => this.expand(root, pattern.split("/").filter(Boolean), 0))
      .filter((folder) => !picomatch.isMatch(relative(root, folder) || ".", excluded))
      .flatMap((folder) => this.packages.at(this.files.realPath(folder)) ?? []);
    return new Map(members.map((member) => [member.name, member]));
  }

  private patternsIn(root: string): string[] {
    const { workspaces } = this.packages.manifestIn(root) ?? {};
    const pnpm = child(root, PNPM_WORKSPACE);
    return [
      ...asStrings(asObject(workspaces).packages ?? workspaces),
      ...pnpmPackages((this.files.isFile(pnpm) && this.files.read(pnpm).text) || ""),
    ];
  }

  private expand(folder: string, [part, ...rest]: string[], depth: number): string[] {
    if (part === undefined) return [folder];
    if (!picomatch.scan(part).isGlob) return this.expand(absolute(folder, part), rest, depth);
    const matches = picomatch(part);
    const inner = this.files.namesIn("dirs", folder).flatMap((name) => (matches(name) ? child(folder, name) : []));
    if (part !== "**") return inner.flatMap((next) => this.expand(next, rest, depth));
    const deeper = depth < MAX_DEPTH ? inner.flatMap((next) => this.expand(next, [part, ...rest], depth + 1)) : [];
    return [...this.expand(folder, rest, depth), ...deeper];
  }
}
