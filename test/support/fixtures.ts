import fs from "node:fs";
import path from "node:path";
import { ROOT, Scratch, TSCONFIG } from "./project.js";

const MARKER = /\s*\/\/ expect: ([a-z-]+(?:, [a-z-]+)*)\s*$/;

export interface Fixture {
  name: string;
  /** Its files, without the `// expect:` comments. */
  files: Record<string, string>;
  /** Each as `file:line rule`. */
  expected: string[];
}

/** Takes the `// expect:` comments out of some files. */
export function parseFixture(name: string, sources: Record<string, string>): Fixture {
  const fixture: Fixture = { name, files: {}, expected: [] };
  for (const [file, text] of Object.entries(sources)) {
    const lines = text.split("\n");
    for (const [index, line] of lines.entries()) {
      for (const rule of MARKER.exec(line)?.[1].split(", ") ?? [])
        fixture.expected.push(`${file}:${index + 1} ${rule}`);
    }
    fixture.files[file] = lines.map((line) => line.replace(MARKER, "")).join("\n");
  }
  return fixture;
}

/** The fixtures in the folders of `fixtures/<kind>`. One is a file, or a folder with a `main.ts`. */
export function fixturesOf(kind: string): Fixture[] {
  const top = path.join(ROOT, "fixtures", kind);
  const entries = fs
    .readdirSync(top)
    .flatMap((group) => fs.readdirSync(path.join(top, group)).map((entry) => `${group}/${entry}`));
  return entries.map((entry) => {
    const place = path.join(top, entry);
    const inside = entry.endsWith(".ts") ? [] : fs.readdirSync(place, { recursive: true, encoding: "utf8" });
    const files = inside.filter((file) => fs.statSync(path.join(place, file)).isFile());
    const sources = entry.endsWith(".ts")
      ? { "main.ts": fs.readFileSync(place, "utf8") }
      : Object.fromEntries(files.map((file) => [file, fs.readFileSync(path.join(place, file), "utf8")]));
    return parseFixture(`${kind}/${entry}`, sources);
  });
}

/** Lays a fixture out as a project of its own. */
export function layOut({ files }: Fixture) {
  return new Scratch({ "package.json": { type: "commonjs" }, "tsconfig.json": TSCONFIG, ...files }).withLibraries();
}
