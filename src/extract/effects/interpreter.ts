import { ts, type Ts } from "../../project/compiler.js";
import { parametersOf, type FunctionNode } from "../syntax.js";
import { evaluateExpression } from "./expressions.js";
import { storeParameter } from "./instances.js";
import { Machine, type Completion } from "./machine.js";
import { executeStatement, exit } from "./statements.js";
import {
  CONSTANT,
  container,
  isSink,
  isWholeInput,
  mergeStates,
  NOTHING,
  type Exit,
  type Frame,
  type Term,
} from "./terms.js";
import { bind } from "./variables.js";

const MAX_CALL_DEPTH = 12;
const MAX_CALLS = 2000;

export class Interpreter extends Machine {
  private readonly running: FunctionNode[] = [];
  private calls = 0;

  evaluate(node: Ts.Expression, frame: Frame): Term {
    return evaluateExpression(this, node, frame);
  }

  execute(node: Ts.Statement, frame: Frame): Completion {
    return executeStatement(this, node, frame);
  }

  invoke(fn: FunctionNode, args: Term[], outer: Omit<Frame, "variables" | "exits">): Term | undefined {
    // A function that calls itself does nothing there that it does not do here.
    if (this.running.includes(fn)) return undefined;
    if (this.running.length > MAX_CALL_DEPTH || ++this.calls > MAX_CALLS) {
      const seesWire = args.some((arg) => isSink(arg) || isWholeInput(arg));
      if (seesWire || this.calls > MAX_CALLS) this.giveUp("its helpers nest too deeply");
      return undefined;
    }
    const exits = this.run(
      fn,
      args,
      ts.isFunctionExpression(fn) && !ts.isPropertyDeclaration(fn.parent) ? { ...outer, self: CONSTANT } : outer,
    );
    this.superCall = mergeStates(exits.map((path) => path.superCall)) ?? this.superCall;
    return exits.length > 0 ? this.join(exits.map((path) => path.value)) : NOTHING;
  }

  /** Runs a function and gives the paths on which it returns. */
  run(fn: FunctionNode, args: Term[], outer: Omit<Frame, "variables" | "exits">): Exit[] {
    const frame: Frame = { ...outer, variables: new Map(), exits: [] };
    this.context.enter(fn);
    this.running.push(fn);
    this.scoped(() => {
      for (const [index, parameter] of parametersOf(fn).entries()) {
        const term = this.argumentFor(parameter, args.slice(index), frame);
        bind(this, parameter, term, frame);
        storeParameter(this, parameter, term, frame);
      }
      if (!ts.isBlock(fn.body)) exit(this, this.evaluate(fn.body, frame), frame);
      else if (this.execute(fn.body, frame) === "normal") exit(this, NOTHING, frame);
    });
    this.running.pop();
    return frame.exits;
  }

  private argumentFor(parameter: Ts.ParameterDeclaration, rest: Term[], frame: Frame): Term {
    if (parameter.dotDotDotToken) return container(rest.map((value) => this.piece(value, parameter)));
    const [given = NOTHING] = rest;
    return given.kind === "nothing" && parameter.initializer ? this.evaluate(parameter.initializer, frame) : given;
  }
}
