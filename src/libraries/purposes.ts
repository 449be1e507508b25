import { findPairs } from "../handwritten/pairs.js";
import type { ClassInfo, Decorator, Member } from "../model/classes.js";
import { groupBy, lookUp } from "../support/collections.js";
import type { Source } from "../model/flow.js";
import type { Model } from "../model/model.js";
import { OPAQUE, type Schema, type WireMember } from "../model/schema.js";
import type { Span } from "../model/source.js";
import { classesIn } from "../model/types.js";
import { optionOf } from "../model/values.js";
import { classesNamedIn } from "../usage/reach.js";
import { usagesInCalls } from "../usage/usages.js";
import { isDatabase } from "./bystanders.js";
import { isEntity, transformer, validator } from "./class-transformer/api.js";
import { frameworks } from "./class-transformer/hosts/index.js";
import { classTransformer } from "./class-transformer/index.js";

/** The class decorators that hand a class to a container, by package. */
const SERVICE_MARKERS: Record<string, string[]> = {
  "class-validator": ["ValidatorConstraint"],
  "@nestjs/class-validator": ["ValidatorConstraint"],
  "@nestjs/common": ["Injectable", "Controller", "Module", "Catch"],
  "@nestjs/graphql": ["Resolver"],
  "@nestjs/websockets": ["WebSocketGateway"],
  "@angular/core": ["Injectable", "Component", "Directive", "Pipe", "NgModule"],
  "routing-controllers": ["Controller", "JsonController", "Middleware", "Interceptor"],
  "type-graphql": ["Resolver"],
  inversify: ["injectable"],
  tsyringe: ["injectable", "singleton"],
  typedi: ["Service"],
};

/** The class holds behaviour, and its fields are not data. */
export function isService(model: Model, cls: ClassInfo): boolean {
  const isMarker = ({ origin }: Decorator): boolean =>
    lookUp(SERVICE_MARKERS, origin.package)?.includes(origin.name) ?? false;
  return [...model.lineage(cls)].some(({ decorators }) => decorators.some(isMarker)) && !hasStorageFormat(model, cls);
}

/** The classes that are only ever request or response bodies. Get it with `model.derive(findBodies)`. */
export function findBodies(model: Model): Set<ClassInfo> {
  const exchanged = [
    ...frameworks.entryPoints(model).map(({ cls }) => cls.id),
    ...model.classes.flatMap(namedByHandlers),
  ];
  // Where handlers take bodies, a class that only has validators is one too, even if no handler takes it yet.
  const spare = exchanged.length > 0 ? model.classes.filter((cls) => isOnlyValidated(model, cls)) : [];
  const bodies = spread(model, [...exchanged.flatMap((id) => model.classById(id) ?? []), ...spare], true);
  const bodiesByFile = groupBy(bodies, ({ span }) => span.file);
  // A call in a body's own @Transform reads a part of that body.
  const isInBody = ({ file, line }: Span): boolean =>
    (bodiesByFile.get(file) ?? []).some(
      ({ start, end, methods, statics }) =>
        start.line <= line && line <= end.line && methods.length + statics.length === 0,
    );
  const calls = model.calls.filter(
    ({ origin, span }) => Object.hasOwn(transformer.packages, origin.package) && !isInBody(span),
  );
  const converted = usagesInCalls(model, calls, classTransformer.usage ?? {})
    .filter(({ action, source }) => action === "write" || (action === "read" && !isInMemory(source)))
    .map(({ cls }) => cls);
  const stored = spread(model, [
    ...converted,
    ...model.classes.filter((cls) => isEntity(cls) || hasStorageFormat(model, cls)),
  ]);
  return new Set([...bodies].filter((cls) => !stored.has(cls)));
}

function isOnlyValidated(model: Model, cls: ClassInfo): boolean {
  const members = model.allMembers(cls);
  return (
    members.some((member) => validator.decorator(member)) && !members.some((member) => transformer.decorator(member))
  );
}

/** The class describes environment variables, which are set anew for each run. */
export function isEnvironment(model: Model, cls: ClassInfo): boolean {
  const members = model.allMembers(cls);
  return (
    members.length > 0 && members.every(({ name }) => /^[A-Z][A-Z\d_]+$/.test(name)) && !hasStorageFormat(model, cls)
  );
}

/** What is stored of an entity that only its database reads: the columns, whatever shapes the responses. */
export function storedMembers(model: Model, cls: ClassInfo, { format, members }: Schema): WireMember[] {
  const family = [cls, ...model.descendantsOf(cls)];
  const isOnlyInDatabase =
    format === classTransformer.format && family.some(isEntity) && !model.derive(findRead).has(cls);
  if (!isOnlyInDatabase) return members;
  return members
    .filter(({ member }) => member.decorators.some(({ origin, opaque }) => opaque || isDatabase(origin.package)))
    .map((wire) => ({ ...wire, type: isReference(wire.member) ? OPAQUE : wire.type, facts: { raw: [] } }));
}

/** A document's field with a `ref` stores an id, whichever of the id and the document it is declared to hold. */
function isReference({ decorators }: Member): boolean {
  return decorators.some(({ origin, args }) => isDatabase(origin.package) && optionOf(args[0], "ref") !== undefined);
}

function findRead(model: Model): Set<ClassInfo> {
  const calls = model.calls.filter(({ origin }) => Object.hasOwn(transformer.packages, origin.package));
  const reads = usagesInCalls(model, calls, classTransformer.usage ?? {}).filter(
    ({ action, source }) => action === "read" && source.kind !== "row" && !isInMemory(source),
  );
  return spread(
    model,
    reads.map(({ cls }) => cls),
  );
}

/** class-transformer's schema comes with any validator, so only another format shows the intent to store. */
function hasStorageFormat(model: Model, cls: ClassInfo): boolean {
  return (
    model.schemasOf(cls).some(({ format }) => format !== classTransformer.format) ||
    (model.derive(findPairs).get(cls) ?? []).some(({ reader }) => reader)
  );
}

/** Converting one of the program's own objects reads nothing that was stored in the class's shape. */
function isInMemory(source: Source): boolean {
  if (source.kind === "list") return isInMemory(source.item);
  if (source.kind === "typed") return classesIn(source.type).length > 0;
  return (
    source.kind === "literal" && !source.isType && source.parts.every((part) => part.key ?? isInMemory(part.source))
  );
}

function namedByHandlers({ methods }: ClassInfo): string[] {
  const ofHosts = (decorators: Decorator[]): Decorator[] =>
    decorators.filter(({ origin }) => Object.hasOwn(frameworks.hosts, origin.package));
  return methods.flatMap(({ decorators, signature }) => {
    if (!signature || ofHosts(decorators).length === 0) return [];
    const delivered = signature.parameters.filter((parameter) => ofHosts(parameter.decorators).length > 0);
    return [
      ...[signature.returns, ...delivered.map(({ type }) => type)].flatMap(classesIn),
      ...ofHosts(decorators).flatMap(({ args }) => args.flatMap(classesNamedIn)),
    ];
  });
}

/** Those classes, with their bases and all that they hold. A subclass may stand in the place of a held class. */
function spread(model: Model, roots: ClassInfo[], takesMappedSources = false): Set<ClassInfo> {
  const reached = new Set(roots);
  for (const cls of reached) {
    const held = cls.members
      .flatMap(({ type, decorators }) => [
        ...classesIn(type),
        ...transformer.decorators({ decorators }, "Type").flatMap(({ args }) => args.flatMap(classesNamedIn)),
      ])
      .flatMap((id) => model.classById(id) ?? []);
    const sources = takesMappedSources ? cls.members.map((member) => model.declarerOf(cls, member)) : [];
    const heirs = held.flatMap((other) => model.descendantsOf(other));
    for (const other of [...model.lineage(cls), ...held, ...heirs, ...sources]) reached.add(other);
  }
  return reached;
}
