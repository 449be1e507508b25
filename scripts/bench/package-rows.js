// The rows on published packages.
import { spawn } from "node:child_process";
import path from "node:path";
import { setTimeout as sleep } from "node:timers/promises";
import { PACKAGES, projectOf } from "../corpus.js";
import { memoryCells, ratioCells } from "./cells.js";
import { peerSeconds } from "./peers.js";
import { cold, editing, median, once, peakOf, repeat, secondsOf, SERLINT, warm } from "./processes.js";

const [APTOS, UNIFIED] = ["@aptos-labs/ts-sdk", "@unified-api/typescript-sdk"];
const PATHS = ["src"];

/** Much of the package depends on this file, so an edit to its writer is a bad case for the cache. */
function editingWriter(project, measure) {
  const file = path.join(project, "src/core/accountAddress.ts");
  return editing(file, "serialize(serializer: Serializer): void {", () => "\n    this.toString();", measure);
}

async function watching(project, runs, edit) {
  const child = spawn(process.execPath, [SERLINT, ...PATHS, "--watch"], { cwd: project });
  const report = () =>
    new Promise((resolve) =>
      child.stdout.removeAllListeners("data").on("data", (text) => text.includes("watching for changes") && resolve()),
    );
  await report();
  const times = [];
  while (times.length < runs) {
    await sleep(500);
    const [start, done] = [performance.now(), report()];
    edit();
    await done;
    times.push((performance.now() - start) / 1000);
  }
  child.kill();
  return median(times);
}

export function packageRows({ runs }) {
  const coldRuns = (name, count) => once(() => repeat(count, () => cold(projectOf(name), PATHS)));
  const timed = { [APTOS]: coldRuns(APTOS, runs), [UNIFIED]: coldRuns(UNIFIED, runs) };
  const against = (tool, name, limit, measure) => async () => {
    const project = projectOf(name);
    return ratioCells(limit, tool, await measure(project), peerSeconds(tool, project, PATHS, runs));
  };
  const unchanged = (project) => warm(project, PATHS, runs);
  return {
    [`${APTOS}, cold`]: against("eslint", APTOS, 0.25, () => secondsOf(timed[APTOS]())),
    [`${APTOS}, one file edited`]: against("eslint", APTOS, 0.15, (project) =>
      editingWriter(project, (edit) => warm(project, PATHS, runs, edit)),
    ),
    [`${UNIFIED}, cold`]: against("oxlint", UNIFIED, 1, () => secondsOf(timed[UNIFIED]())),
    [`${APTOS}, nothing changed`]: against("oxlint", APTOS, 0.5, unchanged),
    [`${UNIFIED}, nothing changed`]: against("oxlint", UNIFIED, 0.5, unchanged),
    [`${APTOS}, watch from save to report`]: against("oxlint", APTOS, 0.3, (project) =>
      editingWriter(project, (edit) => watching(project, runs, edit)),
    ),
    "peak memory, any of the ten packages": () => {
      const peaks = PACKAGES.map(({ name }) => [peakOf((timed[name] ?? coldRuns(name, 1))()), name]);
      return memoryCells(300, ...peaks.toSorted(([a], [b]) => b - a)[0]);
    },
  };
}
