import { ensure } from "../../model/collections.js";
import { methodKey, type BodyKind, type MethodPair, type Serializer } from "../../model/effects.js";
import { ts, type Ts } from "../../project/compiler.js";
import type { Context } from "../context.js";
import {
  functionOf,
  isOptionalParameter,
  isStatic,
  nameText,
  parametersOf,
  spanOf,
  type FunctionNode,
} from "../syntax.js";
import { basesOf } from "../heritage.js";
import { membersOf } from "../scopes.js";
import { typeOfNode } from "../types.js";
import { Interpreter } from "./interpreter.js";
import type { Subject } from "./machine.js";
import { readSteps, writtenSteps, type Layout } from "./steps.js";
import { ARGUMENT, CONSTANT, container, fieldOf, mergeStates, SELF, type Exit, type Term } from "./terms.js";

const INPUT_NAME =
  /^_?(?:json|data|bytes?|buf|buffer|reader|stream|deserializer|input|wire|source|raw|obj|object|serialized\w*|parser|view|payload)$/i;
const OFFSET_NAME = /^_?(?:offset|off|pos|position|start|at|index|cursor)$/i;

type Role = Pick<Serializer, "role" | "pair">;
type Signature = Pick<Serializer, "role" | "method" | "pair" | "isStatic" | "span" | "parameters">;

const NO_EFFECTS: Omit<Serializer, keyof Signature | "body"> = {
  steps: [],
  ordered: true,
  uses: [],
  assignments: [],
  superCall: "never",
  dropsSuperResult: false,
  returnsOutput: false,
  hooks: [],
  dispatches: [],
};

const MAX_TEMPLATE_DISTANCE = 8;

export function extractSerializers(context: Context, cls: Ts.ClassLikeDeclaration): Serializer[] {
  const own = cls.members.flatMap((member) => summariseMember(context, cls, member));
  const inherited = inheritedTemplates(context, cls).flatMap(({ member, hook }) =>
    summariseMember(context, cls, member).map((serializer) => ({ ...serializer, span: spanOf(hook), inherited: true })),
  );
  return [...own, ...inherited];
}

/** The bases' serializers that call a method which this class overrides, each with that method's name. */
function inheritedTemplates(
  context: Context,
  cls: Ts.ClassLikeDeclaration,
): { member: Ts.ClassElement; hook: Ts.Node }[] {
  const hooks = cls.members.flatMap((member) => {
    const name = nameText(member.name);
    return name !== undefined &&
      member.name &&
      functionOf(member) &&
      !isStatic(member) &&
      rolesOf(context, name).length === 0
      ? [member.name]
      : [];
  });
  const seen = new Set(membersOf(cls).keys());
  const templates: { member: Ts.ClassElement; hook: Ts.Node }[] = [];
  const bases = hooks.length > 0 ? [...basesOf(context, cls).classes] : [];
  for (const base of bases) {
    for (const member of base.members) {
      const name = nameText(member.name);
      if (name === undefined || seen.has(name) || isStatic(member) || rolesOf(context, name).length === 0) continue;
      seen.add(name);
      context.enter(member);
      const text = member.getText();
      const hook = hooks.find((candidate) => text.includes(`this.${nameText(candidate)}`));
      if (hook) templates.push({ member, hook });
    }
    if (base === bases.at(-1) && bases.length < MAX_TEMPLATE_DISTANCE) bases.push(...basesOf(context, base).classes);
  }
  return templates;
}

function summariseMember(context: Context, cls: Ts.ClassLikeDeclaration, member: Ts.ClassElement): Serializer[] {
  const { name } = member;
  const method = nameText(name);
  const roles = method === undefined ? [] : rolesOf(context, method);
  if (method === undefined || !name || roles.length === 0 || ts.isAccessor(member)) return [];
  const fn = functionOf(member);
  const isOverload = cls.members.some(
    (other) => nameText(other.name) === method && isStatic(other) === isStatic(member) && functionOf(other),
  );
  const declaration = fn ?? (ts.isMethodDeclaration(member) && !isOverload ? member : undefined);
  if (!declaration) return [];
  const parameters = parametersOf(declaration).map((parameter) => describeParameter(context, parameter));
  return roles.flatMap(({ role, pair }): Serializer[] => {
    const signature: Signature = { role, method, pair, isStatic: isStatic(member), span: spanOf(name), parameters };
    if (!fn) return [{ ...signature, ...NO_EFFECTS, body: "abstract" }];
    const args = argumentsFor(context, { cls, ...signature }, fn);
    return args ? [{ ...signature, ...summarise(context, { cls, ...signature }, fn, args) }] : [];
  });
}

/** A name may be the reader of more than one configured pair. */
function rolesOf({ vocabulary: { pairs } }: Context, method: string): Role[] {
  return ensure(roleTables, pairs, () => roleTable(pairs)).get(methodKey(method)) ?? [];
}

const roleTables = new WeakMap<readonly MethodPair[], Map<string, Role[]>>();

function roleTable(pairs: readonly MethodPair[]): Map<string, Role[]> {
  const table = new Map<string, Role[]>();
  for (const { write, read } of pairs) {
    for (const key of [write, ...read].map(methodKey)) {
      const role: Role = { role: key === methodKey(write) ? "writer" : "reader", pair: write.toLowerCase() };
      const known = ensure(table, key, (): Role[] => []);
      if (!known.some((other) => other.role === role.role && other.pair === role.pair)) known.push(role);
    }
  }
  return table;
}

function classOf(context: Context, parameter: Ts.ParameterDeclaration): Ts.ClassLikeDeclaration | undefined {
  const { type } = parameter;
  const target = type && ts.isTypeReferenceNode(type) ? context.resolver.resolve(type.typeName, "type") : undefined;
  return target?.kind === "declared" ? target.nodes.find(ts.isClassLike) : undefined;
}

function describeParameter(context: Context, parameter: Ts.ParameterDeclaration): Serializer["parameters"][number] {
  const type = parameter.type && typeOfNode(context, parameter.type);
  const mayBeStream = type && ["class", "external", "array", "record"].includes(type.kind);
  return {
    name: nameText(parameter.name) ?? "",
    optional: isOptionalParameter(parameter),
    type: mayBeStream ? type : { kind: "any" },
  };
}

/** What each parameter stands for. Undefined for a static writer that is not given an instance of its class. */
function argumentsFor(context: Context, subject: Subject, fn: FunctionNode): Term[] | undefined {
  const parameters = parametersOf(fn);
  const names = parameters.map((parameter) => nameText(parameter.name) ?? "");
  const other = (name: string, fallback: Term): Term =>
    OFFSET_NAME.test(name) ? { kind: "constant", value: 0 } : fallback;
  if (subject.role === "reader") {
    const input = Math.max(
      0,
      names.findIndex((name) => INPUT_NAME.test(name)),
    );
    return names.map((name, index) => (index === input ? { kind: "input", key: [] } : other(name, ARGUMENT)));
  }
  const instance = subject.isStatic
    ? parameters.findIndex((parameter) => classOf(context, parameter) === subject.cls)
    : -1;
  if (subject.isStatic && instance < 0) return undefined;
  return names.map((name, index) => (index === instance ? SELF : other(name, container([], true))));
}

function summarise(
  context: Context,
  subject: Subject,
  fn: FunctionNode,
  args: Term[],
): Omit<Serializer, keyof Signature> {
  const machine = new Interpreter(context, subject);
  const exits = machine.run(fn, args, {
    self: subject.isStatic ? CONSTANT : SELF,
    owner: ts.findAncestor(fn, ts.isClassLike),
  });
  if (exits.length === 0) return { ...NO_EFFECTS, body: "throws" };
  const result = machine.join(exits.map(({ value }) => value));
  const filled = args.filter((arg) => arg.kind === "container" && arg.pieces.length > 0);
  // What a writer returns after filling its argument is that argument, an offset or the instance.
  const outputs =
    filled.length > 0 && (result.kind !== "container" || filled.includes(result)) ? filled : [...filled, result];
  const layout =
    subject.role === "reader"
      ? readSteps(machine)
      : writtenSteps(
          machine,
          outputs.map((output) => machine.piece(output, fn)),
        );
  const owing = exits.filter((path) => !path.excused || path.superCall !== "never");
  return {
    body: bodyKind(machine, result, exits, layout, filled.length > 0),
    ...layout,
    uses: machine.uses,
    assignments: machine.assignments,
    superCall: mergeStates(owing.map((path) => path.superCall)) ?? "never",
    dropsSuperResult: machine.dropsSuperResult && !layout.steps.some((step) => step.kind === "super"),
    returnsOutput: subject.role === "writer" && filled.length === 0 && layout.steps.length > 0,
    hooks: [...machine.hooks],
    dispatches: machine.dispatches,
    opaque: machine.opaque,
  };
}

function bodyKind(
  machine: Interpreter,
  result: Term,
  exits: Exit[],
  { steps }: Layout,
  fillsArgument: boolean,
): BodyKind {
  const { role, isStatic, method } = machine.subject;
  if (machine.forwards && steps.length === 1 && exits.every((path) => path.superCall === "never")) return "forwards";
  if (role === "reader") {
    const returnsOther =
      machine.assignments.length === 0 &&
      machine.superCall === "never" &&
      result.kind !== "nothing" &&
      result.kind !== "self";
    return (isStatic ? !machine.constructs : returnsOther) ? "foreign" : "format";
  }
  if (fillsArgument) return "format";
  if (
    exits.some(({ value }) => fieldOf(value)) &&
    steps.every((step) => step.fields.length <= 1) &&
    new Set(steps.flatMap((step) => step.fields)).size === 1
  )
    return "identity";
  return /json$/i.test(method) &&
    (result.kind !== "container" || result.isFlat) &&
    !steps.some((step) => step.kind === "super")
    ? "scalar"
    : "format";
}
