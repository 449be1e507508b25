import type { ClassInfo } from "../../model/classes.js";
import type { Model } from "../../model/model.js";
import { flagOf, optionOf, stringOf, type Value } from "../../model/values.js";

/** One way in which a class reaches the libraries. A flag is undefined when the options do not show it. */
export interface Usage {
  cls: ClassInfo;
  action: "read" | "write" | "validate";
  implicit?: boolean;
  extraneous?: boolean;
  excludeAll?: boolean;
  whitelist?: boolean;
  forbids?: boolean;
  /** A pipe without `transform` validates an instance, but hands the handler a plain object. */
  handsOverPlain?: boolean;
  /** `targetMaps` or `ignoreDecorators` may change any member's type. */
  remapped?: boolean;
}

export type UsageOptions = Omit<Usage, "cls">;

export function transformOptions(action: "read" | "write", options: Value | undefined): UsageOptions {
  const strategy = optionOf(options, "strategy");
  return {
    action,
    implicit: flagOf(optionOf(options, "enableImplicitConversion")),
    extraneous: flagOf(optionOf(options, "excludeExtraneousValues")),
    excludeAll: stringOf(strategy) === "excludeAll",
    remapped: ["targetMaps", "ignoreDecorators"].some(
      (key) => flagOf(optionOf(options, key)) !== false && isWritten(options, key),
    ),
  };
}

function isWritten(options: Value | undefined, key: string): boolean {
  return options?.kind === "object" && options.entries.some((entry) => entry.key === key);
}

export function validatorOptions(options: Value | undefined): Pick<Usage, "whitelist" | "forbids"> {
  return {
    whitelist: flagOf(optionOf(options, "whitelist")),
    forbids: flagOf(optionOf(options, "forbidNonWhitelisted")),
  };
}

/** The classes that a value is, is an instance of, or was read as. */
export function usagesOf(model: Model, value: Value | undefined, options: UsageOptions): Usage[] {
  if (value?.kind === "array") return value.items.flatMap((item) => usagesOf(model, item, options));
  if (value?.kind === "call") return /^plainTo/.test(value.origin.name) ? usagesOf(model, value.args[0], options) : [];
  const cls = value?.kind === "class" || value?.kind === "instance" ? model.classById(value.id) : undefined;
  return cls ? [{ ...options, cls }] : [];
}
