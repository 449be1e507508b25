import { expect, test } from "vitest";
import { runExport } from "./support/execute.js";
import { fixturesOf, layOut } from "./support/fixtures.js";

/** The other groups' fixtures break these rules on purpose, to prove another fault. */
const JUDGED_ONLY_IN: Record<string, string | undefined> = {
  "no-validation-mismatch": "libraries/validation/",
  "no-leaked-member": "libraries/exposure/",
};

for (const fixture of [...fixturesOf("rules"), ...fixturesOf("libraries")]) {
  test(fixture.name, async () => {
    const project = layOut(fixture);
    const isJudged = (finding: string) => fixture.name.startsWith(JUDGED_ONLY_IN[finding.split(" ")[1]] ?? "");
    expect((await project.findings()).filter(isJudged).sort()).toEqual(fixture.expected.sort());
    // The real library shows the loss that the fixture expects, or a whole round trip.
    if (fixture.name.startsWith("libraries/") || fixture.files["main.ts"].includes("function prove")) {
      expect(runExport(project, "main", "prove")).toMatchObject({ status: 0, failure: undefined });
    }
  });
}
