import type { Formatter } from "./formatter.js";
import { json } from "./json.js";
import { stylish } from "./stylish.js";

export const formatters = { stylish, json } satisfies Record<string, Formatter>;

export type FormatName = keyof typeof formatters;
