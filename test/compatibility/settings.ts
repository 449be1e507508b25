import { BASE, FAULTY, subclassFrom } from "../support/project.js";
import { record } from "./flags.js";

/** A configuration, and the rules that report `source` without it and with it. */
interface Proof {
  source: string;
  config: object;
  before: string[];
  after: string[];
}

const [WIDTH, BASE_ACCESS] = ["fixed-width-fields", "no-base-member-access"];
const [MARKER, DECORATOR] = ["require-serializable-marker", "require-member-decorator"];
const [UNSERIALIZABLE, COMPLETE] = ["no-unserializable-member", "require-complete-serializer"];

const adds = (rule: string, source: string, config: object): Proof => ({ source, config, before: [], after: [rule] });
const lifts = (rule: string, source: string, config: object): Proof => ({ source, config, before: [rule], after: [] });
const options = (rule: string, values: object) => ({ rules: { [rule]: ["error", values] } });

const LEDGER = BASE + subclassFrom("").replace(/^import.*/, "");

const overrides = lifts(WIDTH, FAULTY, { overrides: [{ files: ["a.ts"], rules: { [WIDTH]: "off" } }] });
const libraries = adds(
  DECORATOR,
  `declare const Packet: any, Wire: any, Local: any;
  @Packet export class A { @Wire a = 0; @Local b = 0; c = 0 }`,
  { libraries: [{ name: "wire", markers: ["Packet"], members: ["Wire"], skip: ["Local"] }] },
);
const methods = adds(
  COMPLETE,
  "export class A { a = 0; b = 0; stow() { return { a: this.a, b: this.b }; } fetch(json: any) { this.a = json.a; } }",
  { methods: [{ write: "stow", read: "fetch" }] },
);

export const SETTING_PROOFS: Record<string, Proof | undefined> = {
  $schema: { source: FAULTY, config: { $schema: "./schema.json" }, before: [WIDTH], after: [WIDTH] },
  ignore: lifts(WIDTH, FAULTY, { ignore: ["a.ts"] }),
  rules: lifts(WIDTH, FAULTY, { rules: { [WIDTH]: "off" } }),
  "overrides[].files": overrides,
  "overrides[].rules": overrides,
  "libraries[].name": libraries,
  "libraries[].markers": libraries,
  "libraries[].members": libraries,
  "libraries[].skip": libraries,
  "methods[].write": methods,
  "methods[].read": methods,
  [`rules.${BASE_ACCESS}.members`]: adds(
    BASE_ACCESS,
    LEDGER.replace("out.push(...this.rows)", "if (this.rows) out.push('!'); super.serialize(out)"),
    options(BASE_ACCESS, { members: "all" }),
  ),
  [`rules.${BASE_ACCESS}.allow`]: lifts(BASE_ACCESS, LEDGER, options(BASE_ACCESS, { allow: ["rows"] })),
  [`rules.${WIDTH}.bases`]: adds(
    WIDTH,
    'class P {} export class A extends P { a = "" }',
    options(WIDTH, { bases: ["P"] }),
  ),
  [`rules.${WIDTH}.types`]: lifts(
    WIDTH,
    "type Code = string; /** @fixedWidth 4 */ export class A { a!: Code }",
    options(WIDTH, { types: { Code: 4 } }),
  ),
  [`rules.${MARKER}.files`]: adds(MARKER, "export class A { a = 0 }", options(MARKER, { files: ["a.ts"] })),
  [`rules.${MARKER}.namespaces`]: adds(
    MARKER,
    "export namespace Wire { export class A { a = 0 } }",
    options(MARKER, { namespaces: ["Wire"] }),
  ),
  [`rules.${MARKER}.exempt`]: adds(
    MARKER,
    "export class A { a = 0 } export class Service { b = 0 }",
    options(MARKER, { files: ["a.ts"], exempt: ["Service"] }),
  ),
  [`rules.${DECORATOR}.members`]: adds(
    DECORATOR,
    'import { Schema, type } from "@colyseus/schema"; export class A extends Schema { @type("uint8") a = 0; b = 0 }',
    options(DECORATOR, { members: "all" }),
  ),
  [`rules.${UNSERIALIZABLE}.allow`]: lifts(
    UNSERIALIZABLE,
    record("tags = new Set<string>()"),
    options(UNSERIALIZABLE, { allow: ["Set"] }),
  ),
  [`rules.${COMPLETE}.members`]: adds(
    COMPLETE,
    "export class A { a = 0; b = 0; toJSON() { return { a: this.a }; } fromJSON(json: any) { this.a = json.a; } }",
    options(COMPLETE, { members: "all" }),
  ),
};
