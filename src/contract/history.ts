import type { EarlierClass, History } from "../handwritten/new-fields.js";
import type { ClassInfo } from "../model/classes.js";
import { lookUp } from "../support/collections.js";
import { memberNames, type Contract, type LockedClass } from "../model/contract.js";
import type { Comparison } from "./compare.js";

/** The fields that each class had in the older contract. An entry of version 1 does not say. */
export function historyOf({ old, matches, snapshot }: Comparison): History {
  const { model, contract } = snapshot;
  const history = new Map<ClassInfo, EarlierClass>();
  for (const [before, now] of matches) {
    const [locked, today] = [lookUp(old.classes, before), lookUp(contract.classes, now)];
    const cls = snapshot.classes.get(now);
    if (!cls || !today || !locked?.otherFields) continue;
    const fields = new Set([...locked.otherFields, ...memberNames(locked)]);
    history.set(cls, { fields, undecorated: new Set(noLongerWritten(locked, today)) });
    for (const base of model.lineage(model.baseOf(cls))) {
      if (lookUp(contract.classes, snapshot.idOf(base))) break;
      const known = history.get(base)?.fields ?? [];
      history.set(base, { fields: new Set([...known, ...fields]), undecorated: new Set() });
    }
  }
  return history;
}

function noLongerWritten(locked: LockedClass, today: LockedClass): string[] {
  const kept = new Set(memberNames(today));
  const libraries = Object.entries(locked.formats).filter(([name]) => !name.endsWith("()"));
  return memberNames({ formats: Object.fromEntries(libraries) }).filter((name) => !kept.has(name));
}

/** The contract without `otherFields`, but for the entries that `keeps` picks. */
export function withoutOtherFields(contract: Contract, keeps: (id: string) => boolean = () => false): Contract {
  const classes = Object.entries(contract.classes).map(([id, cls]): [string, LockedClass] => [
    id,
    keeps(id) ? cls : { ...cls, otherFields: undefined },
  ]);
  return { ...contract, classes: Object.fromEntries(classes) };
}
