import type { LockedFormat, LockedMember } from "../model/contract.js";
import { compareText } from "../model/source.js";

/** One format of one class, without what it inherits. */
export interface View extends LockedFormat {
  /** Why it is incomplete or partial, as a clause. It is not stored. */
  doubt?: string;
  members: (LockedMember & { width?: number })[];
}

export function byKey(a: LockedMember, b: LockedMember): number {
  return Number(a.key) - Number(b.key) || compareText(a.key ?? "", b.key ?? "") || compareText(a.name, b.name);
}
