import { expect, test } from "vitest";
import { runExport } from "./support/execute.js";
import { fixturesOf, layOut } from "./support/fixtures.js";

for (const fixture of [...fixturesOf("rules"), ...fixturesOf("libraries")]) {
  test(fixture.name, async () => {
    const project = layOut(fixture);
    expect((await project.findings()).sort()).toEqual(fixture.expected.sort());
    // The real library shows the loss that the fixture expects, or a whole round trip.
    if (fixture.name.startsWith("libraries/") || fixture.files["main.ts"].includes("function prove")) {
      expect(runExport(project, "main", "prove")).toMatchObject({ status: 0, failure: undefined });
    }
  });
}
