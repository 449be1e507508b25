import type { Project as MorphProject } from "ts-morph";
import { ensure } from "../support/collections.js";
import { loadTsMorph } from "./compiler-loader.js";
import { ts, type Ts } from "./compiler.js";
import type { Project } from "./project.js";

const OPTIONS: Ts.CompilerOptions = {
  strict: true,
  target: ts.ScriptTarget.ES2022,
  module: ts.ModuleKind.ESNext,
  moduleResolution: ts.ModuleResolutionKind.Bundler,
  moduleDetection: ts.ModuleDetectionKind.Force,
  lib: ["lib.es2022.d.ts"],
  types: [],
};

/** One lasts as long as the trees do, since parsing and binding the standard library is most of a small checker's cost. */
const hosts = new WeakMap<object, Host>();

interface Host {
  morph: MorphProject;
  /** The run that resolves its imports. */
  project: Project;
}

export interface CheckedProgram {
  checker: Ts.TypeChecker;
  /** The program's own copy of a node. */
  counterpartOf(node: Ts.Node): Ts.Node | undefined;
}

/** A type checker over exactly these files and the standard library; every other import is unresolved to it. */
export function createChecker(project: Project, sources: ReadonlySet<Ts.SourceFile>): CheckedProgram {
  const host = ensure(hosts, project.cache.trees, () => openHost(project));
  const { morph } = host;
  if (host.project !== project) for (const file of morph.getSourceFiles()) morph.removeSourceFile(file);
  host.project = project;
  const wanted = new Map([...sources].map((source) => [source.fileName, source.text]));
  // The checker resolves these imports only once, but every question depends on them.
  for (const source of sources)
    for (const { fileName } of ts.preProcessFile(source.text).importedFiles) project.resolve(fileName, source.fileName);
  for (const file of morph.getSourceFiles()) if (!wanted.delete(file.getFilePath())) morph.removeSourceFile(file);
  for (const [file, text] of wanted) morph.createSourceFile(file, text);
  return {
    checker: morph.getTypeChecker().compilerObject,
    counterpartOf: (node) => findNode(morph.getSourceFileOrThrow(node.getSourceFile().fileName).compilerNode, node),
  };
}

function openHost(project: Project): Host {
  const morph = new (loadTsMorph().Project)({
    compilerOptions: OPTIONS,
    useInMemoryFileSystem: true,
    resolutionHost: () => ({
      resolveModuleNames: (specifiers, from) =>
        specifiers.map((specifier) => {
          const { file } = host.project.resolve(specifier, from);
          const extension = file?.endsWith(".d.ts") ? ts.Extension.Dts : ts.Extension.Ts;
          return file ? { resolvedFileName: file, extension } : undefined;
        }),
    }),
  });
  const host: Host = { morph, project };
  return host;
}

function findNode(within: Ts.Node, like: Ts.Node): Ts.Node | undefined {
  if (within.pos > like.pos || within.end < like.end) return undefined;
  const isSame = within.pos === like.pos && within.end === like.end && within.kind === like.kind;
  return isSame ? within : ts.forEachChild(within, (inner) => findNode(inner, like));
}
