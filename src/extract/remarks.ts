import { ts, type Ts } from "../project/compiler.js";
import { decoratorNodes, lastName } from "./syntax.js";

const INTENT = String.raw`no need to|needn't|(?:do|must|should|need) not|don't|shouldn't|(?:intentionally|deliberately) not`;
const LEFT_OUT = new RegExp(String.raw`\b(?:${INTENT}) (?:be )?(?:seriali[sz]e|persist|save)(?:e?d)?\b`, "i");

const remarked = new WeakMap<Ts.Node, Set<Ts.Node>>();

/** Whether a comment such as "no need to serialize" stands above the field, or above a group that it is part of. */
export function isSaidToBeLocal(member: Ts.Node): boolean {
  const cls = member.parent;
  if (!ts.isClassLike(cls)) return false;
  const members = remarked.get(cls) ?? remarkedIn(cls);
  remarked.set(cls, members);
  return members.has(member);
}

/** A group ends at an empty line, at another comment, and where the decorators change. */
function remarkedIn(cls: Ts.ClassLikeDeclaration): Set<Ts.Node> {
  const { text } = cls.getSourceFile();
  const found = new Set<Ts.Node>();
  let previous: Ts.Node | undefined;
  for (const member of cls.members) {
    const comments = ts.getLeadingCommentRanges(text, member.pos) ?? [];
    const continues =
      previous !== undefined &&
      comments.length === 0 &&
      !/\n\s*\n/.test(text.slice(member.pos, member.getStart())) &&
      decoratorNames(previous) === decoratorNames(member);
    const isRemarked = continues || comments.some(({ pos, end }) => LEFT_OUT.test(text.slice(pos, end)));
    previous = isRemarked && ts.isPropertyDeclaration(member) ? member : undefined;
    if (previous) found.add(member);
  }
  return found;
}

function decoratorNames(member: Ts.Node): string {
  return decoratorNodes(member)
    .map(({ expression }) => lastName(ts.isCallExpression(expression) ? expression.expression : expression))
    .join();
}
