import { isField, type ClassInfo, type Decorator, type Member } from "../model/classes.js";
import type { Remedy } from "../engine/fixes.js";
import type { Model } from "../model/model.js";
import { INFERRED, type Format, type Schema, type WireMember } from "../model/schema.js";
import { optionOf, stringOf } from "../model/values.js";
import { code } from "../support/wording.js";
import type { Library, SchemaFacts } from "./library.js";
import type { Remedies } from "./remedies.js";
import { droppedFields, isOpaque, JSON_LOSSES, nameClaim, opaqueMembers, OPT_OUT } from "./engine/index.js";

/** A project's own decorators, as the `libraries` setting lists them. */
export interface NamedStyle {
  name: string;
  markers?: string[];
  members?: string[];
  skip?: string[];
}

type IsKnownPackage = (name: string) => boolean;

/** The styles whose decorators are matched by name: the two built-in ones, then the configured ones. */
export function stylesByName(configured: NamedStyle[], isKnownPackage: IsKnownPackage): Library[] {
  const dataContract = {
    name: "@DataContract",
    markers: ["DataContract"],
    members: ["DataMember"],
    skip: ["IgnoreDataMember"],
  };
  const names = new Names(isKnownPackage);
  const isReplaced = (marker: string): boolean => configured.some((style) => style.markers?.includes(marker));
  return [
    ...(isReplaced("Serializable")
      ? []
      : [optOutStyle({ name: "@Serializable", markers: ["Serializable"], skip: ["NonSerialized"] }, names, true)]),
    ...(isReplaced("DataContract") ? [] : [optInStyle(dataContract, names, true)]),
    ...configured.map((style) =>
      style.members?.length ? optInStyle(style, names, false) : optOutStyle(style, names, false),
    ),
  ];
}

class Names {
  constructor(private readonly isKnownPackage: IsKnownPackage) {}

  /** The decorators that are no known library's. */
  own({ decorators }: ClassInfo | Member): Decorator[] {
    return decorators.filter(({ origin }) => !this.isKnownPackage(origin.package));
  }

  find(target: ClassInfo | Member, names: string[] = []): Decorator | undefined {
    return this.own(target).find(
      ({ origin }) => names.includes(origin.name) || names.includes(origin.name.replace(/.*\./, "")),
    );
  }
}

function formatOf({ name, skip }: NamedStyle): Format {
  return {
    library: name,
    layout: "keyed",
    loses: { ...JSON_LOSSES, class: "that class has neither a marker nor member decorators" },
    optOut: skip?.[0] ? `mark it @${skip[0]}` : OPT_OUT,
  };
}

/** How the project's own decorator is imported and called shows only in a use of it. Its arguments cannot be guessed. */
function imitations({ markers = [], members = [] }: NamedStyle, names: Names): Remedies {
  const [marker = "", member = ""] = [markers[0], members[0]];
  const isUsable = (target: ClassInfo | Member, name: string): boolean =>
    names.find(target, [name])?.args.every(({ kind }) => kind === "object") ??
    (name === "Serializable" && target.tags.serializable !== undefined);
  const imitate = (
    name: string,
    near: ClassInfo,
    model: Model,
    targetsOf: (cls: ClassInfo) => (ClassInfo | Member)[],
  ): Remedy | undefined => {
    const neighbours = model.files.get(near.span.file)?.classes ?? [];
    for (const classes of [[near], neighbours, model.lineage(near), model.classes]) {
      for (const cls of classes) {
        const example = targetsOf(cls).find((target) => isUsable(target, name));
        if (example) return { kind: "imitation", name, example };
      }
    }
    return undefined;
  };
  return {
    forClass: { [`@${marker}`]: (cls, model) => imitate(marker, cls, model, (other) => [other]) },
    forMember: { [`@${member}`]: (_, cls, model) => imitate(member, cls, model, (other) => other.members) },
  };
}

function written(member: Member, key: string | undefined): WireMember {
  const claims = key === undefined ? [] : [nameClaim(key, "one value overwrites the other on the wire")];
  return { member, key, type: INFERRED, claims };
}

/** Every field of a marked class is written. */
function optOutStyle(style: NamedStyle, names: Names, takesTag: boolean): Library {
  const marker = `@${style.markers?.[0] ?? style.name}`;
  const describe = (model: Model, cls: ClassInfo, inherited: Schema | undefined): SchemaFacts | undefined => {
    const isMarked = names.find(cls, style.markers) !== undefined || (takesTag && cls.tags.serializable !== undefined);
    if (!isMarked && !inherited) return undefined;
    // The fields of an unmarked base are instance fields like any other.
    const candidates = inherited ? cls.members : model.allMembers(cls);
    const skipped = candidates.filter((member) => names.find(member, style.skip));
    const fields = candidates.filter(
      (member) => isField(member) && !skipped.includes(member) && member.tags.nonSerialized === undefined,
    );
    const optedOut = skipped.map(({ name }) => name);
    if (!isMarked) {
      const added = fields.find(({ name }) => !model.findMember(model.baseOf(cls), name));
      if (!added || isOpaque(cls)) return { members: [], optedOut, unmarked: true };
      const consequence = `its field ${code(added.name)} is not written: the marker of its base is not inherited`;
      return {
        members: [],
        optedOut,
        missingMarker: { lacks: marker, consequence, help: `add ${marker} to the class` },
      };
    }
    const unknown = candidates.filter((member) => !skipped.includes(member) && names.own(member).length > 0);
    if (unknown.length > 0 || inherited?.incomplete)
      return { members: [], optedOut, incomplete: true, unjudged: opaqueMembers(unknown) };
    return { members: fields.map((member) => written(member, member.name)), optedOut };
  };
  return {
    format: formatOf(style),
    packages: {},
    markers: [...(style.markers ?? []), ...(style.members ?? [])],
    remedies: imitations(style, names),
    read: (model) => (cls, inherited) => describe(model, cls, inherited),
  };
}

/** Only the decorated members are written. */
function optInStyle(style: NamedStyle, names: Names, renames: boolean): Library {
  const format = formatOf(style);
  const [marker, decorator] = [style.markers?.[0], `@${style.members?.[0] ?? ""}`];
  const describe = (cls: ClassInfo, inherited: Schema | undefined): SchemaFacts | undefined => {
    const skipped = cls.members.filter((member) => names.find(member, style.skip));
    const members = cls.members.flatMap((member) => {
      const found = skipped.includes(member) ? undefined : names.find(member, style.members);
      const renamed = renames ? optionOf(found?.args[0], "name") : undefined;
      return found ? [written(member, renamed ? stringOf(renamed) : member.name)] : [];
    });
    const optedOut = skipped.map(({ name }) => name);
    const isMarked =
      marker === undefined
        ? members.length > 0 || inherited !== undefined
        : names.find(cls, style.markers) !== undefined;
    if (!isMarked) {
      if (members.length === 0) return inherited && { members, optedOut, unmarked: true };
      const consequence = `its ${decorator} members are not written${inherited ? ": the marker of its base is not inherited" : ""}`;
      const missingMarker = { lacks: `@${marker}`, consequence, help: `add @${marker} to the class` };
      return { members, optedOut, missingMarker: isOpaque(cls) ? undefined : missingMarker };
    }
    // How these decorators register a member is not known, so any other of the project's may do the same.
    const unknown = cls.members.filter(
      (member) => names.own(member).length > 0 && !skipped.includes(member) && !names.find(member, style.members),
    );
    const dropped = droppedFields(cls, [...members, ...[...skipped, ...unknown].map((member) => ({ member }))], () => ({
      lacks: decorator,
      consequence: "it is not written and comes back as its default",
      help: `add ${decorator}`,
    }));
    return { members, dropped, optedOut, unjudged: opaqueMembers(unknown) };
  };
  return {
    format,
    packages: {},
    markers: [...(style.markers ?? []), ...(style.members ?? [])],
    remedies: imitations(style, names),
    read: () => describe,
  };
}
