import type { Subject } from "../../model/crossings.js";
import type { Context } from "../context.js";
import { optionsOf, type Held } from "../flow/held.js";
import { Holdings } from "../flow/holdings.js";
import { nameText } from "../syntax.js";
import { typeNameOf } from "./routes.js";

const MAX_DEPTH = 2;

/** The class or named type that a value, or each of its items, is said to be. */
export function subjectOfHeld(context: Context, held: Held): Subject | undefined {
  if (held.kind === "list") return subjectOfHeld(context, held.item);
  if (held.kind === "store") return held.entity && subjectOfHeld(context, held.entity);
  const name = typeNameOf(held);
  if (name === undefined) return undefined;
  if (held.kind === "shape") return { key: `${held.declarations[0]?.getSourceFile().fileName}#${name}`, name };
  if (held.kind !== "instance") return undefined;
  const classId = context.refer(held.cls);
  return { key: classId, name, classId };
}

/** Whether a value of this type may have a part that plain data lacks. Only then are a helper's callers parsed. */
export function mayHoldInstance(context: Context, held: Held, depth = 0): boolean {
  return optionsOf(held).some((option) => {
    if (option.kind === "list") return mayHoldInstance(context, option.item, depth);
    if (option.kind === "record") return mayHoldInstance(context, option.value, depth);
    if (option.kind === "value") return option.type.kind === "builtin";
    if (option.kind === "unknown" || option.kind === "json") return depth === 0;
    if (option.kind !== "shape") return option.kind === "instance" || option.kind === "store";
    if (depth === MAX_DEPTH) return false;
    const holdings = new Holdings(context, "declared");
    const names = option.declarations.flatMap(({ members }) => members.flatMap(({ name }) => nameText(name) ?? []));
    return (
      names.some((name) => mayHoldInstance(context, holdings.memberOf(option, name), depth + 1)) ||
      holdings.types.basesOf(option).some((base) => base.kind === "shape" && mayHoldInstance(context, base, depth + 1))
    );
  });
}
