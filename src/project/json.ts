import stripComments from "strip-json-comments";
import type { Files } from "./files.js";

export type JsonObject = Readonly<Partial<Record<string, unknown>>>;

/** Anything but an object counts as an empty one. */
export function asObject(value: unknown): JsonObject {
  return typeof value === "object" && value !== null && !Array.isArray(value) ? (value as JsonObject) : {};
}

export function asStrings(value: unknown): string[] {
  return Array.isArray(value) ? value.filter((item) => typeof item === "string") : [];
}

/** Another tool's file, which may have comments. One that is missing or damaged says nothing. */
export function readJson(files: Files, file: string): JsonObject | undefined {
  const text = files.isFile(file) ? files.read(file).text : undefined;
  if (text === undefined) return undefined;
  return parse(text) ?? parse(stripComments(text, { trailingCommas: true }));
}

function parse(text: string): JsonObject | undefined {
  try {
    return text.trim() === "" ? {} : asObject(JSON.parse(text));
  } catch {
    return undefined;
  }
}
