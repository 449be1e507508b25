import fs from "node:fs"; //DBG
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
    const dbg: string[] = []; //DBG
    for (let round = 0; round < MAX_ROUNDS && pending.length > 0; round++) {
      const cases = await lintAndLoad<{ Handler: Type<{ handle: object }> }>(pending.map(sourceOf));
      const advised: Request[] = [];
      for (const [index, { source, exports, findings }] of cases.entries()) {
        const fault = await faultOf(pending[index], exports.Handler);
        const finding = findings.at(0);
        if (Boolean(fault) !== Boolean(finding)) dbg.push(`${fault ?? finding!.severity + finding!.message} || r${round} ${source.split("\n")[8]} ${pending[index].entry} ${pending[index].lineage} ${pending[index].parameter} ${Object.entries(pending[index].pipe).filter(e=>e[1]).map(e=>e[0].slice(0,5))}`); //DBG
        if (Boolean(fault) !== Boolean(finding))
          disagreements.push(`${source}\nserlint: ${finding?.message ?? "nothing"}\nNest: ${fault ?? "no fault"}`);
        else if (finding) advised.push(follow(pending[index], finding.help, finding.message));
      }
      // A generator that makes only one kind of case would prove nothing.
      if (round === 0) expect(Math.abs(advised.length / pending.length - 0.5)).toBeLessThan(0.35);
      dbg.push(`# ${round} ${pending.length} ${advised.length}`); //DBG
      pending = advised;
    }
    fs.writeFileSync("/tmp/nestoracle-d.txt", [...dbg.sort(), ...pending.map((p) => "LOOP " + JSON.stringify(p))].join("\n")); //DBG
    expect(disagreements.length, disagreements.slice(0, 3).join("\n\n")).toBe(0);
    expect(pending.map(sourceOf)).toEqual([]);
  },
  PROPERTY_TIMEOUT,
);
