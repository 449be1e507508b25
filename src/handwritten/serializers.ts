import type { ClassInfo } from "../model/classes.js";
import { ensure } from "../support/collections.js";
import { carriedFields, type Serializer } from "../model/effects.js";
import { InheritedIndex } from "../model/hierarchy.js";
import type { Model } from "../model/model.js";
import { recogniseSerializers } from "./recognition.js";

/** A serializer in its place in a hierarchy, linked to the one that it overrides. */
export interface Link {
  owner: ClassInfo;
  serializer: Serializer;
  overridden?: Link;
  /** The topmost version that a call reaches through `super`. */
  top: ClassInfo;
  /** Some version that a call reaches carries a field. */
  carriesFields: boolean;
  /** Why a call may handle fields that are not listed. */
  opaque?: string;
  /** Some version that a call reaches takes members by computed name. */
  reflects: boolean;
  /** Some version that a call reaches gives each key of the input to the member of that name. */
  copiesInput: boolean;
}

/** Questions about hand-written serializers across a hierarchy. Get it with `model.derive(indexSerializers)`. */
export class SerializerIndex {
  private readonly links: InheritedIndex<Link>;
  private readonly facts: InheritedIndex<Link>;
  private readonly declared = new Map<ClassInfo, Link[]>();
  private readonly writerNames: Map<ClassInfo, readonly string[]>;

  constructor(private readonly model: Model) {
    this.links = new InheritedIndex(model);
    this.facts = new InheritedIndex(model);
    const recognised = recogniseSerializers(model);
    for (const [cls, serializers] of recognised) for (const serializer of serializers) this.add(cls, serializer);
    this.writerNames = model.inherit((cls, inherited = []) => {
      const own = (recognised.get(cls) ?? []).filter(
        ({ role, method }) => role === "writer" && !inherited.includes(method),
      );
      return own.length > 0 ? [...inherited, ...own.map(({ method }) => method)] : inherited;
    });
  }

  /** The serializers that a class declares. A reader counts only beside its writer. */
  declaredBy(cls: ClassInfo): Link[] {
    const links = this.declared.get(cls) ?? [];
    const pairs = this.writersOf(cls).map((writer) => writer.serializer.pair);
    return links.filter((link) => pairs.includes(link.serializer.pair));
  }

  /** The writers that an instance of the class has, its own or inherited. */
  writersOf(cls: ClassInfo): Link[] {
    const names = this.writerNames.get(cls) ?? [];
    return names.flatMap((name) => (this.links.find(cls, name) ?? this.links.find(cls, `static ${name}`))?.item ?? []);
  }

  /** The version, among those that a call of `link` reaches, whose steps carry a field. */
  carrierOf(link: Link | undefined, field: string): Link | undefined {
    return this.reached(link, `carries ${field}`);
  }

  /** The version that reads a field for any purpose. */
  userOf(link: Link | undefined, field: string): Link | undefined {
    return this.reached(link, `uses ${field}`);
  }

  /** The version that puts a field's value somewhere, or hands it to a call. */
  passerOf(link: Link | undefined, field: string): Link | undefined {
    return this.reached(link, `passes ${field}`);
  }

  /** The version that assigns a field anything, even a constant. */
  setterOf(link: Link | undefined, field: string): Link | undefined {
    return this.reached(link, `sets ${field}`);
  }

  /** The version that restores or derives a field. */
  assignerOf(link: Link | undefined, field: string): Link | undefined {
    return this.reached(link, `assigns ${field}`);
  }

  /** The version that calls a method or accessor of the instance. */
  callerOf(link: Link | undefined, hook: string): Link | undefined {
    return this.reached(link, `calls ${hook}`);
  }

  /** The last version that a call reaches. */
  topOf(link: Link): Link {
    return this.links.find(link.top, keyOf(link.serializer))?.item ?? link;
  }

  private reached(link: Link | undefined, fact: string): Link | undefined {
    const found = link && this.facts.find(link.owner, `${keyOf(link.serializer)} ${fact}`);
    return found && this.model.isA(found.owner, link.top) ? found.item : undefined;
  }

  private add(owner: ClassInfo, serializer: Serializer): void {
    const key = keyOf(serializer);
    const overridden = this.links.find(this.model.baseOf(owner), key)?.item;
    const callsSuper = serializer.superCall !== "never";
    const called = callsSuper ? overridden : undefined;
    const carried = carriedFields(serializer);
    const link: Link = {
      owner,
      serializer,
      overridden,
      top: called?.top ?? owner,
      carriesFields: carried.length > 0 || (called?.carriesFields ?? false),
      opaque: serializer.opaque ?? called?.opaque,
      reflects: serializer.reflects ?? called?.reflects ?? false,
      copiesInput: serializer.copiesInput ?? called?.copiesInput ?? false,
    };
    this.links.add(owner, key, link);
    ensure(this.declared, owner, (): Link[] => []).push(link);
    const facts = [
      ...carried.map((field) => `carries ${field}`),
      ...serializer.uses.map(({ field }) => `uses ${field}`),
      ...serializer.assignments.filter(({ source }) => source !== "constant").map(({ field }) => `assigns ${field}`),
      ...serializer.assignments.map(({ field }) => `sets ${field}`),
      ...serializer.uses.filter(({ isPassedOn }) => isPassedOn).map(({ field }) => `passes ${field}`),
      ...serializer.hooks.map((hook) => `calls ${hook}`),
    ];
    for (const fact of facts) this.facts.add(owner, `${key} ${fact}`, link);
  }
}

function keyOf({ method, isStatic }: Serializer): string {
  return isStatic ? `static ${method}` : method;
}

export function indexSerializers(model: Model): SerializerIndex {
  return new SerializerIndex(model);
}

/** Whether the class uses a library or has a hand-written writer. */
export function isSerializable(model: Model, cls: ClassInfo): boolean {
  return model.schemasOf(cls).length > 0 || model.derive(indexSerializers).writersOf(cls).length > 0;
}

export function methodName({ owner, serializer }: Link): string {
  return `${owner.name}.${serializer.method}`;
}
