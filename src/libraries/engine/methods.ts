import type { ClassInfo } from "../../model/classes.js";
import type { Model } from "../../model/model.js";

/** Tells the classes that have all of some instance methods, own or inherited. */
export function havingMethods(...names: string[]): (cls: ClassInfo, scope: { model: Model }) => boolean {
  const find = (model: Model): Map<ClassInfo, string[]> =>
    model.inherit<string[]>((cls, inherited) =>
      names.filter((name) => inherited?.includes(name) === true || cls.methods.some((method) => method.name === name)),
    );
  return (cls, { model }) => model.derive(find).get(cls)?.length === names.length;
}
