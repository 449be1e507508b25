import { qualifiedName, type ClassInfo, type Tags } from "./classes.js";
import type { Model } from "./model.js";

export interface Supertype {
  name: string;
  tags: Tags;
  /** Absent for an interface, and for a class known only by its declaration. */
  cls?: ClassInfo;
}

/** For each class, the nearest type that it is, extends or implements and that passes a test. */
export function namedSupertype(
  model: Model,
  test: (type: Supertype) => boolean,
): Map<ClassInfo, Supertype | undefined> {
  const own = (cls: ClassInfo): Supertype | undefined => {
    const names = [cls.name, qualifiedName(cls)].map((name) => ({ name, tags: cls.tags, cls }));
    return [...names, ...cls.supertypes].find(test);
  };
  const direct = model.inherit<Supertype | undefined>((cls, inherited) => own(cls) ?? inherited);
  const implemented = (cls: ClassInfo): Supertype | undefined =>
    cls.implemented
      .map((id) => model.classById(id))
      .map((other) => other && direct.get(other))
      .find(Boolean);
  return model.inherit<Supertype | undefined>((cls, inherited) => direct.get(cls) ?? implemented(cls) ?? inherited);
}
