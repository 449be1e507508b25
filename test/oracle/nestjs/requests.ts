import fc from "fast-check";

const AT = new Date(5000);

interface Kind {
  /** Valid values, as the handler should get them. */
  values: unknown[];
  initial: string;
  /** Validators and conversions that suit it come first, and are drawn more often. */
  validators: string[][];
  converters: string[];
}

const TRIM = "@Transform(({ value }) => value && value.trim())";
const NESTED = "@ValidateNested()";
const EACH = "({ each: true })";

export const KINDS: Record<string, Kind> = {
  string: {
    values: ["text"],
    initial: '"a"',
    validators: [["@IsString()"], ["@IsNotEmpty()"], ["@MaxLength(9)"], ["@IsInt()"], ["@IsArray()"], []],
    converters: ["", "@Type(() => String)", TRIM],
  },
  number: {
    values: [42],
    initial: "1",
    validators: [["@IsInt()"], ["@IsNumber()", "@Min(0)"], ["@IsDefined()"], ["@MaxLength(9)"], []],
    converters: ["@Type(() => Number)", "", "", "@Type(() => String)"],
  },
  boolean: {
    values: [true, false],
    initial: "true",
    validators: [["@IsBoolean()"], ["@IsDefined()"], ["@IsInt()"], []],
    converters: ["", "@Type(() => Boolean)"],
  },
  Date: {
    values: [AT],
    initial: "new Date(1)",
    validators: [["@IsDate()"], ["@IsDefined()"], ["@IsDateString()"], []],
    converters: ["@Type(() => Date)", ""],
  },
  "string[]": {
    values: [["a", "b"], ["a"]],
    initial: '["z"]',
    validators: [["@IsArray()", `@IsString${EACH}`], [`@IsString${EACH}`], ["@IsString()"], [`@IsInt${EACH}`], []],
    converters: ["", "@Type(() => String)"],
  },
  "number[]": {
    values: [[1, 2], [3]],
    initial: "[9]",
    validators: [["@IsArray()", `@IsInt${EACH}`], [`@IsInt${EACH}`], ["@IsInt()"], ["@ArrayNotEmpty()"]],
    converters: ["@Type(() => Number)", ""],
  },
  Leaf: {
    values: [{ size: 7 }],
    initial: "Object.assign(new Leaf(), { size: 1 })",
    validators: [["@IsObject()", NESTED], ["@IsDefined()", NESTED], [NESTED], ["@IsObject()"], ["@IsString()", NESTED]],
    converters: ["@Type(() => Leaf)", ""],
  },
  "Leaf[]": {
    values: [[{ size: 7 }]],
    initial: "[]",
    validators: [["@IsArray()", `@ValidateNested${EACH}`], [`@ValidateNested${EACH}`], [NESTED], ["@IsArray()"]],
    converters: ["@Type(() => Leaf)", ""],
  },
};

/** A handler that takes a class with one member of interest. */
export interface Request {
  type: string;
  presence: "required" | "optional" | "nullable";
  isInitialized: boolean;
  decorators: string[];
  lineage: "own" | "inherited" | "PartialType" | "SwaggerPartialType";
  entry: "Body" | "Query" | "Args" | "Payload";
  parameter: "Dto" | "Dto[]" | "Partial<Dto>";
  pipe: { whitelist: boolean; transform: boolean; implicit: boolean; skipMissingProperties: boolean };
}

const mostly = <const T>(...choices: T[]) =>
  fc.oneof(fc.constant(choices[0]), fc.constant(choices[0]), fc.constantFrom(...choices), fc.constantFrom(...choices));

export const requests = fc
  .constantFrom(...Object.keys(KINDS))
  .chain((type) =>
    fc.record({
      type: fc.constant(type),
      presence: fc.constantFrom("required", "optional", "nullable"),
      isInitialized: mostly(false, true),
      validators: mostly(...KINDS[type].validators),
      converter: mostly(...KINDS[type].converters),
      isConditional: mostly(true, false),
      lineage: mostly("own", "inherited", "PartialType", "SwaggerPartialType"),
      entry: fc.constantFrom("Body", "Query", "Args", "Payload"),
      parameter: mostly("Dto", "Dto", "Dto", "Dto", "Dto", "Dto[]", "Partial<Dto>"),
      pipe: fc.record({
        whitelist: fc.boolean(),
        transform: mostly(true, false),
        implicit: mostly(false, true),
        skipMissingProperties: mostly(false, true),
      }),
    }),
  )
  .map(({ validators, converter, isConditional, ...rest }): Request => {
    // Text has no null and no objects.
    const isFlat = !rest.type.startsWith("Leaf") && rest.presence !== "nullable" && rest.parameter === "Dto";
    const condition = isConditional && rest.presence !== "required" ? "@IsOptional()" : "";
    // What a @Transform of the user's own makes of a value is not judged, so it goes only with sound validators.
    const isSound = !/IsInt|IsArray/.test(validators.join()) && (rest.presence !== "nullable" || isConditional);
    // A wrong @Type is reported even under a pipe that happens to throw its result away.
    const transform = rest.pipe.transform || (rest.type === "number" && converter === "@Type(() => String)");
    return {
      ...rest,
      pipe: { ...rest.pipe, transform },
      entry: rest.entry === "Query" && !isFlat ? "Body" : rest.entry,
      decorators: [condition, ...validators, converter === TRIM && !isSound ? "" : converter].filter(Boolean),
    };
  });

export function sourceOf({ type, presence, isInitialized, decorators, lineage, entry, parameter, pipe }: Request) {
  const mark = presence === "optional" ? "?" : isInitialized ? "" : "!";
  const initializer = isInitialized ? ` = ${KINDS[type].initial}` : "";
  const member = `${decorators.join(" ")} member${mark}: ${type}${presence === "nullable" ? " | null" : ""}${initializer};`;
  const base = lineage === "inherited" ? "Base" : "PartialType(Base)";
  const options = [
    ...(["whitelist", "transform", "skipMissingProperties"] as const).flatMap((key) =>
      pipe[key] ? `${key}: true` : [],
    ),
    ...(pipe.implicit ? ["transformOptions: { enableImplicitConversion: true }"] : []),
  ];
  const validators = new Set(["IsInt", "IsString", ...(member.match(/(?<=@)(?!Type|Transform)\w+/g) ?? [])]);
  const home = { Body: "common", Query: "common", Args: "graphql", Payload: "microservices" }[entry];
  return `import { UsePipes, ValidationPipe } from "@nestjs/common";
import { ${entry} } from "@nestjs/${home}";
import { PartialType } from "@nestjs/${lineage === "SwaggerPartialType" ? "swagger" : "mapped-types"}";
import { Transform, Type } from "class-transformer";
import { ${[...validators].join(", ")} } from "class-validator";
${type.startsWith("Leaf") ? "class Leaf { @IsInt() size!: number }" : ""}
class ${lineage === "own" ? "Dto" : "Base"} {
  @IsString() id!: string;
  ${member}
}
${lineage === "own" ? "" : `class Dto extends ${base} {}`}
export class Handler {
  @UsePipes(new ValidationPipe({ ${options.join(", ")} }))
  handle(@${entry}() input: ${parameter}) { console.log(input); }
}`;
}
