import type { ClassInfo, Member } from "../../model/classes.js";
import { ensure, lookUp } from "../../model/collections.js";
import type { Model } from "../../model/model.js";
import { classesIn, presentTypes, runtimeKind } from "../../model/types.js";
import { decorationsOf, subTypesOf, transformer, typeArgument, validator } from "./api.js";
import { nestUsages } from "./nestjs.js";
import { transformOptions, usagesOf, validatorOptions, type Usage } from "./usage.js";

/** Each function takes the class or instance first; the number is the position of its options. */
const READS = { plainToInstance: 2, plainToClass: 2, plainToClassFromExist: 2, deserialize: 2, deserializeArray: 2 };
const WRITES = { instanceToPlain: 1, classToPlain: 1, classToPlainFromExist: 2, serialize: 1 };
const VALIDATIONS = ["validate", "validateSync", "validateOrReject"];

export const DIRECT_CALLS = [...Object.keys(READS), ...Object.keys(WRITES), ...VALIDATIONS];

function directUsages(model: Model): Usage[] {
  return [
    ...transformer.calls(model).flatMap(({ origin, args }) => {
      const [read, write] = [lookUp(READS, origin.name), lookUp(WRITES, origin.name)];
      const position = read ?? write;
      return position === undefined
        ? []
        : usagesOf(model, args[0], transformOptions(read ? "read" : "write", args[position]));
    }),
    ...validator
      .calls(model, ...VALIDATIONS)
      .flatMap(({ args }) => usagesOf(model, args[0], { action: "validate", ...validatorOptions(args[1]) })),
  ];
}

/**
 * Which usages reach each class's own members: the class's, its owners' and its subclasses'. A class that is only
 * mentioned by one that is reached has an empty list.
 */
export function findUsages(model: Model): Map<ClassInfo, Usage[]> {
  const reached = new Map<ClassInfo, Usage[]>();
  const seen = new Set<string>();
  const listOf = (cls: ClassInfo): Usage[] => ensure(reached, cls, (): Usage[] => []);
  const spread = (queue: Usage[]): void => {
    for (const usage of queue) {
      const key = JSON.stringify({ ...usage, cls: usage.cls.id });
      if (seen.has(key)) continue;
      seen.add(key);
      for (const owner of model.lineage(usage.cls)) listOf(owner).push(usage);
      for (const member of model.allMembers(usage.cls)) {
        queue.push(...nestedUsages(model, usage, member));
        for (const cls of classesIn(member.type).flatMap((id) => model.classById(id) ?? [])) listOf(cls);
      }
    }
  };
  spread([...directUsages(model), ...nestUsages(model)]);
  spread(model.classes.flatMap((cls) => (reached.get(cls)?.length ? [] : presumedRead(cls))));
  return reached;
}

/**
 * A class that both revives and validates its members is input, even when the call lies in another package. Its options
 * are then unknown, except that a `@Type` which implicit conversion would make needless shows that to be off.
 */
function presumedRead(cls: ClassInfo): Usage[] {
  const revived = cls.members.filter((member) => transformer.decorator(member, "Type") && validator.decorator(member));
  if (revived.length === 0 || cls.abstract) return [];
  const isSingle = ({ type }: Member): boolean =>
    presentTypes(type).every((option) => ["Date", "class"].includes(runtimeKind(option) ?? ""));
  return [{ cls, action: "read", implicit: revived.some(isSingle) ? false : undefined }];
}

function nestedUsages(model: Model, usage: Usage, member: Member): Usage[] {
  const { type, excludedOnRead, excludedOnWrite, transformed, opaque, decorated, validators } = decorationsOf(
    model,
    usage.cls,
    member.name,
  );
  if (
    (usage.action === "write" ? excludedOnWrite : excludedOnRead) ||
    transformed ||
    opaque ||
    member.tags.nonSerialized !== undefined
  )
    return [];
  const named = type && typeArgument(type);
  const isImplicit = member.type.kind === "class" && (type ? !named : usage.implicit && decorated);
  const declared = (usage.action !== "read" && member.kind !== "accessor") || isImplicit ? classesIn(member.type) : [];
  const ids = [...(named?.kind === "class" ? [named.id] : declared), ...(subTypesOf(type) ?? []).map(({ id }) => id)];
  // The whitelist descends only through @ValidateNested.
  const isValidated = validators.includes("ValidateNested");
  const options = isValidated ? usage : { ...usage, whitelist: false, forbids: false };
  if (usage.action === "validate" && !isValidated) return [];
  return ids.flatMap((id) => model.classById(id) ?? []).map((cls) => ({ ...options, cls }));
}
