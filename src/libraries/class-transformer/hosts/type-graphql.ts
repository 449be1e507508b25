import type { Model } from "../../../model/model.js";
import { classesIn } from "../../../model/types.js";
import { flagOf, optionOf, type Value } from "../../../model/values.js";
import type { Usage } from "../../../usage/usages.js";
import { Api } from "../../engine/index.js";
import { overlay } from "./options.js";

const BUILDERS = ["buildSchema", "buildSchemaSync", "buildTypeDefsAndResolvers", "buildTypeDefsAndResolversSync"];

export const TYPE_GRAPHQL_CALLS = BUILDERS;
export const TYPE_GRAPHQL_HOSTS = { "type-graphql": [...BUILDERS, "Arg", "Args"] };

const DEFAULTS: Value = {
  kind: "object",
  entries: [{ key: "skipMissingProperties", value: { kind: "literal", value: true } }],
  open: false,
};

const typeGraphql = new Api(TYPE_GRAPHQL_HOSTS);

/** type-graphql builds the instances itself, and validates them by default only before its version 2. */
export function typeGraphqlUsages(model: Model): Usage[] {
  const builders = typeGraphql.calls(model, ...BUILDERS);
  return model.classes.flatMap((owner) => {
    const builder = builders.find(({ span }) => model.programOf(span.file) === model.programOf(owner.span.file));
    if (!builder || optionOf(builder.args[0], "validateFn")) return [];
    const byDefault: Value = { kind: "literal", value: (builder.origin.major ?? 2) < 2 };
    const forAll = optionOf(builder.args[0], "validate") ?? byDefault;
    const parameters = owner.methods.flatMap(({ signature }) => signature?.parameters ?? []);
    return parameters.flatMap((parameter) => {
      const decorator = typeGraphql.decorator(parameter, "Arg", "Args");
      const own = decorator?.args.find(({ kind }) => kind === "object");
      const forOne = optionOf(own, "validate");
      const setting = forOne ?? forAll;
      if (!decorator || optionOf(own, "validateFn") || (setting.kind !== "object" && flagOf(setting) !== true))
        return [];
      const options = overlay(DEFAULTS, forAll, forOne);
      const classes = classesIn(parameter.type).flatMap((id) => model.classById(id) ?? []);
      const { span, uses } = parameter;
      return classes.map((cls): Usage => ({
        action: "validate",
        cls,
        span,
        uses,
        options,
        source: { kind: "graphql" },
      }));
    });
  });
}
