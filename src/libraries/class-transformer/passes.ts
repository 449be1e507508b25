import type { ClassInfo } from "../../model/classes.js";
import type { Source } from "../../model/flow.js";
import type { Span } from "../../model/source.js";
import { flagOf, optionOf, stringOf, type Value } from "../../model/values.js";
import type { Action, CallTable } from "../../usage/calls.js";
import type { Usage } from "../../usage/usages.js";

const READ = { action: "read", subject: 0, source: 1, options: 2 } as const;
const WRITE = { action: "write", subject: 0, options: 1 } as const;
const VALIDATE = { action: "validate", subject: 0, options: 1 } as const;

export const USAGE: CallTable = {
  plainToInstance: READ,
  plainToClass: READ,
  plainToClassFromExist: { ...READ, fills: true },
  deserialize: { ...READ, parses: true },
  deserializeArray: { ...READ, parses: true },
  instanceToPlain: { ...WRITE, flattens: true },
  classToPlain: { ...WRITE, flattens: true },
  classToPlainFromExist: { ...WRITE, options: 2 },
  serialize: WRITE,
  validate: VALIDATE,
  validateSync: VALIDATE,
  validateOrReject: VALIDATE,
};

/** One way in which the libraries go over a class, as the subject or nested. A flag is undefined when it is not shown. */
export interface Pass {
  cls: ClassInfo;
  action: Action;
  /** Where the outermost class is named. */
  span: Span;
  /** What a read is given. Absent where a converter decides, so that nothing may be concluded. */
  source?: Source;
  /** The result goes to code that was not followed. */
  escapes?: boolean;
  /** Members that arrive by another way than the source. */
  delivered?: string[];
  constructs?: boolean;
  /** For a write that is only the first half of a copy, the classes that it is read into. */
  feeds?: string[];
  implicit?: boolean;
  extraneous?: boolean;
  excludeAll?: boolean;
  /** Members that start with one of these are skipped. */
  prefixes?: string[];
  /** `targetMaps` or `ignoreDecorators` may change any member's type. */
  remapped?: boolean;
  validates?: boolean;
  whitelist?: boolean;
  forbids?: boolean;
  skipsUndefined?: boolean;
  skipsNull?: boolean;
  /** It may run only the validators of some groups. */
  hasGroups?: boolean;
  /** A pipe without `transform` validates an instance, but hands the handler a plain object. */
  handsOverPlain?: boolean;
  /** That object is the one that came in, so every conversion is thrown away. */
  handsOverOriginal?: boolean;
}

export function passOf({ cls, action, span, source, escapes, delivered, fills, options, validation }: Usage): Pass {
  if (action === "validate")
    return { cls, action, span, source: source.kind === "graphql" ? source : undefined, ...validatorFlags(options) };
  return {
    ...{ cls, action, span, ...transformFlags(options) },
    ...(action === "read" && { source, escapes, delivered, constructs: !fills }),
    ...(validation && {
      ...validatorFlags(validation.options),
      handsOverPlain: validation.handsOverPlain,
      handsOverOriginal: validation.handsOverOriginal,
    }),
  };
}

function transformFlags(options: Value | undefined): Partial<Pass> {
  const prefixes = optionOf(options, "excludePrefixes");
  return {
    implicit: flagOf(optionOf(options, "enableImplicitConversion")),
    extraneous: flagOf(optionOf(options, "excludeExtraneousValues")),
    excludeAll: stringOf(optionOf(options, "strategy")) === "excludeAll",
    prefixes: prefixes?.kind === "array" ? prefixes.items.map((item) => stringOf(item) ?? "") : undefined,
    remapped: ["targetMaps", "ignoreDecorators"].some(
      (key) => flagOf(optionOf(options, key)) !== false && isWritten(options, key),
    ),
  };
}

function isWritten(options: Value | undefined, key: string): boolean {
  return options?.kind === "object" && options.entries.some((entry) => entry.key === key);
}

function validatorFlags(options: Value | undefined): Partial<Pass> {
  const skipping = (key: string): boolean | undefined => {
    const flags = [key, "skipMissingProperties"].map((name) => flagOf(optionOf(options, name)));
    return flags.includes(true) || (flags.includes(undefined) ? undefined : false);
  };
  return {
    validates: true,
    skipsUndefined: skipping("skipUndefinedProperties"),
    skipsNull: skipping("skipNullProperties"),
    hasGroups: isWritten(options, "groups"),
    whitelist: flagOf(optionOf(options, "whitelist")),
    forbids: flagOf(optionOf(options, "forbidNonWhitelisted")),
  };
}

export function skips({ prefixes }: Pass, member: string): boolean {
  return prefixes?.some((prefix) => member.startsWith(prefix)) ?? false;
}
