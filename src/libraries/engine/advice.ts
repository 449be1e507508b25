import type { Member } from "../../model/classes.js";
import { LINEAGE, type Advice, type Claim, type OptionNeed, type Quirk } from "../../model/schema.js";

export const OPT_OUT = "tag it /** @nonSerialized */";

/** An optional parameter is not enough: the constructor would still read into it. */
export const GIVE_DEFAULT = "give the parameter a default value";

/** Advice to decorate a member, after the step that lets it take a property decorator at all. */
export function onPlainField({ kind, visibility }: Member, help: string): string {
  if (kind === "parameter") return `declare it as a field and ${help}`;
  return visibility === "#private" ? `make it \`private\` in place of \`#\` and ${help}` : help;
}

/** The need of a library whose decorators throw when they are called in the standard way. */
export function needsLegacyDecorators(library: string): OptionNeed {
  return {
    option: "experimentalDecorators",
    value: true,
    consequence: `${library}'s decorators throw when the class is defined`,
    help: 'set "experimentalDecorators": true in the tsconfig',
  };
}

export function needsMetadata(consequence: string, alternative = ""): OptionNeed {
  const help = `set "emitDecoratorMetadata": true in the tsconfig${alternative && `, or ${alternative}`}`;
  return { option: "emitDecoratorMetadata", value: true, consequence, help };
}

/** The need of a library that a native class field gets in the way of. */
export function needsAssignedFields(consequence: string, help: string): OptionNeed {
  return { option: "useDefineForClassFields", value: false, consequence, help };
}

export function constructedBy(library: string): Advice {
  return {
    consequence: `${library} calls it with no arguments when it reads`,
    help: "give the parameter a default value, or use it only when it is present",
  };
}

/** A wire name that must be unique in a class and its ancestors. */
export function nameClaim(key: string, consequence: string): Claim {
  return {
    label: `wire name ${JSON.stringify(key)}`,
    scope: LINEAGE,
    consequence,
    help: "give one of the two another wire name",
  };
}

export function mismatch(consequence: string, help: string): Quirk {
  return { kind: "mismatch", consequence, help };
}

export function unserializable(consequence: string, help: string): Quirk {
  return { kind: "unserializable", consequence, help };
}
