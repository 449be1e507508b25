import type { ClassInfo, Parameter } from "../../../model/classes.js";
import type { Model } from "../../../model/model.js";
import { presentTypes } from "../../../model/types.js";
import type { Value } from "../../../model/values.js";

/** The class that the compiler reflects for a parameter. An interface, a list or a union leaves none. */
export function reflectedClassOf(model: Model, owner: ClassInfo, { type, erasedTo }: Parameter): Value | undefined {
  const { emitDecoratorMetadata, strictNullChecks } = model.optionsOf(owner);
  const [only, ...others] = strictNullChecks === false ? presentTypes(type) : [type];
  const isReflected = emitDecoratorMetadata !== false && !erasedTo && others.length === 0;
  return isReflected && only?.kind === "class" ? only : undefined;
}
