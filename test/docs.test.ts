import fs from "node:fs";
import path from "node:path";
import { describe, expect, test } from "vitest";
import { z } from "zod";
import { jsonSchema } from "../src/config/schema.js";
import { rules } from "../rules/index.js";
import { fixturesOf, layOut, parseFixture, type Fixture } from "./support/fixtures.js";
import { ROOT } from "./support/project.js";

const read = (file: string) => fs.readFileSync(path.join(ROOT, file), "utf8");
const EXPECTED = [...fixturesOf("rules"), ...fixturesOf("libraries"), ...fixturesOf("contract")].flatMap(
  (fixture) => fixture.expected,
);
const PRELUDE = ["Serializable", "NonSerialized", "DataContract", "DataMember", "IgnoreDataMember"]
  .map((name) => `declare function ${name}(options?: object): any;`)
  .join(" ");

function example(page: string, heading: string) {
  const code = new RegExp(`^## ${heading}\\n[^]*?\`\`\`ts\\n([^]*?)\`\`\``, "m").exec(page)?.[1];
  expect(code, `an example under "${heading}"`).toBeDefined();
  return `${code}\n${PRELUDE}`;
}

/** A page with a "Locked" example holds the others to it. */
async function lintExample(page: string, fixture: Fixture) {
  const project = layOut(fixture);
  if (page.includes("\n## Locked\n")) await project.write({ "main.ts": example(page, "Locked") }).lock();
  return project.write(fixture.files).findings();
}

describe.for([...rules])("$id", (rule) => {
  const page = read(`docs/rules/${rule.id}.md`);

  test("has a source file, fixtures and a place in the README", () => {
    expect(read(`rules/${rule.id}.ts`)).toContain(`id: "${rule.id}"`);
    expect(EXPECTED.some((finding) => finding.endsWith(` ${rule.id}`))).toBe(true);
    expect(read("README.md")).toContain(`(docs/rules/${rule.id}.md)`);
  });

  test("has a page with its summary and options", () => {
    expect(page).toContain(`# ${rule.id}\n\n${rule.summary}`);
    for (const option of Object.keys(rule.options?.(z) ?? {})) expect(page).toContain(`\`${option}\``);
  });

  test("reports the wrong example where it is marked, and not the right one", async () => {
    const wrong = parseFixture("wrong", { "main.ts": example(page, "Wrong") });
    expect(wrong.expected.join()).toContain(rule.id);
    expect(await lintExample(page, wrong)).toEqual(wrong.expected);
    expect(await lintExample(page, parseFixture("right", { "main.ts": example(page, "Right") }))).toEqual([]);
  });
});

test("schema.json is what the validator accepts", async () => {
  await expect(`${JSON.stringify(jsonSchema(rules), null, 2)}\n`).toMatchFileSnapshot(path.join(ROOT, "schema.json"));
});

test("links between pages lead somewhere", () => {
  const pages = fs
    .readdirSync(path.join(ROOT, "docs"), { recursive: true, encoding: "utf8" })
    .map((file) => `docs/${file}`);
  for (const page of ["README.md", ...pages.filter((file) => file.endsWith(".md"))]) {
    for (const [, target] of read(page).matchAll(/\]\((?!https?:|#)([^)#]+)/g)) {
      expect(fs.existsSync(path.join(ROOT, path.dirname(page), target)), `${page} links to ${target}`).toBe(true);
    }
  }
});
