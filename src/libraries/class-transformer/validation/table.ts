/** What a value is when a validator sees it. */
export type Kind = "string" | "number" | "boolean" | "Date" | "array" | "object";

export const KINDS: readonly Kind[] = ["string", "number", "boolean", "Date", "array", "object"];

const TEXT_VALIDATORS = `IsString Contains NotContains Length MinLength MaxLength Matches IsAlpha IsAlphanumeric IsAscii
  IsBase32 IsBase58 IsBase64 IsBIC IsBooleanString IsBtcAddress IsByteLength IsCreditCard IsCurrency IsDataURI
  IsDateString IsDecimal IsEAN IsEmail IsEthereumAddress IsFirebasePushId IsFQDN IsFullWidth IsHalfWidth IsHash
  IsHexadecimal IsHexColor IsHSL IsIBAN IsIdentityCard IsIP IsISBN IsISIN IsISO31661Alpha2 IsISO31661Alpha3
  IsISO31661Numeric IsISO4217CurrencyCode IsISO6391 IsISO8601 IsISRC IsISSN IsJSON IsJWT IsLatLong IsLocale IsLowercase
  IsMACAddress IsMagnetURI IsMilitaryTime IsMimeType IsMobilePhone IsMongoId IsMultibyte IsNumberString IsOctal
  IsPassportNumber IsPhoneNumber IsPort IsPostalCode IsRFC3339 IsRgbColor IsSemVer IsStrongPassword IsSurrogatePair
  IsTaxId IsTimeZone IsUppercase IsUrl IsUUID IsVariableWidth`;

const GROUPS: [string, readonly Kind[]][] = [
  [TEXT_VALIDATORS, ["string"]],
  ["IsNumber IsInt Min Max IsPositive IsNegative IsDivisibleBy", ["number"]],
  ["IsLatitude IsLongitude IsEnum", ["string", "number"]],
  ["IsIn Equals", ["string", "number", "boolean"]],
  ["IsBoolean", ["boolean"]],
  ["IsDate MinDate MaxDate", ["Date"]],
  ["IsArray ArrayContains ArrayNotContains ArrayNotEmpty ArrayMinSize ArrayMaxSize ArrayUnique", ["array"]],
  ["IsObject", ["object", "Date"]],
  ["IsNotEmptyObject", ["object"]],
  ["IsInstance", ["object", "Date", "array"]],
  ["IsDefined IsNotEmpty", KINDS],
];

/** class-validator's validators that refuse a missing value, each with the kinds of value that it can pass. */
export const PASSES: ReadonlyMap<string, readonly Kind[]> = new Map(
  GROUPS.flatMap(([names, kinds]) => names.split(/\s+/).map((name) => [name, kinds] as const)),
);

/** Those that decide whether the others run. */
export const CONDITIONS = ["IsOptional", "ValidateIf"];

/** Those that check nothing of the value itself. */
export const MARKERS = [...CONDITIONS, "Allow", "ValidateNested", "ValidatePromise"];
