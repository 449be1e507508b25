import type { SchemaFacts } from "../library.js";
import type { Adapter, Standard } from "./adapter.js";
import { needsLegacyDecorators } from "./advice.js";
import { isOpaque, opaqueMembers } from "./doubts.js";
import { droppedFields, unclaimedFields } from "./fields.js";
import type { MemberReader } from "./members.js";
import type { ClassSite } from "./sites.js";

/** Sorts a class's members into written, bare and doubtful ones. */
export function describeClass<Project>(
  adapter: Adapter<Project>,
  reader: MemberReader<Project>,
  site: ClassSite<Project>,
): SchemaFacts {
  const { model, cls, isDecorated, decoratorsOn } = site;
  const { bare, constructs } = adapter.wording;
  const needs = isDecorated ? [needsLegacyDecorators(adapter.name)] : [];
  if (adapter.convertsItself?.(cls, site)) return { members: [], incomplete: true, needs, constructs };

  const members = adapter.members?.(site) ?? cls.members.flatMap((member) => reader.read(site, member) ?? []);
  const fields = adapter.fields?.(site) ?? (isOpaque(cls) ? [] : unclaimedFields(site));
  const doubtful = cls.members.filter(
    (member) => isOpaque(member) && !(adapter.trustsDecorator && decoratorsOn(member).length > 0),
  );
  const standard: Standard = {
    members,
    dropped: droppedFields({ ...cls, members: fields }, members, (member) =>
      typeof bare === "function" ? bare(member, site) : bare,
    ),
    needs,
    constructs,
    unjudged: opaqueMembers(doubtful),
    incomplete: doubtful.length > 0 || isOpaque(cls) || model.outsideBase(cls) !== undefined,
  };
  const schema = adapter.describe?.(site, standard) ?? standard;
  return { unmarked: !isDecorated && !schema.missingMarker, ...schema };
}
