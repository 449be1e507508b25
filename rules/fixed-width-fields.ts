import type { OptionsContext, Rule, RuleContext } from "../src/engine/rule.js";
import type { ClassInfo } from "../src/model/classes.js";
import { ensure } from "../src/support/collections.js";
import { suppliedMembers, type BoundMember } from "../src/model/generics.js";
import { isSynthetic } from "../src/composition/mixins.js";
import type { Model } from "../src/model/model.js";
import { spanKey, type Span } from "../src/model/source.js";
import { namedSupertype, type Supertype } from "../src/model/supertypes.js";
import { Ruler, type Width } from "../src/wire/width.js";
import { code, plural } from "../src/support/wording.js";

interface Options {
  bases?: string[];
  types?: Record<string, number>;
}

export const fixedWidthFields: Rule<Options> = {
  id: "fixed-width-fields",
  summary: "Every field of a fixed-width record must have a size that is known before run time.",
  selectsClasses: true,
  options: (z) => ({
    bases: z.array(z.string()).describe("Classes and interfaces whose subtypes are fixed-width, as if tagged"),
    types: z.record(z.string(), z.int().nonnegative()).describe("The only scalar types allowed, with their bytes"),
  }),

  check(cls, context) {
    const { checked, ruler } = setUp(context);
    const origin = checked.get(cls);
    if (!origin) return;
    const report = (span: Span, { owner, member }: BoundMember, width: Width): void => {
      if (width.kind === "unknown")
        context.skip(span, {
          cause: "unknown type",
          reason: `the width of ${code(member.name)} is not known, or is judged elsewhere`,
          member,
        });
      if (width.kind !== "variable") return;
      const inherited = owner === cls ? [] : [{ span: member.span, message: `${code(owner.name)} declares it here` }];
      context.report({
        span,
        message: `${code(`${cls.name}.${width.path.replace(/\.$/, "")}`)} ${width.reason}, so the fixed-width record has no constant size`,
        help: "give it a type of fixed size, or tag it /** @nonSerialized */",
        related: [
          ...inherited,
          ...(origin.cls && origin.cls !== cls
            ? [{ span: origin.cls.span, message: `${code(origin.name)} is fixed-width` }]
            : []),
        ],
        fault: owner === cls ? `type ${spanKey(span)}` : undefined,
      });
    };
    const own = cls.members
      .filter((member) => ruler.takesRoom(cls, member))
      .map((member) => ({ owner: cls, member, type: member.type }));
    for (const bound of own) report(bound.member.span, bound, ruler.ofMember(cls, bound));
    for (const bound of takenIn(cls, context.model, ruler, checked))
      report(cls.span, bound, ruler.ofMember(cls, bound));
    checkTotal(cls, ruler, context);
  },

  unmatched: ({ model, options }) =>
    (options.bases ?? [])
      .filter((base) => ![...namedSupertype(model, ({ name }) => name === base).values()].some(Boolean))
      .map((base) => `bases ${JSON.stringify(base)}`),

  rulerFor: (cls, context) => (setUp(context).checked.get(cls) ? setUp(context).ruler : undefined),
};

interface Setup {
  /** For each class, the type that makes it fixed-width. */
  checked: Map<ClassInfo, Supertype | undefined>;
  ruler: Ruler;
}

const setups = (): Map<Options, Setup> => new Map();

function setUp({ model, options }: OptionsContext<Options>): Setup {
  return ensure(model.derive(setups), options, () => {
    const checked = namedSupertype(
      model,
      ({ name, tags }) => tags.fixedWidth !== undefined || options.bases?.includes(name) === true,
    );
    return { checked, ruler: new Ruler(model, options.types, (cls) => checked.get(cls) !== undefined) };
  });
}

/** The inherited fields that no checked base answers for: all of an unchecked base's, else those that a type argument spoils. */
function takenIn(cls: ClassInfo, model: Model, ruler: Ruler, checked: Setup["checked"]): BoundMember[] {
  const base = model.baseOf(cls);
  if (!base) return [];
  if (!checked.get(base)) return ruler.membersOf(cls).filter(({ owner }) => owner !== cls);
  return suppliedMembers(model, cls).filter(
    (bound) =>
      ruler.takesRoom(bound.owner, bound.member) &&
      ruler.ofMember(cls, { ...bound, type: bound.before }).kind !== "variable",
  );
}

function checkTotal(cls: ClassInfo, ruler: Ruler, { report }: RuleContext<Options>): void {
  const stated = cls.tags.fixedWidth;
  if (stated === undefined || !/^\d+$/.test(stated) || isSynthetic(cls)) return;
  const total = ruler.ofClass(cls);
  if (total.kind !== "fixed" || total.bytes === Number(stated)) return;
  report({
    span: cls.span,
    message: `${code(cls.name)} takes ${plural(total.bytes, "byte")} but is tagged as ${stated}, so records after it are read at the wrong offset`,
    help: `restore the fields that make ${stated} bytes, or change the tag to @fixedWidth ${total.bytes}`,
  });
}
