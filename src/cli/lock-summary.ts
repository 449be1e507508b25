import path from "node:path";
import { groupBy } from "../support/collections.js";
import { nameIn, pathIn } from "../model/contract.js";
import { plural } from "../support/wording.js";
import type { LockPlan } from "../pipeline/lock-plan.js";
import { absolute, relative } from "../project/paths.js";

const HEADINGS = { partial: "Partly protected", none: "Not protected" };

/** "3 classes protected, 1 partly, 2 not" */
export function countsOf({ protection }: LockPlan): string {
  const count = (wanted: string): number => protection.filter(({ level }) => level === wanted).length;
  const gaps = [
    count("partial") > 0 ? `${count("partial")} partly` : [],
    count("none") > 0 ? `${count("none")} not` : [],
  ];
  return [`${plural(count("full"), "class", "classes")} protected`, ...gaps.flat()].join(", ");
}

/** The lines that name what the file does not protect, and say why. */
export function gapsIn({ file, protection, leftOut, released }: LockPlan, cwd: string, isWritten: boolean): string[] {
  const namesakes = groupBy([...protection.map(({ id }) => id), ...leftOut, ...released], nameIn);
  const label = (id: string): string =>
    new Set(namesakes.get(nameIn(id))).size === 1
      ? nameIn(id)
      : relative(cwd, absolute(path.dirname(file), pathIn(id))) + id.slice(pathIn(id).length);
  const list = (ids: string[]): string => ids.map(label).join(", ");
  const lines = Object.entries(HEADINGS).flatMap(([wanted, heading]) => {
    const groups = groupBy(
      protection.filter(({ level }) => level === wanted),
      ({ reason }) => reason,
    );
    const entries = [...groups].map(([reason, group]) => `  ${list(group.map(({ id }) => id))} (${reason})`);
    return entries.length > 0 ? [`${heading}:`, ...entries] : [];
  });
  if (leftOut.length > 0)
    lines.push(
      "Left out, as request or response bodies, settings, tests' classes or dead code (`lock.include` adds them):",
      `  ${list(leftOut)}`,
    );
  if (released.length > 0 && isWritten)
    lines.push("No longer locked, as services, by `lock.exclude`, or for want of a format:", `  ${list(released)}`);
  return lines;
}
