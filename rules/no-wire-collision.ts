import type { Rule } from "../src/engine/rule.js";
import { findTagFaults } from "../src/handwritten/tags.js";
import type { ClassInfo, Member } from "../src/model/classes.js";
import { ensure, groupBy } from "../src/support/collections.js";
import { InheritedIndex } from "../src/model/hierarchy.js";
import type { Model } from "../src/model/model.js";
import { tellApart } from "../src/support/namesakes.js";
import { LINEAGE, type Claim, type WireMember } from "../src/model/schema.js";
import { compareSpans, isTestFile, spanKey, type Span } from "../src/model/source.js";
import { code } from "../src/support/wording.js";

interface Holder {
  cls: ClassInfo;
  library: string;
  claim: Claim;
  /** Absent when the class itself holds the claim. */
  wire?: WireMember;
}

interface Collision {
  holder: Holder;
  rival?: Holder;
  /** The two belong to separate scripts. */
  isApart?: boolean;
}

export const noWireCollision: Rule = {
  id: "no-wire-collision",
  summary: "No two members or classes may share a wire name, number, tag or variant.",

  check(cls, { model, report }) {
    const shared = model.derive(findTagFaults).get(cls);
    if (shared?.rival) {
      const { tag, dispatch, rival } = shared;
      const other = tellApart(rival, cls);
      report({
        span: cls.span,
        message: `${tellApart(cls, rival)} shares the tag ${code(tag)} with ${other}, so ${code(dispatch.name)} reads it as that class`,
        help: `write a tag of its own, and give that a branch in ${code(dispatch.name)}`,
        related: [
          { span: rival.span, message: `${other} writes the same tag` },
          { span: dispatch.span, message: "the class is picked here" },
        ],
        fault: `collision ${spanKey(cls.span)}`,
      });
    }
    for (const { holder, rival, isApart } of model.derive(findCollisions).get(cls) ?? []) {
      const { label, consequence, help, grade } = holder.claim;
      const outcome = isApart ? `${consequence}, should one script ever load both` : consequence;
      report({
        span: spanOf(holder),
        message: `${nameOf(holder, rival)} ${rival ? `shares ${label} with ${nameOf(rival, holder)}` : `needs ${label}`}, so ${outcome}`,
        help,
        grade: isApart ? "warning" : grade,
        related: rival ? [{ span: spanOf(rival), message: `${nameOf(rival, holder)} has ${label} here` }] : [],
        fault: `collision ${spanKey(spanOf(holder))}`,
      });
    }
  },
};

function memberOf({ wire }: Holder): Member | undefined {
  return wire?.member;
}

function spanOf(holder: Holder): Span {
  return (memberOf(holder) ?? holder.cls).span;
}

function nameOf(holder: Holder, beside: Holder | undefined): string {
  return tellApart(holder.cls, beside?.cls, memberOf(holder)?.name);
}

function holdersIn(model: Model, cls: ClassInfo): Holder[] {
  return model
    .schemasOf(cls)
    .flatMap(({ format: { library }, claims = [], members }) => [
      ...claims.map((claim) => ({ cls, library, claim })),
      ...members.flatMap((wire) => (wire.claims ?? []).map((claim) => ({ cls, library, claim, wire }))),
    ]);
}

function findCollisions(model: Model): Map<ClassInfo, Collision[]> {
  const collisions = new Map<ClassInfo, Collision[]>();
  const add = (collision: Collision): void =>
    void ensure(collisions, collision.holder.cls, (): Collision[] => []).push(collision);
  const keyOf = ({ library, claim }: Holder): string => `${library}\0${claim.scope}\0${claim.label}`;
  const holders = model.classes.flatMap((cls) => holdersIn(model, cls));
  const inherited = new InheritedIndex<Holder>(model);
  for (const holder of holders) {
    if (holder.claim.exhausted) add({ holder });
    else if (holder.claim.scope === LINEAGE) {
      const rival = inherited.find(holder.cls, keyOf(holder))?.item;
      if (rival && collidesInLineage(model, holder, rival)) add({ holder, rival });
      inherited.add(holder.cls, keyOf(holder), holder);
    }
  }
  const scoped = holders.filter(({ claim }) => claim.scope !== LINEAGE && !claim.exhausted);
  for (const group of groupBy(scoped, keyOf).values()) {
    const sorted = group.toSorted((a, b) => compareSpans(spanOf(a), spanOf(b)));
    const [earliest] = sorted;
    // Holders are listed bases first, so this finds an ancestor of the earliest if there is one.
    const rival =
      group.find((other) => earliest && other.cls !== earliest.cls && model.isA(earliest.cls, other.cls)) ?? earliest;
    for (const holder of group) {
      if (!rival || spanKey(spanOf(holder)) === spanKey(spanOf(rival))) continue;
      const near = areApart(model, holder, rival)
        ? sorted.slice(0, sorted.indexOf(holder)).find((other) => !areApart(model, holder, other))
        : rival;
      add({ holder, rival: near ?? rival, isApart: !near });
    }
  }
  return collisions;
}

/** That nothing imports both classes is not enough: a library's users may. Each must also be part of a script. */
function areApart(model: Model, first: Holder, second: Holder): boolean {
  const [a, b] = [first.cls.span.file, second.cls.span.file];
  return !first.wire && !second.wire && isInScript(model, a) && isInScript(model, b) && !model.loadTogether(a, b);
}

/** A test that imports a module does not show where else the module is loaded. */
function isInScript({ project }: Model, file: string): boolean {
  return [...project.loadersOf(file)].some(
    (loader) => project.runsCode(loader) && (loader === file || !isTestFile(loader)),
  );
}

/** A rival that the class redeclares, renames or opts out no longer holds the name. */
function collidesInLineage(model: Model, holder: Holder, rival: Holder): boolean {
  const { cls, library, claim } = holder;
  const name = memberOf(rival)?.name;
  if (name === undefined) return true;
  if (name === memberOf(holder)?.name) return claim.evenIfRedeclared === true;
  const isOptedOut = model.schemaOf(cls, library)?.optedOut?.includes(name) ?? false;
  return !isOptedOut && model.findWritten(cls, library, name) === rival.wire;
}
