import "reflect-metadata";
import { createRequire } from "node:module";
import vm from "node:vm";
import { lint } from "../../../src/index.js";
import { compilerOptionsOf, transpile } from "../../support/execute.js";
import { Scratch, TSCONFIG } from "../../support/project.js";

/** Lints many sources in one run, and loads each of them. */
export async function lintAndLoad<Exports>(sources: string[]) {
  const files = Object.fromEntries(sources.map((source, index) => [`case${index}.ts`, source]));
  const project = new Scratch({
    "package.json": { private: true },
    "tsconfig.json": TSCONFIG,
    ...files,
  }).withLibraries();
  const { diagnostics } = await lint({ cwd: project.root, paths: [] });
  const [options, require] = [compilerOptionsOf(project), createRequire(project.path("main.js"))];
  return sources.map((source, index) => {
    const exports = {};
    (vm.compileFunction(transpile(source, options), ["require", "exports"]) as (...args: unknown[]) => void)(
      require,
      exports,
    );
    return {
      source,
      exports: exports as Exports,
      findings: diagnostics.filter(({ file }) => file === `case${index}.ts`),
    };
  });
}
