import type { Flow } from "../../model/flow.js";
import { ts, type Ts } from "../../project/compiler.js";
import type { Context } from "../context.js";
import { spanOf } from "../syntax.js";
import { START, Trail } from "./trail.js";

/** What the code does with the value of an expression or parameter, also in the functions that it is passed to. */
export function usesOf(context: Context, ...starts: (Ts.Expression | Ts.ParameterDeclaration)[]): Omit<Flow, "source"> {
  const trail = new Trail(context);
  for (const start of new Set(starts)) {
    if (ts.isParameter(start)) trail.followVariable(start, START);
    else trail.follow(start, START);
  }
  const uses = trail.sightings.map(({ kind, path, at }) => ({ kind, path, span: spanOf(at) }));
  return trail.escapes ? { uses, escapes: true } : { uses };
}
