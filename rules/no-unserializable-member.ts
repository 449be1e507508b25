import type { Rule, RuleContext } from "../src/engine/rule.js";
import type { ClassInfo } from "../src/model/classes.js";
import { suppliedMembers } from "../src/model/generics.js";
import { findLoss, namesOf, type Loss } from "../src/wire/losses.js";
import type { Model } from "../src/model/model.js";
import type { Format, WireMember, WireType } from "../src/model/schema.js";
import { spanKey, type Span } from "../src/model/source.js";
import { presentTypes, typeText, type TypeShape } from "../src/model/types.js";
import { code } from "../src/support/wording.js";

interface Options {
  allow?: string[];
}

export const noUnserializableMember: Rule<Options> = {
  id: "no-unserializable-member",
  summary: "A written member's type must be one that the format can keep.",
  options: (z) => ({ allow: z.array(z.string()).describe("Types that the project's own serializer handles") }),

  check(cls, context) {
    const { model, options, report, skip } = context;
    for (const { format, members } of model.schemasOf(cls)) {
      for (const wire of members) {
        const { member, quirk } = wire;
        if (member.tags.nonSerialized !== undefined) continue;
        if (member.type.kind === "unresolved")
          skip(member.span, { cause: "unknown type", reason: `the type of ${code(member.name)} is not known`, member });
        if (!quirk)
          reportLoss(cls, member.span, wire, lossOf(model, format, wire, member.type, options), format, context);
        else if (
          quirk.kind === "unserializable" &&
          !presentTypes(member.type)
            .flatMap(namesOf)
            .some((name) => options.allow?.includes(name))
        ) {
          const message = `${code(model.nameOf(cls, member))} is ${code(typeText(member.type))}, but ${quirk.consequence}`;
          report({
            span: member.span,
            message,
            help: quirk.help,
            grade: quirk.grade,
            fault: `type ${spanKey(member.span)}`,
          });
        }
      }
      for (const { member, type, before } of suppliedMembers(model, cls)) {
        const wire = model.findWritten(cls, format.library, member.name);
        if (!wire || lossOf(model, format, wire, before, options)) continue;
        reportLoss(cls, cls.span, wire, lossOf(model, format, wire, type, options), format, context);
      }
    }
  },
};

function isConverted(type: WireType): boolean {
  return type.kind === "opaque" || ("item" in type && isConverted(type.item));
}

function lossOf(model: Model, format: Format, wire: WireMember, type: TypeShape, { allow }: Options): Loss | undefined {
  if (isConverted(wire.type)) return undefined;
  return findLoss(model, type, { library: format.library, loses: wire.loses ?? format.loses, allow });
}

function reportLoss(
  cls: ClassInfo,
  span: Span,
  { member, lossGrade }: WireMember,
  loss: Loss | undefined,
  format: Format,
  { model, report }: RuleContext<Options>,
): void {
  if (!loss) return;
  const { path, culprit, consequence } = loss;
  const nested = culprit.kind === "class" ? model.classById(culprit.id) : undefined;
  report({
    span,
    message: `${code(model.nameOf(cls, member) + path)} is ${describe(culprit)}, which does not survive: ${consequence}`,
    help: `${nested ? `make ${code(nested.name)} serializable` : "store it as plain data"}, or ${format.optOut}`,
    grade: lossGrade,
    related: [
      ...(span === member.span ? [] : [{ span: member.span, message: "the member is declared here" }]),
      ...(nested ? [{ span: nested.span, message: `${code(nested.name)} is declared here` }] : []),
    ],
    fault: nested ? `unmarked ${nested.id}` : `type ${spanKey(span)}`,
  });
}

function describe(type: TypeShape): string {
  if (type.kind === "function" && !type.aliases) return "a function";
  return type.kind === "constructor" && !type.aliases ? "a class reference" : code(typeText(type));
}
