import type { Rule } from "../src/engine/rule.js";
import type { ClassInfo, Member } from "../src/model/classes.js";
import { InheritedIndex } from "../src/model/hierarchy.js";
import { findLoss } from "../src/model/losses.js";
import type { Model } from "../src/model/model.js";
import type { Format } from "../src/model/schema.js";
import { spanKey } from "../src/model/source.js";
import { innerTypes, presentTypes, typeText, type TypeShape } from "../src/model/types.js";
import { code } from "../src/model/wording.js";

interface Options {
  members?: "forgotten" | "all";
}

export const requireMemberDecorator: Rule<Options> = {
  id: "require-member-decorator",
  summary: "In an opt-in style, a field must have a member decorator or be opted out.",
  options: (z) => ({
    members: z.enum(["forgotten", "all"]).describe('"all" demands a decorator or an opt-out on every field'),
  }),

  check(cls, { model, options, report, skip }) {
    for (const { format, dropped = [], missingMarker } of model.schemasOf(cls)) {
      if (missingMarker) continue;
      for (const { member, forgotten, intended, lacks, consequence, help } of dropped) {
        if (member.tags.nonSerialized !== undefined) continue;
        if (!intended && isAccountedFor(model, cls, format, member)) continue;
        if (!intended && options.members !== "all") {
          if (!forgotten || isUnwritable(model, member.type, format)) continue;
          if (isUnknown(member.type, format)) {
            skip(
              member.span,
              `${code(member.name)} may be data or a service: its type ${code(typeText(member.type))} is not known`,
            );
            continue;
          }
        }
        report({
          span: member.span,
          message: `${code(`${cls.name}.${member.name}`)} has no ${lacks}, so ${consequence}`,
          help: `${help}, or ${format.optOut}`,
          fault: `dropped ${format.library} ${spanKey(member.span)}`,
        });
      }
    }
  },
};

/** It redeclares a member that a base writes or opts out, or it is the store behind a written accessor. */
function isAccountedFor(model: Model, cls: ClassInfo, { library }: Format, { name }: Member): boolean {
  const inherited = model.findMember(model.baseOf(cls), name);
  if (model.findWritten(cls, library, name) || inherited?.member.tags.nonSerialized !== undefined) return true;
  if (inherited && model.schemaOf(inherited.owner, library)?.optedOut?.includes(name)) return true;
  const backers = model.derive(indexBackingFields).holdersOf(`${library} ${name}`);
  return backers.has(cls) || [...backers.keys()].some((owner) => model.isA(owner, cls) || model.isA(cls, owner));
}

function indexBackingFields(model: Model): InheritedIndex<Member> {
  const index = new InheritedIndex<Member>(model);
  for (const cls of model.classes) {
    for (const { format, members } of model.schemasOf(cls)) {
      for (const { member } of members)
        for (const name of member.accessor?.backing ?? []) index.add(cls, `${format.library} ${name}`, member);
    }
  }
  return index;
}

/** A service or a handler, which no decorator would get onto the wire. */
function isUnwritable(model: Model, type: TypeShape, { library, loses }: Format): boolean {
  const hasMethods = presentTypes(type).some((option) => option.kind === "object" && option.hasMethods);
  return hasMethods || findLoss(model, type, { library, loses: { class: "a service", ...loses } }) !== undefined;
}

function isUnknown(type: TypeShape, format: Format): boolean {
  if (type.kind === "external") return !format.valuePackages?.includes(type.origin.package);
  if (type.kind === "unresolved") return true;
  return (
    (type.kind === "union" || type.kind === "array") && innerTypes(type).some((inner) => isUnknown(inner.type, format))
  );
}
