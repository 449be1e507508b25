import type { ClassInfo, Directive, Member } from "../../model/classes.js";
import type { Fix, Imitation, LibraryDecorator, TextEdit } from "../../engine/fixes.js";
import type { Position } from "../../model/source.js";
import { ts, type Ts } from "../../project/compiler.js";
import type { Context } from "../context.js";
import { decoratorNodes, lastName, nameText, walk } from "../syntax.js";
import { endWithComments, pinnedCommentStart } from "./comments.js";
import { canBeDecorated, prepareMetadata } from "./hazards.js";
import { ImportPlan } from "./imports.js";

/** Turns fixes into edits of one file's text. One that cannot be made with certainty is left out of `applied`. */
export function planEdits(context: Context, file: string, fixes: Fix[]): { edits: TextEdit[]; applied: number } {
  const { source } = context.project.parse(file);
  if (!source) return { edits: [], applied: 0 };
  const imports = new ImportPlan(context, source);
  const planned = fixes.map((fix): TextEdit[] => {
    if (fix.kind === "directive")
      return lacksModule(context, source) ? [] : [editDirective(source, fix.directive, fix.keep)];
    if (fix.kind === "declare") return declareAll(fix.members.map((member) => declarationOf(context, member)));
    const [node, { remedy }] = [declarationOf(context, fix.target), fix];
    if (!node || !canBeDecorated(context, node)) return [];
    const text = imports.attempt(() => {
      const spelled =
        remedy.kind === "library" ? spellDecorator(imports, remedy, node) : imitate(context, imports, remedy, node);
      return spelled?.startsWith("@") && !prepareMetadata(context, imports, node) ? undefined : spelled;
    });
    return text === undefined ? [] : [insertDecorator(node, text, imports.newline)];
  });
  return {
    edits: [...imports.edits(), ...planned.flat()],
    applied: planned.filter((edits) => edits.length > 0).length,
  };
}

/** A module that has yet to be generated may hold what makes a suppression needed, even a whole class. */
function lacksModule({ project }: Context, source: Ts.SourceFile): boolean {
  return source.statements.filter(ts.isImportDeclaration).some(({ importClause, moduleSpecifier }) => {
    const specifier = nameText(moduleSpecifier) ?? "";
    const isOwn = importClause?.namedBindings !== undefined && specifier.startsWith(".");
    return isOwn && project.resolve(specifier, source.fileName).file === undefined;
  });
}

function offsetOf(source: Ts.SourceFile, { line, column }: Position): number {
  return source.getPositionOfLineAndCharacter(line - 1, column - 1);
}

function declarationOf(context: Context, { span, start }: ClassInfo | Member): Ts.Node | undefined {
  const { source } = context.project.parse(span.file);
  if (!source) return undefined;
  const offset = offsetOf(source, start);
  let found: Ts.Node | undefined;
  walk(source, (node) => {
    if (node.pos > offset || node.end <= offset) return false;
    if ((ts.isClassLike(node) || ts.isClassElement(node) || ts.isParameter(node)) && node.getStart() === offset)
      found ??= node;
    return true;
  });
  return found;
}

function spellDecorator(imports: ImportPlan, remedy: LibraryDecorator, at: Ts.Node): string | undefined {
  // A library's property decorator does nothing on a constructor parameter.
  let isComplete = !ts.isParameter(at);
  const quoted = remedy.text.includes("'") ? remedy.text : remedy.text.replaceAll('"', imports.quote);
  const text = quoted.replace(/\$(\w+)/g, (_, name: string) => {
    const cls = remedy.classes?.[Number(name)];
    const spelled = cls
      ? imports.forClass(cls, at, remedy.isLazy === true)
      : imports.fromPackage(remedy.package, name, at);
    isComplete &&= spelled !== undefined;
    return spelled ?? "";
  });
  if (remedy.loads !== undefined) isComplete &&= imports.load(remedy.loads);
  return isComplete ? `@${text}` : undefined;
}

function imitate(context: Context, imports: ImportPlan, { name, example }: Imitation, at: Ts.Node): string | undefined {
  const model = declarationOf(context, example);
  if (!model || ts.isParameter(at) !== ts.isParameter(model)) return undefined;
  const calleeOf = ({ expression }: Ts.Decorator): Ts.Expression =>
    ts.isCallExpression(expression) ? expression.expression : expression;
  const decorator = decoratorNodes(model).find((node) => lastName(calleeOf(node)) === name);
  if (!decorator)
    return "tags" in example && example.tags.serializable !== undefined ? "/** @serializable */" : undefined;
  let root = calleeOf(decorator);
  while (ts.isPropertyAccessExpression(root)) root = root.expression;
  const isInScope = ts.isIdentifier(root) && imports.like(root, at) !== undefined;
  return isInScope
    ? `@${calleeOf(decorator).getText()}${ts.isCallExpression(decorator.expression) ? "()" : ""}`
    : undefined;
}

/** The new decorator goes last, so that it is applied first, and on a line of its own if its neighbours' are. */
function insertDecorator(node: Ts.Node, decorator: string, newline: string): TextEdit {
  const { text } = node.getSourceFile();
  const last = decorator.startsWith("@") ? decoratorNodes(node).at(-1) : undefined;
  const start = node.getStart();
  const indent = text.slice(Math.max(text.lastIndexOf("\n", start), text.lastIndexOf("\r", start)) + 1, start);
  const endsLine = (one: Ts.Decorator): boolean => /^[ \t]*(?:\/\/.*)?[\r\n]/.test(text.slice(one.end, one.end + 200));
  const neighbour =
    last ??
    (ts.isClassLike(node.parent) ? node.parent.members.flatMap((member) => decoratorNodes(member)).at(-1) : undefined);
  // A comment such as `@ts-expect-error` has to stay with its line.
  const isPinned = last ? endWithComments(last) > last.end : pinnedCommentStart(node) !== undefined;
  const takesLine = !isPinned && indent.trim() === "" && (neighbour ? endsLine(neighbour) : ts.isClassLike(node));
  const gap = takesLine ? newline + indent : " ";
  return last
    ? { start: last.end, end: last.end, text: gap + decorator }
    : { start, end: start, text: decorator + gap };
}

/** Only all of them together mend the class. */
function declareAll(nodes: (Ts.Node | undefined)[]): TextEdit[] {
  const edits: TextEdit[] = [];
  for (const node of nodes) {
    if (
      !node ||
      !ts.isPropertyDeclaration(node) ||
      ts.isPrivateIdentifier(node.name) ||
      node.modifiers?.some(({ kind }) => kind === ts.SyntaxKind.OverrideKeyword)
    )
      return [];
    const start = (node.modifiers?.find(({ kind }) => kind === ts.SyntaxKind.ReadonlyKeyword) ?? node.name).getStart();
    edits.push({ start, end: start, text: "declare " });
    if (node.exclamationToken)
      edits.push({ start: node.exclamationToken.getStart(), end: node.exclamationToken.end, text: "" });
  }
  return edits;
}

function editDirective(source: Ts.SourceFile, { span, rules }: Directive, keep: string[]): TextEdit {
  const { text } = source;
  const [start, end] = [offsetOf(source, span), offsetOf(source, { line: span.endLine, column: span.endColumn })];
  if (keep.length > 0) {
    const comment = text.slice(start, end);
    const from = comment.indexOf(rules[0] ?? "");
    const list = /^[\w-]+(?:[\s,]+(?!--)[\w-]+)*/.exec(comment.slice(from))?.[0] ?? "";
    return { start: start + from, end: start + from + list.length, text: keep.join(", ") };
  }
  const lineStart = start - (span.column - 1);
  const before = text.slice(lineStart, start);
  const [rest = "", lineBreak] = /^[ \t]*(\r\n|\n|\r|$)?/.exec(text.slice(end)) ?? [];
  if (lineBreak === undefined) {
    // The comment may be all that parts two words, or two statements.
    const innerBreak = /\r\n|\n|\r/.exec(text.slice(start, end))?.[0];
    return {
      start,
      end: end + rest.length,
      text: before.trim() === "" ? "" : (innerBreak ?? (/[\s({[]$/.test(before) ? "" : " ")),
    };
  }
  return before.trim() === ""
    ? { start: lineStart, end: end + rest.length, text: "" }
    : { start: lineStart + before.trimEnd().length, end, text: "" };
}
