import { expect, test } from "vitest";
import { lint } from "../src/index.js";
import { Scratch, TSCONFIG } from "./support/project.js";

// Nothing is installed here. The outcomes are those of routing-controllers 0.11.3, and type-graphql 1.1.1 and 2.0.0-rc.4.
const REFUSED = "main.ts:4 no-validation-mismatch";
const STRIPPED = "main.ts:5 require-member-decorator";

const INPUT = `import { IsString } from "class-validator";
class Input {
  @IsString() nick?: string;
  note!: string;
}`;

function findings(source: string, dependencies: object) {
  return new Scratch({ "package.json": { dependencies }, "tsconfig.json": TSCONFIG, "main.ts": source }).findings();
}

test.for<[server: string, action: string, parameter: string, expected: string[]]>([
  ["", "", "", [REFUSED]],
  ["validation: false", "", "", []],
  ["validation: false", "", "validate: true", [REFUSED]],
  ["", "", "validate: false", []],
  ["classTransformer: false", "", "", []],
  ["", "transformRequest: false", "", []],
  ["validation: { whitelist: true }", "", "", [REFUSED, STRIPPED]],
  ["validation: { whitelist: true }", "", "validate: { skipMissingProperties: true }", [STRIPPED]],
  ["validation: { whitelist: true }", "", "validate: { whitelist: false }", [REFUSED]],
])("routing-controllers with { %s }, { %s } and { %s }", async ([server, action, parameter, expected]) => {
  const source = `import { Body, JsonController, Post, createExpressServer } from "routing-controllers";
${INPUT}
@JsonController() class Notes { @Post("/", { ${action} }) add(@Body({ ${parameter} }) input: Input) { return { ...input }; } }
export const app = createExpressServer({ controllers: [Notes], ${server} });`;
  expect(await findings(source, { "routing-controllers": "0.11.3" })).toEqual(expected);
});

test.for<[version: string, schema: string, parameter: string, expected: string[]]>([
  ["1.1.1", "", "validate: { skipMissingProperties: false }", [REFUSED]],
  ["1.1.1", "", "", []],
  ["1.1.1", "validate: { whitelist: true }", "", [STRIPPED]],
  ["2.0.0-rc.4", "", "", []],
  ["2.0.0-rc.4", "validate: true", "", []],
  ["2.0.0-rc.4", "validate: { skipMissingProperties: false }", "", [REFUSED]],
  ["2.0.0-rc.4", "validate: { skipMissingProperties: false }", "validate: { whitelist: true }", [REFUSED, STRIPPED]],
  ["2.0.0-rc.4", "validate: { whitelist: true }", "validate: false", []],
  ["2.0.0-rc.4", "validate: { whitelist: true }, validateFn: () => {}", "", []],
])("type-graphql %s with { %s } and { %s }", async ([version, schema, parameter, expected]) => {
  const input = INPUT.replace("class Input", "@InputType() $&")
    .replace("nick", "@Field({ nullable: true }) $&")
    .replace("note", "@Field() $&");
  const source = `import { Arg, Field, InputType, Query, Resolver, buildSchemaSync } from "type-graphql";
${input}
@Resolver() class Notes { @Query(() => String) add(@Arg("input", { ${parameter} }) input: Input) { return JSON.stringify(input); } }
export const schema = buildSchemaSync({ resolvers: [Notes], ${schema} });`;
  expect(await findings(source, { "type-graphql": version })).toEqual(expected);
});

test("a nested member that may be absent is a warning where the handler tests what it holds", async () => {
  const project = new Scratch({
    "package.json": {},
    "tsconfig.json": TSCONFIG,
    "main.ts": `import { Body, Controller, Post, UsePipes, ValidationPipe } from "@nestjs/common";
      import { Type } from "class-transformer";
      import { IsString, ValidateNested } from "class-validator";
      class Text { @IsString() value!: string; }
      class Edit {
        @ValidateNested() @Type(() => Text) tested!: Text;
        @ValidateNested() @Type(() => Text) trusted!: Text;
      }
      const save = (text: Text) => { if (!(text instanceof Text)) throw new Error("no text"); };
      @Controller() @UsePipes(new ValidationPipe({ transform: true }))
      export class Edits { @Post() edit(@Body() body: Edit) { save(body.tested); return body.trusted.value; } }`,
  });
  const { diagnostics } = await lint({ cwd: project.root, paths: [] });
  expect(diagnostics.map(({ line, severity }) => `${line} ${severity}`)).toEqual(["6 warning", "7 error"]);
});
