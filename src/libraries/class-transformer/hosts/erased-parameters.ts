import type { ClassInfo, Parameter } from "../../../model/classes.js";
import type { Model } from "../../../model/model.js";
import type { SiteFault } from "../../../model/schema.js";
import { presentTypes, typeText, type TypeShape } from "../../../model/types.js";
import { code } from "../../../support/wording.js";
import type { Usages } from "../../../usage/usages.js";
import { isEntity, nest, validator } from "../api.js";
import { hasValidators } from "../validation/validators.js";
import { argumentsOf, entryOf, findHandlers, parameterUsages, type Handler } from "./nestjs.js";

/** The parameters whose type names a class with validators, in a way that leaves the pipe nothing to go by. */
export function erasedParameters(model: Model, usages: Usages): SiteFault[] {
  return model.derive(findHandlers).flatMap((handler) =>
    handler.signature.parameters.flatMap((parameter): SiteFault[] => {
      const hidden = classesBehind(model, parameter.type).find((cls) => hasValidators(model, cls));
      if (!hidden || !isLeftUnchecked(model, handler, parameter)) return [];
      const isCheckedByHand = usages
        .of(hidden)
        .some(({ action, span }) => action === "validate" && span.file === parameter.span.file);
      if (isCheckedByHand) return [];
      const written = parameter.typeText ?? typeText(parameter.type);
      const cause = parameter.erasedTo === "Function" ? "comes by `import type`" : `is ${code(written)}`;
      return [
        {
          kind: "validation",
          span: parameter.span,
          subject: `${code(parameter.name)} of ${code(`${handler.cls.name}.${handler.method.name}`)}`,
          consequence: `${cause}, which leaves no class in the metadata, so the validators of ${code(hidden.name)} never run`,
          help: remedyFor(parameter, hidden),
          // An entity's validators describe a stored row, which a request is often not meant to be.
          grade: isEntity(hidden) || isCheckedBySchema(model, hidden) ? "warning" : undefined,
        },
      ];
    }),
  );
}

/** GraphQL's schema checks the type of each field, so validators that say no more than that add nothing. */
function isCheckedBySchema(model: Model, cls: ClassInfo): boolean {
  const namesType = /^Is(?:Enum|String|Boolean|Int|Number|Optional|Defined)$/;
  return model
    .allMembers(cls)
    .every(
      (member) =>
        nest.decorator(member, "Field") &&
        validator.decorators(member).every(({ origin }) => namesType.test(origin.name)),
    );
}

function classesBehind(model: Model, type: TypeShape): ClassInfo[] {
  return presentTypes(type).flatMap((option) => {
    if (option.kind === "array") return classesBehind(model, option.item);
    return option.kind === "class" ? (model.classById(option.id) ?? []) : [];
  });
}

/** A validation pipe applies and finds no class, and no pipe of the project's own may step in. */
function isLeftUnchecked(model: Model, handler: Handler, parameter: Parameter): boolean {
  const { pipes = [] } = entryOf(handler, parameter) ?? {};
  const validating = pipes.filter((pipe) => argumentsOf(model, pipe, "ValidationPipe"));
  const isKnown = pipes.every((pipe) => validating.includes(pipe) || nest.nameOf(pipe) !== undefined);
  const { emitDecoratorMetadata, strictNullChecks } = model.optionsOf(handler.cls);
  const isCertain =
    presentTypes(parameter.type).length > 1 || parameter.type.kind !== "union" || strictNullChecks === true;
  return (
    validating.length > 0 &&
    isKnown &&
    isCertain &&
    emitDecoratorMetadata !== false &&
    parameterUsages(model, handler, parameter).length === 0
  );
}

function remedyFor({ type, erasedTo, typeText: written = "" }: Parameter, { name }: ClassInfo): string {
  if (erasedTo === "Function") return `import ${code(name)} as a value`;
  if (presentTypes(type).some(({ kind }) => kind === "array")) return `give it new ParseArrayPipe({ items: ${name} })`;
  if (written.startsWith("Partial<")) return `declare a class that extends PartialType(${name}), and use that`;
  return "annotate it with one class, by that class's own name";
}
