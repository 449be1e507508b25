import path from "node:path";
import { watch } from "chokidar";
import type { Probe } from "../project/dependencies.js";
import type { Fingerprint } from "../project/files.js";
import { stampOf, stat } from "../project/stamps.js";
import { canChangeResults, isInside, toPosix } from "../project/paths.js";
import { Poll } from "./poll.js";

const QUIET_MS = 5;
/** chokidar drops a second change that follows the first within 50 ms. */
const RECHECK_MS = 80;

/** What the last run rested on. */
export interface Watched {
  roots: string[];
  /** Single files outside the roots, such as a configuration further up. */
  others: string[];
  isIgnored(entry: string): boolean;
  probes: Probe[];
  fingerprints: Map<string, Fingerprint>;
}

/** Runs `run` now and after every change, one run at a time, until the process ends. */
export async function watchProject(
  first: Watched,
  run: () => Promise<Watched | undefined>,
  onError: (error: unknown) => void,
): Promise<void> {
  let watched = first;
  const pending = new Set<string>();
  let timer: NodeJS.Timeout | undefined;
  let running = Promise.resolve();
  let isDue = false;
  const poll = new Poll(first.fingerprints, schedule);

  const known = new Set([...first.roots, ...first.others]);
  const watcher = watch([...known], {
    ignoreInitial: true,
    atomic: false,
    ignored: (given, stats) => {
      const entry = toPosix(given);
      if (known.has(entry)) return false;
      if (stats?.isFile()) return !canChangeResults(entry);
      return (
        /^(?:node_modules|\.git)$/.test(path.basename(entry)) ||
        (stats?.isDirectory() === true && watched.isIgnored(entry))
      );
    },
  });

  async function runOnce(): Promise<void> {
    const stamps = [...pending].map((file) => [file, stampOf(stat(file))] as const);
    pending.clear();
    isDue = false;
    poll.stop();
    const latest = await run();
    poll.start(latest?.probes);
    watched = latest ?? watched;
    const isNew = (entry: string): boolean => !known.has(entry) && !first.roots.some((root) => isInside(root, entry));
    for (const entry of [...watched.roots, ...watched.others].filter(isNew)) {
      known.add(entry);
      watcher.add(entry);
    }
    setTimeout(() => {
      for (const [file, stamp] of stamps) if (stampOf(stat(file)) !== stamp) schedule(file);
    }, RECHECK_MS);
  }

  function schedule(file?: string): void {
    isDue = true;
    if (file !== undefined) pending.add(file);
    clearTimeout(timer);
    timer = setTimeout(() => {
      running = running.then(() => (isDue ? runOnce() : undefined));
    }, QUIET_MS);
  }

  watcher.on("error", onError);
  await new Promise<void>((resolve) => watcher.once("ready", resolve));
  watcher.on("all", (event, file) => {
    if (!event.endsWith("Dir") && canChangeResults(toPosix(file))) schedule(file);
  });
  running = runOnce();
  await running;
}
