import type { Rule, RuleContext } from "../src/engine/rule.js";
import { indexSerializers, methodName, type Link, type SerializerIndex } from "../src/model/serializers.js";
import { spanKey } from "../src/model/source.js";
import { code } from "../src/model/wording.js";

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
      if (link.serializer.role !== "writer") continue;
      if (context.options.members === "all") checkEveryMember(link, context);
      else checkWriter(link, index, context);
    }
  },
};

function checkWriter(link: Link, index: SerializerIndex, { model, options, report, skip }: RuleContext<Options>): void {
  const { serializer, overridden, owner } = link;
  if (!overridden && serializer.superCall !== "never") {
    skip(serializer.span, `the base of ${code(methodName(link))} is not known by its source`);
  }
  if (!overridden || !hasFormat(overridden)) return;
  for (const { field, name, span, written, inBaseHelper, replacesKey } of serializer.uses) {
    if (!written || inBaseHelper || options.allow?.some((allowed) => allowed === field || allowed === name)) continue;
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
    const original = carrier.serializer.uses.find((use) => use.field === field && use.written);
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
      fault: `base access ${spanKey(span)}`,
    });
  }
}

function hasFormat({ serializer }: Link): boolean {
  return serializer.body === "format" || serializer.body === "forwards";
}

function writesKey(link: Link | undefined, key: string): boolean {
  for (
    let current = link;
    current;
    current = current.serializer.superCall === "never" ? undefined : current.overridden
  ) {
    if (current.serializer.steps.some((step) => step.key?.[0] === key)) return true;
  }
  return false;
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
