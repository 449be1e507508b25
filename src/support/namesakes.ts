import { qualifiedName, type ClassInfo } from "../model/classes.js";
import { code } from "./wording.js";

/** A class, or its member, as a message names it beside `other`: with its namespace or file if they share a name. */
export function tellApart(cls: ClassInfo, other: ClassInfo | undefined, member?: string): string {
  const spell = (name: string): string => code(member === undefined ? name : `${name}.${member}`);
  if (!other || other === cls || other.name !== cls.name) return spell(cls.name);
  if (qualifiedName(other) !== qualifiedName(cls) || other.span.file === cls.span.file)
    return spell(qualifiedName(cls));
  return `${spell(cls.name)} of ${code(distinctTail(cls.span.file, other.span.file))}`;
}

/** The shortest end of a path that the other lacks, which is the same wherever the project is checked out. */
function distinctTail(path: string, other: string): string {
  const [own, others] = [path.split("/").reverse(), other.split("/").reverse()];
  const length = own.findIndex((part, index) => part !== others[index]) + 1;
  return own
    .slice(0, length || undefined)
    .reverse()
    .join("/");
}
