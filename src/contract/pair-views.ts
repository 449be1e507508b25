import { expandedSteps, hasFormat } from "../handwritten/overrides.js";
import { consumedTags, findPairs, isKeyed, type Pair } from "../handwritten/pairs.js";
import type { Link } from "../handwritten/serializers.js";
import type { ClassInfo } from "../model/classes.js";
import { ensure } from "../support/collections.js";
import type { Step } from "../model/effects.js";
import { isSynthetic } from "../composition/mixins.js";
import type { Model } from "../model/model.js";
import { code, plural } from "../support/wording.js";
import { positionalMembers } from "./pair-bytes.js";
import { expectedConstants, factsFrom, neededKeys, skippedPlaces } from "./pair-facts.js";
import { keyedMembers, keyedTag } from "./pair-keys.js";
import type { Shaper } from "./shapes.js";
import type { View } from "./view.js";
import { keysNeverWritten, keysThatMayLack } from "./presence.js";

type WholePair = Pair & { reader: Link };

/** What is understood of a hand-written pair. Whatever is not, `doubt` explains. */
export function pairView(model: Model, shaper: Shaper, pair: Pair): View {
  const layout = layoutOf(pair);
  if (!isWhole(pair)) return { layout, incomplete: true, doubt: lackOf(pair), members: [] };
  const view = layout === "keyed" ? keyedView(model, shaper, pair) : positionalView(model, shaper, pair);
  if (view.doubt === undefined) return view;
  const isKnown = view.members.length > 0 || view.tag !== undefined || (!view.standalone && model.baseOf(pair.cls));
  return isKnown ? { ...view, partial: true } : { layout, incomplete: true, doubt: view.doubt, members: [] };
}

function layoutOf({ writer }: Pair): View["layout"] {
  return isKeyed(expandedSteps(writer)) ? "keyed" : "positional";
}

function isWhole(pair: Pair): pair is WholePair {
  return pair.reader !== undefined && hasFormat(pair.writer);
}

function lackOf({ writer }: Pair): string {
  const { body, method } = writer.serializer;
  if (hasFormat(writer)) return `${code(method)} has no reader`;
  return `${code(method)} ${body === "abstract" ? "is abstract" : body === "throws" ? "only throws" : "gives a single value"}`;
}

/** The base's pair that a class's writer builds on, if that has an entry of the same layout. */
function basePairOf(model: Model, pair: Pair): WholePair | undefined {
  const { cls, writer } = pair;
  const base = model.baseOf(cls);
  const pairs = base && !isSynthetic(base) ? model.derive(findPairs).get(base) : undefined;
  const found = pairs?.find((other) => other.writer === (writer.owner === cls ? writer.overridden : writer));
  return found && isWhole(found) && layoutOf(found) === layoutOf(pair) ? found : undefined;
}

const keyedTables = new WeakMap<Shaper, Map<Pair, View["members"]>>();

function keyedView(model: Model, shaper: Shaper, pair: WholePair): View {
  const table = ensure(keyedTables, shaper, () => new Map<Pair, View["members"]>());
  const membersOf = (of: WholePair): View["members"] =>
    ensure(table, of, () => keyedMembers(model, shaper, of, of.reader));
  const [all, base] = [membersOf(pair), basePairOf(model, pair)];
  const inherited = base ? membersOf(base) : [];
  const texts = new Set(inherited.map((member) => JSON.stringify(member)));
  const names = new Set(inherited.map(({ name }) => name));
  const own = all.filter((member) => !texts.has(JSON.stringify(member)));
  // The base's entry speaks for the class only where the class keeps all of it as it is.
  const extendsBase =
    base !== undefined &&
    all.length - own.length === inherited.length &&
    !own.some(({ name }) => names.has(name)) &&
    (inherited.length > 0 || base.opaque === undefined);
  return {
    layout: "keyed",
    tag: keyedTag(model, pair, pair.reader),
    standalone: !extendsBase && model.baseOf(pair.cls) ? true : undefined,
    doubt: pair.opaque,
    facts: factsFrom({
      needs: neededKeys(pair, pair.reader),
      mayLack: pair.cls.abstract ? [] : keysThatMayLack(model, pair, all),
      neverWritten: pair.opaque === undefined ? keysNeverWritten(model, pair, all) : [],
      expects: pair.cls.abstract ? [] : expectedConstants(expandedSteps(pair.writer), pair.reader),
    }),
    members: extendsBase ? own : all,
  };
}

function positionalView(model: Model, shaper: Shaper, pair: WholePair): View {
  const { cls, writer, reader } = pair;
  const own = writer.serializer.steps;
  const base = basePairOf(model, pair);
  const extendsBase =
    base !== undefined &&
    reader.top !== cls &&
    (writer.owner !== cls || isBasePart(own[0])) &&
    understoodSteps(base).doubt === undefined;
  const { steps: all, doubt } = understoodSteps(pair);
  const steps = extendsBase ? all.slice(writtenSteps(base).length) : all;
  const tags = steps.slice(0, consumedTags(model, pair).length).map((step) => tagValue(model, cls, step));
  const written = writtenSteps(pair);
  const varying = positionalMembers(model, shaper, cls, written.slice(all.length)).map(({ type }) => type);
  // A value that comes or goes before the part that is not understood moves that part.
  const rest = doubt === undefined ? [] : [`after ${plural(all.length, "value")}`, ...varying];
  const facts = factsFrom({
    expects: tags.length > 0 ? [] : expectedConstants(all, reader),
    skips: skippedPlaces(model, pair, written, reader),
    rest,
  });
  return {
    layout: "positional",
    tag: tags.length > 0 && !tags.includes(undefined) ? tags.join(" ") : undefined,
    standalone: !extendsBase && model.baseOf(cls) ? true : undefined,
    doubt,
    facts: cls.abstract ? undefined : facts,
    members: positionalMembers(model, shaper, cls, steps),
  };
}

function isBasePart(step: Step | undefined): boolean {
  return step?.kind === "super" && !step.key && step.branch === "";
}

/** What a base from outside writes first cannot be locked, but it does not move what follows. */
function writtenSteps({ writer }: Pair): Step[] {
  const all = expandedSteps(writer);
  return isBasePart(all[0]) ? all.slice(1) : all;
}

/** The steps that are written in the same place on every path, and why the rest, or the reader, may differ. */
function understoodSteps(pair: WholePair): { steps: Step[]; doubt?: string } {
  const { writer, reader, opaque } = pair;
  const steps = writtenSteps(pair);
  const [writes, reads] = [code(writer.serializer.method), code(reader.serializer.method)];
  if (!writer.serializer.ordered) return { steps: [], doubt: `the order in which ${writes} writes is not known` };
  const end = steps.findIndex(({ branch, kind, isOpen }) => branch !== "" || kind === "super" || isOpen);
  if (end >= 0)
    return { steps: steps.slice(0, end), doubt: opaque ?? `${writes} writes some values only on some paths` };
  if (opaque !== undefined) return { steps, doubt: opaque };
  if (!reader.serializer.ordered) return { steps, doubt: `the order in which ${reads} reads is not known` };
  if (expandedSteps(reader).some(({ branch }) => branch !== ""))
    return { steps, doubt: `${reads} reads some values only on some paths` };
  return { steps };
}

function tagValue(model: Model, cls: ClassInfo, step: Step): string | undefined {
  const preset = model.findMember(cls, step.exact[0] ?? "")?.member.initializer;
  return step.kind === "constant" ? step.text : preset?.kind === "literal" ? JSON.stringify(preset.value) : undefined;
}
