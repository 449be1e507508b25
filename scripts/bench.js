// Prints the benchmark's table: npm run bench -- [--clones <folder>] [--runs <count>] [word...]
import os from "node:os";
import { applicationRows } from "./bench/application-rows.js";
import { packageRows } from "./bench/package-rows.js";
import { scaleRows } from "./bench/scale-rows.js";
import { runScript, UsageError } from "./usage.js";

const options = { clones: { type: "string" }, runs: { type: "string", default: "7" } };

await runScript({ options, allowPositionals: true }, async ({ values, positionals: words }) => {
  if (!/^[1-9]\d*$/.test(values.runs)) throw new UsageError(`--runs takes a count of 1 or more, not "${values.runs}"`);
  const settings = { runs: Number(values.runs), clones: values.clones };
  const rows = Object.entries({ ...applicationRows(settings), ...packageRows(settings), ...scaleRows });
  const unknown = words.find((word) => !rows.some(([work]) => work.includes(word)));
  if (unknown) throw new UsageError(`no row has "${unknown}". The rows are:\n${rows.map(([work]) => work).join("\n")}`);

  console.log(`Node ${process.version}, ${os.availableParallelism()} cores of ${os.cpus()[0].model}\n`);
  console.log("| Work | Target | Measured | Met |\n| --- | --- | --- | --- |");
  for (const [work, measure] of rows) {
    if (words.length > 0 && !words.some((word) => work.includes(word))) continue;
    const [target, measured, isMet] = await measure();
    console.log(`| ${work} | ${target} | ${measured} | ${isMet ? "yes" : "no"} |`);
  }
});
