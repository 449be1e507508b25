import type { Type } from "@nestjs/common";
import fc from "fast-check";
import { expect, test } from "vitest";
import { PROPERTY_TIMEOUT, propertySettings } from "../../support/oracle.js";
import { follow } from "./advice.js";
import { lintAndLoad } from "./batch.js";
import { faultOf } from "./pipe.js";
import { requests, sourceOf, type Request } from "./requests.js";

/** A case may have several faults, of which each help line mends one. */
const MAX_ROUNDS = 6;

test(
  "serlint agrees with ValidationPipe, and its advice leads to a request that works",
  async () => {
    let pending = fc.sample(requests, propertySettings(150));
    const disagreements: string[] = [];
    for (let round = 0; round < MAX_ROUNDS && pending.length > 0; round++) {
      const cases = await lintAndLoad<{ Handler: Type<{ handle: object }> }>(pending.map(sourceOf));
      const advised: Request[] = [];
      for (const [index, { source, exports, findings }] of cases.entries()) {
        const fault = await faultOf(pending[index], exports.Handler);
        const finding = findings.at(0);
        if (Boolean(fault) !== Boolean(finding))
          disagreements.push(`${source}\nserlint: ${finding?.message ?? "nothing"}\nNest: ${fault ?? "no fault"}`);
        else if (finding) advised.push(findings.reduce(follow, pending[index]));
      }
      // A generator that makes only one kind of case would prove nothing.
      if (round === 0) expect(Math.abs(advised.length / pending.length - 0.5)).toBeLessThan(0.35);
      pending = advised;
    }
    expect(disagreements.length, disagreements.slice(0, 3).join("\n\n")).toBe(0);
    expect(pending.map(sourceOf)).toEqual([]);
  },
  PROPERTY_TIMEOUT,
);
