import path from "node:path";
import { cacheFileFor, lineOf, readSealed, valueOf, writeSealed } from "../project/cache-store.js";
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
  probes: Probe[];
  fingerprints: [string, Fingerprint][];
}

/** Beside the files, only the arguments, the folder, the colours and the heap decide what a lint prints. */
function keyOf(args: string[]): Buffer {
  const colors = Object.entries(process.env).filter(([name]) => /COLOR|^TERM|^CI$/.test(name));
  return lineOf([
    args,
    process.cwd(),
    colors,
    process.stdout.isTTY,
    process.stderr.isTTY,
    process.env.NODE_OPTIONS,
    process.execArgv,
  ]);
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
  const [key, content] = readSealed(fileBeside(cacheFileFor(absolute(process.cwd()), folder)));
  if (!key || !content || !key.equals(keyOf(args))) return undefined;
  const last = valueOf(content) as LastRun;
  const files = new Files(undefined, new Map(last.fingerprints));
  // An edit is the usual change, and the fingerprints show it soonest.
  if (!last.fingerprints.every(([file, [, hash]]) => files.hashOf(file) === hash)) return undefined;
  if (!last.probes.every(([question, answer]) => files.answer(question) === answer)) return undefined;
  return last;
}

export function remember(args: string[], cacheFile: string, files: Files, transcript: Transcript): void {
  const fingerprints = files.seenFingerprints().filter(([file, [, hash]]) => files.hashOf(file) === hash);
  const covered = new Set(fingerprints.map(([file]) => `text ${file}`));
  const run: LastRun = {
    ...transcript,
    probes: files.probes().filter(([question]) => !covered.has(question)),
    fingerprints,
  };
  writeSealed(fileBeside(cacheFile), [keyOf(args), lineOf(run)]);
}
