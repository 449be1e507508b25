import fs from "node:fs";
import type { Problem } from "../engine/run.js";
import { isDeclaredAfter } from "../model/classes.js";
import { groupBy, lookUp } from "../support/collections.js";
import { messageOf } from "../support/errors.js";
import { applyEdits, isSafe, type Fix } from "../engine/fixes.js";
import type { Model } from "../model/model.js";
import { decode, detectEncoding, encode } from "../project/encoding.js";
import { Files } from "../project/files.js";
import { relative } from "../project/paths.js";
import { writeAtomically } from "../project/write.js";
import { Extractor } from "./extractor.js";
import { lintWorkspace, type LintOptions } from "./lint.js";
import type { Workspace } from "./workspace.js";

export interface Change {
  file: string;
  before: string;
  after: string;
  fixes: number;
}

/** One fix can uncover another, as a marker does its class's bare members. */
const MAX_PASSES = 8;

export function fixFor({ fix }: Problem, { libraries }: Workspace, model: Model): Fix | undefined {
  if (fix?.kind !== "decorator") return fix;
  const { library, lacks, cls, member } = fix;
  const { forClass = {}, forMember = {} } = libraries.find(({ format }) => format.library === library)?.remedies ?? {};
  const remedy = member ? lookUp(forMember, lacks)?.(member, cls, model) : lookUp(forClass, lacks)?.(cls, model);
  const isTooEarly =
    remedy?.kind === "library" &&
    !remedy.isLazy &&
    remedy.classes?.some((named) => named === cls || isDeclaredAfter(named, cls));
  if (isTooEarly) return undefined;
  return remedy && { kind: "decorator", target: member ?? cls, remedy };
}

/** Fixes and lints again in memory until nothing more changes. */
export async function planFixes(workspace: Workspace, options: LintOptions, allowsUnsafe: boolean): Promise<Change[]> {
  const changes = new Map<string, Change>();
  let current = workspace;
  for (let pass = 0, hasChanged = true; hasChanged && pass < MAX_PASSES; pass++) {
    const { problems, model } = await lintWorkspace(current, options);
    const extractor = new Extractor(current);
    hasChanged = false;
    for (const [file, found] of groupBy(problems, ({ span }) => span.file)) {
      const fixes = found
        .flatMap((problem) => fixFor(problem, current, model) ?? [])
        .filter((fix) => allowsUnsafe || isSafe(fix));
      const { text } = current.files.read(file);
      const { edits, applied } = fixes.length > 0 ? await extractor.planEdits(file, fixes) : { edits: [], applied: 0 };
      if (text === undefined || applied === 0) continue;
      const earlier = changes.get(file);
      changes.set(file, {
        file,
        before: earlier?.before ?? text,
        after: applyEdits(text, edits),
        fixes: (earlier?.fixes ?? 0) + applied,
      });
      hasChanged = true;
    }
    const overlay = [...changes.values()].map(({ file, after }): [string, Buffer] => [file, Buffer.from(after)]);
    current = { ...workspace, files: new Files(new Map(overlay), workspace.cache.fingerprints) };
  }
  return [...changes.values()];
}

/** A change in the file's own encoding, or the reason why the file has to be left as it is. */
export function bytesOf(
  { cwd }: Workspace,
  { file, before, after }: Change,
): { before: Buffer; after: Buffer } | string {
  const name = relative(cwd, file);
  try {
    const bytes = fs.readFileSync(file);
    const encoding = detectEncoding(bytes);
    if (decode(bytes) !== before) return `${name} changed while it was being linted`;
    if (!encode(before, encoding).equals(bytes) || decode(encode(after, encoding)) !== after)
      return `${name} has bytes that its encoding would not keep`;
    return { before: bytes, after: encode(after, encoding) };
  } catch (error) {
    return `${name}: ${messageOf(error)}`;
  }
}

/** Gives the reason if the file has to be left as it is. */
export function writeChange(workspace: Workspace, change: Change): string | undefined {
  const bytes = bytesOf(workspace, change);
  if (typeof bytes === "string") return bytes;
  try {
    fs.accessSync(change.file, fs.constants.W_OK);
    writeAtomically(change.file, bytes.after);
    return undefined;
  } catch (error) {
    return `${relative(workspace.cwd, change.file)}: ${messageOf(error)}`;
  }
}
