import { test } from "vitest";
import { PROPERTY_TIMEOUT } from "../../support/oracle.js";
import { expectSoundness, type Dice, type Edited } from "./harness.js";

/** A field's default, its stored value, and how each side converts it. */
const TYPES = {
  number: { initial: "0", sample: (id: number) => `${id + 7}`, out: "$", back: "$" },
  string: { initial: '""', sample: (id: number) => `"v${id}"`, out: "$", back: "$" },
  "number[]": { initial: "[]", sample: (id: number) => `[${id}, 9]`, out: "$", back: "$.map((n: number) => n)" },
  Date: {
    initial: "new Date(0)",
    sample: (id: number) => `new Date(${id + 1}e9)`,
    out: "$.toJSON()",
    back: "new Date($)",
  },
};

interface Field {
  /** Stays the same through every edit. */
  id: number;
  name: string;
  type: keyof typeof TYPES;
  inBase: boolean;
  written?: string;
  read?: string;
  fallback?: string;
  isGuarded?: boolean;
  isNew?: boolean;
}

interface Design {
  fields: Field[];
  style: "filler" | "factory" | "accessors";
  tagStyle: "literal" | "static";
  tag: string;
  name: string;
  version: number;
  readsBase: boolean;
}

function sourceOf({ fields, style, tagStyle, tag, name, version, readsBase }: Design) {
  const level = (inBase: boolean) => {
    const own = fields.filter((field) => field.inBase === inBase);
    const members = own.map(
      ({ name, type }) =>
        `${name}: ${type} = ${TYPES[type].initial}; get_${name}() { return this.${name}; } set_${name}(value: ${type}) { this.${name} = value; }`,
    );
    const entries = own.flatMap(({ name, type, written }) => {
      const value = style === "accessors" ? `this.get_${name}()` : `this.${name}`;
      return written ? `${written}: ${TYPES[type].out.replace("$", value)},` : [];
    });
    return { members: members.join("\n"), entries: entries.join("\n"), own };
  };
  const reads = (own: Field[], target: string) =>
    own
      .flatMap(({ name, type, read, fallback, isGuarded }) => {
        const value = TYPES[type].back.replace("$", fallback ? `(json.${read} ?? json.${fallback})` : `json.${read}`);
        const statement = style === "accessors" ? `${target}.set_${name}(${value});` : `${target}.${name} = ${value};`;
        return read ? `${isGuarded ? `if (json.${read} !== undefined) ` : ""}${statement}` : [];
      })
      .join("\n");
  const [base, top] = [level(true), level(false)];
  const check = `if (json.version !== ${version}) throw new Error("version");`;
  const reader =
    style === "factory"
      ? `static fromJSON(json: any) { ${check} const made = new ${name}();\n${reads([...(readsBase ? base.own : []), ...top.own], "made")}\nreturn made; }`
      : `fromJSON(json: any) { ${check} ${readsBase ? "super.fromJSON(json);" : ""}\n${reads(top.own, "this")}\n}`;
  const kept = fields.filter((field) => !field.isNew);
  return `abstract class Base {
${tagStyle === "static" ? 'readonly kind: string = (this.constructor as typeof Base).kindName(); static kindName() { return "base"; }' : ""}
${base.members}
toJSON(): any { return { ${tagStyle === "static" ? "type: this.kind," : ""}
${base.entries}
}; }
${style === "factory" ? "" : `fromJSON(json: any) {\n${reads(base.own, "this")}\n}`}
}
class ${name} extends Base {
${tagStyle === "static" ? `static kindName() { return "${tag}"; }` : ""}
${top.members}
toJSON(): any { return { ...super.toJSON(), ${tagStyle === "literal" ? `type: "${tag}",` : ""} version: ${version},
${top.entries}
}; }
${reader}
}
export function stored() {
  const value = new ${name}();
  ${kept.map(({ name, type, id }) => `value.${name} = ${TYPES[type].sample(id)};`).join(" ")}
  return { text: JSON.stringify(value), ids: [${kept.map(({ id }) => id).join()}] };
}
export function prove(stored: any) {
  const json = JSON.parse(stored.text);
  assert.equal(json.type, "${tag}");
  ${style === "factory" ? `const back = ${name}.fromJSON(json);` : `const back = new ${name}(); back.fromJSON(json);`}
  assert.deepEqual([${kept
    .map(({ id }) => id)
    .sort()
    .join()}], stored.ids.sort());
  ${kept.map(({ name, type, id }) => `assert.deepStrictEqual(back.${name}, ${TYPES[type].sample(id)});`).join(" ")}
}`;
}

const TYPE_NAMES = Object.keys(TYPES) as Field["type"][];

function fieldOf(id: number, dice: Dice): Field {
  const key = `${dice.oneIn(2) ? "f" : "k"}${id}`;
  return { id, name: `f${id}`, type: dice.pick(TYPE_NAMES), inBase: dice.oneIn(2), written: key, read: key };
}

const EDITS: Record<string, (design: Design, field: Field, other: Field, dice: Dice) => unknown> = {
  "renaming a field": (_, field) => (field.name = "renamed"),
  "renaming the class": (design) => (design.name = "Renamed"),
  "renaming a key": (_, field) => (field.written = field.read = "other"),
  "renaming a key, with a fallback": (_, field) =>
    Object.assign(field, { fallback: field.read, written: "other", read: "other" }),
  "reading another key": (_, field) => (field.read = "other"),
  "writing another key": (_, field) => (field.written = "other"),
  "no longer reading a key": (_, field) => (field.read = undefined),
  "no longer writing a key": (_, field) => (field.written = undefined),
  "swapping keys": (_, a, b) => ([a.read, a.written, b.read, b.written] = [b.read, b.written, a.read, a.written]),
  "swapping what is read": (_, a, b) => ([a.read, b.read] = [b.read, a.read]),
  "removing a field": (design, field) => design.fields.splice(design.fields.indexOf(field), 1),
  "adding a field": (design, _, __, dice) =>
    design.fields.push({ ...fieldOf(9, dice), isNew: true, isGuarded: dice.oneIn(2) }),
  "changing a type": (_, field, __, dice) => {
    // What a conversion writes is not compared.
    if (field.type !== "Date") field.type = dice.pick(["number", "string", "number[]"] as const);
  },
  "moving a field between base and subclass": (_, field) => (field.inBase = !field.inBase),
  reordering: (design) => design.fields.reverse(),
  "skipping the base's reader": (design) => (design.readsBase = false),
  "changing the tag": (design) => (design.tag = "moved"),
  "stating the tag in another way": (design) => (design.tagStyle = design.tagStyle === "static" ? "literal" : "static"),
  "raising the version": (design) => design.version++,
  "changing the style": (design, _, __, dice) =>
    (design.style = dice.pick(["filler", "factory", "accessors"] as const)),
};

function generate(dice: Dice): Edited {
  const design: Design = {
    fields: Array.from({ length: 2 + dice.below(3) }, (_, id) => fieldOf(id, dice)),
    style: dice.pick(["filler", "factory", "accessors"] as const),
    tagStyle: dice.pick(["literal", "static"] as const),
    tag: "top",
    name: "Top",
    version: 1,
    readsBase: true,
  };
  const [before, edit] = [sourceOf(design), dice.pick(Object.keys(EDITS))];
  const field = dice.pick(design.fields);
  EDITS[edit](design, field, dice.pick(design.fields.filter((other) => other !== field)), dice);
  return { edit, before, after: sourceOf(design) };
}

test(
  "edits of hand-written JSON pairs",
  () => expectSoundness({ generate, cautious: [], quickRuns: 60 }),
  PROPERTY_TIMEOUT,
);
