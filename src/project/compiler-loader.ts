import { isAscii } from "node:buffer";
import fs from "node:fs";
import Module, { createRequire } from "node:module";
import path from "node:path";
import vm from "node:vm";
import type * as TsMorph from "ts-morph";
import { packagedPath } from "./installation.js";

const require = createRequire(import.meta.url);

export interface LoadedCompiler {
  ts: typeof TsMorph.ts;
  /** Keeps the code that V8 has compiled so far, for later processes. The build calls it. */
  saveCodeCache?(): void;
}

/** `require` spares Node the scan of a large CommonJS file for its export names. */
export function loadTsMorph(): typeof TsMorph {
  return require("ts-morph") as typeof TsMorph;
}

/**
 * Loads the compiler inside ts-morph without the wrappers around it, and from V8's code cache if the build left one
 * for this version of both. That takes a fraction of the time; ts-morph uses the same copy if it is loaded later.
 */
export function loadCompiler(): LoadedCompiler {
  try {
    const common = createRequire(require.resolve("ts-morph"));
    const file = common.resolve("@ts-morph/common/dist/typescript.js");
    if (common.cache[file]) return { ts: common(file) as typeof TsMorph.ts };
    const { version } = common("@ts-morph/common/package.json") as { version: string };
    const cacheFile = packagedPath(`dist/compiler-${version}-${process.versions.v8}-${process.arch}.cache`);
    const cachedData = fs.existsSync(cacheFile) ? fs.readFileSync(cacheFile) : undefined;
    const script = new vm.Script(wrappedScript(file), { filename: file, cachedData });
    const module = Object.assign(new Module(file), { filename: file, loaded: true });
    (script.runInThisContext() as (...args: unknown[]) => void)(
      module.exports,
      createRequire(file),
      module,
      file,
      path.dirname(file),
    );
    common.cache[file] = module;
    return {
      ts: module.exports as typeof TsMorph.ts,
      saveCodeCache: () => fs.writeFileSync(cacheFile, script.createCachedData()),
    };
  } catch {
    return { ts: loadTsMorph().ts }; // A later ts-morph may keep its compiler elsewhere.
  }
}

/** A CommonJS file as a function. Copying its nine megabytes, or decoding them as UTF-8, takes longer than running them. */
function wrappedScript(file: string): string {
  const [head, tail] = ["(function (exports, require, module, __filename, __dirname) {", "\n})"];
  const { size } = fs.statSync(file);
  const bytes = Buffer.allocUnsafe(head.length + size + tail.length);
  const descriptor = fs.openSync(file, "r");
  const count = fs.readSync(descriptor, bytes, bytes.write(head), size, 0);
  fs.closeSync(descriptor);
  if (count !== size) throw new Error(`${file} was read in part`);
  bytes.write(tail, head.length + size);
  return bytes.toString(isAscii(bytes) ? "latin1" : "utf8");
}
