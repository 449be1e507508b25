import type { Files } from "./files.js";
import { child } from "./paths.js";

/** Each runs the installed binary, even beside a script of the same name, and never fetches a package. */
const LAUNCHERS = {
  npm: "npx --no --offline -- serlint",
  pnpm: "pnpm exec serlint",
  yarn1: "yarn --silent exec -- serlint",
  yarn: "yarn run --binaries-only serlint",
  bun: "bunx --no-install serlint",
};

type PackageManager = keyof typeof LAUNCHERS;

/** npm's come last, since a stray `npm install` leaves one beside the real lock file. */
const TRACES: [file: string, manager: PackageManager][] = [
  ["pnpm-lock.yaml", "pnpm"],
  ["pnpm-workspace.yaml", "pnpm"],
  ["bun.lock", "bun"],
  ["bun.lockb", "bun"],
  [".yarnrc.yml", "yarn"],
  [".pnp.cjs", "yarn"],
  ["yarn.lock", "yarn1"],
  ["package-lock.json", "npm"],
  ["npm-shrinkwrap.json", "npm"],
];

/** The shell command that runs the project's own serlint in a folder. */
export function launcherIn(files: Files, cwd: string): string {
  const folders = files.foldersUpToRepository(cwd);
  const manager = folders.map((folder) => managerOf(files, folder)).find(Boolean) ?? "npm";
  if (manager !== "yarn") return LAUNCHERS[manager];
  // Yarn shows a workspace only the binaries that it depends on itself.
  const [own, ...above] = folders.flatMap((folder) => manifestIn(files, folder) ?? []);
  const isAtTop = own !== undefined && !dependsOnSerlint(own) && above.some(dependsOnSerlint);
  return isAtTop ? LAUNCHERS.yarn.replace("run", "run --top-level") : LAUNCHERS.yarn;
}

function managerOf(files: Files, folder: string): PackageManager | undefined {
  const declared = manifestIn(files, folder)?.packageManager;
  const name = typeof declared === "string" ? declared.replace(/^yarn@1\./, "yarn1@").split("@")[0] : undefined;
  if (name !== undefined && Object.hasOwn(LAUNCHERS, name)) return name as PackageManager;
  const traced = TRACES.find(([file]) => files.isFile(child(folder, file)))?.[1];
  return traced === "yarn1" && files.read(child(folder, "yarn.lock")).text?.includes("\n__metadata:") ? "yarn" : traced;
}

interface Manifest {
  packageManager?: unknown;
  dependencies?: object;
  devDependencies?: object;
}

function manifestIn(files: Files, folder: string): Manifest | undefined {
  try {
    return (JSON.parse(files.read(child(folder, "package.json")).text ?? "") as Manifest | null) ?? undefined;
  } catch {
    return undefined;
  }
}

function dependsOnSerlint({ dependencies, devDependencies }: Manifest): boolean {
  return "serlint" in { ...dependencies, ...devDependencies };
}
