// Lints the pinned packages, and compares the findings with the committed list. `--update` rewrites the list.
import fs from "node:fs";
import path from "node:path";
import { diffLines } from "diff";
import { lint } from "../dist/src/index.js";
import { PACKAGES, projectOf } from "./corpus.js";

const LIST = path.join(import.meta.dirname, "ecosystem.txt");

const sections = [];
for (const { name, version } of PACKAGES) {
  const { diagnostics, summary } = await lint({ cwd: projectOf(name), paths: ["src"] });
  const findings = diagnostics.map(
    ({ file, line, rule, message }) => `  ${name}/${file}:${line} ${rule}: ${message}\n`,
  );
  sections.push(
    `${name}@${version}: ${summary.files} files, ${summary.classes} classes, ${diagnostics.length} findings\n${findings.join("")}`,
  );
}
const found = sections.join("\n");

if (process.argv.includes("--update")) fs.writeFileSync(LIST, found);
const changes = diffLines(fs.readFileSync(LIST, "utf8"), found).filter(({ added, removed }) => added || removed);
for (const { added, value } of changes) process.stdout.write(value.replace(/^(?=.)/gm, added ? "+ " : "- "));
console.log(
  changes.length === 0 ? "The findings match the list." : "Read each change, then run `npm run ecosystem -- --update`.",
);
process.exitCode = changes.length === 0 ? 0 : 1;
