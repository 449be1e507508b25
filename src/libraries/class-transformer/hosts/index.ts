import type { Library } from "../../library.js";
import { erasedParameters } from "./erased-parameters.js";
import { leakingHandlers } from "./leaks.js";
import { projectMappedType } from "./mapped-types.js";
import { NEST_CALLS, NEST_HOSTS, NEST_TOKENS, nestUsages } from "./nestjs.js";
import { ROUTING_CALLS, ROUTING_HOSTS, routingUsages } from "./routing-controllers.js";
import { TYPE_GRAPHQL_CALLS, TYPE_GRAPHQL_HOSTS, typeGraphqlUsages } from "./type-graphql.js";
import { handlerResults } from "./results.js";

/** What the frameworks that call class-transformer and class-validator add to the adapter. */
export const frameworks = {
  hosts: { ...NEST_HOSTS, ...ROUTING_HOSTS, ...TYPE_GRAPHQL_HOSTS },
  calls: [...NEST_CALLS, ...ROUTING_CALLS, ...TYPE_GRAPHQL_CALLS],
  tokens: NEST_TOKENS,
  combinators: ["applyDecorators"],
  project: projectMappedType,
  entryPoints: (model) => [...nestUsages(model), ...routingUsages(model), ...typeGraphqlUsages(model)],
  crossings: handlerResults,
  sites: (model, usages) => [...erasedParameters(model, usages), ...leakingHandlers(model)],
} satisfies Partial<Library>;
