import { spawnSync } from "node:child_process";
import fs from "node:fs";
import ts from "typescript";
import { ensure } from "../../src/support/collections.js";
import type { Scratch } from "./project.js";

export function compilerOptionsOf(project: Scratch) {
  const { compilerOptions } = JSON.parse(project.read("tsconfig.json")) as { compilerOptions: object };
  return ts.convertCompilerOptionsFromJson(compilerOptions, project.root).options;
}

export function transpile(source: string, options: ts.CompilerOptions) {
  const compilerOptions = { ...options, module: ts.ModuleKind.CommonJS, moduleResolution: undefined, noEmit: false };
  return ts.transpileModule(source, { compilerOptions }).outputText;
}

function sourcesOf(project: Scratch) {
  const top = fs.readdirSync(project.root).filter((name) => name !== "node_modules" && !name.startsWith("."));
  const below = (name: string) =>
    fs.readdirSync(project.path(name), { recursive: true, encoding: "utf8" }).map((file) => `${name}/${file}`);
  const all = top.flatMap((name) => (fs.statSync(project.path(name)).isDirectory() ? below(name) : [name]));
  return all.filter((file) => /(?<!\.d)\.ts$/.test(file));
}

/** Compiles the project and calls one exported function in a process of its own, since libraries keep global state. */
export function runExport(project: Scratch, module: string, name: string, argument = "") {
  const options = compilerOptionsOf(project);
  const files = sourcesOf(project);
  // What `import type` is reflected as depends on the other file, which only a whole program sees.
  if (files.some((file) => /^import type /m.test(project.read(file)))) compile(project);
  else for (const file of files) project.write({ [file.replace(/ts$/, "js")]: transpile(project.read(file), options) });
  return callExport(project, module, name, argument);
}

/** The same for a project that is already emitted. */
export function callExport(project: Scratch, module: string, name: string, argument = "") {
  const script = `Promise.resolve(require("./${module}.js").${name}(process.argv[1])).then((result) => process.stdout.write(result ?? ""))`;
  const { status, stdout, stderr } = spawnSync(process.execPath, ["-e", script, "--", argument], {
    cwd: project.root,
    encoding: "utf8",
  });
  return { status, stdout, failure: status === 0 ? undefined : stderr };
}

/** The compiler's complaints about a project, which is also emitted in place unless `noEmit` is set. */
export function compile(project: Scratch, overrides: ts.CompilerOptions = {}) {
  const options = {
    ...compilerOptionsOf(project),
    noEmit: false,
    typeRoots: [project.path("node_modules/@types")],
    ...overrides,
  };
  const host = ts.createCompilerHost(options);
  const parse = host.getSourceFile.bind(host);
  host.getSourceFile = (file, ...rest) =>
    file.startsWith(project.root) ? parse(file, ...rest) : ensure(libraries, file, () => parse(file, ...rest));
  const files = sourcesOf(project).map((file) => project.path(file));
  const program = ts.createProgram(files, options, host);
  const problems = files.flatMap((file) => ts.getPreEmitDiagnostics(program, program.getSourceFile(file)));
  program.emit();
  return ts.formatDiagnostics(problems, host);
}

const libraries = new Map<string, ts.SourceFile | undefined>();
