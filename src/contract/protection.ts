import { lookUp } from "../support/collections.js";
import { nameIn, type Contract, type LockedFormat } from "../model/contract.js";
import { code, codeList } from "../support/wording.js";
import type { Break } from "./breaks.js";
import type { Comparison } from "./compare.js";
import { formatOf } from "./lineage.js";
import type { Snapshot } from "./snapshot.js";
import { recordsFacts } from "./version-1.js";

export interface Protection {
  id: string;
  level: "full" | "partial" | "none";
  /** Why it is not full. */
  reason?: string;
}

/** How much of each locked class a later edit is compared with. */
export function protectionOf(contract: Contract, snapshot: Snapshot): Protection[] {
  return Object.entries(contract.classes).map(([id, { formats }]): Protection => {
    const names = Object.keys(formats);
    const gaps = names.flatMap((name) => {
      const gap = gapIn(contract, id, name);
      return gap ? { ...gap, name } : [];
    });
    if (gaps.length === 0) return { id, level: "full" };
    const reasons = gaps.map(({ owner, name }) =>
      owner === id ? `${name}: ${doubtOn(snapshot, id, name)}` : `${name}: inherited from ${code(nameIn(owner))}`,
    );
    const isBlind = gaps.length === names.length && gaps.every(({ format }) => format.incomplete);
    return { id, level: isBlind ? "none" : "partial", reason: reasons.join("; ") };
  });
}

/** The level of the hierarchy at which a format is least understood. */
function gapIn(contract: Contract, id: string, name: string): { owner: string; format: LockedFormat } | undefined {
  const chain = new Map<string, LockedFormat | undefined>();
  for (let owner: string | undefined = id; owner !== undefined && !chain.has(owner);) {
    const format = formatOf(contract, owner, name);
    chain.set(owner, format);
    owner = format?.standalone ? undefined : lookUp(contract.classes, owner)?.extends;
  }
  const levels = [...chain].flatMap(([owner, format]) => (format ? { owner, format } : []));
  return levels.find(({ format }) => format.incomplete) ?? levels.find(({ format }) => format.partial);
}

function doubtOn(snapshot: Snapshot, id: string, name: string): string {
  const view = lookUp(snapshot.views.get(id) ?? {}, name);
  if (!view) return "it was not understood when it was recorded";
  if (!view.incomplete && !view.partial) return "not recorded yet; `serlint lock` adds it";
  const cls = snapshot.classes.get(id);
  const [unjudged] = snapshot.model.schemaOf(cls, name)?.unjudged ?? [];
  return view.doubt ?? unjudged?.reason ?? "serlint cannot tell all that is written";
}

/** The edits after which less of a class is compared, so that a later break would pass. */
export function lostProtection({ old, matches, snapshot, breaks }: Comparison): Break[] {
  const lossIn = (before: string, name: string): string | undefined => {
    const now = matches.get(before) ?? "";
    const [locked, today] = [formatOf(old, before, name), formatOf(snapshot.contract, now, name)];
    if (!locked || !today || locked.incomplete) return undefined;
    if (today.incomplete) return "is no longer protected";
    if (!today.partial) return undefined;
    // Version 1 left out what it did not understand, without saying so.
    if (!locked.partial && recordsFacts(old, before)) return "is now only partly protected";
    const reported = breaks.filter(({ subject }) => subject === now).flatMap(({ names }) => names);
    const lost = locked.members
      .filter(
        (member) =>
          !today.members.some(
            (other) => other.name === member.name || (member.key !== undefined && other.key === member.key),
          ),
      )
      .map((member) => member.name)
      .filter((member) => !reported.includes(`${nameIn(now)}.${member}`));
    return lost.length > 0 ? `no longer has ${codeList(lost)} protected` : undefined;
  };
  return Object.entries(old.classes).flatMap(([before, cls]): Break[] => {
    const subject = matches.get(before);
    // What a base loses is reported on the base.
    const name = Object.keys(cls.formats).find((one) => lossIn(before, one) && !lossIn(cls.extends ?? "", one));
    if (subject === undefined || name === undefined) return [];
    const className = nameIn(subject);
    return [
      {
        subject,
        span: snapshot.classes.get(subject)?.span,
        names: [...new Set([className, className.replace(/.*\./, "")])],
        message: `${code(className)} ${lossIn(before, name)}, so an edit that breaks stored data could pass (${name}: ${doubtOn(snapshot, subject, name)})`,
        help: "keep its format in code that serlint can follow",
      },
    ];
  });
}
