import { lookUp } from "../support/collections.js";
import type { Contract, LockedClass, LockedFormat, LockedMember } from "../model/contract.js";
import { formatOf } from "./lineage.js";

/** An entry that version 1 wrote has no facts, whatever held at the time. */
export function recordsFacts(contract: Contract, id: string): boolean {
  return contract.olderVersion === undefined && lookUp(contract.classes, id)?.otherFields !== undefined;
}

/** Version 1 lists a member twice when a class declares it again over a mixin or mapped type. */
export function withoutRepeats(locked: Contract, current: Contract): Contract {
  return withFormats(locked, locked, (format, id, name) => {
    if (format.layout !== "keyed" || name.endsWith("()")) return format;
    const today = formatOf(current, id, name)?.members ?? [];
    const chosen = new Map<string, LockedMember>();
    const isCurrent = (member: LockedMember | undefined): boolean =>
      today.some((other) => other.name === member?.name && other.key === member.key);
    for (const member of format.members)
      if (!chosen.has(member.name) || isCurrent(member) || !isCurrent(chosen.get(member.name)))
        chosen.set(member.name, member);
    return { ...format, members: format.members.filter((member) => chosen.get(member.name) === member) };
  });
}

/** Changes the formats of the classes that `locked` has as version 1 wrote them. */
function withFormats(
  contract: Contract,
  locked: Contract,
  change: (format: LockedFormat, id: string, name: string) => LockedFormat,
): Contract {
  const classes = Object.entries(contract.classes).map(([id, cls]): [string, LockedClass] => {
    if (!lookUp(locked.classes, id) || recordsFacts(locked, id)) return [id, cls];
    const formats = Object.entries(cls.formats).map(([name, format]) => [name, change(format, id, name)] as const);
    return [id, { ...cls, formats: Object.fromEntries(formats) }];
  });
  return { ...contract, classes: Object.fromEntries(classes) };
}
