import { ts, type Ts } from "./compiler.js";
import { hashOf } from "./files.js";

/**
 * A hash of a file without its functions' bodies and its positions. That is all that other files depend on until they
 * follow a call into it, so most edits leave them cached.
 */
export function outlineOf(source: Ts.SourceFile): string {
  const parts: string[] = [];
  let from = 0;
  const visit = (node: Ts.Node): void => {
    if (!ts.isBlock(node) || !ts.isFunctionLike(node.parent)) return ts.forEachChild(node, visit);
    parts.push(source.text.slice(from, node.pos));
    from = node.end;
  };
  for (const statement of source.statements) {
    const start = statement.getStart(source);
    // A comment counts only if it may hold a tag.
    from = source.text.slice(statement.pos, start).includes("@") ? statement.pos : start;
    visit(statement);
    parts.push(source.text.slice(from, statement.end));
  }
  return hashOf(parts.join("\0"));
}
