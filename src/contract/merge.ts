import { lookUp } from "../support/collections.js";
import type { Contract } from "../model/contract.js";
import { InputError } from "../support/errors.js";
import { compareText } from "../model/source.js";
import { sorted } from "./update.js";

/** The two versions of a text that has git's conflict markers, in any of its styles; undefined if it has none. */
export function sidesOf(text: string): [ours: string, theirs: string] | undefined {
  const conflict = /^<{7,}(?: .*)?\r?\n([^]*?)(?:^\|{7,}(?: .*)?\r?\n[^]*?)?^={7,}\r?\n([^]*?)^>{7,}(?: .*)?\r?$\n?/gm;
  const ours = text.replace(conflict, "$1");
  return ours === text ? undefined : [ours, text.replace(conflict, "$2")];
}

/** Joins two contracts that were brought up to date from the same sources, and so differ in what they have retired. */
export function mergedContract(ours: Contract, theirs: Contract, source: string): Contract {
  const join = <Entry extends { retired?: (string | number)[] }>(
    first: Record<string, Entry>,
    second: Record<string, Entry>,
  ): Record<string, Entry> =>
    sorted(
      Object.entries({ ...second, ...first }).map(([id, entry]): [string, Entry] => {
        const other = lookUp(second, id) ?? entry;
        if (JSON.stringify({ ...entry, retired: undefined }) !== JSON.stringify({ ...other, retired: undefined })) {
          throw new InputError(
            `${source} has a merge conflict in ${id}, whose source is out of sight`,
            "check that file out, or resolve this entry by hand",
          );
        }
        const retired = [...new Set([...(entry.retired ?? []), ...(other.retired ?? [])])];
        retired.sort((a, b) => compareText(String(a), String(b)));
        return [id, { ...entry, retired: retired.length > 0 ? retired : undefined }];
      }),
    );
  return { classes: join(ours.classes, theirs.classes), enums: join(ours.enums, theirs.enums) };
}
