import type { Serializer } from "../../model/effects.js";
import { CONSTRUCTOR } from "../../handwritten/method-names.js";
import { presentTypes } from "../../model/types.js";
import { ts, type Ts } from "../../project/compiler.js";
import type { Context } from "../context.js";
import { isOptionalParameter, nameText, parametersOf, type FunctionNode } from "../syntax.js";
import { typeOfNode } from "../types.js";
import { literalValue } from "../values.js";
import type { Subject } from "./machine.js";
import { ARGUMENT, container, SELF, type Term } from "./terms.js";

const INPUT_NAME =
  /^_?(?:json|data|bytes?|buf|buffer|reader|stream|deserializer|input|wire|source|raw|obj|object|seriali[sz]\w*|parsed\w*|parser|view|payload|config)$/i;
const OFFSET_NAME = /^_?(?:offset|off|pos|position|start|at|index|cursor)$/i;
const SETTINGS_NAME = /^_?(?:args|config|\w*options|opts|props|params|settings)$/i;

/** The class that a type annotation names. */
export function classNamedBy(context: Context, type: Ts.TypeNode | undefined): Ts.ClassLikeDeclaration | undefined {
  if (type && ts.isUnionTypeNode(type)) return type.types.map((part) => classNamedBy(context, part)).find(Boolean);
  const target = type && ts.isTypeReferenceNode(type) ? context.resolver.resolve(type.typeName, "type") : undefined;
  return target?.kind === "declared" ? target.nodes.find(ts.isClassLike) : undefined;
}

export function describeParameter(context: Context, node: Ts.ParameterDeclaration): Serializer["parameters"][number] {
  const type = node.type && typeOfNode(context, node.type);
  const mayBeStream = type && ["class", "external", "array", "record"].includes(type.kind);
  return {
    name: nameText(node.name) ?? "",
    optional: isOptionalParameter(node),
    type: mayBeStream ? type : { kind: "any" },
  };
}

/** What each parameter stands for. Undefined for a static writer that is not given an instance of its class. */
export function argumentsFor(context: Context, subject: Subject, fn: FunctionNode): Term[] | undefined {
  const parameters = parametersOf(fn);
  const names = parameters.map((parameter) => nameText(parameter.name) ?? "");
  const other = (name: string, fallback: Term): Term =>
    OFFSET_NAME.test(name) && subject.method !== CONSTRUCTOR ? { kind: "constant", value: 0 } : fallback;
  if (subject.role === "reader") {
    const telling = subject.method === CONSTRUCTOR ? SETTINGS_NAME : INPUT_NAME;
    const named = names.findIndex((name) => telling.test(name));
    const input = Math.max(0, named);
    return names.map((name, index) => (index === input ? { kind: "input", key: [] } : other(name, ARGUMENT)));
  }
  const instance = subject.isStatic
    ? parameters.findIndex(({ type }) => classNamedBy(context, type) === subject.cls)
    : -1;
  if (subject.isStatic && instance < 0) return undefined;
  return parameters.map((parameter, index) => {
    if (index === instance) return SELF;
    return other(names[index] ?? "", isOption(context, parameter) ? ARGUMENT : container([], true));
  });
}

/** A writer's parameter that cannot be its output. */
function isOption(context: Context, { name, type, initializer }: Ts.ParameterDeclaration): boolean {
  if (SETTINGS_NAME.test(nameText(name) ?? "") || (initializer && literalValue(initializer) !== undefined)) return true;
  const types = type ? presentTypes(typeOfNode(context, type)) : [];
  return types.length > 0 && types.every(({ kind }) => kind === "primitive" || kind === "enum");
}
