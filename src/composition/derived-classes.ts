import type { AppliedDecorators, ClassInfo, Decorator, Member } from "../model/classes.js";
import { groupBy } from "../support/collections.js";
import { PROJECT } from "../model/source.js";
import type { CallValue, DeclarationId } from "../model/values.js";

/** What a library's function such as `PickType(Base, keys)` copies into the class that it returns. */
export interface Projection {
  id: DeclarationId;
  keeps(member: string): boolean;
  optional: boolean;
  /** The decorators that it puts on a copy. */
  adds?(member: Member): Decorator[];
}

export type Projector = (call: CallValue) => Projection[] | undefined;

/** Gives a class that extends such a call a base with the copied members, which keep their decorators and spans. */
export function applyProjections(classes: ClassInfo[], project: Projector): ClassInfo[] {
  const byId = new Map(classes.map((cls) => [cls.id, cls]));
  const projectionsOf = ({ heritage }: ClassInfo): Projection[] | undefined =>
    heritage?.kind === "external" && heritage.call ? project(heritage.call) : undefined;

  function copied(projections: Projection[], seen: ReadonlySet<ClassInfo>): Member[] {
    return projections.flatMap((projection) => {
      const lineage = new Set<ClassInfo>();
      for (let cls = byId.get(projection.id); cls && !lineage.has(cls) && !seen.has(cls);) {
        lineage.add(cls);
        cls = cls.heritage?.kind === "class" ? byId.get(cls.heritage.id) : undefined;
      }
      const chain = [...lineage].reverse();
      const above = copied((chain[0] && projectionsOf(chain[0])) ?? [], new Set([...seen, ...chain]));
      const own = chain.flatMap(({ id, members }) => members.map((member) => ({ ...member, copiedFrom: id })));
      const declarations = groupBy([...above, ...own], (member) => member.name);
      return [...declarations.values()].flatMap((all) => {
        const last = all.at(-1);
        if (!last || !projection.keeps(last.name)) return [];
        const optional = last.optional || projection.optional;
        const copy = { ...last, optional, decorators: all.flatMap((member) => member.decorators) };
        return { ...copy, decorators: [...copy.decorators, ...(projection.adds?.(copy) ?? [])] };
      });
    });
  }

  return classes.flatMap((cls): ClassInfo[] => {
    const projections = projectionsOf(cls);
    const source = projections?.[0] && byId.get(projections[0].id);
    if (!projections || !source) return [cls];
    const id = `${cls.id}+`;
    const bare = {
      heritage: undefined,
      construction: undefined,
      exportedAs: undefined,
      methods: [],
      serializers: [],
      tags: {},
    };
    return [
      { ...cls, heritage: { kind: "class", id, args: [] } },
      { ...source, ...bare, id, abstract: true, members: copied(projections, new Set([cls])) },
    ];
  });
}

/** Moves decorators that are applied by hand onto their classes and members. One whose member is not known may be on any. */
export function applyOutsideDecorators(classes: ClassInfo[], applied: AppliedDecorators[]): ClassInfo[] {
  const byClass = groupBy(applied, (entry) => entry.classId);
  const unknown = [{ origin: { package: PROJECT, name: "" }, args: [], opaque: true }];
  return classes.map((cls) => {
    const all = byClass.get(cls.id);
    if (!all) return cls;
    const entries = all.filter(({ isOnClass }) => !isOnClass);
    const added = (name: string): Member["decorators"] =>
      entries.flatMap(({ member, decorators }) => (member === name ? decorators : member === undefined ? unknown : []));
    return {
      ...cls,
      decorators: [...cls.decorators, ...all.flatMap(({ isOnClass, decorators }) => (isOnClass ? decorators : []))],
      members: cls.members.map((member) => ({ ...member, decorators: [...member.decorators, ...added(member.name)] })),
    };
  });
}
