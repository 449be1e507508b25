import { expect, test } from "vitest";
import { Scratch, TSCONFIG } from "./support/project.js";

// Nothing is installed here: the import specifiers stand in for the packages.
const app = {
  "tsconfig.json": TSCONFIG,
  "dto.ts": `import { PartialType } from "@nestjs/mapped-types"; import { ApiProperty } from "@nestjs/swagger";
export class Note { @ApiProperty() text!: string }
export class NotePatch extends PartialType(Note) {}`,
  "controller.ts": `import { Body, Patch } from "@nestjs/common";
import { NotePatch } from "./dto";
export class Notes { @Patch() edit(@Body() patch: NotePatch) {} }`,
};

const provider = (how: string) => `import { ValidationPipe } from "@nestjs/common";
import { APP_PIPE } from "@nestjs/core";
export const providers = [{ provide: APP_PIPE, ${how} }];`;

test.for([
  "useValue: new ValidationPipe({ whitelist: true })",
  "useFactory: () => new ValidationPipe({ whitelist: true })",
])("APP_PIPE with %s reaches a class that is linted alone", async (how) => {
  const project = new Scratch({ ...app, "providers.ts": provider(how) });
  expect(await project.findings(["dto.ts"])).toEqual(["dto.ts:2 require-member-decorator"]);
});

test("a pipe with no whitelist, or in another program, proves nothing", async () => {
  const strict = provider("useValue: new ValidationPipe({ whitelist: true })");
  const project = new Scratch({
    ...app,
    "providers.ts": provider("useClass: ValidationPipe"),
    "other/tsconfig.json": {},
    "other/a.ts": strict,
  });
  expect(await project.findings()).toEqual([]);
});

test.for([
  ["11.2.12", []],
  ["12.6.3", ["gateway.ts:3 require-member-decorator"]],
] as const)("whether a global pipe reaches a gateway of Nest %s", async ([version, expected]) => {
  const project = new Scratch({
    "tsconfig.json": TSCONFIG,
    "package.json": { dependencies: { "@nestjs/websockets": version } },
    "providers.ts": provider("useValue: new ValidationPipe({ whitelist: true })"),
    "gateway.ts": `import { MessageBody, SubscribeMessage } from "@nestjs/websockets";
import { IsString } from "class-validator";
class Note { @IsString() id!: string; text!: string }
export class Live { @SubscribeMessage("note") add(@MessageBody() note: Note) {} }`,
  });
  expect(await project.findings()).toEqual(expected);
});
