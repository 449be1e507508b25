// The rows on generated projects. Each comes from one run.
import { generatedProject, oneFileProject } from "./generated.js";
import { attempt, cold, SERLINT } from "./processes.js";

const AT_ONCE_SECONDS = 2;
const PATIENCE_SECONDS = 300;

const scaling = (shape) => () => {
  const [small, large] = [2000, 20_000].map((count) => cold(generatedProject(shape, count), ["src"]));
  if (![small, large].every(({ stdout }) => stdout.includes("Found 1 error")))
    throw new Error(`the ${shape} project's one fault was not found`);
  const [time, memory] = [large.seconds / small.seconds, large.megabytes / small.megabytes];
  const measured = `${time.toFixed(1)} and ${memory.toFixed(1)} (${large.seconds.toFixed(1)} s, ${large.megabytes.toFixed(0)} MB)`;
  return ["12 times the time, 10 the memory", measured, time <= 12 && memory <= 10];
};

function outcomeOf({ status, error, stdout, stderr, seconds }, count) {
  if (stderr.includes("out of memory")) return ["out of memory", false];
  if (status !== 1 || stdout === "") return [`failed (${error?.code ?? stderr.split("\n")[0]})`, false];
  const { diagnostics, summary } = JSON.parse(stdout);
  const refusal = diagnostics.find(({ rule }) => rule === "parse-error");
  if (refusal) return [`refused (${refusal.message})`, seconds <= AT_ONCE_SECONDS && /\d/.test(refusal.message)];
  return summary.classes === count && summary.errors === 1 ? ["linted", true] : ["linted wrongly", false];
}

function hugeFile() {
  const count = 60_000;
  const result = attempt(process.execPath, ["--max-old-space-size=1024", SERLINT, "src", "--format", "json"], {
    cwd: oneFileProject(count, 9_900_000),
    timeout: PATIENCE_SECONDS * 1000,
  });
  const [outcome, isMet] = outcomeOf(result, count);
  return ["linted, or refused at once with the limit", `${outcome} in ${result.seconds.toFixed(1)} s`, isMet];
}

export const scaleRows = {
  "20,000 classes against 2,000, one wide family": scaling("wide"),
  "20,000 classes against 2,000, one deep chain": scaling("deep"),
  "a 9.9 MB file of 60,000 classes, under a 1 GB heap": hugeFile,
};
