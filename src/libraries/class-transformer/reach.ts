import type { ClassInfo, Member } from "../../model/classes.js";
import { ensure, groupBy } from "../../support/collections.js";
import { UNKNOWN_SOURCE } from "../../model/flow.js";
import type { Model } from "../../model/model.js";
import { spanKey } from "../../model/source.js";
import { classesIn, presentTypes, runtimeKind, UNRESOLVED } from "../../model/types.js";
import { partOf } from "../../usage/sources.js";
import type { Usage, Usages } from "../../usage/usages.js";
import { decorationsOf, subTypesOf, transformer, typeArgument, validator } from "./api.js";
import { passOf, skips, type Pass } from "./passes.js";

/**
 * Which passes reach each class's own members: the class's, its owners' and its subclasses'. A class that is only
 * mentioned by one that is reached has an empty list.
 */
export function findPasses(model: Model, usages: Usages): Map<ClassInfo, Pass[]> {
  const reached = new Map<ClassInfo, Pass[]>();
  const seen = new Set<string>();
  const listOf = (cls: ClassInfo): Pass[] => ensure(reached, cls, (): Pass[] => []);
  const holders = new Map<ClassInfo, Member[]>();
  const holdersIn = (cls: ClassInfo): Member[] =>
    ensure(holders, cls, () =>
      model.allMembers(cls).filter(({ name, type }) => {
        for (const id of classesIn(type)) {
          const mentioned = model.classById(id);
          if (mentioned) listOf(mentioned);
        }
        return classesIn(type).length > 0 || decorationsOf(model, cls, name).type !== undefined;
      }),
    );
  const reads = groupBy(
    usages.all.filter(({ action }) => action === "read"),
    ({ span }) => spanKey(span),
  );
  const feedsOf = ({ action, span }: Usage): string[] | undefined =>
    action === "write" ? reads.get(spanKey(span))?.map(({ cls }) => cls.id) : undefined;
  const queue = [
    ...usages.all.map((usage): Pass => ({ ...passOf(usage), feeds: feedsOf(usage) })),
    ...presumedReads(model, usages),
  ];
  for (const pass of queue) {
    const key = JSON.stringify({ ...pass, cls: pass.cls.id, span: undefined });
    if (seen.has(key)) continue;
    seen.add(key);
    for (const owner of model.lineage(pass.cls)) listOf(owner).push(pass);
    for (const member of holdersIn(pass.cls)) queue.push(...nestedPasses(model, pass, member));
  }
  return reached;
}

/**
 * In a project that reads nothing itself, a class that both revives and validates its members is input for those who
 * install it. The options are then unknown, except that a `@Type` which implicit conversion would make needless shows
 * that to be off.
 */
function presumedReads(model: Model, usages: Usages): Pass[] {
  if (usages.all.length > 0) return [];
  const isSingle = ({ type }: Member): boolean =>
    presentTypes(type).every((option) => ["Date", "class"].includes(runtimeKind(option) ?? ""));
  return model.classes.flatMap((cls): Pass[] => {
    const revived = cls.members.filter(
      (member) => transformer.decorator(member, "Type") && validator.decorator(member),
    );
    if (revived.length === 0 || cls.abstract) return [];
    const implicit = revived.some(isSingle) ? false : undefined;
    return [{ cls, action: "read", span: cls.span, source: UNKNOWN_SOURCE, implicit }];
  });
}

function nestedPasses(model: Model, pass: Pass, member: Member): Pass[] {
  const decorations = decorationsOf(model, pass.cls, member.name);
  const { type, opaque, decorated, validators } = decorations;
  const isWrite = pass.action === "write";
  const isExcluded = isWrite ? decorations.excludedOnWrite : decorations.excludedOnRead;
  if (isExcluded || opaque || member.tags.nonSerialized !== undefined || skips(pass, member.name)) return [];
  // Validation, and with it the whitelist, descends only through @ValidateNested.
  const isValidated = validators.includes("ValidateNested");
  if ((pass.action === "validate" && !isValidated) || (isWrite && decorations.transformedOnWrite)) return [];
  const named = type && typeArgument(type);
  const isImplicit = member.type.kind === "class" && !member.erasedTo && (type ? !named : pass.implicit && decorated);
  const declared = (pass.action !== "read" && member.kind !== "accessor") || isImplicit ? classesIn(member.type) : [];
  const ids = [...(named?.kind === "class" ? [named.id] : declared), ...(subTypesOf(type) ?? []).map(({ id }) => id)];
  if (ids.length === 0) return [];
  const isConverted = pass.action === "read" && decorations.transformedOnRead;
  const source = isConverted ? undefined : pass.source && partOf(model, pass.source, member.name);
  const nested: Pass = {
    ...pass,
    source,
    feeds: pass.feeds?.flatMap((id) =>
      classesIn(model.findMember(model.classById(id), member.name)?.member.type ?? UNRESOLVED),
    ),
    constructs: isConverted || pass.constructs === undefined ? undefined : true,
    ...(!isValidated && { validates: false, whitelist: false, forbids: false }),
  };
  return ids.flatMap((id) => model.classById(id) ?? []).map((cls) => ({ ...nested, cls }));
}
