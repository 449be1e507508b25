import type { OptionsContext, Rule } from "../src/engine/rule.js";
import type { ClassInfo } from "../src/model/classes.js";
import { ensure } from "../src/support/collections.js";
import type { Model } from "../src/model/model.js";
import { indexSerializers } from "../src/handwritten/serializers.js";
import { findTagFaults } from "../src/handwritten/tags.js";
import { namedSupertype } from "../src/model/supertypes.js";
import { code } from "../src/support/wording.js";

interface Options {
  files?: string[];
  namespaces?: string[];
  exempt?: string[];
}

export const requireSerializableMarker: Rule<Options> = {
  id: "require-serializable-marker",
  summary: "A class must carry the marker that its library, its member decorators or its place call for.",
  selectsClasses: true,
  options: (z) => ({
    files: z.array(z.string()).describe("Globs in which every exported class needs a marker"),
    namespaces: z
      .array(z.string())
      .describe("Namespaces, nested ones included, in which every exported class needs one"),
    exempt: z.array(z.string()).describe("Types whose subtypes need none under `files` and `namespaces`"),
  }),

  check(cls, context) {
    const { model, report, skip } = context;
    const fault = `unmarked ${cls.id}`;
    const base = model.baseOf(cls);
    for (const { missingMarker, format } of model.schemasOf(cls)) {
      if (!missingMarker) continue;
      const isBaseMarked = base && model.schemaOf(base, format.library);
      return report({
        span: cls.span,
        message: `${code(cls.name)} has no ${missingMarker.lacks}, so ${missingMarker.consequence}`,
        help: missingMarker.help,
        grade: missingMarker.grade,
        related: isBaseMarked ? [{ span: base.span, message: `its base ${code(base.name)} is declared here` }] : [],
        fault,
        fix: { kind: "decorator", library: format.library, lacks: missingMarker.lacks, cls },
      });
    }
    const unread = model.derive(findTagFaults).get(cls);
    if (unread && !unread.rival) {
      const { tag, dispatch } = unread;
      return report({
        span: cls.span,
        message: `${code(cls.name)} is written with the tag ${code(tag)}, for which ${code(dispatch.name)} has no branch, so it can never be read`,
        help: `add ${code(tag)} to ${code(dispatch.name)}`,
        related: [{ span: dispatch.span, message: "the class is picked here" }],
        fault,
      });
    }
    const place = requiringPlace(cls, context);
    if (!place || isMarked(model, cls) || isExempt(cls, context)) return;
    if (cls.decorators.some((decorator) => decorator.opaque))
      return skip(cls.span, {
        cause: "unknown decorator",
        reason: `${code(cls.name)} has a decorator that may be its marker`,
      });
    report({
      span: cls.span,
      message: `${code(cls.name)} is exported from ${place} but has no marker, so it cannot be serialized as the classes there must be`,
      help: "add a marker such as @Serializable, or list the class or its base under `exempt`",
      fault,
    });
  },

  unmatched: ({ model, options, matchesFile }) => [
    ...(options.files ?? [])
      .filter((glob) => !glob.startsWith("!") && ![...model.files.keys()].some((file) => matchesFile([glob], file)))
      .map((glob) => `files ${JSON.stringify(glob)}`),
    ...(options.namespaces ?? [])
      .filter((name) => !model.classes.some((cls) => isInNamespace(cls, name)))
      .map((name) => `namespaces ${JSON.stringify(name)}`),
  ],
};

function isInNamespace(cls: ClassInfo, name: string): boolean {
  return `${cls.namespace.join(".")}.`.startsWith(`${name}.`);
}

function requiringPlace(cls: ClassInfo, { options, matchesFile }: OptionsContext<Options>): string | undefined {
  if (cls.exportedAs === undefined) return undefined;
  const namespace = options.namespaces?.find((name) => isInNamespace(cls, name));
  if (namespace !== undefined) return `the namespace ${code(namespace)}`;
  return options.files && matchesFile(options.files, cls.span.file) ? "a file listed under `files`" : undefined;
}

/** A hand-written writer stands for a marker; a schema that is only inherited does not. */
function isMarked(model: Model, cls: ClassInfo): boolean {
  return (
    model.schemasOf(cls).some((schema) => !schema.unmarked) || model.derive(indexSerializers).writersOf(cls).length > 0
  );
}

/** The standard errors extend `Error`, which no declaration in the project shows. */
const STANDARD_ERROR = /^(?:Range|Type|Syntax|Reference|Eval|URI|Aggregate)Error$/;

const exemptions = (): Map<Options, Map<ClassInfo, unknown>> => new Map();

function isExempt(cls: ClassInfo, { model, options }: OptionsContext<Options>): boolean {
  const isAllStatic = cls.statics.length > 0 && cls.members.length === 0 && cls.methods.length === 0 && !cls.heritage;
  if (isAllStatic) return true;
  const exempt = options.exempt ?? [];
  const isListed = (name: string): boolean =>
    exempt.includes(name) || (STANDARD_ERROR.test(name) && exempt.includes("Error"));
  const listed = ensure(model.derive(exemptions), options, () => namedSupertype(model, ({ name }) => isListed(name)));
  // A base that cannot be followed may well be an exempt one.
  return listed.get(cls) !== undefined || (exempt.length > 0 && model.outsideBase(cls)?.kind === "unknown");
}
