import type { ClassInfo, Decorator } from "../../../model/classes.js";
import type { Model } from "../../../model/model.js";
import { flagOf, optionOf } from "../../../model/values.js";
import { validator } from "../api.js";
import { MARKERS, PASSES, type Kind } from "./table.js";

/** One validator on a member. */
export interface Check {
  name: string;
  /** Absent for one that is not in the table. */
  passes?: readonly Kind[];
  /** It applies to each item of a list. Undefined when its options are not known. */
  each?: boolean;
  /** It runs only on some paths through a wrapper, or for some groups. */
  isOccasional: boolean;
}

/** The validators that run on a member. A subclass's own checks replace all that it inherits; markers add up. */
export function checksOf(model: Model, cls: ClassInfo, name: string): Check[] {
  const checks: Check[] = [];
  for (let found = model.findMember(cls, name); found; found = model.findMember(model.baseOf(found.owner), name)) {
    const isReplaced = checks.some(isConstraint);
    checks.push(
      ...validator
        .decorators(found.member)
        .map(checkOf)
        .filter((check) => !isReplaced || !isConstraint(check)),
    );
  }
  return checks;
}

export function isConstraint({ name }: Check): boolean {
  return !MARKERS.includes(name) && name !== "IsDefined";
}

function checkOf({ origin: { name }, args, isConditional }: Decorator): Check {
  const options = args.findLast((arg) => arg.kind === "object" && arg.entries.some(({ key }) => OPTIONS.includes(key)));
  const last = args.at(-1);
  // The first argument of some is a list of values or a bound; anything else that is not known may be the options.
  const mayBeOptions = last?.kind === "unknown" && (args.length > 1 || !TAKES_OPERAND.test(name));
  const isUnknown = !options && (mayBeOptions || (last?.kind === "object" && last.open));
  return {
    name,
    passes: PASSES.get(name),
    each: isUnknown ? undefined : flagOf(optionOf(options, "each")),
    isOccasional: isConditional === true || isUnknown || ["groups", "validateIf"].some((key) => optionOf(options, key)),
  };
}

const OPTIONS = ["each", "groups", "validateIf"];
const TAKES_OPERAND = /^(?:IsEnum|IsIn|Equals|Matches|Min|Max|M..Length|Array\w+Size)$/;

export function hasValidators(model: Model, cls: ClassInfo): boolean {
  const isChecked = ({ origin }: Decorator): boolean =>
    !MARKERS.includes(origin.name) || origin.name === "ValidateNested";
  return model.allMembers(cls).some((member) => validator.decorators(member).some(isChecked));
}
