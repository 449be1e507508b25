import { HANDLER_RESULT } from "../../../boundaries/table.js";
import type { Departure } from "../../../model/crossings.js";
import type { Source } from "../../../model/flow.js";
import type { Model } from "../../../model/model.js";
import { isTestFile } from "../../../model/source.js";
import { presentTypes, unionOf, type TypeShape } from "../../../model/types.js";
import { isSentByNest, protectionOf } from "./leaks.js";
import { findHandlers } from "./nestjs.js";

/** Nest hands a handler's result to `JSON.stringify`. */
export function handlerResults(model: Model): Departure[] {
  return model.derive(findHandlers).flatMap((handler) => {
    if (!isSentByNest(handler) || isTestFile(handler.cls.span.file)) return [];
    const protection = protectionOf(model, handler);
    // An interceptor that is not known is taken to convert what class-transformer does, and bigints if any code looks for them.
    const boundary =
      protection === "unknown" ? { ...HANDLER_RESULT, unless: String.raw`===? ?["']bigint` } : HANDLER_RESULT;
    const declared = awaited(handler.signature.returns);
    return handler.signature.results.map(({ span, source }): Departure => {
      const known: Source =
        source.kind === "unknown" || source.kind === "row" ? { kind: "typed", type: declared } : source;
      const type = known.kind === "typed" ? known.type : undefined;
      const subject = type?.kind === "class" ? { key: type.id, name: type.name, classId: type.id } : undefined;
      return { direction: "out", boundary, span, subject, source: known, isFlattened: protection !== "none" };
    });
  });
}

function awaited(type: TypeShape): TypeShape {
  const isWrapper =
    (type.kind === "builtin" && type.name === "Promise") ||
    (type.kind === "external" && type.origin.name === "Observable");
  const present = unionOf(presentTypes(type));
  return isWrapper && type.args[0] ? awaited(type.args[0]) : present;
}
