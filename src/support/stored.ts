import type { z as Zod } from "zod";
import { InputError, messageOf } from "./errors.js";

/** A kind of file that serlint writes, and that projects commit. */
export interface StoredKind {
  /** The newest version of its format. */
  version: number;
  remedy: string;
  conflictRemedy?: string;
  schemaOf(zod: typeof Zod): Zod.ZodType;
}

/** Runs `check`, which throws if the text is not valid, unless the outcome is known already. */
export type Validate = (text: string, check: () => Promise<void>) => Promise<void>;

export interface StoredText {
  text: string;
  /** What messages call the file. */
  source: string;
  validate: Validate;
}

/** Reads such a file, or says what is wrong with it. */
export async function parseStored({ text, source, validate }: StoredText, kind: StoredKind): Promise<unknown> {
  const damaged = (cause: string): InputError => new InputError(`${source} is damaged: ${cause}`, kind.remedy);
  let content: unknown;
  try {
    content = JSON.parse(text);
  } catch (error) {
    const conflict = /^(?:<{7}|={7}|>{7})(?: |\r?$)/m.exec(text);
    if (!conflict) throw damaged(messageOf(error));
    const line = text.slice(0, conflict.index).split("\n").length;
    throw new InputError(
      `${source}:${line} has an unresolved merge conflict`,
      kind.conflictRemedy ?? "resolve it, keeping the entries of both sides",
    );
  }
  const version = typeof content === "object" && content !== null && "version" in content ? content.version : undefined;
  if (typeof version === "number" && version > kind.version) {
    throw new InputError(
      `${source} has format version ${version}, newer than the ${kind.version} that this serlint reads`,
      "upgrade serlint",
    );
  }
  await validate(source + text, async () => {
    const { z } = await import("zod");
    let problem: Zod.core.$ZodIssue | undefined;
    try {
      problem = kind.schemaOf(z).safeParse(content).error?.issues[0];
    } catch (error) {
      throw damaged(messageOf(error)); // Nested beyond the call stack.
    }
    if (problem) throw damaged(`at ${problem.path.join(".") || "the top"}: ${problem.message}`);
  });
  return content;
}

/** Indented JSON, in which the values that `isInline` picks by their path take one line each. */
export function stringifyStored(content: object, isInline: (path: string[]) => boolean): string {
  function print(value: unknown, path: string[], inline: boolean): string {
    if (typeof value !== "object" || value === null) return JSON.stringify(value);
    const isFlat = inline || isInline(path);
    const parts = Object.entries(value)
      .filter(([, item]) => item !== undefined)
      .map(
        ([key, item]) => (Array.isArray(value) ? "" : `${JSON.stringify(key)}: `) + print(item, [...path, key], isFlat),
      );
    const [open, close] = Array.isArray(value) ? "[]" : "{}";
    const indent = "  ".repeat(path.length);
    if (parts.length === 0) return `${open}${close}`;
    if (isFlat) return Array.isArray(value) ? `[${parts.join(", ")}]` : `{ ${parts.join(", ")} }`;
    return `${open}\n${parts.map((part) => `${indent}  ${part}`).join(",\n")}\n${indent}${close}`;
  }
  return `${print(content, [], false)}\n`;
}
