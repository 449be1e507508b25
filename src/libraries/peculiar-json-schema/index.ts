import type { ClassInfo, Decorator } from "../../model/classes.js";
import { TYPED_ARRAYS } from "../../model/types.js";
import { flagOf, optionOf, stringOf } from "../../model/values.js";
import { ensure } from "../../support/collections.js";
import { code } from "../../support/wording.js";
import { Api, constructedBy, defineAdapter, havingMethods, isList, JSON_LOSSES, RAW } from "../engine/index.js";
import type { Reading } from "../engine/index.js";
import { remedies } from "./remedies.js";

const NAME = "@peculiar/json-schema";
const TARGET = { position: 1, key: "targetSchema" };
const api = new Api({ [NAME]: ["JsonProp", "JsonPropTypes", "JsonParser", "JsonSerializer"] });

export const peculiarJsonSchema = defineAdapter<Map<ClassInfo, Set<string>>>({
  name: NAME,
  api,
  decorators: { members: ["JsonProp"] },
  args: {
    name: ({ args }) => [optionOf(args[0], "name")].find((name) => flagOf(name) !== false),
    ...{ type: "type", list: "repeated", optional: "optional", default: "defaultValue", converter: "converter" },
  },
  scalars: {
    prefix: "JsonPropTypes.",
    table: { Any: "any", Boolean: "boolean", Number: "number", String: "string" },
    otherwise: (name, holds) => `${NAME} throws on anything but a ${holds} under ${code(name)}`,
  },
  list: { name: "Array", otherwise: `${NAME} throws unless a \`repeated\` member is an array` },
  untypedLosses: {
    ...JSON_LOSSES,
    ...Object.fromEntries(TYPED_ARRAYS.map((name) => [name, "without a `converter` it comes back as a plain object"])),
    ArrayBuffer: "JSON writes an ArrayBuffer as `{}`",
    Date: "without a `converter` it comes back as a string",
    URL: "without a `converter` it comes back as a string",
    class: "that class has no @JsonProp member, so it comes back as a plain object",
  },
  wording: {
    bare: {
      lacks: "@JsonProp()",
      consequence: "it is not written and comes back as its initial value",
      help: "add @JsonProp()",
    },
    collision: "the last one written overwrites the other, and both read its value",
    constructs: constructedBy(NAME),
    unset: {
      consequence: `${NAME} throws when it writes an unset member that is not \`optional\``,
      help: "add `optional: true`",
    },
    null: {
      consequence: `${NAME} throws on \`null\` in a typed member`,
      help: "use `undefined` with `optional: true`, or add a `converter` in place of `type`",
    },
    otherClass: (name) => `${NAME} reads it as ${code(name)}`,
    schemaless: (name, isOwn) => ({
      consequence: `${code(name)} has no schema, so @JsonProp throws when the class is defined`,
      help: isOwn ? `add @JsonProp() to the members of ${code(name)}` : "use one of JsonPropTypes, or a `converter`",
    }),
    listUnderOne: (name) => ({
      consequence: `${NAME} reads the whole array as one ${code(name)}`,
      help: "add `repeated: true`",
    }),
    staysPlain: (name, holds) => ({
      consequence: `without a \`type\` each ${code(name)} comes back as plain data, not as an instance`,
      help: holds ? `add ${code(`type: ${name}${holds === "list" ? ", repeated: true" : ""}`)}` : "add a `converter`",
    }),
  },
  usage: {
    "JsonParser.parse": { action: "read", subject: TARGET, source: 0, parses: true, options: 1 },
    "JsonParser.fromJSON": { action: "read", subject: TARGET, source: 0, options: 1 },
    "JsonSerializer.serialize": { action: "write", subject: [TARGET, 0], options: 1 },
    "JsonSerializer.toJSON": { action: "write", subject: [TARGET, 0], options: 1 },
  },
  format: {
    layout: "keyed",
    loses: JSON_LOSSES,
    evolution: { facts: { raw: RAW } },
    roundTrip: {
      package: NAME,
      imports: ["JsonParser", "JsonSerializer"],
      write: ["JsonSerializer.toJSON(value)"],
      read: ["JsonParser.fromJSON(stored, { targetSchema: $Class as never })"],
    },
  },
  remedies,

  convertsItself: havingMethods("toJSON", "fromJSON"),
  // The check of a primitive looks into an array by itself.
  isList: ({ member, args }, { kind }) =>
    flagOf(args.list) === true || (kind === "scalar" && !!api.nameOf(args.type) && isList(member.type)),
  // The named schemas of each hierarchy, by its root.
  study(model) {
    const named = new Map<ClassInfo, Set<string>>();
    for (const cls of model.classes)
      for (const name of cls.members.flatMap((member) => api.decorators(member, "JsonProp")).flatMap(schemasOf))
        if (name !== undefined) ensure(named, model.rootOf(cls), () => new Set(["default"])).add(name);
    return named;
  },
  // A named schema is laid over the default one, so a member with no decorator for it keeps its default name there.
  choose({ model, project, cls, wire }, all) {
    const under = (name?: string): Reading | undefined => all.find((one) => schemasOf(one.decorator).includes(name));
    const [main, names] = [under("default"), under(undefined) ? [] : [...(project.get(model.rootOf(cls)) ?? [])]];
    const claims = names.flatMap((name) => {
      const [claim] = (under(name) ?? main)?.wire.claims ?? [];
      return claim && name !== "default" ? { ...claim, label: `${claim.label} in schema "${name}"` } : (claim ?? []);
    });
    const quirk = all.find((one) => one.wire.quirk)?.wire.quirk;
    // Where the default schema's decorator has no options, the first one stands for the member.
    return { ...(main?.decorator.args[0] ? main.wire : wire), claims, quirk };
  },
});

/** The schemas that a decorator applies to, with `undefined` for one that is not known. */
function schemasOf({ args }: Decorator): (string | undefined)[] {
  const schema = optionOf(args[0], "schema");
  return schema ? (schema.kind === "array" ? schema.items : [schema]).map(stringOf) : ["default"];
}
