// Lints pinned packages and applications, and compares the findings with the committed list:
// npm run ecosystem -- [--clones <folder>] [--update]
import fs from "node:fs";
import path from "node:path";
import { diffLines } from "diff";
import { lint } from "../dist/src/index.js";
import { applicationOf, APPLICATIONS } from "./applications.js";
import { PACKAGES, projectOf } from "./corpus.js";
import { runScript } from "./usage.js";

const LIST = path.join(import.meta.dirname, "ecosystem.txt");
const COVERED = [
  "nestjs-boilerplate",
  "awesome-nest-boilerplate",
  "RedisInsight",
  "hoppscotch",
  "lexical",
  "darkestdungeon",
];

async function sectionOf(name, version, cwd, paths) {
  const { diagnostics, summary } = await lint({ cwd, paths });
  const findings = diagnostics.map(
    ({ file, line, severity, rule, message }) => `  ${name}/${file}:${line} ${severity} ${rule}: ${message}\n`,
  );
  return `${name}@${version}: ${summary.files} files, ${summary.classes} classes, ${diagnostics.length} findings\n${findings.join("")}`;
}

async function findAll(clones) {
  const sections = [];
  for (const { name, version } of PACKAGES) sections.push(await sectionOf(name, version, projectOf(name), ["src"]));
  for (const name of COVERED) {
    const { revision, paths } = APPLICATIONS[name];
    sections.push(await sectionOf(name, revision.slice(0, 10), applicationOf(name, clones), paths));
  }
  return sections.join("\n");
}

await runScript({ options: { clones: { type: "string" }, update: { type: "boolean" } } }, async ({ values }) => {
  const found = await findAll(values.clones);
  if (values.update) fs.writeFileSync(LIST, found);
  const changes = diffLines(fs.readFileSync(LIST, "utf8"), found).filter(({ added, removed }) => added || removed);
  for (const { added, value } of changes) process.stdout.write(value.replace(/^(?=.)/gm, added ? "+ " : "- "));
  console.log(
    changes.length === 0
      ? "The findings match the list."
      : "Read each change, then run `npm run ecosystem -- --update`.",
  );
  process.exitCode = changes.length === 0 ? 0 : 1;
});
