import type { RoundTrip } from "../../model/schema.js";

/** What class-validator's decorators ask of a generated test's values. */
export const SAMPLE_LIMITS: RoundTrip["validators"] = {
  Min: ["min"],
  Max: ["max"],
  Length: ["minLength", "maxLength"],
  MinLength: ["minLength"],
  MaxLength: ["maxLength"],
  ArrayMinSize: ["minItems"],
  ArrayMaxSize: ["maxItems"],
  IsIn: ["choice"],
  IsEmail: "user$number@example.com",
  IsUrl: "https://example.com/$number",
  IsUUID: "00000000-0000-4000-8000-0000000000$number",
  IsDateString: "20$number-01-02T00:00:00.000Z",
  IsISO8601: "20$number-01-02T00:00:00.000Z",
  IsNumberString: "1$number",
  IsHexadecimal: "ab$number",
};
