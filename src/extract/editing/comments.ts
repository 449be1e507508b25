import { ts, type Ts } from "../../project/compiler.js";

/** The comments by which the compiler, linters, formatters and coverage tools speak of the line below. */
const ON_NEXT_LINE = /@ts-(?:expect-error|ignore)|disable-next-line|\w-ignore\b|ignore next/;

/** Where the first comment starts that has to stay on the line above a node. */
export function pinnedCommentStart(node: Ts.Node): number | undefined {
  const { text } = node.getSourceFile();
  return ts.getLeadingCommentRanges(text, node.pos)?.find(({ pos, end }) => ON_NEXT_LINE.test(text.slice(pos, end)))
    ?.pos;
}

/** The end of a node and of the comments that follow it on its line. */
export function endWithComments(node: Ts.Node): number {
  return ts.getTrailingCommentRanges(node.getSourceFile().text, node.end)?.at(-1)?.end ?? node.end;
}
