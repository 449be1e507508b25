import type { Decorator, Member } from "../../../model/classes.js";
import type { Projection } from "../../../composition/derived-classes.js";
import { stringOf, type CallValue, type Value } from "../../../model/values.js";
import { nest, validator } from "../api.js";

const IS_OPTIONAL: Decorator = { origin: { package: "class-validator", name: "IsOptional" }, args: [], opaque: false };

/** The mapped types copy validators, transformer metadata and initial values. */
export function projectMappedType(value: Value): Projection[] | undefined {
  if (value.kind === "class") return [{ id: value.id, keeps: () => true, optional: false }];
  const name = nest.nameOf(value);
  if (value.kind !== "call" || !value.args[0]) return undefined;
  if (name === "IntersectionType") {
    const parts = value.args.map(projectMappedType);
    return parts.every((part) => part !== undefined) ? parts.flat() : undefined;
  }
  const inner = projectMappedType(value.args[0]);
  if (name === "PartialType") {
    const adds = (member: Member): Decorator[] => (isMadeOptional(value, member) ? [IS_OPTIONAL] : []);
    return inner?.map((projection) => ({ ...projection, optional: true, adds }));
  }
  const keys = value.args[1]?.kind === "array" ? value.args[1].items.map(stringOf) : undefined;
  if ((name !== "PickType" && name !== "OmitType") || !keys || keys.includes(undefined)) return undefined;
  return inner?.map((projection) => ({
    ...projection,
    keeps: (member) => projection.keeps(member) && keys.includes(member) === (name === "PickType"),
  }));
}

/** Swagger's and GraphQL's `PartialType` also put `@IsOptional` on the members that they document. */
function isMadeOptional({ origin }: CallValue, member: Member): boolean {
  const isDocumented = member.decorators.some(
    (decorator) =>
      decorator.origin.package === origin.package && /^(?:Api\w*Property\w*|Field)$/.test(decorator.origin.name),
  );
  return isDocumented || validator.decorator(member) !== undefined;
}
