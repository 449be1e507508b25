import type { ClassInfo } from "../model/classes.js";
import type { Step } from "../model/effects.js";
import type { Model } from "../model/model.js";
import { findPairs, type Pair } from "../handwritten/pairs.js";
import { indexSerializers } from "../handwritten/serializers.js";
import type { WireType } from "../model/schema.js";
import { innerTypes, type TypeShape } from "../model/types.js";

/**
 * Whether the project's own code converts a field whose type does not say which values are valid, as with a string that
 * has to be hexadecimal. A made-up value that comes back changed then proves nothing.
 */
export function isGuess(model: Model, cls: ClassInfo, name: string, type: TypeShape, wire?: WireType): boolean {
  if (!isLoose(type)) return false;
  if (wire) return isConverted(wire);
  const index = model.derive(indexSerializers);
  return (model.derive(findPairs).get(cls) ?? []).some((pair) => {
    const isExact = [pair.writer, pair.reader].every((link) =>
      index.carrierOf(link, name)?.serializer.steps.some(({ exact, key }) => key && exact.includes(name)),
    );
    const isRead =
      index.assignerOf(pair.reader, name) ?? index.setterOf(pair.reader, name) ?? pair.reader?.serializer.opaque;
    return isWritten(model, pair, name) && isRead !== undefined && !isExact;
  });
}

/** Whether it is written only in some states of the instance, or mixed with other fields, which made-up values may not suit. */
export function isConditional(model: Model, pair: Pair, name: string): boolean {
  const steps = model.derive(indexSerializers).carrierOf(pair.writer, name)?.serializer.steps ?? [];
  // `this.a ? x : this.b` is summarised with no branch, but with a field that is read and goes out as no value.
  const isChosen = (step: Step): boolean =>
    step.key === undefined &&
    pair.writer.serializer.uses.some(
      ({ field }) => !steps.some(({ kind, fields }) => kind === "value" && fields.join() === field),
    );
  const isAlways = (step: Step): boolean => step.branch === "" && step.fields.join() === name && !isChosen(step);
  return isWritten(model, pair, name) && !steps.some(isAlways);
}

function isWritten(model: Model, { writer }: Pair, name: string): boolean {
  return (model.derive(indexSerializers).userOf(writer, name) ?? writer.serializer.opaque) !== undefined;
}

function isConverted(wire: WireType): boolean {
  return wire.kind === "opaque" || ("item" in wire && isConverted(wire.item));
}

function isLoose(type: TypeShape): boolean {
  if (type.kind === "primitive") return type.name === "string" && type.literal === undefined;
  if (type.kind === "enum" || (type.kind === "builtin" && type.name === "Date")) return false;
  const inner = innerTypes(type);
  return type.kind === "record" || inner.length === 0 || inner.some((part) => isLoose(part.type));
}
