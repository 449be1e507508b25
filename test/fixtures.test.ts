import { expect, test } from "vitest";
import { fixturesOf, layOut } from "./support/fixtures.js";

test.for(fixturesOf("rules"))("$name", async (fixture) => {
  expect((await layOut(fixture).findings()).sort()).toEqual(fixture.expected.sort());
});
