import fc from "fast-check";
import { test } from "vitest";
import { expectAgreement, PROPERTY_TIMEOUT } from "../support/oracle.js";

const PART = "Object.assign(new Part(), { size: 7 })";
const DOT = "Object.assign(new Dot(), { x: 3, radius: 4 })";

/** Each a declared type, an initial value, a value to send, and a descriptor that suits it as far as any does. */
const TYPES = [
  ["string", '""', '"text"', "String"],
  ["number", "0", "5", "Number"],
  ["boolean", "false", "true", "Boolean"],
  ["Tone", "Tone.Low", "Tone.High", "Number"],
  ["Date", "new Date(0)", "new Date(9)", "Date"],
  ["Uint8Array", "new Uint8Array()", "Uint8Array.of(1)", "Uint8Array"],
  ["Float64Array", "new Float64Array()", "Float64Array.of(1.5)", "Float64Array"],
  ["Part", "new Part()", PART, "Part"],
  ["{ a: number }", "{ a: 0 }", "{ a: 1 }", "Object"],
  ["{ a: number[] }", "{ a: [0] }", "{ a: [1] }", "AnyT"],
  ["number[]", "[0]", "[1, 2]", "ArrayT(Number)"],
  ["string[][]", '[[""]]', '[["a"]]', "ArrayT(ArrayT(String))"],
  ["Part[]", "[new Part()]", `[${PART}]`, "ArrayT(Part)"],
  ["Shape[]", "[] as Shape[]", `[${DOT}]`, "ArrayT(Shape)"],
  ["Set<Date>", "new Set<Date>()", "new Set([new Date(9)])", "SetT(Date)"],
  ["Map<number, Part>", "new Map<number, Part>()", `new Map([[1, ${PART}]])`, "MapT(Number, Part)"],
];
const AWKWARD_TYPES = [
  ["bigint", "0n", "1n", "BigInt"],
  ["Int32Array", "new Int32Array()", "Int32Array.of(1)", "Int32Array"],
  ["RegExp", "new RegExp('a')", "/b/", "RegExp"],
  ["Plain", "new Plain()", "Object.assign(new Plain(), { n: 2 })", "Plain"],
  ["{ at: Date }", "{ at: new Date(0) }", "{ at: new Date(9) }", "AnyT"],
];

const MISTAKES = [
  ...["undecorated", "reflected", "unannotated", "other descriptor", "awkward type", "null", "same name"],
  ...["unmarked", "unmarked part", "unlisted", "constructor"],
];

const member = fc.record({
  type: fc.constantFrom(...TYPES),
  form: fc.constantFrom("argument", "thunk", "option", "collection"),
  isRenamed: fc.boolean(),
});

const hierarchy = fc.record({
  levels: fc.array(fc.array(member, { minLength: 1, maxLength: 3 }), { minLength: 1, maxLength: 3 }),
  marksBases: fc.boolean(),
  listsInCall: fc.boolean(),
  mistake: fc.oneof(fc.constant("none"), fc.constantFrom(...MISTAKES), fc.constantFrom(...MISTAKES)),
  place: fc.nat(),
  other: fc.constantFrom(...TYPES.map((type) => type[3]), "ArrayT(String)", "MapT(String, Part)"),
  awkward: fc.constantFrom(...AWKWARD_TYPES),
});

function decoratorOf(descriptor: string, form: string, options: string) {
  const [, collection, inner] = /^(Array|Set|Map)T\((.*)\)$/.exec(descriptor) ?? [];
  if (form === "collection" && collection) return `@json${collection}Member(${inner}, { ${options} })`;
  if (form === "option") return `@jsonMember({ constructor: ${descriptor}, ${options} })`;
  return `@jsonMember(${form === "thunk" ? "() => " : ""}${descriptor}, { ${options} })`;
}

const sources = hierarchy.map(({ levels, marksBases, listsInCall, mistake, place, other, awkward }) => {
  const count = levels.flat().length;
  const values: string[] = [];
  const known = mistake === "unlisted" ? "" : "knownTypes: [Dot]";
  const classes = levels.map((members, level) => {
    const lines = members.map(({ type: chosen, form, isRenamed }) => {
      const index = values.length;
      // Whether `Part` is known to a base's Object slot depends on which class is read, and that cannot be told.
      const takesObject = mistake === "unannotated" || (mistake === "other descriptor" && other === "Object");
      const isUndecidable = takesObject && chosen[0] === "Part" && level < levels.length - 1;
      const fault = index === place % count && !isUndecidable ? mistake : "none";
      const [type, initial, value, descriptor] = fault === "awkward type" ? awkward : chosen;
      const name = `m${index}`;
      values.push(`${name}: ${fault === "null" ? "null" : value}`);
      const options = isRenamed ? `name: "wire${index}"` : "";
      const field = `${name}: ${type}${fault === "null" ? " | null" : ""} = ${initial};`;
      if (fault === "undecorated") return field;
      if (fault === "reflected") return `@jsonMember ${field}`;
      if (fault === "unannotated") return `@jsonMember ${name} = ${initial};`;
      if (fault === "same name") return `${decoratorOf(descriptor, form, 'name: "id"')} ${field}`;
      // Whether an object type is given an instance cannot be told.
      const isSwapped = fault === "other descriptor" && !(type.startsWith("{") && other === "Part");
      return `${decoratorOf(isSwapped ? other : descriptor, form, options)} ${field}`;
    });
    const isLeaf = level === levels.length - 1;
    const isMarked = isLeaf ? mistake !== "unmarked" : marksBases;
    if (level === 0) lines.unshift("@jsonMember(Number) id = 0;");
    if (isLeaf && mistake === "constructor")
      lines.push(`constructor(seed: string) { ${level > 0 ? "super();" : ""} this.id = seed.length; }`);
    return `${isMarked ? `@jsonObject({ ${isLeaf && !listsInCall ? known : ""} })` : ""}
class C${level} ${level > 0 ? `extends C${level - 1}` : ""} {\n  ${lines.join("\n  ")}\n}`;
  });
  const leaf = `C${levels.length - 1}`;
  const isPartUsed = classes.some((text) => /\bPart\b/.test(text));
  return `import "reflect-metadata";
import assert from "node:assert/strict";
import { AnyT, ArrayT, MapT, SetT, TypedJSON, jsonArrayMember, jsonMapMember, jsonMember, jsonObject, jsonSetMember } from "typedjson";
enum Tone { Low, High }
class Plain { n = 0; }
${mistake === "unmarked part" && isPartUsed ? "" : "@jsonObject"} class Part { @jsonMember(Number, { name: "s" }) size = 0; }
@jsonObject abstract class Shape { @jsonMember(Number) x = 0; }
@jsonObject class Dot extends Shape { @jsonMember(Number) radius = 0; }
${classes.join("\n")}
export function prove() {
  const sent = Object.assign(new ${leaf}(${mistake === "constructor" ? '"s"' : ""}), { id: 99, ${values.join(", ")} });
  const json = new TypedJSON(${leaf}, { ${listsInCall ? known : ""} });
  assert.deepEqual(json.parse(json.stringify(sent)), sent);
}
`;
});

test("typedjson: a finding exactly when a round trip loses data", () => expectAgreement(sources), PROPERTY_TIMEOUT);
