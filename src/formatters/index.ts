import { compact } from "./compact.js";
import type { Formatter } from "./formatter.js";
import { github } from "./github.js";
import { gitlab } from "./gitlab.js";
import { json } from "./json.js";
import { junit } from "./junit.js";
import { sarif } from "./sarif.js";
import { stylish } from "./stylish.js";

export const formatters = { stylish, json, sarif, github, gitlab, junit, compact } satisfies Record<string, Formatter>;

export type FormatName = keyof typeof formatters;
