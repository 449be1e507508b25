import { expect, test } from "vitest";
import { lint } from "../src/index.js";
import { FAULTY, Scratch } from "./support/project.js";

const config = { rules: { "fixed-width-fields": "warn" } };
const literal = JSON.stringify(config);

test.for(
  Object.entries({
    "package.json": { serlint: config },
    ".serlintrc": "rules:\n  fixed-width-fields: warn\n",
    ".serlintrc.json": `// why\n${literal}`,
    ".serlintrc.yaml": "rules: { fixed-width-fields: warn }",
    ".config/serlintrc.yml": "rules: { fixed-width-fields: 1 }",
    "serlint.config.json": config,
    "serlint.config.js": `export default ${literal};`,
    "serlint.config.cjs": `module.exports = ${literal};`,
    "serlint.config.mjs": `export default await Promise.resolve(${literal});`,
    "serlint.config.ts": `import { defineConfig, type Config } from "serlint";
      const config: Config = ${literal};
      export default defineConfig(config);`,
  }),
)("%s is found from a subfolder", ([file, content]) => {
  const run = new Scratch({ [file]: content, "src/a.ts": FAULTY }).run([], { cwd: "src" });
  expect(run).toMatchObject({ status: 0, stderr: "" });
  expect(run.stdout).toContain("warning[fixed-width-fields]");
});

test("the search passes a package's manifest and stops at the repository's root", async () => {
  const project = new Scratch({ ".serlintrc.json": config, "repo/lib/package.json": {}, "repo/lib/a.ts": FAULTY });
  const cwd = project.path("repo/lib");
  expect((await lint({ cwd })).summary.warnings).toBe(1);
  project.write({ "repo/.git/HEAD": "" });
  expect((await lint({ cwd })).summary.errors).toBe(1);
});

test.for<[string, string]>([
  ['{ "rule": {} }', 'unknown key "rule"; did you mean "rules"?'],
  [
    '{ "rules": { "no-wire-colision": "off" } }',
    'rules: unknown rule "no-wire-colision"; did you mean "no-wire-collision"?',
  ],
  ['{ "rules": { "no-wire-collision": "loud" } }', 'rules.no-wire-collision: expected "off", "warn" or "error"'],
  ['{ "rules": { "fixed-width-fields": ["error", { "base": [] }] } }', 'unknown option "base"; did you mean "bases"?'],
  [
    '{ "rules": { "fixed-width-fields": ["error", { "bases": "A" }] } }',
    "rules.fixed-width-fields[1].bases: expected array",
  ],
  ['{ "overrides": [{ "rules": {} }] }', "overrides[0].files: expected array"],
  ['{ "rules": ', "JSON"],
  ["[]", "expected object"],
])("%s is refused", async ([text, cause]) => {
  const failure = new Scratch({ ".serlintrc.json": text, "a.ts": FAULTY }).findings();
  await expect(failure).rejects.toThrow(/^\.serlintrc\.json: /);
  await expect(failure).rejects.toThrow(cause);
});

test("a script that throws is named", async () => {
  const project = new Scratch({ "serlint.config.ts": 'throw new Error("no way");', "a.ts": FAULTY });
  await expect(project.findings()).rejects.toThrow("serlint.config.ts: no way");
});

test("ignore and overrides take globs, and an override's level keeps the options", async () => {
  const packet = 'class Packet {}\nclass Login extends Packet { name = "" }';
  const project = new Scratch({ "a.ts": packet, "a.spec.ts": packet, "keep.spec.ts": packet, "old/b.ts": packet });
  const { diagnostics } = await lint({
    cwd: project.root,
    config: {
      ignore: ["**/*.spec.ts", "!keep.spec.ts"],
      rules: { "fixed-width-fields": ["error", { bases: ["Packet"] }] },
      overrides: [{ files: ["old/**"], rules: { "fixed-width-fields": "warn" } }],
    },
  });
  expect(diagnostics.map(({ file, severity }) => `${file} ${severity}`)).toEqual([
    "a.ts error",
    "keep.spec.ts error",
    "old/b.ts warning",
  ]);
});

test("entries that match nothing are noted", () => {
  const rules = {
    "fixed-width-fields": ["error", { bases: ["Pakcet"] }],
    "require-serializable-marker": ["error", { files: ["domian/**"], namespaces: ["Shop"] }],
  };
  const { stderr } = new Scratch({ ".serlintrc.json": { rules }, "a.ts": FAULTY }).run([]);
  for (const entry of ['bases "Pakcet"', 'files "domian/**"', 'namespaces "Shop"'])
    expect(stderr).toContain(`${entry} matches nothing`);
});
