import type { ClassInfo, Decorator, Method } from "../../model/classes.js";
import { groupBy } from "../../model/collections.js";
import type { Projection } from "../../model/derived-classes.js";
import { UNKNOWN_SOURCE, type Flow } from "../../model/flow.js";
import type { Model } from "../../model/model.js";
import type { Span } from "../../model/source.js";
import { classesIn } from "../../model/types.js";
import { flagOf, optionOf, stringOf, UNKNOWN, unthunk, type CallValue, type Value } from "../../model/values.js";
import { classesOf, type Usage } from "../../usage/usages.js";
import { nest } from "./api.js";

export const NEST_CALLS = ["#useGlobalPipes", "#useGlobalInterceptors", "transform", "serialize", "transformToPlain"];
export const NEST_HOSTS = {
  "@nestjs/common": [
    "Controller",
    "Body",
    "Query",
    "Param",
    "ValidationPipe",
    "ParseArrayPipe",
    "ClassSerializerInterceptor",
  ],
  "@nestjs/core": [],
  "@nestjs/swagger": [],
};
export const NEST_TOKENS = ["APP_PIPE", "APP_INTERCEPTOR"];

/** The arguments with which a value makes one of Nest's classes, directly or through a subclass; undefined if it does not. */
function argumentsOf(model: Model, value: Value | undefined, name: string): Value[] | undefined {
  if (nest.nameOf(value) === name) return value?.kind === "call" ? value.args : [];
  const cls = value?.kind === "class" || value?.kind === "instance" ? model.classById(value.id) : undefined;
  if (!cls || !nest.extendedBy(model, cls, name) || cls.methods.some((method) => method.name === "transform"))
    return undefined;
  return model.rootOf(cls).construction?.baseValues ?? (value?.kind === "class" ? [] : [UNKNOWN, UNKNOWN]);
}

/** Where a value comes in, and what is done with it. */
type Entry = Flow & { span: Span };

function pipeUsages(model: Model, pipe: Value | undefined, metatype: Value | undefined, entry: Entry): Usage[] {
  const [list] = argumentsOf(model, pipe, "ParseArrayPipe") ?? [];
  const args = list ? [list] : argumentsOf(model, pipe, "ValidationPipe");
  if (!args) return [];
  const [options] = args;
  const expected = optionOf(options, list ? "items" : "expectedType");
  const validation = { options, handsOverPlain: !list && flagOf(optionOf(options, "transform")) === false };
  return classesOf(model, list || expected?.kind === "class" ? expected : metatype).map((cls) => ({
    ...entry,
    ...{ action: "read", cls, options: optionOf(options, "transformOptions"), validation },
  }));
}

/** A handler's options are laid over those of the interceptor's constructor. */
function interceptorUsages(
  model: Model,
  interceptor: Value | undefined,
  own: Value | undefined,
  results: Value[],
  span: Span,
): Usage[] {
  const args = argumentsOf(model, interceptor, "ClassSerializerInterceptor");
  if (!args) return [];
  const layers = [args[1], own].filter((layer) => layer !== undefined);
  const entries = layers.flatMap((layer) => (layer.kind === "object" ? layer.entries : []));
  const options: Value = {
    kind: "object",
    entries,
    open: layers.some((layer) => layer.kind !== "object" || layer.open),
  };
  const type = optionOf(options, "type");
  const usages = (action: "read" | "write", subject: Value | undefined): Usage[] =>
    classesOf(model, subject).map((cls) => ({ action, cls, span, options, source: UNKNOWN_SOURCE, uses: [] }));
  return [...usages("write", type ?? { kind: "array", items: results }), ...usages("read", type)];
}

function argumentsTo(name: string, ...targets: { decorators: Decorator[] }[]): Value[] {
  return targets.flatMap((target) => nest.decorators(target, name)).flatMap(({ args }) => args);
}

function handlerUsages(model: Model, cls: ClassInfo, method: Method, globals: Value[]): Usage[] {
  const { signature } = method;
  if (!signature || nest.decorators(method).length === 0) return [];
  const pipes = [...globals, ...argumentsTo("UsePipes", cls, method)];
  const read = signature.parameters.flatMap((parameter) => {
    const source = nest.decorator(parameter, "Body", "Query", "Param");
    // The pipe goes by the reflected type, which is no class for an interface, an array or a union.
    const isReflected = model.optionsOf(cls).emitDecoratorMetadata !== false;
    const metatype = parameter.type.kind === "class" && isReflected && !parameter.erasedTo ? parameter.type : undefined;
    if (!source) return [];
    const { span, uses } = parameter;
    const entry: Entry = { span, uses, source: { kind: source.origin.name === "Body" ? "json" : "text" } };
    return [...pipes, ...source.args].flatMap((pipe) => pipeUsages(model, pipe, metatype, entry));
  });
  const results = classesIn(signature.returns).map((id): Value => ({ kind: "instance", id, name: "" }));
  const [options] = argumentsTo("SerializeOptions", method, cls);
  const interceptors = [...globals, ...argumentsTo("UseInterceptors", cls, method)];
  return [
    ...read,
    ...interceptors.flatMap((interceptor) => interceptorUsages(model, interceptor, options, results, cls.span)),
  ];
}

function globalValues({ origin, args }: CallValue): Value[] {
  if (origin.name.startsWith("#useGlobal")) return args;
  if (!nest.owns(origin, ...NEST_TOKENS)) return [];
  return ["useValue", "useClass", "useFactory"].flatMap((key) => optionOf(args[0], key) ?? []).map(unthunk);
}

/** What pipes and interceptors do with classes. A global one reaches the controllers that are compiled with it. */
export function nestUsages(model: Model): Usage[] {
  const byProgram = groupBy(model.calls, (call) => model.programOf(call.span.file));
  const globals = new Map([...byProgram].map(([program, calls]) => [program, calls.flatMap(globalValues)]));
  return [
    ...model.classes.flatMap((cls) =>
      cls.methods.flatMap((method) =>
        handlerUsages(model, cls, method, globals.get(model.programOf(cls.span.file)) ?? []),
      ),
    ),
    ...nest
      .calls(model)
      .flatMap(({ origin, receiver, span, args: [first = UNKNOWN, second] }) =>
        origin.name.endsWith("#transform")
          ? pipeUsages(model, receiver, optionOf(second, "metatype"), { span, source: { kind: "json" }, uses: [] })
          : interceptorUsages(model, receiver, second, [first], span),
      ),
  ];
}

/** The mapped types copy validators, transformer metadata and initial values. */
export function projectMappedType(value: Value): Projection[] | undefined {
  if (value.kind === "class") return [{ id: value.id, keeps: () => true, optional: false }];
  const name = nest.nameOf(value);
  if (value.kind !== "call" || !value.args[0]) return undefined;
  if (name === "IntersectionType") {
    const parts = value.args.map(projectMappedType);
    return parts.every((part) => part !== undefined) ? parts.flat() : undefined;
  }
  const inner = projectMappedType(value.args[0]);
  if (name === "PartialType") return inner?.map((projection) => ({ ...projection, optional: true }));
  const keys = value.args[1]?.kind === "array" ? value.args[1].items.map(stringOf) : undefined;
  if ((name !== "PickType" && name !== "OmitType") || !keys || keys.includes(undefined)) return undefined;
  return inner?.map((projection) => ({
    ...projection,
    keeps: (member) => projection.keeps(member) && keys.includes(member) === (name === "PickType"),
  }));
}
