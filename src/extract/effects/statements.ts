import { ts, type Ts } from "../../project/compiler.js";
import { functionOf } from "../syntax.js";
import { noteDemand } from "./demands.js";
import type { Completion, Machine } from "./machine.js";
import { fieldOf, NOTHING, readsIn, truthOf, type Frame, type Term } from "./terms.js";
import { bind } from "./variables.js";

function executeAll(machine: Machine, statements: readonly Ts.Statement[], frame: Frame): Completion {
  for (const statement of statements.filter(ts.isFunctionDeclaration)) {
    const fn = functionOf(statement);
    if (fn) frame.variables.set(statement, { term: { kind: "closure", fn, frame }, branch: "", loops: 0 });
  }
  for (const statement of statements) {
    const completion = machine.execute(statement, frame);
    if (completion !== "normal") return completion;
  }
  return "normal";
}

export function executeStatement(machine: Machine, node: Ts.Statement, frame: Frame): Completion {
  if (ts.isBlock(node)) return executeAll(machine, node.statements, frame);
  if (ts.isIfStatement(node)) return executeIf(machine, node, frame);
  if (ts.isSwitchStatement(node)) return executeSwitch(machine, node, frame);
  if (ts.isTryStatement(node)) return executeTry(machine, node, frame);
  if (ts.isLabeledStatement(node)) return machine.execute(node.statement, frame);
  if (ts.isBreakOrContinueStatement(node)) return "jump";
  if (ts.isThrowStatement(node)) return "throw";
  if (ts.isReturnStatement(node)) {
    exit(machine, node.expression ? machine.evaluate(node.expression, frame) : NOTHING, frame);
    return "return";
  }
  if (ts.isExpressionStatement(node)) machine.evaluate(node.expression, frame);
  else if (ts.isVariableStatement(node)) declare(machine, node.declarationList, frame);
  else if (ts.isIterationStatement(node, false)) executeLoop(machine, node, frame);
  return "normal";
}

export function exit(machine: Machine, value: Term, frame: Frame): void {
  const isReader = machine.subject.role === "reader";
  // A reader that leaves before it has taken anything has met no input; a writer that returns a field has a
  // cached result, and one that returns null declines to write the instance at all.
  const isGuard = isReader
    ? machine.branch !== "" &&
      machine.assignments.length === 0 &&
      machine.reads.every(({ step }) => step.key?.length === 0)
    : machine.branch !== "" && (fieldOf(value) !== undefined || (value.kind === "constant" && value.value === null));
  frame.exits.push({ value, superCall: machine.superCall, excused: isGuard });
}

function declare(machine: Machine, list: Ts.VariableDeclarationList, frame: Frame): void {
  for (const declaration of list.declarations) {
    const { initializer } = declaration;
    bind(machine, declaration, initializer ? machine.evaluate(initializer, frame) : NOTHING, frame);
  }
}

function onlyThrows(node: Ts.Statement | undefined): boolean {
  const last = node && ts.isBlock(node) ? node.statements.at(-1) : node;
  return last !== undefined && ts.isThrowStatement(last);
}

function executeIf(machine: Machine, node: Ts.IfStatement, frame: Frame): Completion {
  const condition = machine.evaluate(node.expression, frame);
  const run = (arm: Ts.Statement | undefined) => (): Completion => (arm ? machine.execute(arm, frame) : "normal");
  // A check that throws is no branch of the format.
  const holds = onlyThrows(node.thenStatement) ? false : onlyThrows(node.elseStatement) ? true : truthOf(condition);
  if (holds === undefined) {
    const guarded = whereFound(machine, condition, node.expression, run(node.thenStatement));
    return machine.fork(condition, [guarded, run(node.elseStatement)]);
  }
  const isCheck = onlyThrows(node.thenStatement) || onlyThrows(node.elseStatement);
  for (const { step } of isCheck ? readsIn(machine.tracesOf(condition)) : []) step.isChecked = true;
  return run(holds ? node.thenStatement : node.elseStatement)();
}

/** The arm of `if (input.key)` or `if (input.key !== undefined)`, which runs only where the input has the key. */
function whereFound(machine: Machine, condition: Term, test: Ts.Expression, arm: () => Completion): () => Completion {
  const isPresence =
    ts.isBinaryExpression(test) &&
    /^!==?$/.test(test.operatorToken.getText()) &&
    /^(?:null|undefined)$/.test(test.right.getText());
  const [read, ...others] = condition.kind === "input" || isPresence ? readsIn(machine.tracesOf(condition)) : [];
  const key = others.length === 0 ? read?.step.key : undefined;
  if (!key?.length) return arm;
  return () => {
    const { guards } = machine;
    machine.guards = [...guards, key];
    const completion = arm();
    machine.guards = guards;
    return completion;
  };
}

/** A switch without a default is taken to list every case. */
function executeSwitch(machine: Machine, node: Ts.SwitchStatement, frame: Frame): Completion {
  const subject = machine.evaluate(node.expression, frame);
  const clauses = node.caseBlock.clauses.filter((clause) => clause.statements.length > 0);
  const arms = clauses.map((clause) => (): Completion => {
    const completion = executeAll(machine, clause.statements, frame);
    // The order across a fall-through is not worked out.
    if (completion === "normal" && clause !== clauses.at(-1)) machine.unordered = true;
    return completion === "jump" ? "normal" : completion;
  });
  const completion = arms.length > 0 ? machine.fork(subject, arms) : "normal";
  return completion === "throw" && !clauses.some(ts.isDefaultClause) ? "normal" : completion;
}

function executeTry(machine: Machine, node: Ts.TryStatement, frame: Frame): Completion {
  const completion = machine.execute(node.tryBlock, frame);
  const { catchClause, finallyBlock } = node;
  if (catchClause && !onlyThrows(catchClause.block)) {
    const [before, { superCall }] = [frame.exits.length, machine];
    machine.scoped(() => machine.fork(NOTHING, [() => machine.execute(catchClause.block, frame)]));
    for (const failure of frame.exits.slice(before)) failure.excused = true;
    machine.superCall = superCall;
  }
  if (finallyBlock) machine.execute(finallyBlock, frame);
  return completion;
}

function executeLoop(machine: Machine, node: Ts.IterationStatement, frame: Frame): void {
  if (ts.isForOfStatement(node) || ts.isForInStatement(node)) {
    const list = machine.evaluate(node.expression, frame);
    if (ts.isForOfStatement(node)) noteDemand(machine, list, node.expression, node);
    const item = machine.blend([list]);
    machine.repeat([], () => {
      const [declaration] = ts.isVariableDeclarationList(node.initializer) ? node.initializer.declarations : [];
      if (declaration) bind(machine, declaration, item, frame);
      machine.execute(node.statement, frame);
    });
    return;
  }
  const loop = ts.isForStatement(node) ? node : undefined;
  const start = loop?.initializer;
  if (start && ts.isVariableDeclarationList(start)) declare(machine, start, frame);
  else if (start) machine.evaluate(start, frame);
  const test = loop ? loop.condition : (node as Ts.WhileStatement | Ts.DoStatement).expression;
  // The counter takes every value, so it has to lose the one that it starts with before the body runs.
  if (loop?.incrementor) machine.repeat([], () => machine.evaluate(loop.incrementor as Ts.Expression, frame));
  const bound = test ? machine.tracesOf(machine.evaluate(test, frame)) : [];
  machine.repeat(bound, () => machine.execute(node.statement, frame));
}
