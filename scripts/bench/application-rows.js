// The rows on real applications. None of them configures serlint, so every rule is on.
import { execFileSync } from "node:child_process";
import path from "node:path";
import { applicationOf, APPLICATIONS, gitIn } from "../applications.js";
import { memoryCells, ratioCells } from "./cells.js";
import { peerSeconds } from "./peers.js";
import { cold, editing, once, peakOf, repeat, secondsOf, warm } from "./processes.js";

/** The file of the class that gains a field, and the text that opens its body. */
const EDITS = {
  RedisInsight: ["redisinsight/api/src/modules/database/dto/create.database.dto.ts", "] as const) {"],
  "schulcloud-server": ["apps/server/src/modules/news/api/dto/create-news.params.ts", "class CreateNewsParams {"],
  "ever-gauzy": ["packages/core/src/lib/user/dto/create-user.dto.ts", "implements IUserCreateInput {"],
  lexical: ["packages/lexical-link/src/LexicalLinkNode.ts", "class LinkNode extends ElementNode {"],
  babylon: ["src/Lights/light.ts", "class Light extends Node implements ISortableLight {"],
};

function rowsOf(name, { runs, clones }) {
  const { paths } = APPLICATIONS[name];
  const [file, opening] = EDITS[name];
  const project = once(() => {
    const folder = applicationOf(name, clones);
    gitIn(folder, "reset", "--hard", "--quiet"); // An interrupted run may have left its edit.
    return folder;
  });
  const coldRuns = once(() => repeat(runs, () => cold(project(), paths)));
  const againstOxlint = (limit, measure) => async () =>
    ratioCells(limit, "oxlint", await measure(), peerSeconds("oxlint", project(), paths, runs));
  const addingFields = (measure) =>
    editing(path.join(project(), file), opening, (count) => `\n  added${count}?: string;`, measure);

  async function staged() {
    const stage = () => gitIn(project(), "add", file);
    try {
      return await addingFields((edit) => {
        const editAndStage = () => (edit(), stage());
        editAndStage(); // With nothing staged, the run that fills the cache would lint nothing.
        return warm(project(), ["--staged"], runs, editAndStage);
      });
    } finally {
      stage();
    }
  }

  function boundaryCost() {
    // In turns, so that a machine whose speed drifts favours neither.
    const turns = repeat(runs, () =>
      [[], ["--rule", "no-lossy-boundary=off"]].map((flags) => cold(project(), [...paths, ...flags])),
    );
    const [on, off] = [0, 1].map((side) => secondsOf(turns.map((turn) => turn[side])));
    return ratioCells(1.15, "the time with it off", on, off);
  }

  function pluginAgain() {
    const args = [path.join(import.meta.dirname, "plugin-lints.js"), project(), path.join(project(), file), opening];
    const lints = repeat(runs, () => JSON.parse(execFileSync(process.execPath, args, { encoding: "utf8" })));
    const [second, first] = ["second", "first"].map((key) => secondsOf(lints.map((lint) => ({ seconds: lint[key] }))));
    return ratioCells(0.1, "the first lint", second, first);
  }

  // The rows that need a cache come straight after the runs that leave one.
  return Object.entries({
    cold: againstOxlint(1.5, () => secondsOf(coldRuns())),
    "nothing changed": againstOxlint(0.25, () => warm(project(), paths, runs)),
    "one class edited": againstOxlint(0.5, () => addingFields((edit) => warm(project(), paths, runs, edit))),
    "one file staged": againstOxlint(0.5, staged),
    "peak memory, cache on": () => memoryCells(500, peakOf(coldRuns())),
    "peak memory, cache off": () => memoryCells(500, cold(project(), [...paths, "--no-cache"]).megabytes),
    "no-lossy-boundary on": boundaryCost,
    "second lint in ESLint": pluginAgain,
  }).map(([work, measure]) => [`${name}, ${work}`, measure]);
}

export function applicationRows(settings) {
  return Object.fromEntries(Object.keys(EDITS).flatMap((name) => rowsOf(name, settings)));
}
