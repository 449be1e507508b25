import { BUILT_IN_PAIRS } from "../model/effects.js";

/** The verbs that start a writer's name, each with those of its reader. What follows the verb is the same in both. */
const VERBS: Record<string, string[]> = {
  serialize: ["deserialize", "unserialize", "parse"],
  serialise: ["deserialise", "parse"],
  to: ["from", "updatefrom", "loadfrom", "initfrom"],
  export: ["import", "updatefrom"],
  encode: ["decode"],
  write: ["read"],
  writeto: ["readfrom"],
  pack: ["unpack"],
  marshal: ["unmarshal"],
  save: ["load", "restore"],
  dump: ["load", "restore"],
};

/** Readers that say nothing of their format, so that only their shape ties them to a writer. */
const LOOSE_READERS = ["parse", "load", "from", "restore", "hydrate"];
const WHOLE_FORMAT =
  /^(?:|json|object|plain(?:object)?|dict|buffer|bytes|bytearray|binary|payload|body|data|state|stream|wire)$/;
const NO_FORMAT = /^to(?:locale\w*|string|)$/;

export const CONSTRUCTOR = "constructor";

/** Names match in any letter case, and with any leading underscores. */
export function plainName(name: string): string {
  return name.replace(/^_+/, "").toLowerCase();
}

function readings(writer: string): { verb: string; rest: string }[] {
  if (NO_FORMAT.test(writer)) return [];
  return Object.keys(VERBS).flatMap((verb) =>
    writer.startsWith(verb) ? { verb, rest: writer.slice(verb.length) } : [],
  );
}

/** Whether a writer's plain name promises the whole instance, as `toObject` does and `writeHeader` does not. */
export function namesWholeFormat(writer: string): boolean {
  return writer === "getconfig" || readings(writer).some(({ rest }) => WHOLE_FORMAT.test(rest));
}

/** The plain names that a reader may have, going by its writer's plain name. */
export function readerHints(writer: string): string[] {
  if (writer === "getconfig") return [CONSTRUCTOR, "fromconfig"];
  const counterparts = readings(writer).flatMap(({ verb, rest }) => VERBS[verb]?.map((other) => other + rest) ?? []);
  const isGeneral = /^(?:serialize|encode|to(?:json|object|buffer|bytes))$/.test(writer);
  return isGeneral ? [...counterparts, "parse", ...(writer === "serialize" ? LOOSE_READERS : [])] : counterparts;
}

export function isLooseReader(name: string): boolean {
  return LOOSE_READERS.includes(plainName(name));
}

const ALL_VERBS = [...Object.entries(VERBS).flat(2), ...LOOSE_READERS, "getconfig", CONSTRUCTOR].join("|");
const HINT = new RegExp(`^(?:${ALL_VERBS})`);
const DECLARED_HINT = new RegExp(String.raw`(?<![\w$.])_*((?:${ALL_VERBS})\w*)\s*[(<]`, "gi");
const STATIC_INPUT = /\bstatic\s+\w+\s*\(\s*\w+\s*:\s*([A-Z]\w*)\s*[,)]/g;
const KNOWN = new Set(BUILT_IN_PAIRS.map(({ write }) => plainName(write)));

export function isHint(plain: string): boolean {
  return HINT.test(plain) || KNOWN.has(plain);
}

/** Whether a file's text may hold a writer beside its reader. */
export function hintsAtPair(text: string): boolean {
  const names = new Set(Array.from(text.matchAll(DECLARED_HINT), ([, name = ""]) => name.toLowerCase()));
  if ([...names].some((name) => readerHints(name).some((reader) => names.has(reader)))) return true;
  return [...text.matchAll(STATIC_INPUT)].some(([, type]) => text.includes(`(): ${type} {`));
}

const ANY_READER_CALL = /\._*(?:de[sS]eriali[sz]e|[pP]arse|from[A-Z]|import[A-Z]|load|restore)\w*\(\s*[\w$]+\s*[,)]/;
const READER_CALL =
  /(?<![\w$.])(?!this\.|super\.|JSON\.)([\w$]+)\??\.(_*(?:de[sS]eriali[sz]e|[pP]arse|from[A-Z]|import[A-Z]|load|restore)\w*)\(\s*([\w$]+)\s*[,)]/g;

/**
 * The keys that code takes from a record which it also hands to a reader, each as `reader key`. A static reader is
 * named with its class.
 */
export function keysTakenByCallers(text: string): string[] {
  if (!ANY_READER_CALL.test(text)) return [];
  const calls = new Set(
    Array.from(text.matchAll(READER_CALL), ([, receiver = "", method, record]) =>
      /^[A-Z]/.test(receiver) ? `${receiver}.${method} ${record}` : `${method} ${record}`,
    ),
  );
  const entries = [...calls].flatMap((call) => {
    const [reader, record = ""] = call.split(" ");
    const accesses = new RegExp(
      String.raw`(?<![\w$.])${record.replaceAll("$", "\\$")}\??\.(\w+)\b(?!\s*(?:\(|=[^=]))`,
      "g",
    );
    return Array.from(text.matchAll(accesses), ([, key]) => `${reader} ${key}`);
  });
  return [...new Set(entries)];
}
