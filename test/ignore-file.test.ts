import fc from "fast-check";
import { expect, test } from "vitest";
import { matcherOf } from "../src/project/ignore-file.js";
import { propertySettings } from "./support/oracle.js";

const pieces = (...options: string[]) => fc.array(fc.constantFrom(...options), { minLength: 1, maxLength: 5 });
const pattern = pieces("a", "b.ts", "*", "**", "/", "?", "[ab]", "[!a]", "!", "\\a", " ", "é").map((parts) =>
  parts.join(""),
);
const path = pieces("a", "b", "ab", "b.ts", "a b", "é");

test("the quick test lets through every entry that a pattern names", () => {
  fc.assert(
    fc.property(pattern, path, fc.boolean(), (text, parts, isFolder) => {
      const { patterns, words } = matcherOf(".gitignore", text);
      const isNamed = (entry: string) => patterns.test(entry).ignored || patterns.test(entry).unignored;
      const folders = parts.slice(0, -1).map((_, at) => `${parts.slice(0, at + 1).join("/")}/`);
      const entry = parts.join("/") + (isFolder ? "/" : "");
      if (isNamed(entry) && !folders.some(isNamed)) expect(words.test(entry)).toBe(true);
    }),
    propertySettings(3000),
  );
});
