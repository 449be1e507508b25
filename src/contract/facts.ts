import { lookUp } from "../support/collections.js";
import { idsIn, nameIn, shapeText, type Facts, type Shape } from "../model/contract.js";
import type { Evolution, FactRule } from "../model/schema.js";
import { code, codeList } from "../support/wording.js";

export interface FactContext {
  evolution: Evolution;
  /** Whether one of today's items stands for a locked one. */
  isSame(before: Shape, now: Shape): boolean;
  /** What became of the class is a break of its own. */
  isReported(lockedId: string): boolean;
  isNew(id: string): boolean;
  /** The keys under which old data may hold something. */
  storedKeys: ReadonlySet<string | undefined>;
}

/** The message follows the name of what it is placed on: `culprit`, `member`, or else what has the facts. */
export interface FactBreak {
  culprit?: string;
  member?: string;
  message: string;
  help: string;
}

/** The first way in which the facts of a class or member have changed against the library's rules. */
export function judgeFacts(
  before: Facts | undefined,
  now: Facts | undefined,
  context: FactContext,
  isSameType = true,
): FactBreak | undefined {
  for (const name of new Set([before, now].flatMap((facts) => Object.keys(facts ?? {})))) {
    const [kind = "", member] = name.split(" ");
    const rule = lookUp(context.evolution.facts ?? {}, kind);
    if (!rule || (rule.ofSameType && !isSameType)) continue;
    const [old = [], today = []] = [before, now].map((facts) => lookUp(facts ?? {}, name));
    const groups = Object.entries(before ?? {}).flatMap(([other, group]) =>
      other.split(" ")[0] === kind ? [group] : [],
    );
    const found = rule.may === "split" ? joined(groups, today, context) : offending(rule, old, today, context);
    if (found) return { culprit: found.culprit, member, message: worded(rule, found, old, today), help: rule.help };
  }
  return undefined;
}

interface Offence {
  items: Shape[];
  culprit?: string;
}

function offending({ may }: FactRule, old: Shape[], today: Shape[], context: FactContext): Offence | undefined {
  const isReported = (item: Shape): boolean => idsIn(item).some((id) => context.isReported(id));
  const isMoved = (item: Shape, index: number): boolean => {
    const successor = today[index];
    return successor === undefined || !context.isSame(item, successor);
  };
  const found = (items: Shape[]): Offence | undefined => (items.length > 0 ? { items } : undefined);
  switch (may) {
    case "grow":
      return found(old.filter((item) => !isReported(item) && !today.some((other) => context.isSame(item, other))));
    case "shrink":
      return found(today.filter((item) => !old.some((other) => context.isSame(other, item))));
    case "append":
      return found(old.filter(isMoved));
    case "renumberGaps": {
      const index = old.findIndex((item, at) => typeof item !== "string" && isMoved(item, at));
      if (index < 0 || old.some(isReported)) return undefined;
      const before = today.slice(0, index + 1).flatMap(idsIn);
      return { items: old.slice(index, index + 1), culprit: before.findLast((id) => context.isNew(id)) };
    }
    default:
      return old.length !== today.length || old.some(isMoved) ? { items: old } : undefined;
  }
}

/** Keys that old data may hold side by side, and that are now in one group. */
function joined(groups: Shape[][], today: Shape[], { storedKeys }: FactContext): Offence | undefined {
  const items = today.filter((key) => typeof key === "string" && storedKeys.has(key));
  const wereGrouped = groups.some((group) => items.every((key) => group.includes(key)));
  return items.length > 1 && !wereGrouped ? { items } : undefined;
}

function worded({ change }: FactRule, { items }: Offence, old: Shape[], today: Shape[]): string {
  const textOf = (item: Shape): string =>
    typeof item === "object" && "fields" in item ? idsIn(item).map(nameIn).join() : shapeText(item);
  const listed = (list: Shape[]): string =>
    list.length === 0 ? "none" : list.length === 1 ? code(list.map(textOf).join()) : codeList(list.map(textOf));
  const lists: Record<string, Shape[]> = { $items: items, $before: old, $now: today };
  return change.replace(/\$(?:items|before|now)/g, (word) => listed(lists[word] ?? []));
}
