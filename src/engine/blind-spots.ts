import type { ClassInfo } from "../model/classes.js";
import type { PlacedDoubt } from "../model/doubts.js";
import type { Model } from "../model/model.js";
import { innerTypes, type TypeShape } from "../model/types.js";

/** Lines on which a finding may have been missed, by one rule or, without `rule`, by any. */
export interface BlindSpot {
  from: number;
  to: number;
  rule?: string;
}

export type RuleDoubt = PlacedDoubt & { rule?: string };

/** Where silence proves nothing in a file. A doubt about a whole class also clouds its subclasses. */
export function blindSpotsIn(model: Model, file: string, doubts: readonly RuleDoubt[]): BlindSpot[] {
  const classes = model.classes.filter(({ span }) => span.file === file);
  // Until a class has its marker, its members are not judged.
  const lacksMarker = (cls: ClassInfo): boolean => model.schemasOf(cls).some(({ missingMarker }) => missingMarker);
  const onMembers = classes
    .flatMap((cls) => cls.members.filter(({ type }) => lacksMarker(cls) || isUnseen(type)))
    .filter(({ span }) => span.file === file)
    .map(({ start, span }) => ({ from: start.line, to: span.endLine }));
  const doubted = doubts.flatMap(({ span, member, cls, rule }): BlindSpot[] => {
    const isClouded = (other: ClassInfo): boolean =>
      cls !== undefined && !member && (other === cls || model.isA(other, cls));
    return [
      ...(span.file === file ? [{ from: span.line, to: span.endLine, rule }] : []),
      ...classes.filter(isClouded).map(({ start, end }) => ({ from: start.line, to: end.line, rule })),
    ];
  });
  return [...onMembers, ...doubted];
}

function isUnseen(type: TypeShape): boolean {
  return (
    type.kind === "unresolved" || type.kind === "external" || innerTypes(type).some((inner) => isUnseen(inner.type))
  );
}
