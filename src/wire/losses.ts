import type { ClassInfo } from "../model/classes.js";
import { lookUp } from "../support/collections.js";
import { boundMembers, isGeneric } from "../model/generics.js";
import type { Model } from "../model/model.js";
import type { Losses } from "../model/schema.js";
import { isSerializable } from "../handwritten/serializers.js";
import { GLOBAL } from "../model/source.js";
import { innerTypes, runtimeKind, typeText, type TypeShape } from "../model/types.js";
import { isDatabase } from "../libraries/bystanders.js";

export interface Loss {
  /** The way from the member to the culprit, such as `[].handler`. */
  path: string;
  culprit: TypeShape;
  consequence: string;
}

export interface LossQuery {
  library: string;
  loses: Losses;
  /** Type names that are taken to survive. */
  allow?: readonly string[];
}

/** The first part of a type that a format cannot keep. A class with a schema answers for its own members. */
export function findLoss(model: Model, type: TypeShape, query: LossQuery, path = "", depth = 0): Loss | undefined {
  if (depth > 12 || namesOf(type).some((name) => query.allow?.includes(name))) return undefined;
  if (type.kind === "object" && model.derive(findEntityInterfaces).has(type.aliases?.at(-1) ?? "")) return undefined;
  const consequence = lookUp(query.loses, runtimeKind(type));
  let inner = type.kind === "external" ? [] : innerTypes(type);
  if (type.kind === "class") {
    const cls = model.classById(type.id);
    if (cls && consequence && isPlainClass(model, cls)) return { path, culprit: type, consequence };
    const inherited = cls && lookUp(query.loses, builtinBaseOf(model, cls, query));
    if (inherited) return { path, culprit: type, consequence: inherited };
    inner = (cls && type.args.length > 0 ? boundMembers(model, cls, type.args) : [])
      .filter(
        ({ member }) =>
          isGeneric(member.type) && model.findWritten(cls, query.library, member.name)?.type.kind === "inferred",
      )
      .map((bound) => ({ step: `.${bound.member.name}`, type: bound.type }));
  } else if (consequence) return { path, culprit: type, consequence };
  for (const part of inner) {
    const loss = findLoss(model, part.type, query, path + part.step, depth + 1);
    if (loss) return loss;
  }
  return undefined;
}

/** A relation that is typed by an interface holds the entity that implements it, which answers for its own members. */
function findEntityInterfaces(model: Model): Set<string> {
  const entities = model.classes.filter(({ decorators }) =>
    decorators.some(({ origin }) => isDatabase(origin.package)),
  );
  return new Set(
    entities
      .filter((cls) => isSerializable(model, cls))
      .flatMap(({ supertypes }) => supertypes.map(({ name }) => name)),
  );
}

/** Every name under which a type is written: its aliases, then its own. */
export function namesOf(type: TypeShape): string[] {
  const own =
    type.kind === "external"
      ? type.origin.name
      : "name" in type
        ? type.name
        : typeText({ ...type, aliases: undefined });
  return [...(type.aliases ?? []), own];
}

/** The class of the standard library that a class extends, if it adds no way to be written and so shares its fate. */
function builtinBaseOf(model: Model, cls: ClassInfo, { allow }: LossQuery): string | undefined {
  const base = model.outsideBase(cls);
  if (base?.kind !== "external" || base.origin.package !== GLOBAL || allow?.includes(base.origin.name))
    return undefined;
  const family = [...model.lineage(cls), ...model.descendantsOf(cls)];
  const mayBeWritten = family.some((one) => isSerializable(model, one) || one.decorators.some(({ opaque }) => opaque));
  return mayBeWritten ? undefined : base.origin.name;
}

/** Certainly has no way to be written: no schema or writer, and nothing unknown that could give it one. */
function isPlainClass(model: Model, cls: ClassInfo): boolean {
  if (isSerializable(model, cls) || model.outsideBase(cls)) return false;
  const decorators = [...cls.decorators, ...cls.members.flatMap((member) => member.decorators)];
  if (decorators.some((decorator) => decorator.opaque)) return false;
  // A slot of an abstract type only ever holds its subclasses.
  return !(cls.abstract && model.descendantsOf(cls).some((subclass) => isSerializable(model, subclass)));
}
