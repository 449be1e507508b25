import type { Directive } from "../model/classes.js";
import { ts, type Ts } from "../project/compiler.js";
import { decoratorNodes, positionAt, spanBetween } from "./syntax.js";

const OPENING = /\/[/*]+\s*serlint-(disable-next-line|disable-line|disable|enable)(?=\s|\*\/|$)/g;

export function extractDirectives(source: Ts.SourceFile): Directive[] {
  return [...source.text.matchAll(OPENING)].flatMap((match): Directive[] => {
    const token = tokenAfter(source, match.index);
    const comments = [
      ...(ts.getTrailingCommentRanges(source.text, token.pos) ?? []),
      ...(ts.getLeadingCommentRanges(source.text, token.pos) ?? []),
    ];
    // The same words inside a string, or further into a comment, are no directive.
    const comment = ts.isJsxText(token) ? undefined : comments.find(({ pos }) => pos === match.index);
    if (!comment) return [];
    const kind = match[1] as Directive["kind"];
    const [list = ""] = source.text
      .slice(match.index + match[0].length, comment.end)
      .replace(/\*+\/$/, "")
      .split(/\s-{2,}(?:\s|$)/);
    const span = spanBetween(source, comment.pos, comment.end);
    const line = kind === "disable-next-line" ? span.endLine + 1 : span.line;
    const last = kind === "disable-next-line" ? Math.max(line, decoratedNameLine(source, token, line)) : line;
    const lines: Directive["lines"] = kind.endsWith("line") ? [line, last] : undefined;
    return [{ kind, rules: list.split(/[\s,]+/).filter(Boolean), span, lines }];
  });
}

/** The token whose text or leading comments hold an offset. */
function tokenAfter(source: Ts.SourceFile, offset: number): Ts.Node {
  let node: Ts.Node = source;
  for (;;) {
    const inner: Ts.Node | undefined = node.getChildren(source).find(({ pos, end }) => pos <= offset && offset < end);
    if (!inner) return node;
    node = inner;
  }
}

/** The line of the name, when `token` opens a declaration's decorators on `line`. */
function decoratedNameLine(source: Ts.SourceFile, token: Ts.Node, line: number): number {
  const declaration = ts.isDecorator(token.parent) ? token.parent.parent : undefined;
  const isFirst = declaration && decoratorNodes(declaration)[0] === token.parent;
  if (!isFirst || !declaration.name || positionAt(source, token.getStart(source)).line !== line) return line;
  return positionAt(source, declaration.name.getStart(source)).line;
}
