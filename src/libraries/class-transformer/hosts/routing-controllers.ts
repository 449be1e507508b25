import type { ClassInfo, Method, Parameter } from "../../../model/classes.js";
import { UNKNOWN_SOURCE } from "../../../model/flow.js";
import type { Model } from "../../../model/model.js";
import { flagOf, optionOf, type Value } from "../../../model/values.js";
import { classesOf, type Usage } from "../../../usage/usages.js";
import { Api } from "../../engine/index.js";
import { overlay } from "./options.js";
import { reflectedClassOf } from "./parameters.js";

const SERVERS = ["createExpressServer", "useExpressServer", "createKoaServer", "useKoaServer"];
const ENTRIES = ["Body", "BodyParam", "QueryParams", "QueryParam", "Params"];

export const ROUTING_CALLS = SERVERS;
export const ROUTING_HOSTS = { "routing-controllers": [...SERVERS, ...ENTRIES] };

const routing = new Api(ROUTING_HOSTS);

/** routing-controllers converts and validates every class parameter, unless the server or the parameter turns that off. */
export function routingUsages(model: Model): Usage[] {
  const servers = routing.calls(model, ...SERVERS);
  return model.classes.flatMap((cls) => {
    const converting = cls.methods.filter((method) => convertsRequests(cls, method));
    const parameters = converting.flatMap(({ signature }) => signature?.parameters ?? []);
    const server = servers.find(({ span }) => model.programOf(span.file) === model.programOf(cls.span.file));
    // Without the server in sight, its options are not known.
    if (!server) return [];
    const settings = server.args[server.origin.name.startsWith("use") ? 1 : 0];
    return parameters.flatMap((parameter) => parameterUsages(model, cls, parameter, settings));
  });
}

/** An action's `transformRequest` outranks its controller's. What is not converted is not validated either. */
function convertsRequests(cls: ClassInfo, method: Method): boolean {
  const [setting] = [method, cls]
    .flatMap((target) => routing.decorators(target))
    .flatMap(({ args }) => args.filter(({ kind }) => kind === "object"))
    .flatMap((options) => optionOf(options, "transformRequest") ?? []);
  return !setting || flagOf(setting) === true;
}

function parameterUsages(model: Model, owner: ClassInfo, parameter: Parameter, settings: Value | undefined): Usage[] {
  const decorator = routing.decorator(parameter, ...ENTRIES);
  const converts = optionOf(settings, "classTransformer");
  if (!decorator || (converts && flagOf(converts) !== true)) return [];
  const own = decorator.args.find(({ kind }) => kind !== "literal");
  const [forAll, forOne] = [optionOf(settings, "validation"), optionOf(own, "validate")];
  const isOff = forOne ? flagOf(forOne) === false : forAll !== undefined && flagOf(forAll) === false;
  const { span, uses } = parameter;
  return classesOf(model, optionOf(own, "type") ?? reflectedClassOf(model, owner, parameter)).map((cls) => ({
    ...{ action: "read", cls, span, uses },
    // It converts a query's text by each member's reflected type, before class-transformer sees it.
    source: decorator.origin.name.startsWith("Body") ? { kind: "json" } : UNKNOWN_SOURCE,
    options: optionOf(own, "transform") ?? optionOf(settings, "plainToClassTransformOptions"),
    validation: isOff ? undefined : { options: overlay(forAll, forOne) },
  }));
}
