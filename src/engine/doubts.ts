import { isBuiltin } from "node:module";
import { indexSerializers, type Link } from "../handwritten/serializers.js";
import { isField, type ClassInfo, type Heritage, type Member } from "../model/classes.js";
import type { PlacedDoubt } from "../model/doubts.js";
import { isSynthetic } from "../composition/mixins.js";
import type { Model } from "../model/model.js";
import type { Schema } from "../model/schema.js";
import { GLOBAL, PROJECT } from "../model/source.js";
import { code } from "../support/wording.js";

export type OutsideBase = Extract<Heritage, { kind: "external" }>;

/** What the schemas leave open, whichever rules run. */
export function doubtsInSchemas(model: Model): PlacedDoubt[] {
  return model.classes.flatMap((cls) =>
    model.schemasOf(cls).flatMap((schema) => {
      const doubts = (schema.unjudged ?? []).map((doubt) => ({ ...doubt, cls, span: (doubt.member ?? cls).span }));
      if (!schema.incomplete || isExplained(model, cls, schema)) return doubts;
      const reason = `serlint cannot list all that ${schema.format.library} writes for ${code(cls.name)}`;
      return [...doubts, { cause: "unknown schema" as const, reason, cls, span: cls.span }];
    }),
  );
}

/** Whether another doubt, or a base from outside, already accounts for all that an incomplete schema lacks. */
function isExplained(model: Model, cls: ClassInfo, { unjudged = [] }: Schema): boolean {
  if (unjudged.some(({ cause, member }) => cause === "unknown schema" && !member)) return true;
  const doubted = new Set(unjudged.map(({ member }) => member));
  if (unlistedFields(model, cls).some((member) => !doubted.has(member))) return false;
  return unjudged.length > 0 || model.outsideBase(cls) !== undefined;
}

/** The class's own fields of which nothing says whether they are written. */
export function unlistedFields(model: Model, cls: ClassInfo): Member[] {
  const schemas = model.schemasOf(cls);
  const listed = new Set(
    schemas.flatMap(({ dropped = [], optedOut = [] }) => [...dropped.map(({ member }) => member.name), ...optedOut]),
  );
  return cls.members.filter(
    (member) =>
      isField(member) &&
      member.tags.nonSerialized === undefined &&
      !listed.has(member.name) &&
      !isWritten(model, cls, member),
  );
}

export function isWritten(model: Model, cls: ClassInfo, { name }: Member): boolean {
  return model.schemasOf(cls).some(({ format }) => model.findWritten(cls, format.library, name));
}

/** A doubt for each of the classes that inherits from something whose source serlint does not have. */
export function doubtsOnBases(
  model: Model,
  classes: readonly ClassInfo[],
  isLibraryBase: (base: OutsideBase) => boolean,
): PlacedDoubt[] {
  const mixins = appliedMixins(model);
  return classes.flatMap((cls): PlacedDoubt[] => {
    const [base, root] = [model.outsideBase(cls), model.rootOf(cls)];
    // A mixin extends its parameter, which is known wherever the mixin is applied.
    if (!base || mixins.has(root.id) || standsAlone(model, cls)) return [];
    if (base.kind === "external" && (isStandard(base) || isLibraryBase(base))) return [];
    const through = root === cls || isSynthetic(root) ? "" : `, through ${code(root.name)},`;
    const reason = `${code(cls.name)} extends${through} ${describeBase(base)}, so what it inherits is not known`;
    return [{ cause: "unknown base", reason, cls, span: cls.span }];
  });
}

/** A static writer overrides nothing, and lists what it writes. */
function standsAlone(model: Model, cls: ClassInfo): boolean {
  const writers = model.derive(indexSerializers).writersOf(cls);
  const isStatic = ({ serializer }: Link): boolean => serializer.isStatic;
  return model.schemasOf(cls).length === 0 && writers.length > 0 && writers.every(isStatic);
}

function isStandard({ origin }: OutsideBase): boolean {
  return origin.package === GLOBAL || origin.package === "@types/node" || isBuiltin(origin.package);
}

function describeBase(base: Heritage): string {
  if (base.kind !== "external") return "a base that cannot be resolved";
  const { name, package: home } = base.origin;
  return `${code(name)}${home === PROJECT ? "" : ` of ${home}`}, whose source serlint does not see`;
}

function appliedMixins(model: Model): Set<string> {
  const ids = new Set<string>();
  for (const cls of [...model.files.values()].flatMap((file) => file.classes))
    for (let step = cls.heritage; step?.kind === "mixin"; step = step.base) ids.add(step.id);
  return ids;
}
