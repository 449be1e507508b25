import type { Rule } from "../src/engine/rule.js";
import { findAsymmetry, type Asymmetry } from "../src/handwritten/asymmetry.js";
import { baseUseOf, expandedSteps, findLapse } from "../src/handwritten/overrides.js";
import { findPairs, isKeyed, overlaps, type Pair } from "../src/handwritten/pairs.js";
import { methodName } from "../src/handwritten/serializers.js";
import type { MemberUse } from "../src/model/effects.js";
import type { Model } from "../src/model/model.js";
import { spanKey } from "../src/model/source.js";
import { code } from "../src/support/wording.js";

const WORDING = {
  order: {
    outcome: "values come back in the wrong fields",
    help: "read the fields in the order in which they are written",
  },
  width: {
    outcome: "that value and all after it are misread",
    help: "use the same width and byte order on both sides",
  },
  shape: { outcome: "nothing is found in it", help: "write the object that the reader expects" },
  sign: { outcome: "some values come back changed", help: "use the same kind of number on both sides" },
  part: { outcome: "the other part is lost", help: "write each part once" },
  offset: { outcome: "the value is taken from the wrong bytes", help: "use the same offset on both sides" },
  key: { outcome: "the stored value is not found", help: "use the same key on both sides" },
  gap: { outcome: "the reader is out of step from there on", help: "write exactly what is read, in the same place" },
};

export const requireSymmetricSerializer: Rule = {
  id: "require-symmetric-serializer",
  summary: "A writer and its reader must agree on each field's position, width and key.",

  check(cls, { model, report, skip }) {
    for (const pair of model.derive(findPairs).get(cls) ?? []) {
      const { writer, reader } = pair;
      if (!reader || (writer.owner !== cls && reader.owner !== cls)) continue;
      if (findLapse(model, writer) ?? findLapse(model, reader)) continue;
      const hasOrder = writer.serializer.ordered && reader.serializer.ordered;
      if (!hasOrder && !writer.reflects && !isKeyed(expandedSteps(writer))) {
        skip(reader.serializer.span, {
          cause: "unknown order",
          reason: `the order of ${code(methodName(writer))} or its reader is not understood`,
        });
      }
      const asymmetry = findAsymmetry(model, pair);
      if (!asymmetry || isInherited(model, pair, asymmetry)) continue;
      const { outcome, help } = WORDING[asymmetry.kind];
      const bypass = asymmetry.kind === "key" && reader.owner !== cls ? findMovedKey(pair) : undefined;
      report({
        span: reader.serializer.span,
        message: `${code(cls.name)} writes ${asymmetry.writes}; reads ${asymmetry.reads}, so ${outcome}`,
        help,
        related: [{ span: writer.serializer.span, message: `${code(methodName(writer))} is here` }],
        fault: bypass ? `base access ${spanKey(bypass.span)}` : `asymmetry ${spanKey(reader.serializer.span)}`,
      });
    }
  },
};

/** Where a writer that bypasses its base gives a base's field another key, which no-base-member-access also sees. */
function findMovedKey({ writer: { serializer, overridden } }: Pair): MemberUse | undefined {
  if (!overridden || serializer.superCall !== "never") return undefined;
  return serializer.uses.find((use) => {
    const original = use.written ? baseUseOf(overridden, use)?.keys : undefined;
    return original?.every((old) => use.keys?.every(({ key }) => !overlaps(key, old.key)));
  });
}

/** A fault of the base's pair is reported there. */
function isInherited(model: Model, { cls, writer }: Pair, { writes, reads }: Asymmetry): boolean {
  const base = model.baseOf(cls);
  const above =
    base &&
    model
      .derive(findPairs)
      .get(base)
      ?.find((pair) => pair.writer.serializer.pair === writer.serializer.pair);
  const inherited = above && findAsymmetry(model, above);
  return inherited?.writes === writes && inherited.reads === reads;
}
