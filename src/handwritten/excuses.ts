import type { Member } from "../model/classes.js";
import type { Step } from "../model/effects.js";
import type { Model } from "../model/model.js";
import { presentTypes } from "../model/types.js";
import type { Coverage } from "./coverage.js";
import { CONSTRUCTOR } from "./method-names.js";
import { expandedSteps } from "./overrides.js";
import { overlaps } from "./pairs.js";
import { indexSerializers, type Link } from "./serializers.js";

/** Evidence that the project copes with a field that one side leaves out, or meant it. It makes the gap a warning. */
type Excuse = (model: Model, coverage: Coverage, member: Member, reader: Link) => boolean;

export function isExcusedFromWriting(model: Model, coverage: Coverage, member: Member): boolean {
  const excuses = [isOptionalExtra, belongsToOtherFormat, isSettingForCallers];
  return isLeftByOwnFormat(model, coverage, member, coverage.pair.writer) || holds(excuses, model, coverage, member);
}

export function isExcusedFromReading(model: Model, coverage: Coverage, member: Member): boolean {
  const excuses = [isLeftByOwnFormat, isWorkedOutLater, isFixedByBase, isGivenByBuilder, isSetByOwner];
  // A new instance makes up its own id, and the stored one serves to link records.
  return member.isGenerated === true || holds(excuses, model, coverage, member);
}

function holds(excuses: Excuse[], model: Model, coverage: Coverage, member: Member): boolean {
  const { reader } = coverage.pair;
  return reader !== undefined && excuses.some((excuse) => excuse(model, coverage, member, reader));
}

function stepsThatRestore(model: Model, reader: Link, { name }: Member): Step[] {
  const carrier = model.derive(indexSerializers).carrierOf(reader, name);
  return carrier?.serializer.steps.filter(({ fields }) => fields.includes(name)) ?? [];
}

/** A subclass that writes or builds instances in a way of its own has chosen which of its base's fields to keep. */
function isLeftByOwnFormat(model: Model, { pair, isKeyed }: Coverage, { name }: Member, side: Link): boolean {
  const declarer = model.findMember(pair.cls, name)?.owner;
  const isOwnWay = side.top === side.owner && declarer !== undefined && !model.isA(declarer, side.owner);
  return isOwnWay && (!declarer.abstract || side.overridden?.carriesFields === true) && isKeyed;
}

/** The reader looks whether the key is there and then makes something else of it, as for data from other writers. */
const isOptionalExtra: Excuse = (model, _coverage, member, reader) => {
  const isExtra = ({ key, exact, isTested }: Step): boolean =>
    key !== undefined &&
    isTested === true &&
    (!exact.includes(member.name) || key.join() !== member.name.replace(/^_+/, ""));
  return reader.serializer.isStatic && stepsThatRestore(model, reader, member).every(isExtra);
};

/** The reader takes it only from data with some other key, which this writer never gives either. */
const belongsToOtherFormat: Excuse = (model, { pair }, member, reader) => {
  const steps = stepsThatRestore(model, reader, member);
  const known = [...expandedSteps(pair.writer), ...steps].flatMap(({ key }) => (key ? [key] : []));
  const isForeign = (guard: string[]): boolean => !known.some((key) => overlaps(key, guard));
  return steps.every(({ guards = [] }) => guards.some(isForeign));
};

/** An inherited factory chooses the keys that the constructor gets, so a subclass's setting never comes from storage. */
const isSettingForCallers: Excuse = (model, { pair }, { name }, { serializer }) => {
  const declarer = model.findMember(pair.cls, name)?.owner;
  if (serializer.method !== CONSTRUCTOR || !declarer || model.isA(pair.writer.owner, declarer)) return false;
  const factory = [...model.lineage(pair.cls)]
    .flatMap((cls) => cls.serializers)
    .find((other) => other.role === "reader" && other.isStatic && other.pair === serializer.pair);
  const { steps = [] } = factory ?? {};
  return steps.length > 0 && steps.every(({ key }) => key?.length && key[0] !== name);
};

/** A constructor is given settings only, so a field that a method works out later needs no restoring. */
const isWorkedOutLater: Excuse = (_model, _coverage, { reassigned, constructed }, { serializer }) =>
  serializer.method === CONSTRUCTOR && reassigned && !constructed;

/** A base's constructor gives it a value of its own, and this class's settings have no place for another. */
const isFixedByBase: Excuse = (model, { pair }, { name, constructed, reassigned }, { serializer, owner }) => {
  if (serializer.method !== CONSTRUCTOR || constructed !== "other" || reassigned) return false;
  const settings = owner.construction?.parameters.flatMap(({ type }) => presentTypes(type)) ?? [];
  return (
    model.findMember(pair.cls, name)?.owner !== owner &&
    settings.length > 0 &&
    settings.every((type) => type.kind === "object" && type.properties.every((other) => other.name !== name))
  );
};

/** Only the constructor can set it, and whoever calls an inherited reader has built the instance already. */
const isGivenByBuilder: Excuse = (model, { pair }, { name, constructed, reassigned, visibility }, reader) => {
  const { isStatic, method } = reader.serializer;
  const declarer = model.findMember(pair.cls, name)?.owner;
  const isSealed = constructed === "argument" && !reassigned && visibility.endsWith("private");
  return (
    isSealed && !isStatic && method !== CONSTRUCTOR && declarer !== undefined && !model.isA(reader.owner, declarer)
  );
};

/** A link back to whatever holds the instance, which that holder sets when it takes the instance in. */
const isSetByOwner: Excuse = (model, _coverage, { name, visibility, constructed }) => {
  if (visibility !== "public" || constructed === "argument" || !/^\w+$/.test(name)) return false;
  const holder = /[a-z]Id$/.test(name) ? String.raw`this\._?(?:id|uniqueId)` : "this";
  return model.project.anySourceMatches(String.raw`\w(?<!this)\.${name} = ${holder}[;\r\n]`);
};
