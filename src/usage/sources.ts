import { UNKNOWN_SOURCE, type Source } from "../model/flow.js";
import type { Model } from "../model/model.js";
import { classesIn, presentTypes, primitive, runtimeKind, type TypeShape } from "../model/types.js";
import type { DeclarationId } from "../model/values.js";

/**
 * What a source holds in the place of a Date or an instance: the real thing, its plain form (text, or an object without
 * a class), nothing at all, or what cannot be told.
 */
export type Content = "intact" | "plain" | "absent" | "unknown";

const ABSENT: Source = { kind: "typed", type: primitive("undefined") };
const MAX_DEPTH = 8;

/** What a source holds under a key. A list stands for its items. */
export function partOf(model: Model, source: Source, key: string): Source {
  switch (source.kind) {
    case "list":
      return partOf(model, source.item, key);
    case "flattened": {
      const original = partOf(model, source.original, key);
      return original.kind === "flattened" ? original : { kind: "flattened", original };
    }
    case "either":
      return eitherOf(source.options.map((option) => partOf(model, option, key)));
    case "literal": {
      const spread: Source[] = [];
      for (const part of source.parts.toReversed()) {
        if (part.key === key) return eitherOf([...spread, part.source]);
        if (part.key === undefined) spread.push(partOf(model, part.source, key));
      }
      return eitherOf(spread);
    }
    case "typed":
      return eitherOf(presentTypes(source.type).map((type) => partOfType(model, type, key)));
    default:
      return source;
  }
}

function partOfType(model: Model, type: TypeShape, key: string): Source {
  if (type.kind === "array") return partOf(model, { kind: "typed", type: type.item }, key);
  if (type.kind === "object") {
    const property = type.properties.find(({ name }) => name === key);
    return property ? { kind: "typed", type: property.type } : ABSENT;
  }
  const cls = type.kind === "class" ? model.classById(type.id) : undefined;
  const member = model.findMember(cls, key)?.member;
  if (member) return { kind: "typed", type: member.type };
  return cls && !model.outsideBase(cls) ? ABSENT : UNKNOWN_SOURCE;
}

function eitherOf(all: Source[]): Source {
  const flat = all.flatMap((source) => (source.kind === "either" ? source.options : source));
  const options = [...new Set(flat)].filter((source) => source !== ABSENT);
  return options.length > 1 ? { kind: "either", options } : (options[0] ?? ABSENT);
}

/** What a source holds where a value of this runtime kind belongs, or a list of them. */
export function contentOf(source: Source, kind: string, depth = 0): Content {
  if (depth > MAX_DEPTH) return "unknown";
  const inner = (part: Source): Content => contentOf(part, kind, depth + 1);
  const isKeptByCopies = kind === "Date" || kind === "Buffer";
  switch (source.kind) {
    case "json":
    case "text":
    case "literal":
      return "plain";
    case "graphql":
      return isKeptByCopies ? "intact" : "plain";
    case "row":
      return isKeptByCopies ? "intact" : "unknown";
    case "list":
      return inner(source.item);
    case "flattened": {
      const content = inner(source.original);
      return content === "intact" && !isKeptByCopies ? "plain" : content;
    }
    case "either":
      return strongest(source.options.map(inner));
    case "typed":
      return strongest(presentTypes(source.type).map((type) => contentOfType(type, kind, inner)));
    default:
      return "unknown";
  }
}

function contentOfType(type: TypeShape, kind: string, inner: (part: Source) => Content): Content {
  if (type.kind === "array") return kind === "Set" ? "plain" : inner({ kind: "typed", type: type.item });
  const held = runtimeKind(type);
  return held === undefined ? "unknown" : held === kind ? "intact" : "plain";
}

/** The classes that a source is an instance, a list or a copy of. */
export function classesHeldBy(source: Source): readonly DeclarationId[] {
  if (source.kind === "typed") return classesIn(source.type);
  if (source.kind === "either") return source.options.flatMap(classesHeldBy);
  if (source.kind === "list") return classesHeldBy(source.item);
  return source.kind === "flattened" ? classesHeldBy(source.original) : [];
}

/** One plain source is enough to lose something, and a source that is known says more than one that is not. */
export function strongest(contents: Content[]): Content {
  return (["plain", "intact", "unknown"] as const).find((content) => contents.includes(content)) ?? "absent";
}
