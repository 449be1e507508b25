import { isField } from "../../model/classes.js";
import type { DroppedMember, Quirk } from "../../model/schema.js";
import { innerTypes, presentTypes } from "../../model/types.js";
import { decorationsOf, nest, ownStrategy, transformer } from "./api.js";
import type { Subject } from "./types.js";
import type { Usage } from "./usage.js";

const NO_EXPOSE = { lacks: "@Expose", help: "add @Expose()" };

/** Whether the options that reach a class make it opt-in. The class's own decorator outranks `strategy`. */
export function isOptIn(usage: Usage): boolean {
  return usage.extraneous === true || (usage.excludeAll === true && ownStrategy(usage.cls) === undefined);
}

/** Why a field is left out, if it is. */
export function findOmission(subject: Subject): DroppedMember | undefined {
  const { cls, member, decorations, usages } = subject;
  if (!isField(member) || decorations.opaque) return undefined;
  if (decorations.excluded) {
    if (!transformer.decorator(member, "Expose") || transformer.decorator(member, "Exclude")) return undefined;
    const consequence = "it is dropped: the base's @Exclude outranks a subclass's @Expose";
    return {
      member,
      forgotten: true,
      intended: true,
      lacks: "@Expose that takes effect",
      consequence,
      help: "remove the base's @Exclude",
    };
  }
  if (member.visibility === "#private") {
    return {
      member,
      forgotten: false,
      lacks: "public name",
      consequence: "class-transformer skips it",
      help: "expose it through an accessor",
    };
  }
  const isConverted = decorations.type !== undefined || decorations.transformed;
  const found = usages.flatMap((usage) => omissionUnder(usage, subject) ?? []);
  const hidden = ownStrategy(cls) === "excludeAll" && !decorations.expose;
  if (hidden) {
    return {
      member,
      ...NO_EXPOSE,
      forgotten: isConverted,
      intended: isConverted,
      consequence: "the class's @Exclude drops it both ways",
    };
  }
  const isDropped = found.length > 0 && found.length === usages.length;
  return found.find((omission) => omission.forgotten) ?? (isDropped ? found[0] : undefined);
}

function omissionUnder(usage: Usage, { model, cls, member, decorations: own }: Subject): DroppedMember | undefined {
  // A subclass may decorate the member itself.
  const decorations = usage.cls === cls ? own : decorationsOf(model, usage.cls, member.name);
  if (decorations.opaque || (usage.action === "write" ? decorations.excludedOnWrite : decorations.excludedOnRead))
    return undefined;
  if (usage.whitelist && decorations.validators.length === 0) {
    return {
      member,
      forgotten: true,
      intended:
        transformer.decorator(member) !== undefined ||
        nest.decorator(member, "ApiProperty", "ApiPropertyOptional") !== undefined,
      lacks: "class-validator decorator",
      consequence: usage.forbids
        ? "`forbidNonWhitelisted` rejects every request in which it exists"
        : "`whitelist` deletes it from every request",
      help: "add a validator, such as @IsOptional() or @Allow()",
    };
  }
  if (decorations.expose || !isOptIn(usage) || ownStrategy(usage.cls) === "excludeAll") return undefined;
  const intended = decorations.type !== undefined || decorations.transformed;
  if (!usage.extraneous)
    return { member, ...NO_EXPOSE, forgotten: true, intended, consequence: 'the "excludeAll" strategy drops it' };
  // Hiding a member on purpose looks the same, so only one that must be filled counts.
  const forgotten =
    !member.optional && !member.initializer && member.constructed !== "other" && member.visibility === "public";
  return {
    member,
    ...NO_EXPOSE,
    forgotten,
    intended: forgotten && intended,
    consequence: "`excludeExtraneousValues` drops it",
  };
}

/** The "excludeAll" strategy reaches into plain objects, which have no way to expose anything. */
export function emptiedByStrategy({ member, decorations, usages }: Subject): Quirk | undefined {
  const values = presentTypes(member.type).flatMap((type) =>
    type.kind === "array" ? innerTypes(type).map((inner) => inner.type) : [type],
  );
  const isPlain = values.length > 0 && values.every((type) => type.kind === "record" || type.kind === "object");
  if (
    !isPlain ||
    decorations.transformed ||
    decorations.opaque ||
    decorations.type ||
    !usages.some((usage) => usage.excludeAll)
  )
    return undefined;
  return {
    kind: "unserializable",
    consequence: 'class-transformer empties a plain object to `{}` under the "excludeAll" strategy',
    help: "add @Transform(({ obj, key }) => obj[key]), or make its type a class",
  };
}
