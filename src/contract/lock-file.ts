import type { z as Zod } from "zod";
import type { Contract, Shape } from "../model/contract.js";
import { parseStored, stringifyStored, type StoredKind, type StoredText } from "../support/stored.js";

export const LOCK_FILE = "serlint.lock.json";

const KIND: StoredKind = {
  version: 2,
  schemaOf,
  remedy: "restore it from version control, or delete it and run `serlint lock`",
  conflictRemedy: "once the sources are merged, `serlint lock` resolves it",
};

function schemaOf(z: typeof Zod): Zod.ZodType {
  const names = z.array(z.string()).optional();
  const flag = z.literal(true).optional();
  const shape: Zod.ZodType<Shape> = z.lazy(() =>
    z.union([
      z.string(),
      z.strictObject({ class: z.string() }),
      z.strictObject({ enum: z.string(), as: z.string() }),
      z.strictObject({ in: z.string(), of: shape, length: z.number().optional() }),
      z.strictObject({ optional: shape }),
      z.strictObject({ fields: z.record(z.string(), shape) }),
      z.strictObject({ oneOf: z.array(shape) }),
    ]),
  );
  const facts = z.record(z.string(), z.array(shape)).optional();
  const member = z.strictObject({
    name: z.string(),
    key: z.string().optional(),
    accepts: names,
    type: shape,
    required: flag,
    default: z.union([z.string(), z.number(), z.boolean(), z.null()]).optional(),
    facts,
  });
  const layout = z.enum(["keyed", "positional", "numbered"]);
  const format = z.strictObject({
    layout,
    tag: z.string().optional(),
    standalone: flag,
    omits: names,
    incomplete: flag,
    partial: flag,
    facts,
    members: z.array(member),
  });
  const value = z.union([z.string(), z.number()]);
  const id = z.string().includes("#");
  return z.strictObject({
    version: z.literal([1, KIND.version]),
    classes: z.record(
      id,
      z.strictObject({
        extends: id.optional(),
        abstract: flag,
        typeIds: names,
        formats: z.record(z.string(), format),
        otherFields: names,
        retired: names,
      }),
    ),
    enums: z.record(id, z.strictObject({ values: z.record(z.string(), value), retired: z.array(value).optional() })),
  });
}

export async function parseLock(stored: StoredText): Promise<Contract> {
  const { version, classes, enums } = (await parseStored(stored, KIND)) as Contract & { version: number };
  return { olderVersion: version === 1 ? version : undefined, classes, enums };
}

/** One member to a line, so that a diff shows one edit as one line. */
export function stringifyLock({ classes, enums }: Contract): string {
  return stringifyStored({ version: KIND.version, classes, enums }, (path) => path.length >= 6);
}
