import { isField, qualifiedName, type ClassInfo, type Member } from "../model/classes.js";
import type { PlacedBreak } from "../model/contract.js";
import type { Model } from "../model/model.js";
import { spanKey } from "../model/source.js";

/** What a class was in a commit or a lock file. */
export interface EarlierClass {
  fields: ReadonlySet<string>;
  /** Those whose library decorator has been deleted since. */
  undecorated: ReadonlySet<string>;
}

/** Today's classes that a commit or a lock file knows. */
export type History = ReadonlyMap<ClassInfo, EarlierClass>;

/** A class's fields, own or inherited, that are new or have lost their decorator. */
export type NewFields = (cls: ClassInfo) => readonly Member[];

export function findNewFields(model: Model, histories: readonly History[], breaks: readonly PlacedBreak[]): NewFields {
  const places = new Set<string>();
  // An edit that breaks stored data is reported as that.
  const broken = new Set(breaks.flatMap(({ names }) => names));
  for (const history of histories) {
    for (const [cls, { fields, undecorated }] of history) {
      for (const member of cls.members.filter(isField)) {
        const { name, span } = member;
        if (broken.has(`${qualifiedName(cls)}.${name}`)) continue;
        if (undecorated.has(name) || (!fields.has(name) && !isInRelative(model, history, cls, name)))
          places.add(spanKey(span));
      }
    }
  }
  if (places.size === 0) return () => [];
  // By place, since mixins and mapped types copy their members.
  const found = model.inherit<Member[]>((cls, inherited = []) => [
    ...inherited,
    ...cls.members.filter(({ span }) => places.has(spanKey(span))),
  ]);
  return (cls) => found.get(cls) ?? [];
}

/** A field that is only redeclared, or has moved up or down its hierarchy, is not new. */
function isInRelative(model: Model, history: History, cls: ClassInfo, name: string): boolean {
  if (model.findMember(model.baseOf(cls), name)) return true;
  return [...model.lineage(cls), ...model.descendantsOf(cls)].some((other) => history.get(other)?.fields.has(name));
}
