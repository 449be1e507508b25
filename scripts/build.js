// Builds dist/: the API with its types, the command as a bundle, and V8's code cache for the compiler.
import { execFileSync } from "node:child_process";
import { createHash } from "node:crypto";
import fs from "node:fs";
import { createRequire } from "node:module";
import path from "node:path";
import { buildSync } from "esbuild";

const require = createRequire(import.meta.url);
process.chdir(path.resolve(import.meta.dirname, ".."));
fs.rmSync("dist", { recursive: true, force: true });

try {
  execFileSync(process.execPath, [require.resolve("typescript/bin/tsc")], { stdio: "inherit" });
} catch {
  process.exit(1); // tsc has printed its errors.
}

// Loading a hundred small modules would take longer than a whole cached run.
buildSync({
  entryPoints: ["dist/src/cli/start.js"],
  outdir: "dist/cli",
  bundle: true,
  splitting: true,
  format: "esm",
  platform: "node",
  packages: "external",
});

const hash = createHash("sha256").update(require("ts-morph/package.json").version);
for (const file of fs.readdirSync("dist/cli").sort()) hash.update(fs.readFileSync(`dist/cli/${file}`));
fs.writeFileSync("dist/build-id", hash.digest("hex").slice(0, 16));

// V8 compiles a function when it is first called, so lint something before saving what it has compiled.
const { lint } = await import("../dist/src/index.js");
const { compiler } = await import("../dist/src/project/compiler.js");
await lint({ paths: ["src"], config: { ignore: ["fixtures", "test"] } });
compiler.saveCodeCache?.();
