import { createRequire } from "node:module";
import vm from "node:vm";
import fc from "fast-check";
import { expect, vi } from "vitest";
import { compilerOptionsOf, transpile } from "./execute.js";
import { Scratch, TSCONFIG } from "./project.js";

/** `SERLINT_RUNS` sets the number of cases for a long run, and `SERLINT_SEED` picks other ones. */
export function propertySettings(quickRuns: number) {
  return { numRuns: Number(process.env.SERLINT_RUNS ?? quickRuns), seed: Number(process.env.SERLINT_SEED ?? 20261220) };
}

export const PROPERTY_TIMEOUT = process.env.SERLINT_RUNS ? 3_600_000 : 120_000;

/**
 * Requires that serlint reports something exactly when data is lost. Each generated source exports `prove()`, which
 * round-trips values that differ from the defaults and throws unless they come back whole.
 */
export async function expectAgreement(sources: fc.Arbitrary<string>, compilerOptions: object = {}) {
  const tsconfig = { compilerOptions: { ...TSCONFIG.compilerOptions, ...compilerOptions } };
  const project = new Scratch({ "package.json": {}, "tsconfig.json": tsconfig }).withLibraries();
  const options = compilerOptionsOf(project);
  const require = createRequire(project.path("main.js"));
  const outcomes = { whole: 0, lossy: 0 };
  for (const method of ["error", "warn", "log"] as const) vi.spyOn(console, method).mockImplementation(() => undefined);

  async function lossIn(source: string) {
    const exports: { prove?: () => unknown } = {};
    try {
      (vm.compileFunction(transpile(source, options), ["require", "exports"]) as (...args: unknown[]) => void)(
        require,
        exports,
      );
      await exports.prove!();
      return undefined;
    } catch (error) {
      return String(error);
    }
  }

  await fc.assert(
    fc.asyncProperty(sources, async (source) => {
      const findings = await project.write({ "main.ts": source }).findings(["main.ts"]);
      const loss = await lossIn(source);
      outcomes[loss ? "lossy" : "whole"]++;
      expect(
        findings.length > 0,
        `${source}\nserlint: ${findings.join(", ") || "nothing"}\nat run time: ${loss ?? "whole"}`,
      ).toBe(loss !== undefined);
    }),
    propertySettings(100),
  );
  vi.restoreAllMocks();
  // A generator that makes only one kind of case would prove nothing.
  expect(Math.min(outcomes.whole, outcomes.lossy) / (outcomes.whole + outcomes.lossy)).toBeGreaterThan(0.15);
}
