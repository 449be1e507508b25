import type { z as Zod } from "zod";
import { qualifiedName, type FileModel } from "../model/classes.js";
import { groupBy } from "../support/collections.js";
import { compareText, type Position, type Span } from "../model/source.js";
import { parseStored, stringifyStored, type StoredKind, type StoredText } from "../support/stored.js";

export const BASELINE_FILE = "serlint.baseline.json";

const KIND: StoredKind = {
  version: 1,
  schemaOf,
  remedy: "restore it from version control, or delete it and run `serlint baseline`",
};

/** What a finding is known by. It has no position, so that moving lines does not disturb it. */
export interface Identity {
  /** Relative to the baseline file. */
  file: string;
  rule: string;
  class?: string;
  member?: string;
}

export interface BaselineEntry extends Identity {
  count: number;
}

function schemaOf(z: typeof Zod): Zod.ZodType {
  const name = z.string().optional();
  const entry = z.strictObject({
    file: z.string(),
    rule: z.string(),
    class: name,
    member: name,
    count: z.int().positive(),
  });
  return z.strictObject({ version: z.literal(KIND.version), findings: z.array(entry) });
}

export async function parseBaseline(stored: StoredText): Promise<BaselineEntry[]> {
  return ((await parseStored(stored, KIND)) as { findings: BaselineEntry[] }).findings;
}

export function stringifyBaseline(entries: BaselineEntry[]): string {
  const findings = entries.toSorted((a, b) => compareText(keyOf(a), keyOf(b)));
  return stringifyStored({ version: KIND.version, findings }, (path) => path.length >= 2);
}

function keyOf({ file, rule, class: cls = "", member = "" }: Identity): string {
  return [file, cls, member, rule].join("\0");
}

export function tally(identities: Identity[]): BaselineEntry[] {
  return [...groupBy(identities, keyOf).values()].flatMap(([first, ...others]) =>
    first ? { ...first, count: others.length + 1 } : [],
  );
}

/** Takes the known findings out. `stale` is what the baseline has beyond them. */
export function applyBaseline<Found>(
  entries: BaselineEntry[],
  findings: Found[],
  identify: (finding: Found) => Identity,
): { fresh: Found[]; stale: BaselineEntry[] } {
  const left = new Map<string, BaselineEntry>();
  for (const entry of entries)
    left.set(keyOf(entry), { ...entry, count: entry.count + (left.get(keyOf(entry))?.count ?? 0) });
  const fresh = findings.filter((finding) => {
    const entry = left.get(keyOf(identify(finding)));
    return !entry || entry.count-- <= 0;
  });
  return { fresh, stale: [...left.values()].filter(({ count }) => count > 0) };
}

/** The innermost class around a span, and its member or method there. */
export function enclosingNames(file: FileModel | undefined, span: Span): Pick<Identity, "class" | "member"> {
  const isBefore = (a: Position, b: Position): boolean =>
    a.line < b.line || (a.line === b.line && a.column <= b.column);
  const cls = file?.classes.findLast(({ start, end }) => isBefore(start, span) && isBefore(span, end));
  if (!cls) return {};
  const parts = [...cls.members, ...cls.methods, ...cls.statics].filter(({ start }) => isBefore(start, span));
  const [nearest] = parts.sort((a, b) => (isBefore(a.start, b.start) ? 1 : -1));
  return { class: qualifiedName(cls), member: nearest?.name };
}
