import { expect, test } from "vitest";
import { lint } from "../src/index.js";
import { fixturesOf, layOut } from "./support/fixtures.js";

const FIXTURES = fixturesOf("rules");

test.for<[string, string[]]>([
  ["partial-reader-reported-once", ["warning", "error", "error", "error"]],
  ["complete-pair-of-its-own", ["warning", "error"]],
  ["forgotten-field-that-equals-compares", ["error"]],
  ["config-read-by-constructor", ["error"]],
  ["keys-of-another-format", ["warning", "error"]],
  ["settings-that-need-no-restoring", ["warning", "error", "warning"]],
  ["factory-chooses-the-settings", ["warning"]],
  ["link-that-its-owner-sets", ["warning", "error"]],
  ["given-by-whoever-builds", ["warning", "error"]],
  ["reader-in-two-steps", ["error"]],
  ["decorated-members-and-the-rest-by-hand", ["error"]],
])("grades the findings of %s", async ([name, grades]) => {
  const project = layOut(FIXTURES.find((fixture) => fixture.name.endsWith(`/${name}.ts`))!);
  const { diagnostics } = await lint({ cwd: project.root });
  expect(diagnostics.map(({ severity }) => severity)).toEqual(grades);
});
