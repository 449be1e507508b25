import { compareText } from "../model/source.js";
import { plural } from "../support/wording.js";
import { oneLine, propertyName } from "./imports.js";

/** A key of the samples file that a test depends on. */
export interface Need {
  key: string;
  /** Why serlint has no value; absent where it has one that the class may refuse. */
  reason?: string;
}

export interface RankedNeed extends Need {
  tests: number;
}

const MOST_GUESSES = 30;

/** Takes each test's needs, and puts those of the most tests first. */
export function rankNeeds(tests: Need[][]): RankedNeed[] {
  const ranked = new Map<string, RankedNeed>();
  for (const needs of tests)
    for (const [key, need] of new Map(needs.map((one) => [one.key, one]))) {
      const known = ranked.get(key);
      ranked.set(key, { key, reason: known?.reason ?? need.reason, tests: (known?.tests ?? 0) + 1 });
    }
  return [...ranked.values()].sort((a, b) => b.tests - a.tests || compareText(a.key, b.key));
}

/** The first version of the file that the user owns. */
export function samplesFile(needs: RankedNeed[], suite: string): string {
  const entries = needs
    .filter(({ reason }, rank) => reason !== undefined || rank < MOST_GUESSES)
    .flatMap(({ key, reason, tests }) => [
      `  // ${plural(tests, "test")}: ${oneLine(reason ?? "it may refuse made-up values")}.`,
      `  // ${oneLine(propertyName(key))}: (n) => ...,`,
    ]);
  return [
    '// Your own sample values, by type or by "Class.member". `serlint gen-tests` never overwrites this file.',
    "// `n` is a number from 3 to 99 that differs from call to call. A list of functions gives a class's variants.",
    `import type { Samples } from ${JSON.stringify(suite)};`,
    "",
    "export const samples: Samples = {",
    ...entries,
    "};",
    "",
  ].join("\n");
}
