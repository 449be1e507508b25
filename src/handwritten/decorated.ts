import type { ClassInfo, Member } from "../model/classes.js";
import type { Model } from "../model/model.js";

const NONE: ReadonlySet<string> = new Set();

/**
 * The names that a helper which walks decorated members may use, for each class: those members, the fields behind
 * them, and the keys that their decorators name. Get it with `model.derive(findDecorated)`.
 */
export function findDecorated(model: Model): Map<ClassInfo, ReadonlySet<string>> {
  return model.inherit<ReadonlySet<string>>((cls, inherited = NONE) => {
    const own = cls.members.filter(({ decorators }) => decorators.length > 0).flatMap(namesOf);
    return own.length > 0 ? new Set([...inherited, ...own]) : inherited;
  });
}

function namesOf({ name, accessor, decorators }: Member): string[] {
  const args = decorators.flatMap((decorator) => decorator.args);
  const keys = args.flatMap((arg) => (arg.kind === "literal" && typeof arg.value === "string" ? arg.value : []));
  return [name, `_${name}`, ...(accessor?.backing ?? []), ...keys];
}
