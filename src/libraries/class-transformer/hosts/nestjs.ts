import type { CallSite, ClassInfo, Decorator, Method, Parameter } from "../../../model/classes.js";
import { groupBy, lookUp } from "../../../support/collections.js";
import { UNKNOWN_SOURCE, type Flow, type Source } from "../../../model/flow.js";
import type { Model } from "../../../model/model.js";
import type { Span } from "../../../model/source.js";
import { classesIn } from "../../../model/types.js";
import { flagOf, optionOf, stringOf, UNKNOWN, unthunk, type CallValue, type Value } from "../../../model/values.js";
import { classesOf, type Usage } from "../../../usage/usages.js";
import { nest } from "../api.js";
import { reflectedClassOf } from "./parameters.js";

export const NEST_CALLS = [
  ...["#useGlobalPipes", "#useGlobalInterceptors", "#connectMicroservice"],
  ...["transform", "serialize", "transformToPlain"],
];
export const NEST_HOSTS = {
  "@nestjs/common": [
    ...["Controller", "Body", "Query", "Param"],
    ...["ValidationPipe", "ParseArrayPipe", "ClassSerializerInterceptor"],
  ],
  "@nestjs/core": ["NestFactory"],
  "@nestjs/swagger": [],
  "@nestjs/graphql": ["Args"],
  "@nestjs/microservices": ["Payload"],
  "@nestjs/websockets": ["MessageBody"],
};
export const NEST_TOKENS = ["APP_PIPE", "APP_INTERCEPTOR"];

/** The parameter decorators whose values go through pipes, with what each delivers. */
const ENTRIES: Record<string, Source> = {
  Body: { kind: "json" },
  Query: { kind: "text" },
  Param: { kind: "text" },
  Args: { kind: "graphql" },
  Payload: { kind: "json" },
  MessageBody: { kind: "json" },
};

/** What one program registers for all its handlers. */
export interface Application {
  pipes: Value[];
  interceptors: Value[];
  /** A microservice that is attached to an HTTP application gets only what it inherits when it is connected. */
  microservicePipes: Value[];
}

/** A method that Nest calls, with what is registered for it. */
export interface Handler {
  cls: ClassInfo;
  method: Method;
  signature: NonNullable<Method["signature"]>;
  application: Application;
}

/** The arguments with which a value makes one of Nest's classes, directly or through a subclass; undefined if it does not. */
export function argumentsOf(model: Model, value: Value | undefined, name: string): Value[] | undefined {
  if (nest.nameOf(value) === name) return value?.kind === "call" ? value.args : [];
  const cls = value?.kind === "class" || value?.kind === "instance" ? model.classById(value.id) : undefined;
  if (!cls || !nest.extendedBy(model, cls, name) || cls.methods.some((method) => method.name === "transform"))
    return undefined;
  return model.rootOf(cls).construction?.baseValues ?? (value?.kind === "class" ? [] : [UNKNOWN, UNKNOWN]);
}

export function argumentsTo(name: string, ...targets: { decorators: Decorator[] }[]): Value[] {
  return targets.flatMap((target) => nest.decorators(target, name)).flatMap(({ args }) => args);
}

/** Each program's application. Get it with `model.derive(findApplications)`. */
export function findApplications(model: Model): Map<string | undefined, Application> {
  const byProgram = groupBy(model.calls, (call) => model.programOf(call.span.file));
  return new Map([...byProgram].map(([program, calls]) => [program, applicationOf(calls)]));
}

function applicationOf(calls: CallSite[]): Application {
  const registered = (method: string, token: string, among = calls): Value[] =>
    among.flatMap(({ origin, args }: CallValue) => {
      if (origin.name === method) return args;
      if (!nest.owns(origin, token)) return [];
      const provided = ["useValue", "useClass", "useFactory"].flatMap((key) => optionOf(args[0], key) ?? []);
      return provided.length > 0 ? provided.map(unthunk) : [UNKNOWN];
    });
  const connections = calls.filter(({ origin }) => origin.name === "#connectMicroservice");
  const inherits = ({ args }: CallValue): boolean => flagOf(optionOf(args[1], "inheritAppConfig")) !== false;
  const heirs = connections.filter(inherits);
  const isTooLate = ({ origin, span }: CallSite): boolean =>
    origin.name === "#useGlobalPipes" &&
    heirs.every((heir) => heir.span.file === span.file && heir.span.line < span.line);
  const inherited = heirs.length > 0 ? calls.filter((call) => !isTooLate(call)) : [];
  return {
    pipes: registered("#useGlobalPipes", "APP_PIPE"),
    interceptors: registered("#useGlobalInterceptors", "APP_INTERCEPTOR"),
    microservicePipes: registered("#useGlobalPipes", "APP_PIPE", connections.length > 0 ? inherited : calls),
  };
}

/** Every handler of the project. Get it with `model.derive(findHandlers)`. */
export function findHandlers(model: Model): Handler[] {
  const none = applicationOf([]);
  return model.classes.flatMap((cls) => {
    const application = model.derive(findApplications).get(model.programOf(cls.span.file)) ?? none;
    return cls.methods.flatMap((method) =>
      method.signature && nest.decorator(method) ? { cls, method, signature: method.signature, application } : [],
    );
  });
}

/** The decorator that delivers a parameter, with the pipes that its value goes through. */
export function entryOf(
  { cls, method, application }: Handler,
  parameter: Parameter,
): { source: Source; pipes: Value[] } | undefined {
  const decorator = nest.decorator(parameter, ...Object.keys(ENTRIES));
  const source = lookUp(ENTRIES, decorator?.origin.name);
  if (!decorator || !source) return undefined;
  const { name, major = Infinity } = decorator.origin;
  const isApart = name === "MessageBody" && major < GLOBAL_GATEWAYS;
  const global = name === "Payload" ? application.microservicePipes : application.pipes;
  const own = decorator.args.filter(({ kind }) => kind !== "literal" && kind !== "object");
  return { source, pipes: [...(isApart ? [] : global), ...argumentsTo("UsePipes", cls, method), ...own] };
}

/** The first major version whose gateways get the global pipes. */
const GLOBAL_GATEWAYS = 12;

/** The options that the pipe does not count among class-validator's. */
const PIPE_OPTIONS = [
  ...["transform", "transformOptions", "expectedType", "exceptionFactory", "errorHttpStatusCode"],
  ...["disableErrorMessages", "validateCustomDecorators", "forbidUnknownValues"],
];

/** With any such option, a pipe without `transform` hands on a plain copy of the converted instance. */
function hasValidatorOptions(options: Value | undefined): boolean {
  return options?.kind === "object" && (options.open || options.entries.some(({ key }) => !PIPE_OPTIONS.includes(key)));
}

function pipeUsages(
  model: Model,
  pipe: Value | undefined,
  metatype: Value | undefined,
  entry: Flow & { span: Span },
  isAlone = true,
): Usage[] {
  const [list] = argumentsOf(model, pipe, "ParseArrayPipe") ?? [];
  const args = list ? [list] : argumentsOf(model, pipe, "ValidationPipe");
  if (!args) return [];
  const [options] = args;
  const expected = optionOf(options, list ? "items" : "expectedType");
  const handsOverPlain = !list && flagOf(optionOf(options, "transform")) === false;
  const handsOverOriginal = handsOverPlain && isAlone && !hasValidatorOptions(options);
  const validation = { options, handsOverPlain, handsOverOriginal };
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

export function parameterUsages(model: Model, handler: Handler, parameter: Parameter): Usage[] {
  const { source, pipes = [] } = entryOf(handler, parameter) ?? {};
  const { span, uses } = parameter;
  const metatype = reflectedClassOf(model, handler.cls, parameter);
  const usages = source
    ? pipes.flatMap((pipe) => pipeUsages(model, pipe, metatype, { span, uses, source }, pipes.length === 1))
    : [];
  const others = handler.signature.parameters.filter((other) => other !== parameter).map(({ name }) => name);
  return usages.map((usage) => ({ ...usage, delivered: others.filter((name) => model.findMember(usage.cls, name)) }));
}

function handlerUsages(model: Model, handler: Handler): Usage[] {
  const { cls, method, signature, application } = handler;
  const results = classesIn(signature.returns).map((id): Value => ({ kind: "instance", id, name: "" }));
  const [options] = argumentsTo("SerializeOptions", method, cls);
  const interceptors = [...application.interceptors, ...argumentsTo("UseInterceptors", cls, method)];
  return [
    ...signature.parameters.flatMap((parameter) => parameterUsages(model, handler, parameter)),
    ...interceptors.flatMap((interceptor) => interceptorUsages(model, interceptor, options, results, cls.span)),
  ];
}

/** What pipes and interceptors do with classes. A global one reaches the handlers that are compiled with it. */
export function nestUsages(model: Model): Usage[] {
  const called = nest.calls(model).flatMap(({ origin, receiver, span, args: [first = UNKNOWN, second] }) => {
    if (!origin.name.endsWith("#transform")) return interceptorUsages(model, receiver, second, [first], span);
    const isText = ["query", "param"].includes(stringOf(optionOf(second, "type")) ?? "");
    return pipeUsages(model, receiver, optionOf(second, "metatype"), {
      span,
      source: { kind: isText ? "text" : "json" },
      uses: [],
    });
  });
  return [...model.derive(findHandlers).flatMap((handler) => handlerUsages(model, handler)), ...called];
}
