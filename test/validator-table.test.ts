import * as library from "class-validator";
import { expect, test } from "vitest";
import { KINDS, MARKERS, PASSES, type Kind } from "../src/libraries/class-transformer/validation/table.js";

const PASS_MISSING = ["IsEmpty", "IsNotIn", "NotEquals"];
const RUN_OWN_CODE = ["Validate", "ValidateBy", "ValidatorConstraint"];

const SAMPLES: Record<Kind, unknown[]> = {
  string: ["", "a", "1", "12", "true", "2020-01-02", "1,2", "{}", "UTC", "SE", "sv", "a@example.com"],
  number: [0, 1, -1, 12, 1.5, 752, 8080],
  boolean: [true, false],
  Date: [new Date(0), new Date(5000)],
  array: [[], ["a"], [1], ["UTC"], ["1"], [{ a: 1 }]],
  object: [{}, { a: 1 }, { length: 1 }],
};

const OPERANDS: [RegExp, unknown[]][] = [
  [/^(Min|Max|IsDivisibleBy|\w*Length|Array\w+Size)$/, [1]],
  [/^M..Date$/, [new Date(1000)]],
  [/^(Contains|NotContains|Equals|NotEquals)$/, ["a"]],
  [/^(IsIn|IsNotIn|Array\w*Contains)$/, [["a", 1, true]]],
  [/^IsEnum$/, [{ A: "a", B: 1 }]],
  [/^IsInstance$/, [Object]],
  [/^Matches$/, [/./]],
  [/^IsHash$/, ["md5"]],
  [/^Is(PassportNumber|PostalCode)$/, ["SE"]],
  [/^IsIdentityCard$/, ["ES"]],
];

function passes(name: string, value: unknown) {
  class Holder {
    member = value;
  }
  const decorator = (library as unknown as Record<string, (...args: unknown[]) => PropertyDecorator>)[name];
  decorator(...(OPERANDS.find(([names]) => names.test(name))?.[1] ?? []))(Holder.prototype, "member");
  return library.validateSync(new Holder()).length === 0;
}

test("every decorator of class-validator is in the table, or is known not to be judged", () => {
  const decorators = Object.entries(library).flatMap(([name, value]) =>
    /^[A-Z]/.test(name) && typeof value === "function" && !String(value).startsWith("class") ? name : [],
  );
  expect([...PASSES.keys(), ...MARKERS, ...PASS_MISSING, ...RUN_OWN_CODE].sort()).toEqual(decorators.sort());
});

test.for([...PASSES])("%s refuses a missing value, and the kinds that are not listed", ([name, listed]) => {
  const refused = KINDS.filter((kind) => !listed.includes(kind)).flatMap((kind) => SAMPLES[kind]);
  expect([undefined, null, ...refused].filter((value) => passes(name, value))).toEqual([]);
});

test.for(PASS_MISSING)("%s passes a missing value, so it is not judged", (name) => {
  expect(passes(name, undefined)).toBe(true);
});
