import type { Member } from "../model/classes.js";
import type { Step } from "../model/effects.js";
import { CONSTRUCTOR } from "./method-names.js";
import type { Model } from "../model/model.js";
import { findDecorated } from "./decorated.js";
import { baseUseOf, expandedSteps, findLapse, hasFormat, versionsOf } from "./overrides.js";
import { consumedTags, doubtOf, isKeyed, overlaps, type Pair } from "./pairs.js";
import { indexSerializers, type Link, type SerializerIndex } from "./serializers.js";
import { presentTypes, runtimeKind, type TypeShape } from "../model/types.js";

const COUNT_NAME = /\w(?:Count|Length)$|^num[A-Z]|^(?:count|length)$/;

/** An object that goes out as its id is linked up again by whoever owns both. */
const REFERENCE = /\.(?:get)?(?:unique)?id\b/i;

/** Which fields a pair writes and restores. Every answer is false unless the summaries prove it. */
export class Coverage {
  private readonly index: SerializerIndex;

  constructor(
    private readonly model: Model,
    readonly pair: Pair,
  ) {
    this.index = model.derive(indexSerializers);
  }

  get isKeyed(): boolean {
    return isKeyed(this.pair.writer.serializer.steps) || isKeyed(this.pair.reader?.serializer.steps ?? []);
  }

  /** False where the pair is not understood, or where a missing `super` call already explains the field's loss. */
  isJudged({ name }: Member): boolean {
    const { writer, reader, hooked, cls } = this.pair;
    if (hooked.has(name) || this.isLeftToHelper(name)) return false;
    if (writer.serializer.body === "abstract" || writer.serializer.body === "throws") return false;
    return [writer, reader].every((link) => {
      const top = link && this.index.topOf(link);
      if (!link || !top) return true;
      // A base out of sight may handle any key, by listing the instance's.
      const isOpen = top.serializer.superCall !== "never" && top.serializer.method !== CONSTRUCTOR;
      if (isOpen && (this.isKeyed || this.model.findMember(cls, name)?.owner !== cls)) return false;
      return [link, top].every((version) => !this.skipsBaseOf(version, name));
    });
  }

  isReadButNotWritten({ name, type }: Member): boolean {
    const { writer, reader } = this.pair;
    const carrier = this.index.carrierOf(reader, name);
    if (!reader || !carrier || this.isOpaque(writer) || this.writes(name)) return false;
    const { steps } = carrier.serializer;
    // A step that also fills a written field, or takes that field's bytes again, makes this one its derived twin.
    const own = steps.filter(
      (step) =>
        step.kind !== "length" &&
        step.fields.includes(name) &&
        !step.fields.some((other) => this.writes(other)) &&
        !steps.some((other) => covers(step, other) && other.fields.some((field) => this.writes(field))),
    );
    if (own.length === 0 || own.some((step) => step.isCount || step.key?.length === 0)) return false;
    const written = expandedSteps(writer);
    if (own.every((step) => !step.key)) {
      // The reader sets it by the form of the text, and the writer chooses that form by it.
      if (own.every(({ codec, offset }) => codec === undefined && offset === undefined) && this.writerMentions(name))
        return false;
      // What is also taken whole is only looked into.
      const isTakenWhole = steps.some((step) => step.key?.length === 0 && step.fields.length > 0);
      return !isKeyed(written) && !isTakenWhole && !this.hasStandIn(own, written, expandedSteps(reader));
    }
    const keys = expandedSteps(reader).flatMap((step) => (step.fields.includes(name) && step.key ? [step.key] : []));
    // A constructor also takes settings that only seed a field, under names of their own.
    if (reader.serializer.method === CONSTRUCTOR && !keys.some((key) => key.join() === name)) return false;
    // A live object that is taken as it is comes from a caller, not from stored data.
    if (own.every(({ exact }) => exact.includes(name)) && isLive(type)) return false;
    if (keys.some(([key = ""]) => this.isLeftToHelper(key)) || (written.length > 0 && !isKeyed(written))) return false;
    const suppliers = written.filter((step) => step.key ?? !this.isAbove(step, name));
    return suppliers.every((step) => !keys.some((key) => supplies(step, key, written)));
  }

  isWrittenButNotRead(member: Member): boolean {
    const { writer, reader } = this.pair;
    const { name, type } = member;
    const steps = this.index.carrierOf(writer, name)?.serializer.steps ?? [];
    const isCarried = ({ kind, fields }: Step): boolean =>
      fields.length === 1 &&
      fields[0] === name &&
      (kind === "value" || (kind === "flag" && runtimeKind(type) === "boolean"));
    if (!reader || !steps.some(isCarried) || this.index.setterOf(writer, name) || this.readerMentions(member))
      return false;
    if (this.isOpaque(reader) || reader.copiesInput) return false;
    const [written, read] = [expandedSteps(writer), expandedSteps(reader)];
    // Its key may be kept in another field, as ids are until the objects can be linked.
    const kept = read.flatMap(({ key, fields, isOpen }) => (key?.length && (isOpen || fields.length > 0) ? [key] : []));
    const isTakenElsewhere = ({ key, text = "", exact }: Step): boolean =>
      key === undefined
        ? isKeyed(written)
        : kept.some((other) => overlaps(other, key)) ||
          this.isTakenByOthers(reader, key) ||
          (exact.length === 0 && REFERENCE.test(text));
    if (written.some((step) => isCarried(step) && isTakenElsewhere(step))) return false;
    if (isKeyed(written) !== isKeyed(read) && read.length > 0) return false;
    // A preset value that the reader looks at without keeping it is a version or a tag.
    const isChecked = (key: string[] | undefined): boolean =>
      read.some((step) => step.kind === "other" && step.key?.join() === key?.join());
    if (member.initializer?.kind === "literal" && steps.some((step) => isCarried(step) && isChecked(step.key)))
      return false;
    if (
      !this.isKeyed &&
      written.findIndex(isCarried) < consumedTags(this.model, this.pair).length &&
      member.initializer
    )
      return false;
    return runtimeKind(type) !== "number" || !this.isCount(name, written, read);
  }

  /** Neither side mentions it. */
  isIgnored(member: Member): boolean {
    const { writer, reader } = this.pair;
    if (!hasFormat(writer) || this.writerMentions(member.name) || this.readerMentions(member)) return false;
    if (this.pair.opaque || expandedSteps(writer).some((step) => step.isOpen)) return false;
    for (const { serializer } of versionsOf(this.index.setterOf(reader, member.name))) {
      if (serializer.assignments.some(({ field, inConstructor }) => field === member.name && !inConstructor))
        return false;
    }
    return true;
  }

  carriesBothWays({ name }: Member): boolean {
    const { writer, reader } = this.pair;
    const isOwnStep = (step: Step): boolean =>
      step.kind === "value" && !step.isCount && step.fields.length === 1 && step.fields[0] === name;
    const carries = (link: Link | undefined): boolean =>
      this.index.carrierOf(link, name)?.serializer.steps.some(isOwnStep) ?? false;
    return carries(writer) && carries(reader) && !this.index.setterOf(writer, name);
  }

  /** Whether the code that calls the reader, or a static reader around it, takes a key for itself. */
  private isTakenByOthers({ owner, serializer }: Link, key: string[]): boolean {
    const { method, isStatic, pair } = serializer;
    if (this.model.project.callerTakes(isStatic ? `${owner.name}.${method}` : method, key[0] ?? "")) return true;
    const others = this.pair.cls.serializers.filter(
      (other) => other.role === "reader" && other.pair === pair && other.method !== method,
    );
    return others.some(({ steps, body }) => body === "foreign" && steps.some((step) => step.key?.[0] === key[0]));
  }

  private isOpaque(link: Link): boolean {
    return doubtOf(this.model, this.pair.cls, link) !== undefined;
  }

  /** Whether a member or key is one of those that are decorated for a shared helper. */
  private isLeftToHelper(name: string): boolean {
    const { writer, reader, cls } = this.pair;
    return (
      (writer.reflects || reader?.reflects === true) && this.model.derive(findDecorated).get(cls)?.has(name) === true
    );
  }

  /** Whether a step spreads the fields of a base, which know nothing of a field that a subclass adds. */
  private isAbove({ fields }: Step, name: string): boolean {
    const declarer = this.model.findMember(this.pair.cls, name)?.owner;
    const base = declarer && this.model.baseOf(declarer);
    return fields.length > 0 && fields.every((field) => this.model.findMember(base, field));
  }

  /** Testing a field is not writing it. */
  private writes(name: string): boolean {
    const { writer } = this.pair;
    const { index } = this;
    return (
      (index.carrierOf(writer, name) ?? index.passerOf(writer, name) ?? index.setterOf(writer, name)) !== undefined
    );
  }

  private writerMentions(name: string): boolean {
    return (this.index.userOf(this.pair.writer, name) ?? this.index.setterOf(this.pair.writer, name)) !== undefined;
  }

  /** It restores or derives the field, or needs it; an instance reader is handed the readonly ones by its caller. */
  private readerMentions({ name, type, readonly, constructed }: Member): boolean {
    const { reader } = this.pair;
    const isFiller = reader && !reader.serializer.isStatic && reader.serializer.method !== CONSTRUCTOR;
    if ((isFiller && readonly && constructed === "argument") || this.index.assignerOf(reader, name)) return true;
    // Only an object can be filled by being used.
    const isScalar = presentTypes(type).every(({ kind }) => kind === "primitive" || kind === "enum");
    return !(isScalar && (this.isKeyed || !isFiller)) && this.index.userOf(reader, name) !== undefined;
  }

  private skipsBaseOf(link: Link, name: string): boolean {
    const { serializer, overridden } = link;
    if (!overridden || serializer.isStatic || !this.index.carrierOf(overridden, name)) return false;
    const bypasses =
      serializer.role === "writer" &&
      serializer.superCall !== "always" &&
      serializer.uses.some((use) => use.written && baseUseOf(overridden, use));
    return bypasses || serializer.body === "forwards" || findLapse(this.model, link) !== undefined;
  }

  /** Whether the writer has a constant or computed step to spare that could be what the reader takes. */
  private hasStandIn(wanted: Step[], written: Step[], read: Step[]): boolean {
    const isSpare = (step: Step): boolean => {
      if (step.kind !== "value") return step.kind !== "super";
      return (
        step.exact.length === 0 && step.fields.every((field) => written.some((other) => other.exact.includes(field)))
      );
    };
    const spare = written.slice(consumedTags(this.model, this.pair).length).filter(isSpare);
    const taken = read.filter((step) => step.kind === "length" || step.kind === "other");
    const fits = (step: Step, other: Step): boolean =>
      step.codec === undefined || (step.width === undefined ? step.codec === other.codec : step.width === other.width);
    return spare.length > taken.length && spare.some((step) => wanted.some((other) => fits(step, other)));
  }

  private isCount(name: string, written: Step[], read: Step[]): boolean {
    const lengths = (steps: Step[]): number => steps.filter((step) => step.kind === "length").length;
    if (!this.isKeyed) return lengths(read) > lengths(written);
    const isList = (field: string): boolean => {
      const type = this.model.findMember(this.pair.cls, field)?.member.type;
      return type?.kind === "array" || type?.kind === "builtin";
    };
    return COUNT_NAME.test(name) && read.some((step) => step.fields.some(isList));
  }
}

/** Whether a written step may put a real value under a key. A repeat of another key's expression is a slip. */
function supplies(step: Step, key: string[], written: Step[]): boolean {
  if (!step.key) return step.kind !== "constant";
  if (!overlaps(step.key, key)) return false;
  if (step.kind === "other") return step.isOpen === true;
  return (
    step.kind !== "value" ||
    !written.some(
      (other) =>
        other.text === step.text &&
        other.key?.join() !== step.key?.join() &&
        other.fields.join() === step.fields.join(),
    )
  );
}

function covers({ offset, width }: Step, other: Step): boolean {
  if (offset === undefined || other.offset === undefined) return false;
  return other.offset >= offset && other.offset < offset + (typeof width === "number" ? width : 1);
}

function isLive(type: TypeShape): boolean {
  const holds = (part: TypeShape): boolean =>
    part.kind === "array" ? isLive(part.item) : ["class", "function", "external"].includes(part.kind);
  return presentTypes(type).some(holds);
}
