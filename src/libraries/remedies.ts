import type { ClassInfo, Member } from "../model/classes.js";
import { lookUp } from "../support/collections.js";
import type { LibraryDecorator, Remedy } from "../engine/fixes.js";
import type { Model } from "../model/model.js";
import { admits, innerTypes, presentTypes, runtimeKind, type TypeShape } from "../model/types.js";

/** For each thing that a class or member may lack, the decorator to add. Undefined when the right one is not certain. */
export interface Remedies {
  forClass?: Readonly<Record<string, (cls: ClassInfo, model: Model) => Remedy | undefined>>;
  forMember?: Readonly<Record<string, (member: Member, cls: ClassInfo, model: Model) => Remedy | undefined>>;
}

/** How a library writes types, by `runtimeKind`. In a collection's template `%` stands for the item. */
export type Spelling = Readonly<Partial<Record<string, string>>>;

export interface Spelled {
  text: string;
  classes: ClassInfo[];
}

/** A declared type in a library's words, unless some part has none. "class" is a template for `%`, the class itself. */
export function spell(model: Model, type: TypeShape, spelling: Spelling): Spelled | undefined {
  const options = presentTypes(type);
  const [first] = options;
  const isUniform =
    options.length === 1 ||
    options.every((option) => option.kind === "primitive" && first && option.name === runtimeKind(first));
  const template = first && isUniform && first.kind !== "tuple" ? lookUp(spelling, runtimeKind(first)) : undefined;
  if (!first || template === undefined) return undefined;
  if (!template.includes("%")) return { text: template, classes: [] };
  const key =
    first.kind === "record" ? first.key : first.kind === "builtin" && first.name === "Map" ? first.args[0] : undefined;
  if (first.kind === "object" || (key && runtimeKind(key) !== "string")) return undefined;
  const cls = first.kind === "class" ? model.classById(first.id) : undefined;
  const item = innerTypes(first).at(-1)?.type;
  const inner = cls ? { text: "$0", classes: [cls] } : item && spell(model, item, spelling);
  return inner && { ...inner, text: template.replace("%", () => inner.text) };
}

export function mayBeUnset({ optional, type }: Member): boolean {
  return optional || admits(type, "undefined");
}

/** Makes the remedies of one package. `template` has `%` for the spelled type. */
export function decoratorsOf(packageName: string): {
  plain: (text: string) => LibraryDecorator;
  typed: (template: string, spelled: Spelled | undefined) => LibraryDecorator | undefined;
} {
  const plain = (text: string): LibraryDecorator => ({ kind: "library", package: packageName, text });
  return {
    plain,
    typed: (template, spelled) =>
      spelled && { ...plain(template.replace("%", () => spelled.text)), classes: spelled.classes },
  };
}

/** A string literal for a template, in which `$` and `%` would be read as placeholders. */
export function quoted(text: string): string {
  return JSON.stringify(text).replaceAll("$", "\\x24").replaceAll("%", "\\x25");
}
