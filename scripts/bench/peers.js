// Installs and times the linters that serlint is compared with. Each runs one type-aware class rule.
import { execFileSync } from "node:child_process";
import path from "node:path";
import { DOWNLOADS, writeFile } from "../corpus.js";
import { once, repeat, run, secondsOf } from "./processes.js";

const ESLINT_CONFIG = `import { parser, plugin } from "typescript-eslint";
export default [{
  files: ["**/*.ts"],
  languageOptions: { parser, parserOptions: { projectService: true, tsconfigRootDir: process.cwd() } },
  linterOptions: { noInlineConfig: true },
  plugins: { typescript: plugin },
  rules: { "typescript/prefer-readonly": "error" },
}];`;

const folderOf = (tool) => path.join(DOWNLOADS, `peer-${tool}`);

function install(tool, dependencies, files = {}) {
  for (const [file, content] of Object.entries({ "package.json": { private: true, dependencies }, ...files }))
    writeFile(path.join(folderOf(tool), file), content);
  execFileSync("npm", ["install", "--silent"], { cwd: folderOf(tool) });
  return { ...process.env, PATH: path.join(folderOf(tool), "node_modules/.bin") + path.delimiter + process.env.PATH };
}

const PEERS = {
  eslint: {
    environment: once(() =>
      install(
        "eslint",
        { eslint: "10.17.0", "typescript-eslint": "8.76.0", typescript: "6.0.3" },
        { "eslint.config.mjs": ESLINT_CONFIG },
      ),
    ),
    args: ["--config", path.join(folderOf("eslint"), "eslint.config.mjs")],
    mostRuns: 3,
  },
  oxlint: {
    environment: once(() => install("oxlint", { oxlint: "1.98.0", "oxlint-tsgolint": "7.1.2000" })),
    args: ["--type-aware", "-A", "all", "-D", "typescript/prefer-readonly"],
    mostRuns: Infinity,
  },
};

const times = new Map();

/** The tool's median time, measured once for each project. */
export function peerSeconds(tool, cwd, paths, runs) {
  const { environment, args, mostRuns } = PEERS[tool];
  const key = `${tool} ${cwd}`;
  const measure = () => run(tool, [...args, ...paths], { cwd, env: environment() });
  if (!times.has(key)) times.set(key, secondsOf(repeat(Math.min(runs, mostRuns), measure)));
  return times.get(key);
}
