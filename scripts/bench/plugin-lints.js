// Prints the seconds that a first lint takes through the ESLint plugin, and then one with a field added.
import fs from "node:fs";
import { ESLint } from "eslint";
import tseslint from "typescript-eslint";
import serlint from "../../dist/src/eslint/index.js";

const [cwd, filePath, opening] = process.argv.slice(2);
const overrideConfig = [
  { files: ["**/*.ts"], languageOptions: { parser: tseslint.parser } },
  serlint.configs.recommended,
];
const eslint = new ESLint({ cwd, overrideConfigFile: true, overrideConfig });

async function secondsFor(text) {
  const start = performance.now();
  await eslint.lintText(text, { filePath });
  return (performance.now() - start) / 1000;
}

const saved = fs.readFileSync(filePath, "utf8");
const first = await secondsFor(saved);
const second = await secondsFor(saved.replace(opening, () => `${opening}\n  added?: string;`));
console.log(JSON.stringify({ first, second }));
