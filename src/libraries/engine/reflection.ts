import type { CompilerFacts, Member } from "../../model/classes.js";
import { GLOBAL } from "../../model/source.js";
import { admits, presentTypes, runtimeKind, type TypeShape } from "../../model/types.js";
import type { Value } from "../../model/values.js";

const CONSTRUCTORS: Partial<Record<string, string>> = {
  string: "String",
  number: "Number",
  boolean: "Boolean",
  bigint: "BigInt",
  symbol: "Symbol",
  array: "Array",
  object: "Object",
  function: "Function",
  constructor: "Function",
};

function globalValue(name: string): Value {
  return { kind: "reference", origin: { package: GLOBAL, name } };
}

/** The name of a global constructor that a value is: `Date` for `Date`. */
export function globalName(value: Value | undefined): string | undefined {
  return value?.kind === "reference" && value.origin.package === GLOBAL ? value.origin.name : undefined;
}

/**
 * The `design:type` that `emitDecoratorMetadata` gives a decorated member, or undefined when that cannot be told. It
 * follows the written annotation: none gives Object, and so does `T | null` under `strictNullChecks`.
 */
export function reflectedType(member: Member, options: CompilerFacts): Value | undefined {
  if (!member.annotated) return globalValue("Object");
  const isNullable = admits(member.type, "null") || admits(member.type, "undefined");
  if (isNullable && options.strictNullChecks !== false)
    return options.strictNullChecks ? globalValue("Object") : undefined;
  if (member.erasedTo) return globalValue(member.erasedTo);
  const reflected = presentTypes(member.type).map(constructorOf);
  const [first] = reflected;
  if (!first || reflected.includes(undefined)) return undefined;
  return reflected.every((other) => JSON.stringify(other) === JSON.stringify(first)) ? first : globalValue("Object");
}

function constructorOf(type: TypeShape): Value | undefined {
  if (type.kind === "class") return { kind: "class", id: type.id, name: type.name };
  if (type.kind === "any" || type.kind === "parameter") return globalValue("Object");
  const kind = runtimeKind(type);
  return kind === undefined ? undefined : globalValue(CONSTRUCTORS[kind] ?? kind);
}
