import { HANDLER_RESULT } from "../../../boundaries/table.js";
import type { Departure } from "../../../model/crossings.js";
import type { Source } from "../../../model/flow.js";
import type { Model } from "../../../model/model.js";
import { isTestFile } from "../../../model/source.js";
import { presentTypes, unionOf, type TypeShape } from "../../../model/types.js";
import type { Value } from "../../../model/values.js";
import { classesOf } from "../../../usage/usages.js";
import { isOpaque } from "../../engine/index.js";
import { isHarmless, isLoadedByOthers, isSentByNest } from "./leaks.js";
import { argumentsOf, argumentsTo, findHandlers, type Handler } from "./nestjs.js";

const MAPS_RESULT = String.raw`[mM]ap\(|Plain|\.then\(`;
const CONVERTS = String.raw`(?:Plain|plainTo|[sS]eriali[sz]|[cC]onvert|[tT]ransform|[sS]aniti|[nN]ormali|[cC]ase)\w*\(|[bB]ig[iI]nt|instanceof [MS]|Object\.`;

/** Nest hands a handler's result to `JSON.stringify`. */
export function handlerResults(model: Model): Departure[] {
  return model.derive(findHandlers).flatMap((handler) => {
    if (!isSentByNest(handler) || isTestFile(handler.cls.span.file)) return [];
    const { isFlattened, mayConvertBigint } = conversionOf(model, handler);
    const boundary = mayConvertBigint ? { ...HANDLER_RESULT, unless: String.raw`===? ?["']bigint` } : HANDLER_RESULT;
    const declared = awaited(handler.signature.returns);
    return handler.signature.results.map(({ span, source }): Departure => {
      const known: Source =
        source.kind === "unknown" || source.kind === "row" ? { kind: "typed", type: declared } : source;
      const type = known.kind === "typed" ? known.type : undefined;
      const subject = type?.kind === "class" ? { key: type.id, name: type.name, classId: type.id } : undefined;
      return { direction: "out", boundary, span, subject, source: known, isFlattened };
    });
  });
}

/** What stands between a handler and its response. An interceptor that only logs or wraps the result changes nothing. */
function conversionOf(
  model: Model,
  { cls, method, application }: Handler,
): { isFlattened: boolean; mayConvertBigint: boolean } {
  const targets = [method, ...model.lineage(cls), ...model.descendantsOf(cls)];
  const interceptors = [...application.interceptors, ...argumentsTo("UseInterceptors", ...targets)];
  const isSerializer = (value: Value): boolean => argumentsOf(model, value, "ClassSerializerInterceptor") !== undefined;
  const others = interceptors.filter((value) => !isSerializer(value) && !isHarmless(value));
  const isUnknown =
    targets.some(isOpaque) || isLoadedByOthers(model, cls) || others.some((value) => mayConvert(model, value));
  return { isFlattened: isUnknown || interceptors.some(isSerializer), mayConvertBigint: isUnknown };
}

function mayConvert(model: Model, interceptor: Value): boolean {
  const [cls] = classesOf(model, interceptor);
  if (!cls || model.outsideBase(cls)) return true;
  return [...model.lineage(cls)].some(
    ({ span }) =>
      model.project.sourceMatches(span.file, MAPS_RESULT) && model.project.sourceMatches(span.file, CONVERTS),
  );
}

function awaited(type: TypeShape): TypeShape {
  const isWrapper =
    (type.kind === "builtin" && type.name === "Promise") ||
    (type.kind === "external" && type.origin.name === "Observable");
  const present = unionOf(presentTypes(type));
  return isWrapper && type.args[0] ? awaited(type.args[0]) : present;
}
