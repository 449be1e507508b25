// Installs the packed tarball with each package manager, and makes commits through the hook that `init --hook` writes.
// It needs the npm registry. Run it on the oldest Node that `engines` allows; arguments choose package managers.
import { spawnSync } from "node:child_process";
import fs from "node:fs";
import os from "node:os";
import path from "node:path";

const SOUND = "/** @fixedWidth */\nexport class Reading {\n  value = 0;\n}\n";
const FAULTY = SOUND.replace("0", '"kPa"');

const bunPackage = `@oven/bun-${process.platform}-${process.arch.replace("arm64", "aarch64")}`;
const MANAGERS = {
  npm: { add: ["npm", "install", "--save-dev"] },
  pnpm: { tool: "pnpm@10", add: ["pnpm", "add", "--save-dev"] },
  yarn1: { tool: "yarn@1", add: ["yarn", "add", "--dev"] },
  "yarn-pnp": { tool: "@yarnpkg/cli-dist@4", add: ["yarn", "add", "--dev"], leaves: ".pnp.cjs" },
  bun: { tool: `${bunPackage}@1`, binary: `${bunPackage}/bin/bun`, add: ["bun", "add", "--dev"] },
};

const chosen = process.argv.length > 2 ? process.argv.slice(2) : Object.keys(MANAGERS);
const unknown = chosen.find((name) => !Object.hasOwn(MANAGERS, name));
if (unknown !== undefined) {
  console.error(`${unknown} is not one of ${Object.keys(MANAGERS).join(", ")}`);
  process.exit(2);
}

const scratch = fs.realpathSync(fs.mkdtempSync(path.join(os.tmpdir(), "serlint-installs-")));
process.on("exit", () => fs.rmSync(scratch, { recursive: true, force: true }));

function write(file, text) {
  fs.mkdirSync(path.dirname(file), { recursive: true });
  fs.writeFileSync(file, text);
}

function run(cwd, env, [command, ...args]) {
  const { status, stdout, stderr, error } = spawnSync(command, args, { cwd, env, encoding: "utf8" });
  return { status, stdout, output: error?.message ?? stdout + stderr };
}

function must(cwd, env, command) {
  const { status, stdout, output } = run(cwd, env, command);
  if (status !== 0) throw new Error(`\`${command.join(" ")}\` failed:\n${output}`);
  return stdout.trim();
}

/** Packs a copy without `prepare`, which some versions of npm run whatever they are told. */
function pack() {
  const [root, copy] = [path.resolve(import.meta.dirname, ".."), path.join(scratch, "package")];
  const manifest = JSON.parse(fs.readFileSync(path.join(root, "package.json"), "utf8"));
  delete manifest.scripts.prepare;
  write(path.join(copy, "package.json"), JSON.stringify(manifest));
  for (const entry of manifest.files) fs.cpSync(path.join(root, entry), path.join(copy, entry), { recursive: true });
  return path.join(copy, must(copy, process.env, ["npm", "pack", "--silent"]));
}

/** An environment with the package manager on its path, and with a git configuration and caches of its own. */
function prepare(home, { tool, binary }) {
  const bin = path.join(home, "tool/node_modules/.bin");
  write(path.join(home, "tool/package.json"), "{}");
  write(path.join(home, "gitconfig"), "[user]\nname = Test\nemail = test@example.com\n");
  if (tool) must(path.join(home, "tool"), process.env, ["npm", "install", "--ignore-scripts", "--no-audit", tool]);
  if (binary) {
    fs.mkdirSync(bin, { recursive: true });
    for (const name of ["bun", "bunx"]) fs.symlinkSync(path.join(bin, "..", binary), path.join(bin, name));
  }
  const registry = must(home, process.env, ["npm", "config", "get", "registry"]);
  return {
    ...Object.fromEntries(Object.entries(process.env).filter(([name]) => !name.startsWith("npm_"))),
    PATH: `${bin}${path.delimiter}${process.env.PATH}`,
    GIT_CONFIG_GLOBAL: path.join(home, "gitconfig"),
    GIT_CONFIG_NOSYSTEM: "1",
    XDG_DATA_HOME: path.join(home, "data"),
    XDG_CACHE_HOME: path.join(home, "cache"),
    BUN_INSTALL_CACHE_DIR: path.join(home, "cache/bun"),
    YARN_GLOBAL_FOLDER: path.join(home, "data/yarn"),
    YARN_ENABLE_TELEMETRY: "0",
    [tool?.startsWith("@yarnpkg") ? "YARN_NPM_REGISTRY_SERVER" : "YARN_REGISTRY"]: registry.replace(/\/$/, ""),
    npm_config_registry: registry,
    npm_config_engine_strict: "true",
  };
}

function check(name, tarball) {
  const { add, leaves = "node_modules/serlint" } = MANAGERS[name];
  const env = prepare(path.join(scratch, name), MANAGERS[name]);
  const project = path.join(scratch, name, "project");
  // The hook must run the binary, not a script of its name.
  write(
    path.join(project, "package.json"),
    JSON.stringify({ name: "app", private: true, scripts: { serlint: "exit 3" } }),
  );
  write(path.join(project, ".gitignore"), "node_modules\n.yarn\n.pnp.*\n");
  must(project, env, ["git", "init"]);
  must(project, env, [...add, `serlint@file:${tarball}`]);
  if (!fs.existsSync(path.join(project, leaves))) throw new Error(`the install left no ${leaves}`);
  const serlint = name === "yarn-pnp" ? ["yarn", "run", "-B", "serlint"] : ["node_modules/.bin/serlint"];
  must(project, env, [...serlint, "init", "--hook"]);

  const commit = (text) => {
    write(path.join(project, "src/reading.ts"), text);
    must(project, env, ["git", "add", "--all"]);
    return run(project, env, ["git", "commit", "--message", "Edit"]);
  };
  const faulty = commit(FAULTY);
  if (faulty.status === 0 || !faulty.output.includes("fixed-width-fields"))
    throw new Error(`the faulty commit was not blocked for its fault:\n${faulty.output}`);
  const clean = commit(SOUND);
  if (clean.status !== 0) throw new Error(`the clean commit was blocked:\n${clean.output}`);
  const hook = fs.readFileSync(path.join(project, ".git/hooks/pre-commit"), "utf8").trim().split("\n").at(-1);
  return `${must(project, env, [add[0], "--version"])} on Node ${process.versions.node}: ${hook}`;
}

const tarball = pack();
for (const name of chosen) {
  try {
    console.log(`ok    ${name} ${check(name, tarball)}`);
  } catch (error) {
    console.log(`FAIL  ${name}: ${error.message}`);
    process.exitCode = 1;
  }
}
