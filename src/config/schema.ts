import { z } from "zod";
import { ENGINE_RULES, UNUSED_SUPPRESSION, type Rule } from "../engine/rule.js";
import { InputError } from "../support/errors.js";
import { nearestName } from "../support/suggest.js";

/** An object whose unknown keys are errors that name the nearest known one. */
function closed(shape: Record<string, z.ZodType>, noun = "key"): z.ZodObject {
  return z.strictObject(shape, {
    error: (issue) => {
      if (issue.code !== "unrecognized_keys") return undefined;
      const [key = ""] = issue.keys;
      const nearest = nearestName(key, Object.keys(shape));
      return `unknown ${noun} ${JSON.stringify(key)}${nearest ? `; did you mean "${nearest}"?` : `; there are no ${noun}s`}`;
    },
  });
}

function optional(shape: Record<string, z.ZodType>): Record<string, z.ZodType> {
  return Object.fromEntries(Object.entries(shape).map(([key, schema]) => [key, schema.optional()]));
}

function configSchema(rules: readonly Rule[]): z.ZodObject {
  const level = z
    .literal(["off", "warn", "error", 0, 1, 2], { error: 'expected "off", "warn" or "error"' })
    .meta({ id: "level" });
  const setting = (options: Record<string, z.ZodType>, summary: string): z.ZodType =>
    z.union([level, z.tuple([level, closed(optional(options), "option").optional()])]).describe(summary);
  const settings = closed(
    optional({
      ...Object.fromEntries(rules.map((rule) => [rule.id, setting(rule.options?.(z) ?? {}, rule.summary)])),
      [UNUSED_SUPPRESSION]: setting({}, ENGINE_RULES.find(({ id }) => id === UNUSED_SUPPRESSION)?.summary ?? ""),
    }),
    "rule",
  ).meta({ id: "rules" });
  const name = z.string().min(1);
  const names = z.array(name);
  const library = closed({
    name: name.describe("What messages call the style"),
    ...optional({
      markers: names.describe("Class decorators that make a class serializable"),
      members: names.describe("Member decorators; without any, every field is written"),
      skip: names.describe("Member decorators that opt a field out"),
    }),
  });
  const boundary = closed({
    format: z
      .literal(["json", "clone"], { error: 'expected "json" or "clone"' })
      .describe("What the values go through"),
    ...optional({
      read: name.describe("The call whose result comes back, as name or Owner.name"),
      write: name.describe("The call that sends a value, as name or Owner.name"),
      argument: z.int().min(0).describe("The position of that value, from 0; the default is 1"),
    }),
  }).refine(({ read, write }) => read ?? write, { error: "expected `read` or `write`" });
  return closed(
    optional({
      $schema: z.string(),
      extends: z
        .union([name, names], { error: "expected a path, a package or a list of them" })
        .describe("Configurations to start from: paths from this file, or installed packages"),
      ignore: names.describe("Globs of files that are not linted"),
      rules: settings,
      overrides: z.array(closed({ files: names, rules: settings })).describe("Rule settings for some files"),
      libraries: z.array(library).describe("The project's own decorators"),
      methods: z.array(closed({ write: name, read: name.optional() })).describe("Hand-written method pairs to add"),
      boundaries: z.array(boundary).describe("Calls that cross a boundary out of serlint's sight"),
      lock: closed(
        optional({
          include: names.describe("Files, class names or files#names to lock, even bodies and classes with no format"),
          exclude: names.describe("Files, class names or files#names not to lock"),
        }),
      ).describe("Which classes the lock file records"),
    }),
  );
}

export function jsonSchema(rules: readonly Rule[]): object {
  return { ...z.toJSONSchema(configSchema(rules), { target: "draft-7" }), title: "serlint configuration" };
}

/** `source` names where the configuration came from. */
export function validateConfig(value: unknown, rules: readonly Rule[], source: string): void {
  const result = configSchema(rules).safeParse(value);
  if (result.success) return;
  const problems = result.error.issues.map((issue) => describe(issue, []));
  throw new InputError(`${source}: ${problems.join("\n  ")}`, "docs/configuration.md lists every key");
}

function describe(issue: z.core.$ZodIssue, outer: PropertyKey[]): string {
  const path = [...outer, ...issue.path];
  if (issue.code === "invalid_union") {
    // The alternative that got past the value's type is the one that was meant.
    const problems = issue.errors.flat();
    const meant = problems.find((inner) => inner.path.length > 0) ?? (path[0] === "extends" ? undefined : problems[0]);
    if (meant) return describe(meant, path);
  }
  const key = path
    .map((part) => (typeof part === "number" ? `[${part}]` : `.${String(part)}`))
    .join("")
    .replace(/^\./, "");
  const message = issue.message.replace(/^Invalid (?:input|option): /, "");
  return key ? `${key}: ${message}` : message;
}
