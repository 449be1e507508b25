import { Chalk } from "chalk";
import { JSDOM } from "jsdom";
import { expect, test, vi } from "vitest";
import { inspectionFormatters } from "../src/formatters/inspection.js";
import { Scratch } from "./support/project.js";

const { window } = new JSDOM("");
vi.stubGlobal("window", window).stubGlobal("document", window.document);
// Mermaid binds its sanitizer to the window as it loads.
const { default: mermaid } = await import("mermaid");

const NAMES = ["}", "<<b>>", "a\nb", "%% c", "direction LR", "class", 'say "x"', "f()", "~T~", "größe", "名前", ";"];

test("Mermaid's own parser reads the diagram, with every class and member", async () => {
  const project = new Scratch({
    "hyphen.ts": 'import { Expose } from "class-transformer";\nexport class Hyphen { @Expose() label = "" }',
    "scope.ts": `import { AsnProp, AsnPropTypes } from "@peculiar/asn1-schema";
export class Scope { @AsnProp({ type: AsnPropTypes.Integer }) weight = 0 }`,
    "two.ts": `/** @serializable */
export class Two { label = ""; toJSON() { return { label: this.label }; } }
/** @serializable */
export class $Odd extends Two { ${NAMES.map((name) => `${JSON.stringify(name)}: { a: string[] } | null = null;`).join(" ")} }`,
  });
  const { stdout } = project.run(["inspect", "--format", "mermaid"]);
  await expect(mermaid.parse(stdout)).resolves.toMatchObject({
    diagramType: expect.stringMatching(/^class/) as string,
  });
  expect(stdout.match(/^ {2}class /gm)).toHaveLength(4);
  expect(stdout.match(/ : /g)).toHaveLength(NAMES.length + 3);
  expect(stdout).not.toContain("direction LR");
  await expect(mermaid.parse(`${stdout}  <<two words, here>> c0\n`)).rejects.toThrow();
});

test("a diagram of nothing parses too", async () => {
  await expect(mermaid.parse(inspectionFormatters.mermaid([], new Chalk()))).resolves.toBeTruthy();
});
