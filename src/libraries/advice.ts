import type { Member } from "../model/classes.js";

/** An optional parameter is not enough: the constructor would still read into it. */
export const GIVE_DEFAULT = "give the parameter a default value";

/** Advice to decorate a member, after the step that lets it take a property decorator at all. */
export function onPlainField({ kind, visibility }: Member, help: string): string {
  if (kind === "parameter") return `declare it as a field and ${help}`;
  return visibility === "#private" ? `make it \`private\` in place of \`#\` and ${help}` : help;
}
