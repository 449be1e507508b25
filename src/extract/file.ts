import path from "node:path";
import { emptyFile, failedFile, type FileModel } from "../model/classes.js";
import { ts, type Ts } from "../project/compiler.js";
import { TOO_DEEP, type Project } from "../project/project.js";
import { appliedBy } from "./applied.js";
import { CallCollector } from "./calls.js";
import { extractClass, extractEnum } from "./classes.js";
import { Context, type Vocabulary } from "./context.js";
import { extractDirectives } from "./directives.js";
import { DispatchCollector } from "./dispatch.js";
import { isAmbient, walk } from "./syntax.js";
import type { Passage } from "../model/crossings.js";
import { extractCrossings } from "./crossings/index.js";

export interface ExtractionRequest {
  path: string;
  /** Build a type checker for the types that syntax leaves open. */
  usesChecker?: boolean;
  /** Extract nothing but the calls that the file makes through these relays. */
  relays?: string[];
  /** Extract nothing but the crossings through these helpers or, if there are none, through the boundaries themselves. */
  passages?: Passage[];
}

export function extractFile(project: Project, vocabulary: Vocabulary, request: ExtractionRequest): FileModel {
  const config = project.tsconfigOf(request.path);
  const empty: FileModel = {
    ...emptyFile(request.path),
    program: config ? path.dirname(config.path) : (project.packageOf(request.path)?.folder ?? ""),
    options: config?.facts ?? {},
    notes: config?.notes ?? [],
  };
  project.enter(request.path);
  const { source, error } = project.parseOwn(request.path);
  if (!source) return failedFile(empty, error);
  try {
    const context = new Context(project, vocabulary, request.usesChecker ?? false);
    const content: Partial<FileModel> = request.passages
      ? extractCrossings(context, source, request.passages)
      : request.relays
        ? extractRelayed(context, source, request.relays)
        : extractContent(context, source);
    return { ...empty, ...content, mentions: { ...content.mentions, "": [...context.mentioned] } };
  } catch (thrown) {
    if (!(thrown instanceof RangeError)) throw thrown;
    return failedFile(empty, { line: 1, column: 1, message: TOO_DEEP });
  }
}

function extractRelayed(context: Context, source: Ts.SourceFile, relays: string[]): Partial<FileModel> {
  const calls = new CallCollector(context);
  walk(source, (node) => calls.visitRelayed(node, relays));
  return calls.found;
}

function extractContent(context: Context, source: Ts.SourceFile): Partial<FileModel> {
  const calls = new CallCollector(context);
  const dispatches = new DispatchCollector(context);
  const content: Pick<FileModel, "classes" | "enums" | "applied" | "undecided" | "mentions"> = {
    mentions: {},
    classes: [],
    enums: [],
    applied: [],
    undecided: [],
  };
  walk(source, (node) => {
    if (node.kind < ts.SyntaxKind.FirstNode) return;
    calls.visitDirect(node);
    dispatches.visit(node);
    const applied = ts.isCallExpression(node) ? appliedBy(context, node) : undefined;
    if (applied) content.applied.push(applied);
    if (ts.isEnumDeclaration(node)) content.enums.push(extractEnum(context, node));
    else if (ts.isClassLike(node) && !isAmbient(node)) {
      const before = context.undecidedTypes;
      const { result: cls, mentions } = context.withMentions(() => extractClass(context, node));
      content.mentions[cls.id] = mentions;
      content.classes.push(cls);
      if (context.undecidedTypes > before) content.undecided.push(cls.id);
    }
  });
  return { ...content, ...calls.found, dispatches: dispatches.found, directives: extractDirectives(source) };
}
