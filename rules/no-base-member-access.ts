import type { Rule, RuleContext } from "../src/engine/rule.js";
import type { Serializer } from "../src/model/effects.js";
import { hasOwnFormat, overlaps } from "../src/handwritten/pairs.js";
import { baseUseOf, hasFormat, versionsOf } from "../src/handwritten/overrides.js";
import { indexSerializers, methodName, type Link, type SerializerIndex } from "../src/handwritten/serializers.js";
import { CONSTRUCTOR } from "../src/handwritten/method-names.js";
import { spanKey } from "../src/model/source.js";
import { code } from "../src/support/wording.js";

interface Options {
  members?: "serialized" | "all";
  allow?: string[];
}

export const noBaseMemberAccess: Rule<Options> = {
  id: "no-base-member-access",
  summary: "An override must leave the fields that its base serializes to the base.",
  options: (z) => ({
    members: z.enum(["serialized", "all"]).describe('"all" forbids any base field or accessor, even in a branch'),
    allow: z.array(z.string()).describe("Members that may be used all the same"),
  }),

  check(cls, context) {
    const index = context.model.derive(indexSerializers);
    for (const link of index.declaredBy(cls)) {
      if (link.serializer.inherited || link.serializer.method === CONSTRUCTOR) continue;
      if (link.serializer.role === "reader") checkReader(link, index, context);
      else if (context.options.members === "all") checkEveryMember(link, context);
      else checkWriter(link, index, context);
    }
  },
};

function checkWriter(link: Link, index: SerializerIndex, { model, options, report, skip }: RuleContext<Options>): void {
  const { serializer, overridden, owner } = link;
  if (!overridden && serializer.superCall !== "never") {
    skip(serializer.span, {
      cause: "unknown base",
      reason: `the base of ${code(methodName(link))} is not known by its source`,
    });
  }
  if (!overridden || !hasFormat(overridden)) return;
  for (const use of serializer.uses) {
    const { field, name, span, written, inBaseHelper, fillsGap, replacesKey, keys = [] } = use;
    if (!written || inBaseHelper || fillsGap) continue;
    if (options.allow?.some((allowed) => allowed === field || allowed === name)) continue;
    const carrier = index.carrierOf(overridden, field);
    if (!carrier || !hasFormat(carrier) || (replacesKey !== undefined && writesKey(overridden, replacesKey))) continue;
    const base = code(methodName(carrier));
    const callsSuper = serializer.superCall !== "never";
    // A field that is declared again has a second place in the format, of the subclass's own.
    if (callsSuper && owner.members.some((member) => member.name === field)) continue;
    const isKeyed = carrier.serializer.steps.some((step) => step.key);
    const outcome = !callsSuper
      ? "the base's format is bypassed"
      : isKeyed
        ? "the base's value is replaced or repeated"
        : "it goes out twice";
    const original = baseUseOf(overridden, use);
    if (!original && use.part !== undefined) continue;
    const shared = keys.filter(({ key }) => original?.keys?.some((other) => overlaps(other.key, key)));
    // Something that is worked out from the field, under a key of its own, is other data.
    if (callsSuper && keys.length > 0 && shared.length === 0 && keys.every(({ isPlain }) => !isPlain)) continue;
    const isSame = shared.some(({ isPlain }) => original?.keys?.some((other) => other.isPlain === isPlain));
    const isHarmless = callsSuper
      ? isSame || (isKeyed && use.part !== original?.part)
      : isSame || hasOwnFormat(model, link);
    report({
      span,
      message: `${code(methodName(link))} writes ${code(name)} itself although ${base} writes it, so ${outcome}`,
      help: callsSuper
        ? `remove this write and leave ${code(name)} to the base`
        : `call super.${serializer.method}(...) instead`,
      related: [
        {
          span: original?.span ?? model.findMember(owner, field)?.member.span ?? carrier.serializer.span,
          message: `${base} writes it here`,
        },
      ],
      grade: isHarmless ? "warning" : undefined,
      fault: `base access ${spanKey(span)}`,
    });
  }
}

function writesKey(link: Link, key: string): boolean {
  return [...versionsOf(link)].some(({ serializer }) => serializer.steps.some((step) => step.key?.[0] === key));
}

function checkReader(link: Link, index: SerializerIndex, { options, report }: RuleContext<Options>): void {
  const { serializer, overridden, owner } = link;
  for (const { field, span, afterSuper, overwrites, source } of serializer.assignments) {
    const filler = afterSuper && overwrites ? index.carrierOf(overridden, field) : undefined;
    if (!filler || options.allow?.includes(field) || owner.members.some(({ name }) => name === field)) continue;
    // Reading the base's key again is how a subclass undoes its own conversion of it.
    const keysIn = ({ steps }: Serializer): string[] =>
      steps.flatMap((step) => (step.fields.includes(field) && step.key ? [step.key.join()] : []));
    const deleted = index.writersOf(owner).flatMap((writer) => writer.serializer.deletes ?? []);
    if (keysIn(filler.serializer).some((key) => deleted.includes(key))) continue;
    const isConverted = serializer.steps.some((step) => step.fields.includes(field) && !step.exact.includes(field));
    if (source === "wire" && isConverted && keysIn(serializer).some((key) => keysIn(filler.serializer).includes(key)))
      continue;
    const base = code(methodName(filler));
    report({
      span,
      message: `${code(methodName(link))} assigns ${code(field)} after ${base} has restored it, so the stored value is overwritten`,
      help: `remove the assignment, or move it before super.${serializer.method}(...)`,
      related: [
        {
          span: filler.serializer.assignments.find((other) => other.field === field)?.span ?? filler.serializer.span,
          message: `${base} restores it here`,
        },
      ],
      fault: `base access ${spanKey(span)}`,
    });
  }
}

function checkEveryMember(link: Link, { model, options, report }: RuleContext<Options>): void {
  const { serializer, overridden, owner } = link;
  if (!overridden || overridden.serializer.body === "abstract" || overridden.serializer.body === "throws") return;
  for (const { field, name, span, inBaseHelper } of serializer.uses) {
    const found = model.findMember(model.baseOf(owner), name) ?? model.findMember(model.baseOf(owner), field);
    if (!found || inBaseHelper || options.allow?.includes(name) || options.allow?.includes(field)) continue;
    report({
      span,
      message: `${code(methodName(link))} uses ${code(name)}, a member of ${code(found.owner.name)}, so its output depends on the base's internals`,
      help: `leave it to super.${serializer.method}(...), or list it under \`allow\``,
      related: [{ span: found.member.span, message: `${code(found.owner.name)} declares it here` }],
      fault: `base access ${spanKey(span)}`,
    });
  }
}
