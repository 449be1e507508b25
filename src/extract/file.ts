import path from "node:path";
import type { FileModel } from "../model/classes.js";
import type { Position } from "../model/source.js";
import { ts, type Ts } from "../project/compiler.js";
import { TOO_DEEP, type Project } from "../project/project.js";
import { CallCollector } from "./calls.js";
import { extractClass, extractEnum } from "./classes.js";
import { Context, type Vocabulary } from "./context.js";
import { extractDirectives } from "./directives.js";
import { isAmbient, walk } from "./syntax.js";

export interface ExtractionRequest {
  path: string;
  /** Build a type checker for the types that syntax leaves open. */
  usesChecker: boolean;
  /** Resolving every call named `parse` or `encode` is wasted on a project that uses no library. */
  collectsCalls: boolean;
  /** The project's relay functions that the file mentions. */
  relays: string[];
}

export function extractFile(project: Project, vocabulary: Vocabulary, request: ExtractionRequest): FileModel {
  const config = project.tsconfigOf(request.path);
  const empty: FileModel = {
    path: request.path,
    program: config ? path.dirname(config.path) : (project.packageOf(request.path)?.folder ?? ""),
    options: config?.facts ?? {},
    notes: config?.notes ?? [],
    classes: [],
    enums: [],
    calls: [],
    relays: [],
    applied: [],
    directives: [],
    references: [],
    undecided: [],
  };
  project.enter(request.path);
  const { source, error } = project.parse(request.path);
  if (!source) return failed(empty, error);
  try {
    return {
      ...empty,
      ...extractContent(new Context(project, vocabulary, request.usesChecker), source, request),
    };
  } catch (thrown) {
    if (!(thrown instanceof RangeError)) throw thrown;
    return failed(empty, { line: 1, column: 1, message: TOO_DEEP });
  }
}

function failed(file: FileModel, { line, column, message }: Position & { message: string }): FileModel {
  return { ...file, error: { message, span: { file: file.path, line, column, endLine: line, endColumn: column + 1 } } };
}

type Content = Omit<FileModel, "path" | "program" | "options" | "notes">;

function extractContent(
  context: Context,
  source: Ts.SourceFile,
  { relays, collectsCalls }: ExtractionRequest,
): Content {
  const calls = new CallCollector(context, relays);
  const content: Content = {
    classes: [],
    enums: [],
    ...calls.found,
    directives: extractDirectives(source),
    references: [],
    undecided: [],
  };
  walk(source, (node) => {
    if (collectsCalls) calls.visit(node);
    if (ts.isEnumDeclaration(node)) content.enums.push(extractEnum(context, node));
    else if (ts.isClassLike(node) && !isAmbient(node)) {
      const before = context.undecidedTypes;
      const cls = extractClass(context, node);
      content.classes.push(cls);
      if (context.undecidedTypes > before) content.undecided.push(cls.id);
    }
  });
  content.references = [...context.references].filter((file) => file !== source.fileName);
  return content;
}
