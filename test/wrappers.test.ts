import { expect, test } from "vitest";
import { isBystander } from "../src/libraries/bystanders.js";
import type { Decorator } from "../src/model/classes.js";
import { PROJECT } from "../src/model/source.js";
import { loadModel } from "../src/pipeline/model.js";
import { openWorkspace } from "../src/pipeline/workspace.js";
import { Scratch, TSCONFIG } from "./support/project.js";

const IMPORTS = `import { applyDecorators } from "@nestjs/common";
import { Expose, Type } from "class-transformer";
import { getMetadataStorage, IsInt, IsOptional, IsString, registerDecorator, ValidateBy } from "class-validator";
import { Column } from "typeorm";
import { mystery, pick } from "elsewhere";
declare const flag: boolean;
declare const kind: string;`;

/** A title, the wrapper `W`, its arguments, and what it applies: `Name?` on some paths only, `!` for doubt. */
const WRAPPERS: [string, string, string, string][] = [
  ["a decided condition", "const W = (o: any = {}) => o.n !== false ? IsInt() : IsString();", "", "IsInt"],
  ["an open condition", "const W = () => flag ? IsInt() : IsString();", "", "IsInt? IsString?"],
  ["both branches", "function W() { if (flag) return Type(() => Date); return Type(() => Number); }", "", "Type"],
  [
    "an early return",
    "const W = () => (t, k) => { IsInt()(t, k); if (flag) return; Expose()(t, k); };",
    "",
    "IsInt Expose?",
  ],
  ["a guard that throws", "const W = () => (t, k) => { if (flag) throw new Error(); Expose()(t, k); };", "", "Expose"],
  [
    "a pushed list",
    `function W({ spare = true, text }: any = {}) {
      const all = [IsInt()];
      if (spare) all.push(IsOptional());
      if (typeof text === "string") all.push(IsString());
      if (flag) all.push(Expose());
      return applyDecorators(...all);
    }`,
    "{}",
    "IsInt IsOptional Expose?",
  ],
  [
    "a helper that fills the list",
    "function fill(to) { to.push(Expose()); } function W() { const all = []; fill(all); return applyDecorators(...all); }",
    "",
    "Expose",
  ],
  [
    "a loop over a list",
    "function W() { const all = [IsInt()]; if (flag) all.push(Expose()); return (t, k) => { for (const d of all) d(t, k); }; }",
    "",
    "IsInt Expose?",
  ],
  [
    "rest parameters",
    "const W = (...all) => (t, k) => all.forEach((d) => d(t, k));",
    "IsInt(), Expose",
    "IsInt Expose",
  ],
  [
    "a filtered list",
    "const W = () => applyDecorators(...[IsInt(), flag && Expose()].filter(Boolean));",
    "",
    "IsInt Expose?",
  ],
  [
    "a reassigned variable",
    "function W() { let d = IsInt(); if (flag) d = IsString(); return d; }",
    "",
    "IsString? IsInt?",
  ],
  [
    "a decided switch",
    `const W = (s) => (t, k) => { switch (s) { case 1: IsInt()(t, k); case 2: Expose()(t, k); break; default: IsString()(t, k); } };`,
    "1",
    "IsInt Expose",
  ],
  ["a table", "const T = { a: IsInt, b: IsString }; const W = () => T[kind]();", "", "IsInt? IsString?"],
  [
    "decorators among the options",
    "const W = (o) => applyDecorators(...(o.more ?? []));",
    "{ more: [Expose()] }",
    "Expose",
  ],
  [
    "a factory of factories",
    "const make = (d) => () => applyDecorators(d(), Expose()); const W = make(IsInt);",
    "",
    "IsInt Expose",
  ],
  ["recursion", "const W = (n) => n > 0 ? applyDecorators(W(n - 1), Expose()) : IsInt();", "1", "IsInt Expose"],
  [
    "changed options",
    "function W(o) { if (flag) o.on = true; return o.on ? Expose() : IsInt(); }",
    "{}",
    "Expose? IsInt?",
  ],
  ["a changed parameter", "function W(on) { on = pick(); return on ? Expose() : IsInt(); }", "false", "Expose? IsInt?"],
  [
    "calls that get no target",
    "const W = (o) => (t, k) => { mystery(t.name, k); IsInt(pick(o))(t, k); };",
    "{}",
    "IsInt",
  ],
  ["a bystander", "const W = () => (t, k) => Column()(t, k);", "", "Column"],
  [
    "a custom validator",
    "const W = () => (t, k) => registerDecorator({ target: t.constructor } as any);",
    "",
    "registerDecorator",
  ],
  ["ValidateBy", "const W = () => ValidateBy({} as any);", "", "ValidateBy"],
  [
    "a method that is handed the target",
    "class R { add(t, k) { Expose()(t, k); } } const r = new R(); const W = () => (t, k) => r.add(t, k);",
    "",
    "Expose",
  ],
  ["unknown code with the target", "const W = () => (t, k) => { const c = t.constructor; mystery({ c }); };", "", "!"],
  ["an unknown result", "const W = () => applyDecorators(IsInt(), mystery());", "", "IsInt !"],
  [
    "a library's store",
    "const W = () => (t) => getMetadataStorage().addValidationMetadata({ target: t } as any);",
    "",
    "!",
  ],
];

function summary(decorators: Decorator[]) {
  return decorators
    .filter(({ origin, opaque }) => opaque || origin.package !== PROJECT)
    .map(({ origin, opaque, isConditional }) => (opaque ? "!" : origin.name + (isConditional ? "?" : "")))
    .join(" ");
}

test("wrappers are followed path by path", async () => {
  const files = WRAPPERS.map(([, wrapper, args], index): [string, string] => [
    `w${index}.ts`,
    `${IMPORTS}\n${wrapper}\nexport class C${index} { @W(${args}) value = 0; }`,
  ]);
  const project = new Scratch({ "tsconfig.json": TSCONFIG, ...Object.fromEntries(files) });
  const model = await loadModel(await openWorkspace({ cwd: project.root, paths: [] }));
  const applied = (index: number) => model.classes.find(({ name }) => name === `C${index}`)?.members[0]?.decorators;
  expect(WRAPPERS.map(([title], index) => `${title}: ${summary(applied(index) ?? [])}`)).toEqual(
    WRAPPERS.map(([title, , , expected]) => `${title}: ${expected}`),
  );
});

test("a package that adds validators or transforms is no bystander", () => {
  const names = ["@mikro-orm/core", "@nestjs/graphql", "mobx", "@nestjs/class-validator", "nestjs-form-data", ""];
  expect(names.filter(isBystander)).toEqual(["@mikro-orm/core", "@nestjs/graphql", "mobx"]);
});
