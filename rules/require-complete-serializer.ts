import type { Finding, Rule } from "../src/engine/rule.js";
import { isField, type ClassInfo, type Member } from "../src/model/classes.js";
import { judgeNewFields } from "../src/handwritten/additions.js";
import { Coverage } from "../src/handwritten/coverage.js";
import { isExcusedFromReading, isExcusedFromWriting } from "../src/handwritten/excuses.js";
import { groupBy } from "../src/support/collections.js";
import { namesWholeFormat } from "../src/handwritten/method-names.js";
import type { Model } from "../src/model/model.js";
import { isConstantField } from "../src/handwritten/overrides.js";
import { findPairs, type Pair } from "../src/handwritten/pairs.js";
import { methodName, type Link } from "../src/handwritten/serializers.js";
import { spanKey } from "../src/model/source.js";
import { code, codeList } from "../src/support/wording.js";

interface Options {
  members?: "evident" | "all";
}

interface Gap {
  fault: string;
  /** The method that has to change, and what it has to do. */
  culprit: Link;
  verb: "write" | "restore";
  grade?: "warning";
}

/** A side that lacks more fields than this was written to be partial, which is said once. */
const MOST_FORGOTTEN = 3;

export const requireCompleteSerializer: Rule<Options> = {
  id: "require-complete-serializer",
  summary: "A field that belongs on the wire must be both written and restored.",
  options: (z) => ({
    members: z.enum(["evident", "all"]).describe('"all" also reports fields that neither side mentions'),
  }),

  check(cls, { model, options, newFieldsOf, report, skip }) {
    if (cls.abstract) return;
    for (const finding of judgeNewFields(model, cls, newFieldsOf(cls))) report(finding);
    const pairs = model.derive(findPairs).get(cls) ?? [];
    const coverages = pairs.map((pair) => new Coverage(model, pair));
    for (const coverage of coverages) {
      const { writer, reader, opaque } = coverage.pair;
      if (!reader && options.members !== "all") {
        skip(cls.span, {
          cause: "no reader",
          reason: `${code(cls.name)} has no reader to compare ${code(methodName(writer))} with`,
        });
        continue;
      }
      if (opaque)
        skip(cls.span, {
          cause: "code not understood",
          reason: `${code(methodName(writer))} or its reader may handle any field: ${opaque}`,
        });
      const gaps: [Member, Gap][] = [];
      for (const { owner, member } of fieldsToJudge(model, coverage.pair)) {
        if (!isField(member) || member.tags.nonSerialized !== undefined || isConstantField(model, owner, member))
          continue;
        if (coverage.pair.hooked.has(member.name) && !coverage.carriesBothWays(member)) {
          const reason = `${code(`${cls.name}.${member.name}`)} is touched by a method that a base's writer or reader calls`;
          skip(member.span, { cause: "code not understood", reason, member });
        }
        const gap = coverage.isJudged(member) ? findGap(model, member, coverage, coverages, options) : undefined;
        if (gap) gaps.push([member, gap]);
      }
      for (const [culprit, group] of groupBy(gaps, ([, gap]) => gap.culprit)) {
        const isPartial = options.members !== "all" && group.length > MOST_FORGOTTEN;
        if (isPartial) report(partialFinding(culprit, group));
        else for (const [member, gap] of group) report(gapFinding(model, cls, member, gap));
      }
    }
  },
};

function gapFinding(model: Model, cls: ClassInfo, member: Member, { fault, culprit, verb, grade }: Gap): Finding {
  const declarer = model.findMember(cls, member.name)?.owner;
  const owner = declarer && model.isA(declarer, culprit.owner) ? declarer : culprit.owner;
  return {
    span: member.span,
    message: `${code(`${owner.name}.${member.name}`)} ${fault}`,
    help: `${verb} it in ${code(methodName(culprit))}, or tag it /** @nonSerialized */`,
    related: [{ span: culprit.serializer.span, message: `this does not ${verb} it` }],
    grade,
    fault: `incomplete ${spanKey(member.span)}`,
  };
}

function partialFinding(culprit: Link, gaps: [Member, Gap][]): Finding {
  const { role, span } = culprit.serializer;
  const names = codeList(gaps.map(([{ name }]) => name));
  return {
    span,
    message: `${code(methodName(culprit))} leaves out ${names}, which its ${role === "writer" ? "reader restores" : "writer writes"}, so they do not survive a round trip`,
    help: `${role === "writer" ? "write" : "restore"} them, or tag them /** @nonSerialized */`,
    related: gaps.map(([member]) => ({ span: member.span, message: `${code(member.name)} is declared here` })),
    grade: "warning",
    fault: `partial ${spanKey(span)}`,
  };
}

function findGap(
  model: Model,
  member: Member,
  coverage: Coverage,
  all: Coverage[],
  { members }: Options,
): Gap | undefined {
  const { writer, reader } = coverage.pair;
  const [writes, reads] = [code(methodName(writer)), reader && code(methodName(reader))];
  if (reader && coverage.isReadButNotWritten(member)) {
    const outcome = coverage.isKeyed ? "so its value is lost" : "so the reader takes data that is not there";
    return {
      fault: `is restored by ${reads} but never written by ${writes}, ${outcome}`,
      culprit: writer,
      verb: "write",
      grade: isExcusedFromWriting(model, coverage, member) ? "warning" : undefined,
    };
  }
  if (reader && coverage.isWrittenButNotRead(member)) {
    return {
      fault: `is written by ${writes} but never restored by ${reads}, so the stored value is lost`,
      culprit: reader,
      verb: "restore",
      grade: isExcusedFromReading(model, coverage, member) ? "warning" : undefined,
    };
  }
  if (!coverage.isIgnored(member)) return undefined;
  const isWhole = ({ serializer }: Link): boolean => !serializer.isHinted || namesWholeFormat(serializer.pair);
  if (!isWhole(writer)) return undefined;
  if (reader && member.isCompared) {
    const fault = `is compared by \`equals\` but never written by ${writes}, so a copy that is read back is not equal`;
    return { fault, culprit: writer, verb: "write" };
  }
  const other =
    reader &&
    all.find((format) => format !== coverage && isWhole(format.pair.writer) && format.carriesBothWays(member));
  if (other) {
    const fault = `is carried by ${code(methodName(other.pair.writer))} but not by ${writes} and ${reads}, so that format loses it`;
    return { fault, culprit: writer, verb: "write" };
  }
  return members === "all"
    ? { fault: `is never written by ${writes}, so its value is lost`, culprit: writer, verb: "write" }
    : undefined;
}

/** A concrete base has been judged already, so a class that builds on its pair answers only for what it adds. */
function fieldsToJudge(model: Model, { cls, writer, reader }: Pair): { owner: ClassInfo; member: Member }[] {
  const base = model.baseOf(cls);
  const extendsBase = [writer, reader].every((link) => !link || link.top !== cls);
  const own = [writer, reader]
    .flatMap((link) => (link?.owner === cls ? link.serializer.steps : []))
    .flatMap((step) => step.fields);
  const members = base && !base.abstract && extendsBase ? cls.members : model.allMembers(cls);
  return [...new Set([...members.map(({ name }) => name), ...own])].flatMap(
    (name) => model.findMember(cls, name) ?? [],
  );
}
