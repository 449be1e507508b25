import path from "node:path";
import { cacheFileFor, readSealed, writeSealed } from "../project/cache-store.js";
import type { Probe } from "../project/dependencies.js";
import { Files, type Fingerprint } from "../project/files.js";
import { absolute } from "../project/paths.js";

/** All that a run printed. */
export interface Transcript {
  stdout: string;
  stderr: string;
  status: number;
}

interface LastRun extends Transcript {
  key: string;
  probes: Probe[];
  fingerprints: [string, Fingerprint][];
}

/** Beside the files, only the arguments, the folder and the colours decide what a lint prints. */
function keyOf(args: string[]): string {
  const colors = Object.entries(process.env).filter(([name]) => /COLOR|^TERM|^CI$/.test(name));
  return JSON.stringify([args, process.cwd(), colors, process.stdout.isTTY, process.stderr.isTTY]);
}

function fileBeside(cacheFile: string): string {
  return absolute(path.dirname(cacheFile), `${path.parse(cacheFile).name}.last-run`);
}

/**
 * The last run's output, if it had the same arguments and the file system still gives every answer that it got. This
 * loads almost nothing, which is what makes a run with nothing changed instant.
 */
export function replay(args: string[]): Transcript | undefined {
  const flag = args.findIndex((arg) => arg.startsWith("--cache-location"));
  const folder = flag < 0 ? true : (/=(.*)/s.exec(args[flag] ?? "")?.[1] ?? args[flag + 1] ?? true);
  const last = readSealed(fileBeside(cacheFileFor(absolute(process.cwd()), folder))) as LastRun | undefined;
  if (last?.key !== keyOf(args)) return undefined;
  const files = new Files(undefined, new Map(last.fingerprints));
  if (!last.probes.every(([question, answer]) => files.answer(question) === answer)) return undefined;
  return last;
}

export function remember(args: string[], cacheFile: string, files: Files, transcript: Transcript): void {
  const run: LastRun = {
    ...transcript,
    key: keyOf(args),
    probes: files.probes(),
    fingerprints: files.seenFingerprints(),
  };
  writeSealed(fileBeside(cacheFile), run);
}
