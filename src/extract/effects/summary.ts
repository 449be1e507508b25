import type { BodyKind, Serializer } from "../../model/effects.js";
import { ts, type Ts } from "../../project/compiler.js";
import type { Context } from "../context.js";
import { functionOf, isStatic, parametersOf, spanOf, type FunctionNode } from "../syntax.js";
import { Interpreter } from "./interpreter.js";
import type { Subject } from "./machine.js";
import { argumentsFor, describeParameter } from "./parameters.js";
import { methodNameOf, rolesOf } from "./roles.js";
import { readSteps, writtenSteps, type Layout } from "./steps.js";
import { inheritedTemplates } from "./templates.js";
import { CONSTANT, container, fieldOf, mergeStates, SELF, type Exit, type Term } from "./terms.js";

type Signature = Pick<Serializer, "role" | "method" | "pair" | "isHinted" | "isStatic" | "span" | "parameters">;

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

const OWN_STREAM_CALL = { writer: /\bthis\.(?:write|put)[A-Z]/, reader: /\bthis\.(?:read[A-Z]|get[A-Z]\w*\(\))/ };

export function extractSerializers(context: Context, cls: Ts.ClassLikeDeclaration): Serializer[] {
  const own = cls.members.flatMap((member) => summariseMember(context, cls, member));
  const inherited = inheritedTemplates(context, cls).flatMap(({ member, hook }) =>
    summariseMember(context, cls, member).map((serializer) => ({ ...serializer, span: spanOf(hook), inherited: true })),
  );
  return [...own, ...inherited];
}

function summariseMember(context: Context, cls: Ts.ClassLikeDeclaration, member: Ts.ClassElement): Serializer[] {
  const method = methodNameOf(member);
  const roles = ts.isAccessor(member) ? [] : rolesOf(context, cls, member);
  if (method === undefined || roles.length === 0) return [];
  const name = member.name ?? member.getChildren().find(({ kind }) => kind === ts.SyntaxKind.ConstructorKeyword);
  const fn = functionOf(member);
  const isOverload = cls.members.some(
    (other) => methodNameOf(other) === method && isStatic(other) === isStatic(member) && functionOf(other),
  );
  const declaration = fn ?? (ts.isMethodDeclaration(member) && !isOverload ? member : undefined);
  if (!declaration) return [];
  const parameters = parametersOf(declaration).map((parameter) => describeParameter(context, parameter));
  return roles.flatMap((role): Serializer[] => {
    const signature: Signature = {
      ...role,
      method,
      isStatic: isStatic(member),
      span: spanOf(name ?? member),
      parameters,
    };
    if (!fn) return [{ ...signature, ...NO_EFFECTS, body: "abstract" }];
    const args = argumentsFor(context, { cls, ...signature }, fn);
    return args ? [{ ...signature, ...summarise(context, { cls, ...signature }, fn, args) }] : [];
  });
}

function summarise(
  context: Context,
  subject: Subject,
  fn: FunctionNode,
  args: Term[],
): Omit<Serializer, keyof Signature> {
  const machine = new Interpreter(context, subject);
  const isOwnStream = args.length === 0 && !subject.isStatic && OWN_STREAM_CALL[subject.role].test(fn.body.getText());
  if (isOwnStream) machine.ownStream = subject.role === "writer" ? container([], true) : { kind: "input", key: [] };
  const exits = machine.run(fn, args, {
    self: subject.isStatic ? CONSTANT : SELF,
    owner: ts.findAncestor(fn, ts.isClassLike),
  });
  if (exits.length === 0) return { ...NO_EFFECTS, body: "throws" };
  const result = machine.join(exits.map(({ value }) => value));
  const filled = [...args, machine.ownStream ?? CONSTANT].filter(
    (arg) => arg.kind === "container" && arg.pieces.length > 0,
  );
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
    deletes: machine.deletes.length > 0 ? machine.deletes : undefined,
    demands: machine.demands.length > 0 ? machine.demands : undefined,
    reflects: machine.reflects,
    copiesInput: machine.copiesInput,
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
