// Times whole processes beside two linters that each run one type-aware class rule. Arguments pick rows by a word.
import { execFileSync, spawn, spawnSync } from "node:child_process";
import fs from "node:fs";
import os from "node:os";
import path from "node:path";
import { setTimeout as sleep } from "node:timers/promises";
import { DOWNLOADS, PACKAGES, projectOf, writeFile } from "./corpus.js";
import { generatedProject } from "./generated.js";

const PEERS = {
  eslint: "10.17.0",
  "typescript-eslint": "8.76.0",
  typescript: "6.0.3",
  oxlint: "1.98.0",
  "oxlint-tsgolint": "7.1.2000",
};
const [APTOS, UNIFIED] = ["@aptos-labs/ts-sdk", "@unified-api/typescript-sdk"];
/** Much of the package depends on this file, so an edit to it is a bad case for the cache. */
const EDITED = "src/core/accountAddress.ts";
const EDITED_METHOD = "serialize(serializer: Serializer): void {";
const SERLINT = path.resolve(import.meta.dirname, "../bin/serlint.js");
const REPORT_MEMORY =
  "data:text/javascript,process.on('exit',()=>console.error('maxRSS',process.resourceUsage().maxRSS))";
const RUNS = 7;

function installPeers() {
  const folder = path.join(DOWNLOADS, "peers");
  writeFile(path.join(folder, "package.json"), { private: true, dependencies: PEERS });
  writeFile(
    path.join(folder, "eslint.config.mjs"),
    `import { parser, plugin } from "typescript-eslint";
export default [{
  files: ["**/*.ts"],
  languageOptions: { parser, parserOptions: { projectService: true, tsconfigRootDir: process.cwd() } },
  linterOptions: { noInlineConfig: true },
  plugins: { typescript: plugin },
  rules: { "typescript/prefer-readonly": "error" },
}];`,
  );
  execFileSync("npm", ["install", "--silent"], { cwd: folder });
  return folder;
}

const peers = installPeers();
const env = { ...process.env, PATH: `${path.join(peers, "node_modules/.bin")}${path.delimiter}${process.env.PATH}` };
const median = (values) => values.toSorted((a, b) => a - b)[values.length >> 1];

function run(cwd, command, args) {
  const start = performance.now();
  const { status, stdout, stderr } = spawnSync(command, args, { cwd, env, encoding: "utf8", maxBuffer: Infinity });
  if (status !== 0 && status !== 1) throw new Error(`${command} failed in ${cwd}: ${stderr}`);
  return { seconds: (performance.now() - start) / 1000, stdout, stderr };
}

function seconds(runs, before, ...command) {
  return median(Array.from({ length: runs }, () => (before(), run(...command).seconds)));
}

const peerTimes = new Map();

function peer(tool, name) {
  const args =
    tool === "eslint"
      ? ["--config", path.join(peers, "eslint.config.mjs")]
      : ["--type-aware", "-A", "all", "-D", "typescript/prefer-readonly"];
  const key = `${tool} ${name}`;
  if (!peerTimes.has(key))
    peerTimes.set(
      key,
      seconds(tool === "eslint" ? 3 : RUNS, () => {}, projectOf(name), tool, [...args, "src"]),
    );
  return peerTimes.get(key);
}

const serlint = (project, before) => seconds(RUNS, before, project, process.execPath, [SERLINT, "src"]);
const dropCache = (project) => fs.rmSync(path.join(project, "node_modules"), { recursive: true, force: true });
const cold = (project) => serlint(project, () => dropCache(project));

function unchanged(project) {
  run(project, process.execPath, [SERLINT, "src"]);
  return serlint(project, () => {});
}

/** Gives `measure` a function that adds a statement to a writer, and restores the file afterwards. */
async function editing(project, measure) {
  const file = path.join(project, EDITED);
  const original = fs.readFileSync(file, "utf8");
  if (!original.includes(EDITED_METHOD)) throw new Error(`${file} has no method to edit`);
  let count = 0;
  const edited = () => original.replace(EDITED_METHOD, `$&${"\n    this.toString();".repeat(++count)}`);
  try {
    return await measure(() => fs.writeFileSync(file, edited()));
  } finally {
    fs.writeFileSync(file, original);
  }
}

async function watching(project, edit) {
  const child = spawn(process.execPath, [SERLINT, "src", "--watch"], { cwd: project });
  const report = () =>
    new Promise((resolve) =>
      child.stdout.removeAllListeners("data").on("data", (text) => text.includes("watching for changes") && resolve()),
    );
  await report();
  const times = [];
  while (times.length < RUNS) {
    await sleep(500);
    const [start, done] = [performance.now(), report()];
    edit();
    await done;
    times.push((performance.now() - start) / 1000);
  }
  child.kill();
  return median(times);
}

function coldWithMemory(project) {
  dropCache(project);
  const result = run(project, process.execPath, ["--import", REPORT_MEMORY, SERLINT, "src"]);
  return { ...result, megabytes: Number(/maxRSS (\d+)/.exec(result.stderr)[1]) / 1024 };
}

const against = (tool, name, limit, measure) => async () => {
  const [own, other] = [await measure(projectOf(name)), peer(tool, name)];
  return [
    `${limit} of ${tool}`,
    `${(own / other).toFixed(2)} (${own.toFixed(2)} s against ${other.toFixed(2)} s)`,
    own / other <= limit,
  ];
};

function peakMemory() {
  const [[megabytes, name]] = PACKAGES.map((entry) => [
    coldWithMemory(projectOf(entry.name)).megabytes,
    entry.name,
  ]).sort(([a], [b]) => b - a);
  return ["300 MB", `${megabytes.toFixed(0)} MB (${name})`, megabytes <= 300];
}

const scaling = (shape) => () => {
  const [small, large] = [2000, 20_000].map((count) => coldWithMemory(generatedProject(shape, count)));
  if (![small, large].every(({ stdout }) => stdout.includes("Found 1 error")))
    throw new Error(`the ${shape} project's one fault was not found`);
  const [time, memory] = [large.seconds / small.seconds, large.megabytes / small.megabytes];
  const measured = `${time.toFixed(1)} and ${memory.toFixed(1)} (${large.seconds.toFixed(1)} s, ${large.megabytes.toFixed(0)} MB)`;
  return ["12 times the time, 10 the memory", measured, time <= 12 && memory <= 10];
};

const ROWS = {
  [`${APTOS}, cold`]: against("eslint", APTOS, 0.25, cold),
  [`${APTOS}, one file edited`]: against("eslint", APTOS, 0.15, (project) =>
    editing(project, (edit) => (unchanged(project), serlint(project, edit))),
  ),
  [`${UNIFIED}, cold`]: against("oxlint", UNIFIED, 1, cold),
  [`${APTOS}, nothing changed`]: against("oxlint", APTOS, 0.5, unchanged),
  [`${UNIFIED}, nothing changed`]: against("oxlint", UNIFIED, 0.5, unchanged),
  [`${APTOS}, watch from save to report`]: against("oxlint", APTOS, 0.3, (project) =>
    editing(project, (edit) => watching(project, edit)),
  ),
  "peak memory, any of the ten packages": peakMemory,
  "20,000 classes against 2,000, one wide family": scaling("wide"),
  "20,000 classes against 2,000, one deep chain": scaling("deep"),
};

const words = process.argv.slice(2);
console.log(
  `Node ${process.version}, ${os.availableParallelism()} cores of ${os.cpus()[0].model}\n\n| Work | Target | Measured | Met |\n| --- | --- | --- | --- |`,
);
for (const [work, measure] of Object.entries(ROWS)) {
  if (words.length > 0 && !words.some((word) => work.includes(word))) continue;
  const [target, measured, isMet] = await measure();
  console.log(`| ${work} | ${target} | ${measured} | ${isMet ? "yes" : "no"} |`);
}
