// Times whole processes, and reads their peak memory.
import { spawnSync } from "node:child_process";
import fs from "node:fs";
import path from "node:path";

export const SERLINT = path.resolve(import.meta.dirname, "../../bin/serlint.js");
const REPORT_MEMORY =
  "data:text/javascript,process.on('exit',()=>console.error('maxRSS',process.resourceUsage().maxRSS))";

export const median = (values) => values.toSorted((a, b) => a - b)[values.length >> 1];
export const secondsOf = (results) => median(results.map(({ seconds }) => seconds));
export const peakOf = (results) => Math.max(...results.map(({ megabytes }) => megabytes));
export const repeat = (count, measure) => Array.from({ length: count }, () => measure());

/** Lets several rows share a measurement, which is made only if one of them is picked. */
export function once(measure) {
  let kept;
  return () => (kept ??= measure());
}

export function attempt(command, args, options) {
  const start = performance.now();
  const result = spawnSync(command, args, { encoding: "utf8", maxBuffer: Infinity, ...options });
  return { ...result, seconds: (performance.now() - start) / 1000 };
}

/** Throws unless the linter did its job, since a failure is quick too. */
export function run(command, args, options) {
  const result = attempt(command, args, options);
  if (result.status === 0 || result.status === 1) return result;
  throw new Error(`${command} failed in ${options.cwd}: ${result.error ?? result.stderr}`);
}

export const serlint = (cwd, args) => run(process.execPath, [SERLINT, ...args], { cwd });

/** A run that finds no cache, with its peak memory. */
export function cold(cwd, args) {
  fs.rmSync(path.join(cwd, "node_modules"), { recursive: true, force: true });
  const result = run(process.execPath, ["--import", REPORT_MEMORY, SERLINT, ...args], { cwd });
  // Each thread reports the whole process's peak so far.
  const kilobytes = [...result.stderr.matchAll(/maxRSS (\d+)/g)].map(([, figure]) => Number(figure));
  if (kilobytes.length === 0) throw new Error(`serlint did not finish in ${cwd}: ${result.stderr}`);
  return { ...result, megabytes: Math.max(...kilobytes) / 1024 };
}

/** The median time of runs that find the cache of the run before. */
export function warm(cwd, args, runs, before = () => {}) {
  serlint(cwd, args);
  return secondsOf(repeat(runs, () => (before(), serlint(cwd, args))));
}

/** Gives `measure` a function that puts one more `addition` after the text `after`, and then restores the file. */
export async function editing(file, after, addition, measure) {
  const original = fs.readFileSync(file, "utf8");
  if (!original.includes(after)) throw new Error(`${file} lacks the place to edit: ${after}`);
  let [count, added] = [0, ""];
  try {
    return await measure(() => {
      added += addition(++count);
      fs.writeFileSync(file, original.replace(after, `$&${added}`));
    });
  } finally {
    fs.writeFileSync(file, original);
  }
}
